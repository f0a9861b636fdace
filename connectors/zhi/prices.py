"""ZHI's price entries and the hub's rates.

A currency with its territories is a price list. An entry's customer-specific price is a rate of
that list's *net list*, because it is a second price on the same terms.
"""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from fractions import Fraction
from typing import Any

from django.conf import settings

from catalog.documents import packaging
from catalog.documents.paths import rate_key
from catalog.documents.schema import BASE_UNIT, Document, Rate, Values
from catalog.documents.validation import validate
from catalog.documents.values import rounded
from catalog.etim_codes import MEASURE_CODES
from catalog.measures import convert, convertible
from catalog.models import PriceList
from catalog.problems import Problem, Refused
from catalog.writing.references import References
from connectors.core.wire import Payload
from connectors.zhi import fields, tables
from connectors.zhi.identifiers import short_identifier
from connectors.zhi.tables import Kept
from connectors.zhi.terms import Terms

SECTION = "priceInformation"
_OWN, _NET = "zhi-", "zhi-net-"
_TERMS = ("unit", "per", "price_quantity", "valid_from", "valid_to")


def in_zhi_measure(quantity: Fraction | str, measure: str) -> tuple[str, str]:
    """ZHI has no centilitre, for one. Raises ValueError if nothing that it has will do."""
    if measure in MEASURE_CODES.values():
        return rounded(Fraction(quantity)), measure
    for other in ("g", "ml", "mm", "mm2", "piece"):
        if convertible(measure, other):
            return rounded(convert(quantity, measure, other)), other
    raise ValueError(f"ZHI has no measure like {measure}.")


def to_entries(
    article: Document, order_unit: str | None, terms: Terms, kept: Kept, warnings: list[Problem]
) -> Iterator[Payload]:
    rates = list(_sendable(article, terms))
    net = [rate for rate in rates if _is_net(rate["price_list"], terms) and "price" in rate]
    offers: list[tuple[Rate, Values]] = []
    for rate in rates:
        if not _is_net(rate["price_list"], terms):
            its_own = _net_list(rate["price_list"], terms)
            twins = [each for each in net if each["price_list"] == its_own and _same(each, rate)]
            net = [each for each in net if each not in twins]
            offers.append((rate, {"net_price": twins[0]["price"]} if twins else {}))
    offers += [(rate, {"price": None, "net_price": rate["price"]}) for rate in net]

    for rate, amounts in offers:
        key, price_list = rate_key(rate), terms.reference.price_lists[rate["price_list"]]
        offer: Values = {**rate, **amounts, "currency": price_list.currency}
        offer["territories"] = price_list.territories or None
        entry = {"priceUnit": order_unit}
        if "per" in rate:
            try:
                quantity = rate.get("price_quantity", "1")
                quantity, offer["per"] = in_zhi_measure(quantity, rate["per"])
            except ValueError as error:
                warnings.append(tables.left_out(("rates", key), str(error)))
                continue
            if offer["per"] != rate["per"]:
                offer["price_quantity"] = quantity
            if order_unit and (factor := packaging.measured(article, BASE_UNIT, offer["per"])):
                entry["priceUnitFactor"] = rounded(factor)
        elif "unit" in rate:
            # Counted in order units, a pack's price stays exact.
            count = _size(article, rate) * Fraction(rate.get("price_quantity", 1))
            offer["price_quantity"] = rounded(count)
        entry |= kept.at(f"{SECTION} {key}")
        yield tables.write(fields.PRICE, offer, entry, warnings, ("rates", key))


