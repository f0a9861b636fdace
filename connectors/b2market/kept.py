"""What B2Market keeps although the hub's payload has lost it, or never had it.

A payload carries this under `kept`, which is never sent. So the link goes on knowing it: it is no
news to a pull, while a later edit of it there is.

rates            amounts that the hub no longer has
lacks            the rates and amounts of its generic that a variant is without there
warehouses       those that an update left out, and B2Market may not have dropped
characteristics  the same
reference        a variant's, which no update can change
note             the observations are B2Market's own, and not the article's name
pulled           it was there before the hub sent anything, with titles and a reference of its own
"""

from collections.abc import Iterator

from catalog.problems import Problem, shown
from connectors.core.codes import Codes
from connectors.core.wire import Payload

AMOUNTS = {"price": "price", "pvp": "retail_price", "pvpr": "recommended_price"}
LISTED_BY = {"warehouses": "idRemote", "characteristics": "characteristicId"}


def kept_in(product: Payload) -> Payload:
    kept: Payload = product.get("kept", {})
    return kept


def rates_of(product: Payload) -> dict[str, Payload]:
    return {rate["rateId"]: rate for rate in product.get("rates", ())}


def all_rates_of(product: Payload) -> dict[str, Payload]:
    """As B2Market holds them: the payload's amounts, over those that it has kept."""
    rates = rates_of(kept_in(product))
    return rates | {key: rates.get(key, {}) | rate for key, rate in rates_of(product).items()}


def reference_of(product: Payload) -> str:
    return str(kept_in(product).get("reference", product["reference"]))


def ids_in(product: Payload, part: str) -> set[str]:
    return {each[LISTED_BY[part]] for each in product.get(part, ())}


def images_of(product: Payload) -> list[str]:
    items = [product] if "itemId" in product else product.get("items", ())
    return [item["itemId"] for item in items]


def with_kept(product: Payload, held: Payload) -> Payload:
    """`product`, with what stays of `held` once it has been sent."""
    before, rates = kept_in(held), rates_of(product)
    kept = {key: before.get(key) for key in ("note", "pulled")}
    kept["lacks"] = [
        [rate_id, name]
        for rate_id, name in before.get("lacks", ())
        if name not in rates.get(rate_id, ())
    ]
    kept["rates"] = [
        {"rateId": rate_id, **amounts}
        for rate_id, rate in sorted(all_rates_of(held).items())
        if (amounts := {k: rate[k] for k in _lost(rate, rates.get(rate_id, {}))})
    ]
    for part in LISTED_BY:
        kept[part] = sorted({*before.get(part, ()), *ids_in(held, part)} - ids_in(product, part))
    if "productGenericId" in held and reference_of(held) != product["reference"]:
        kept["reference"] = reference_of(held)
    kept = {key: value for key, value in kept.items() if value}
    return {**product, "kept": kept} if kept else product


def left_behind(product: Payload, held: Payload, codes: Codes) -> Iterator[Problem]:
    """Said by the push that loses it."""
    rates = rates_of(product)
    for rate_id, rate in rates_of(held).items():
        code = codes.back("price_lists", rate_id)
        now = rates.get(rate_id) or rates.get(codes.out("price_lists", code), {})
        if gone := _lost(rate, now):
            message = (
                f"B2Market keeps its {' and '.join(gone)} in the rate {shown(rate_id)}, because "
                "removing a price may delete the whole rate. Remove it there by hand."
            )
            yield Problem(("rates", code), message, "price_left_behind")
    for field, (noun, ids) in _removable(held).items():
        left = _removable(product)[field][1]
        # A new season, or a generic's new picture, takes the place of the old one.
        is_single = field == "season" or (field == "attachments" and "itemId" in held)
        for each in () if is_single and left else sorted(ids - left):
            message = (
                f"B2Market may keep the {noun} {shown(each)}, because the hub has no safe way "
                "to remove it. Remove it there by hand."
            )
            yield Problem((field,), message, "left_behind")


def _lost(rate: Payload, now: Payload) -> list[str]:
    return [name for name in AMOUNTS if name in rate and name not in now]


def _removable(product: Payload) -> dict[str, tuple[str, set[str]]]:
    """By the article's field."""
    return {
        "name": ("language", {each["languageId"] for each in product.get("languages", ())}),
        "warehouses": ("warehouse", ids_in(product, "warehouses")),
        "attributes": ("characteristic", ids_in(product, "characteristics")),
        "attachments": ("picture", set(images_of(product))),
        "season": ("season", {product["seasonId"]} if "seasonId" in product else set()),
    }
