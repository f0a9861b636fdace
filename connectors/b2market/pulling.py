"""A B2Market product as document values."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from catalog.documents import values
from catalog.documents.attributes import AttributeType
from catalog.documents.schema import Document, Values
from catalog.models import Attribute
from catalog.pricing import quote
from catalog.problems import Problem, Refused, shown
from catalog.writing.references import References
from connectors.b2market.mapping import METADATA, rates_of
from connectors.b2market.reading import amounts_of, characteristics_of
from connectors.b2market.settings import B2MarketSettings
from connectors.core.context import Context
from connectors.core.wire import Payload

_TERMS = {"per", "price_quantity", "min_quantity", "valid_from"}


class Standing(NamedTuple):
    """What the hub had of an article before the pull."""

    is_new: bool = False
    worked_out: Mapping[str, str] = {}
    """Today's price, by price list, where it comes from a rate with terms that B2Market lacks.
    Written back as the plain rate, a price per kilo or a promotion would be falsified."""


_NEW = Standing(is_new=True)


def standing_of(stored: Document | None, context: Context) -> Standing:
    if stored is None:
        return _NEW
    worked_out = {}
    for code in {rate["price_list"] for rate in stored.get("rates", ()) if rate.keys() & _TERMS}:
        found = quote(stored, context.reference, day=context.today, price_list=code)
        if found and found.rate.keys() & _TERMS:
            price = found.amount()
            worked_out[code] = "" if price is None else values.rounded(price)
    return Standing(worked_out=worked_out)


def to_values(
    product: Payload,
    standing: Standing,
    context: Context,
    settings: B2MarketSettings,
    references: References,
    warnings: list[Problem],
) -> Values:
    codes, code, parent = context.codes, product["idRemote"], product.get("productGenericId")
    if parent == "":
        message = "B2Market names no generic product for this variant. Give it one there."
        raise Refused(Problem(("parent",), message, "unknown_parent"))
    # No update reaches a variant's observations, so they hold only the name that it started with.
    has_name = settings.name_in_observations and (standing.is_new or not parent)
    name = product["observations"] if has_name else ""
    if standing.is_new and not parent:
        name = name or product["reference"]
    attributes = {}
    for characteristic, value in characteristics_of(product).items():
        key = values.key(codes.back("attributes", characteristic))
        new = Attribute(code=key, name={context.language: key}, type=AttributeType.SELECT)
        value = codes.back("options", value, key)
        is_translated = references.suggest(new).type == AttributeType.TRANSLATED_TEXT
        attributes[key] = {context.language: value} if is_translated else value
    return {
        "status": "active" if product["active"] else "inactive",
        "parent": parent and codes.back("articles", parent),
        "name": {context.language: name},
        "attributes": attributes,
        "warehouses": sorted(
            codes.back("warehouses", each["idRemote"]) for each in product.get("warehouses", ())
        ),
        "rates": list(_rates(product, standing, context, warnings)),
        "metadata": {
            ours: product.get(theirs)
            for theirs, ours in METADATA.items()
            if product.get(theirs) != code
        },
    }


def _rates(
    product: Payload, standing: Standing, context: Context, warnings: list[Problem]
) -> Iterator[Values]:
    for rate_id, rate in sorted(rates_of(product).items()):
        code, amounts = context.codes.back("price_lists", rate_id), amounts_of(rate)
        price = amounts.get("price")
        if code not in standing.worked_out:
            if amounts:
                yield {"price_list": code, "price": price, "retail_price": amounts.get("pvp")}
        elif price != standing.worked_out[code]:
            message = (
                f"B2Market's price {shown(price)} was not taken, because the hub's rate is dated "
                "or by measure. Change it here if B2Market is right."
            )
            warnings.append(Problem(("rates", code), message, "price_not_taken"))