def _sendable(article: Document, terms: Terms) -> Iterator[Rate]:
    """ZHI has no quantity tiers, so of each list the first tier of the smallest unit goes."""
    by_list: dict[str, list[Rate]] = {}
    for rate in article.get("rates", ()):
        code = rate["price_list"]
        its = terms.reference.price_lists[code]
        wanted = code == terms.settings.price_list or code.startswith(_OWN) or _is_net(code, terms)
        is_priced = "price" in rate or "recommended_price" in rate or rate.get("on_request")
        is_first = Fraction(rate.get("min_quantity", 0)) <= 1
        if (wanted or (its.territories and not its.buyer)) and is_priced and is_first:
            by_list.setdefault(code, []).append(rate)
    for rates in by_list.values():
        unit = min(rates, key=lambda rate: _size(article, rate)).get("unit")
        yield from (rate for rate in rates if rate.get("unit") == unit)


def to_rates(
    entry: Payload,
    order_unit: str | None,
    earlier: list[Values],
    terms: Terms,
    references: References,
    kept: Kept,
) -> list[Values]:
    """One entry's rates. Raises ValueError unless the hub can hold its price and all its terms."""
    problems: list[Problem] = []
    entry = {key: each for key, each in entry.items() if (key, each) != ("priceUnit", order_unit)}
    rate, rest = tables.read(fields.PRICE, entry, SECTION, problems)
    if problems or "currency" not in rate:
        field = problems[0].path[-1] if problems else "priceCurrency"
        raise ValueError(f"The hub cannot take this price's {field}.")
    currency, territories = rate.pop("currency"), rate.pop("territories", [])
    price_list = _price_list(currency, territories, terms, references)
    net_price, rates = rate.pop("net_price", None), []
    if net_price is None or rate.keys() & {"price", "recommended_price"} or rate.get("on_request"):
        rates.append({**rate, "price_list": price_list.code})
        rate = {key: rate[key] for key in (*_TERMS, "vat_percent") if key in rate}
    if net_price is not None:
        net_list = _suggested(references, _net_list(price_list.code, terms), currency)
        rates.append({**rate, "price_list": net_list.code, "price": net_price})
    try:
        validate({"code": "-", "status": "active", "rates": deepcopy([*earlier, *rates])})
    except Refused as refusal:
        raise ValueError(str(refusal)) from None
    if territories and not references.data.price_lists[rates[0]["price_list"]].territories:
        rest["territory"] = territories
    kept.keep(f"{SECTION} {rate_key(rates[0])}", rest)
    return rates


def _price_list(
    currency: str, territories: list[str], terms: Terms, references: References
) -> PriceList:
    lists = references.data.price_lists
    main = lists.get(terms.settings.price_list)
    if not territories and currency == (main.currency if main else settings.HUB_CURRENCY):
        return _suggested(references, terms.settings.price_list, currency)
    rivals = [each for each in lists.values() if each.currency == currency and not each.buyer]
    for each in rivals:
        if territories and sorted(each.territories) == territories:
            return each
    name = "-".join([currency, *territories]).lower()
    code = f"{_OWN}{name if len(territories) < 7 else short_identifier(name)}"
    # The hub lets one list at most price a country in a currency.
    is_free = all(set(territories).isdisjoint(each.territories) for each in rivals)
    return _suggested(references, code, currency, territories if is_free else None)


def _suggested(
    references: References, code: str, currency: str, territories: list[str] | None = None
) -> PriceList:
    name = {settings.HUB_LANGUAGE: code}
    row: PriceList = references.data.price_lists.get(code) or references.suggest(
        PriceList(code=code, name=name, currency=currency, territories=territories or [])
    )
    if row.currency != currency:
        raise ValueError(f"The price list {code} is in {row.currency}, not {currency}.")
    return row


def _net_list(code: str, terms: Terms) -> str:
    is_main = code == terms.settings.price_list
    return terms.settings.net_price_list if is_main else f"{_NET}{code.removeprefix(_OWN)}"


def _is_net(code: str, terms: Terms) -> bool:
    return code == terms.settings.net_price_list or code.startswith(_NET)


def _same(first: Mapping[str, Any], second: Mapping[str, Any]) -> bool:
    return all(first.get(key) == second.get(key) for key in _TERMS)


def _size(article: Document, rate: Rate) -> Fraction:
    return packaging.base_quantity(article, rate.get("unit", BASE_UNIT))
