"""Products as B2Market lists them."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from catalog.documents import values
from catalog.problems import shown
from connectors.b2market.client import Api, code_of, is_of, objects, text
from connectors.core.failures import Misconfigured
from connectors.core.wire import Payload


class Product(NamedTuple):
    id: str
    id_remote: str
    parent: str | None
    """An id or a name of its generic; None if it is one."""
    reference: str
    sku: str
    observations: str
    active: bool
    warehouses: list[str]
    characteristics: dict[str, str]
    """Ids or names, of each characteristic and its value."""
    rates: dict[str, dict[str, str]]
    """The amounts, by the rate's id or name."""
    row_ids: dict[str, str]
    """By the same. The reference leaves open whether they identify the rate or the price in it."""


def listed(api: Api, company_id: str, *, variants: bool) -> Iterator[Product]:
    """The company's own."""
    kinds = set()
    for row in api.rows(f"Product/get{'Variant' if variants else 'Generic'}Product"):
        kinds.add(is_ours := is_of(company_id, row))
        if is_ours:
            yield _product(row, variants)
    if kinds == {False} and not variants:
        company = shown(company_id)
        raise Misconfigured(f"None of B2Market's products belongs to {company}. Check company_id.")


def amounts_of(rate: Payload) -> dict[str, str]:
    """Reads leave out pvpr, and cannot tell a pvp of zero from none."""
    amounts = {name: text(rate.get(name)) for name in ("price", "pvp")}
    for name, amount in amounts.items():
        with suppress(ArithmeticError, ValueError):
            if abs((number := Decimal(amount)).adjusted()) < 100:
                amounts[name] = values.rounded(number)
    return {k: amount for k, amount in amounts.items() if amount and (k, amount) != ("pvp", "0")}


def _product(row: Payload, is_variant: bool) -> Product:
    rates = {text(each.get("rate") or each.get("id")): each for each in objects(row.get("rate"))}
    return Product(
        id=text(row.get("id")) or code_of(row),
        id_remote=text(row.get("idRemote")),
        parent=text(row.get("associateProduct")) if is_variant else None,
        reference=text(row.get("productReference")),
        sku=text(row.get("sku")),
        observations=text(row.get("observations")),
        active=text(row.get("active")).lower() not in ("false", "0"),
        warehouses=sorted(code_of(each) for each in objects(row.get("warehouse"))),
        characteristics={
            text(each.get("characteristic")): text(each.get("value"))
            for each in objects(row.get("characteristics"))
        },
        rates={name: amounts_of(rate) for name, rate in rates.items()},
        row_ids={name: text(rate.get("id")) for name, rate in rates.items()},
    )
