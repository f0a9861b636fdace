"""Products as B2Market lists them, put in the shape that the hub sends."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from catalog.documents import values
from catalog.documents.paths import pruned
from catalog.problems import shown
from connectors.b2market.client import Api, as_object, code_of, objects, text
from connectors.b2market.mapping import rates_of
from connectors.b2market.settings import B2MarketSettings
from connectors.core.connector import Remote
from connectors.core.context import Context
from connectors.core.failures import Misconfigured
from connectors.core.wire import Payload


def products(api: Api, context: Context, settings: B2MarketSettings) -> Iterator[Remote]:
    """The company's generics, and then their variants."""
    # The reference does not say which of a generic's names `associateProduct` holds.
    by_id: dict[str, str] = {}
    by_reference: dict[str, str] = {}
    foreign = False
    for row in api.rows("Product/getGenericProduct"):
        if not _is_of(settings.company_id, row):
            foreign = True
            continue
        code = by_id[text(row.get("id"))] = code_of(row)
        if (reference := text(row.get("productReference"))) not in ("", code):
            by_reference[reference] = code
        yield from _remote(row, _record(row, context), context)
    if foreign and not by_id:
        company = shown(settings.company_id)
        raise Misconfigured(f"None of B2Market's products belongs to {company}. Check company_id.")
    codes = set(by_id.values())
    for row in api.rows("Product/getVariantProduct"):
        if _is_of(settings.company_id, row):
            named = text(row.get("associateProduct"))
            parent = by_id.get(named, named if named in codes else by_reference.get(named, named))
            record = _record(row, context) | _variant_fields(row, parent, context)
            yield from _remote(row, record, context)


def _remote(row: Payload, record: Payload, context: Context) -> Iterator[Remote]:
    """Nothing for a product whose id is the code of an article that is mapped to another."""
    code = context.codes.back("articles", code_of(row))
    if context.codes.out("articles", code) == code_of(row):
        yield Remote(code, record, text(row.get("id")))


def _is_of(company_id: str, row: Payload) -> bool:
    ids = {text(as_object(row.get("company")).get(key)) for key in ("id", "idRemote")}
    return ids == {""} or company_id in ids


def _record(row: Payload, context: Context) -> Payload:
    lists = context.reference.price_lists
    return {
        "idRemote": code_of(row),
        "reference": text(row.get("productReference")) or code_of(row),
        "observations": text(row.get("observations")),
        "active": text(row.get("active")).lower() not in ("false", "0"),
        "rates": [
            {"rateId": _as_sent("price_lists", lists, each.get("rate") or each.get("id"), context)}
            | amounts_of(each)
            for each in objects(row.get("rate"))
        ],
    }


def _variant_fields(row: Payload, parent: str, context: Context) -> Payload:
    characteristics = []
    for each in objects(row.get("characteristics")):
        attributes = context.reference.attributes
        name = _as_sent("attributes", attributes, each.get("characteristic"), context)
        code = context.codes.back("attributes", name)
        options = context.reference.options(code)
        value = _as_sent("options", options, each.get("value"), context, code)
        characteristics.append({"characteristicId": name, "subsetValueId": value})
    return {
        "productGenericId": parent,
        "sku": text(row.get("sku")) or code_of(row),
        "warehouses": [{"idRemote": code_of(each)} for each in objects(row.get("warehouse"))],
        "characteristics": characteristics,
    }


def _as_sent(
    kind: str, known: Mapping[str, Any], read: Any, context: Context, owner: str = ""
) -> str:
    """A read may give a name where a write takes an id. A name that the hub has too is matched."""
    word = text(read)
    if context.codes.back(kind, word, owner) not in known:
        for code, row in known.items():
            if word.casefold() in (name.casefold() for name in (code, *row.name.values())):
                return context.codes.out(kind, code, owner)
    return word


def amounts_of(rate: Payload) -> Payload:
    """Reads leave out pvpr, and cannot tell a pvp of zero from none."""
    amounts = {name: text(rate.get(name)) for name in ("price", "pvp")}
    for name, amount in amounts.items():
        with suppress(ValueError):
            amounts[name] = values.number(amount)
    return {k: amount for k, amount in amounts.items() if amount and (k, amount) != ("pvp", "0")}


def comparable(product: Payload, settings: B2MarketSettings) -> Any:
    """What B2Market both gives back and lets an update change, and the parent."""
    has_name = settings.name_in_observations and "productGenericId" not in product
    return pruned(
        {
            **{key: product.get(key) for key in ("active", "sku", "productGenericId")},
            "observations": product.get("observations") if has_name else None,
            "warehouses": sorted(each["idRemote"] for each in product.get("warehouses", ())),
            "characteristics": characteristics_of(product),
            "rates": {rate_id: amounts_of(rate) for rate_id, rate in rates_of(product).items()},
        }
    )


def characteristics_of(product: Payload) -> dict[str, str]:
    return {
        each["characteristicId"]: each["subsetValueId"]
        for each in product.get("characteristics", ())
    }
