"""The hub's rates as ZHI's price entries.

A currency with its territories is a price list. An entry's customer-specific price is a rate of
that list's *net list*, because it is a second price on the same terms.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from catalog.documents import packaging
from catalog.documents.paths import rate_key
from catalog.documents.rates import tier_of
from catalog.documents.schema import BASE_UNIT, Document, Rate, Values
from catalog.documents.values import rounded
from catalog.etim_codes import MEASURE_CODES
from catalog.measures import convert, convertible
from connectors.core.connector import Subject
from connectors.core.wire import Payload
from connectors.zhi import fields, forms, tables
from connectors.zhi.terms import Terms

SECTION = "priceInformation"
DEFAULTS = {"priceQuantity": "1", "priceOnRequest": "false", "priceUnitFactor": "1"}
OWN_LISTS, _NET_LISTS = "zhi-", "zhi-net-"
TERMS = ("unit", "per", "price_quantity", "valid_from", "valid_to")


class Offer(NamedTuple):
    """One entry, with the rates that it is made from."""

    entry: Payload
    rate: Rate
    twin: Rate | None
    """The rate of the net list, where `rate` is not itself one."""


def in_zhi_measure(quantity: Fraction | str, measure: str) -> tuple[str, str]:
    """ZHI has no centilitre, for one. Raises ValueError if nothing that it has will do."""
    if measure in MEASURE_CODES.values():
        return rounded(Fraction(quantity)), measure
    for other in ("g", "ml", "mm", "mm2", "piece"):
        if convertible(measure, other):
            return rounded(convert(quantity, measure, other)), other
    raise ValueError(f"ZHI has no measure like {measure}.")


def offers(
    subject: Subject, article: Document, order_unit: str | None, terms: Terms
) -> list[Offer]:
    """`article` is the subject's, with what it inherits."""
    rates = list(_sendable(subject, article, terms))
    net = [rate for rate in rates if is_net(rate["price_list"], terms) and "price" in rate]
    pairs: list[tuple[Rate, Rate | None]] = []
    for rate in rates:
        if not is_net(rate["price_list"], terms):
            its_own = net_list(rate["price_list"], terms)
            twins = [each for each in net if each["price_list"] == its_own and _same(each, rate)]
            net = [each for each in net if each not in twins]
            pairs.append((rate, twins[0] if twins else None))
    pairs += [(rate, None) for rate in net]

    found, kept = [], tables.Kept(article.get("metadata"))
    for rate, twin in pairs:
        key, price_list = rate_key(rate), terms.reference.price_lists[rate["price_list"]]
        offer: Values = {**rate, "currency": price_list.currency}
        offer["territories"] = price_list.territories or None
        if twin:
            offer["net_price"] = twin["price"]
        elif is_net(price_list.code, terms):
            offer["net_price"] = offer.pop("price")
        entry = {"priceUnit": order_unit}
        if "per" in rate:
            try:
                quantity = rate.get("price_quantity", "1")
                quantity, offer["per"] = in_zhi_measure(quantity, rate["per"])
            except ValueError as error:
                subject.warnings.append(tables.left_out(("rates", key), str(error)))
                continue
            if offer["per"] != rate["per"]:
                offer["price_quantity"] = quantity
            if order_unit and (factor := packaging.measured(article, BASE_UNIT, offer["per"])):
                entry["priceUnitFactor"] = rounded(factor)
        elif "unit" in rate:
            offer["price_quantity"] = _order_units(article, rate)
        entry |= kept.at(f"{SECTION} {key}")
        entry = tables.write(fields.PRICE, offer, entry, subject.warnings, ("rates", key))
        found.append(Offer(entry, rate, twin))
    return found


def is_priced(rate: Mapping[str, Any]) -> bool:
    return "price" in rate or "recommended_price" in rate or bool(rate.get("on_request"))


def is_sent(code: str, terms: Terms) -> bool:
    """Whether a price list goes to ZHI."""
    its = terms.reference.price_lists[code]
    is_named = code in (terms.settings.price_list, terms.settings.net_price_list)
    return is_named or code.startswith(OWN_LISTS) or bool(its.territories and not its.buyer)


def is_net(code: str, terms: Terms) -> bool:
    return code == terms.settings.net_price_list or code.startswith(_NET_LISTS)


def net_list(code: str, terms: Terms) -> str:
    if code == terms.settings.price_list:
        return terms.settings.net_price_list
    return f"{_NET_LISTS}{code.removeprefix(OWN_LISTS)}"


def size(article: Document, rate: Rate) -> Fraction:
    return packaging.base_quantity(article, rate.get("unit", BASE_UNIT))


def is_first_tier(article: Document, rate: Rate, priced: list[Rate]) -> bool:
    """It is for one unit or, where no rate is, for the smallest order that the article allows."""
    if (tier := tier_of(rate)) <= 1:
        return True
    ordering = article.get("ordering", {})
    pack = packaging.base_quantity(article, ordering.get("unit", BASE_UNIT))
    smallest = pack * Fraction(ordering.get("minimum") or ordering.get("step") or 1)
    return tier * size(article, rate) <= smallest and not any(
        each["price_list"] == rate["price_list"]
        and tier_of(each) * size(article, each) < tier * size(article, rate)
        for each in priced
    )


def _sendable(subject: Subject, article: Document, terms: Terms) -> Iterator[Rate]:
    """ZHI has no quantity tiers, so of each list the first tier of the smallest unit goes."""
    by_list: dict[str, list[Rate]] = {}
    priced = [rate for rate in article.get("rates", ()) if is_priced(rate)]
    for rate in priced:
        if is_sent(rate["price_list"], terms) and is_first_tier(article, rate, priced):
            by_list.setdefault(rate["price_list"], []).append(rate)
    for rates in by_list.values():
        unit = min(rates, key=lambda rate: size(article, rate)).get("unit")
        usual = {_order_units(article, rate) for rate in rates if rate.get("unit") == unit}
        for rate in rates:
            # A price that ZHI has for a pack stays when one for a smaller count joins it.
            if rate.get("unit") == unit or (
                _order_units(article, rate) not in usual and _is_held(subject, article, rate, terms)
            ):
                yield rate


def _is_held(subject: Subject, article: Document, rate: Rate, terms: Terms) -> bool:
    its = terms.reference.price_lists[rate["price_list"]]
    amount = "customerSpecificPrice" if is_net(its.code, terms) else "listPrice"
    return "per" not in rate and any(
        isinstance(entry, dict)
        and amount in entry
        and entry.get("priceCurrency") == its.currency
        and sorted(forms.listed(entry.get("territory"))) == sorted(its.territories)
        and entry.get("validStartDate") == rate.get("valid_from")
        and tables.canonical(entry.get("priceQuantity")) == _order_units(article, rate)
        for entry in forms.listed((subject.held or {}).get(SECTION))
    )


def _order_units(article: Document, rate: Rate) -> str:
    """Counted in these, a pack's price stays exact."""
    return rounded(size(article, rate) * Fraction(rate.get("price_quantity", 1)))


def _same(first: Mapping[str, Any], second: Mapping[str, Any]) -> bool:
    return all(first.get(key) == second.get(key) for key in TERMS)
