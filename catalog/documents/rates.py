"""Reading rates: which one gives an amount on a day, and what that amount is for.

Each amount follows its own tiers and dates. A rate that states only a cost changes no price, and a
later price ends no cost.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from fractions import Fraction
from typing import Any, TypeVar

from catalog.documents import packaging
from catalog.documents.schema import BASE_UNIT, RATE_AMOUNTS, Document, Values
from catalog.documents.values import DECIMAL_PLACES, SIGNIFICANT_DIGITS, rounded
from catalog.measures import convert, convertible

AnyRate = Mapping[str, Any]
"""A valid rate, or one that is being put together."""
_Rate = TypeVar("_Rate", bound=AnyRate)

VAT = "vat_percent"
AMOUNTS = (*RATE_AMOUNTS, VAT)
BASIS = ("per", "price_quantity")
"""What a rate's amounts are for, where that is not one of its unit."""
NO_END = date.max.isoformat()


def gives(rate: AnyRate, name: str) -> bool:
    """A price on request counts as a price."""
    return rate.get(name) is not None or (name == "price" and bool(rate.get("on_request")))


def amount_in(rate: AnyRate, name: str) -> Values:
    """The fields that make up one amount."""
    names = (name, "on_request") if name == "price" else (name,)
    return {each: rate[each] for each in names if each in rate}


def basis_of(rate: AnyRate) -> Values:
    return {name: rate[name] for name in BASIS if rate.get(name)}


def unit_of(rate: AnyRate) -> str:
    return rate.get("unit") or BASE_UNIT


def tier_of(rate: AnyRate) -> Fraction | int:
    minimum = rate.get("min_quantity")
    if not minimum:
        return 0
    return int(minimum) if minimum.isdecimal() else Fraction(minimum)


def start_of(rate: AnyRate) -> str:
    return rate.get("valid_from") or ""


def end_of(rate: AnyRate) -> str:
    """ERPs write a day in the year 9999 for "no end"."""
    end = rate.get("valid_to")
    return end if end and end < "9999" else NO_END


def ends(rate: AnyRate) -> bool:
    return end_of(rate) != NO_END


def holds(rate: AnyRate, day: str) -> bool:
    return start_of(rate) <= day <= end_of(rate)


def day_after(day: str) -> str:
    return (date.fromisoformat(day) + timedelta(days=1)).isoformat()


def day_before(day: str) -> str:
    return (date.fromordinal(max(date.fromisoformat(day).toordinal() - 1, 1))).isoformat()


def rates_for(rates: Iterable[_Rate], price_list: str, unit: str) -> list[_Rate]:
    return [rate for rate in rates if rate["price_list"] == price_list and unit_of(rate) == unit]


def strongest(rates: Iterable[_Rate]) -> _Rate | None:
    """The highest tier, and in it the latest start."""
    return max(rates, key=lambda rate: (tier_of(rate), start_of(rate)), default=None)


def in_force(
    rates: Iterable[_Rate], name: str, day: str, quantity: Fraction | int = 1
) -> _Rate | None:
    """Among the rates of one list and unit, the one that gives this amount."""
    return strongest(
        rate
        for rate in rates
        if gives(rate, name) and holds(rate, day) and tier_of(rate) <= quantity
    )


def predecessor(
    rates: Sequence[_Rate], name: str, day: str, quantity: Fraction | int = 1
) -> _Rate | None:
    """The rate that an amount starting on `day` follows: the one in force, or the last to end."""
    if found := in_force(rates, name, day, quantity):
        return found
    ended = (r for r in rates if gives(r, name) and end_of(r) < day and tier_of(r) <= quantity)
    return max(ended, key=end_of, default=None)


def turning_days(rates: Iterable[AnyRate]) -> set[str]:
    """The days on which one of the rates starts, or has just ended."""
    days = set()
    for rate in rates:
        days.add(start_of(rate))
        if ends(rate):
            days.add(day_after(end_of(rate)))
    return days


def first_days(rates: Sequence[_Rate], name: str, start: str) -> list[tuple[_Rate, str]]:
    """The rates of one tier that give the amount from `start` on, each with its first such day."""
    found: dict[int, tuple[_Rate, str]] = {}
    for day in sorted(day for day in {start, *turning_days(rates)} if day >= start):
        if rate := strongest(each for each in rates if gives(each, name) and holds(each, day)):
            found.setdefault(id(rate), (rate, day))
    return list(found.values())


def share_of(basis: AnyRate, document: Document, unit: str) -> Fraction | None:
    """What an amount on this basis is multiplied by for one `unit`, if the article tells."""
    count = packaging.measured(document, unit, basis["per"]) if basis.get("per") else Fraction(1)
    return None if count is None else count / Fraction(basis.get("price_quantity") or 1)


def basis_ratio(source: AnyRate, target: AnyRate, document: Document, unit: str) -> Fraction | None:
    """What an amount is multiplied by to go from one basis to another, if the article tells."""
    old, new = source.get("per"), target.get("per")
    if old == new or (old and new and convertible(old, new)):
        quantity = Fraction(target.get("price_quantity") or 1)
        quantity = convert(quantity, new, old) if old and new else quantity
        return quantity / Fraction(source.get("price_quantity") or 1)
    shares = share_of(source, document, unit), share_of(target, document, unit)
    return shares[0] / shares[1] if shares[0] and shares[1] else None


def scaled(amount: str, factor: Fraction) -> Fraction:
    """An amount that was rounded on its way to another basis comes back as it was."""
    stated = Fraction(amount)
    exact = stated * factor
    if len(amount) < DECIMAL_PLACES - 3:
        return exact
    rounding = max(Fraction(1, 10**DECIMAL_PLACES), stated / 10 ** (SIGNIFICANT_DIGITS - 1))
    return short if abs((short := round(exact, 6)) - exact) <= rounding * factor else exact


def rebased(fields: AnyRate, ratio: Fraction) -> Values:
    """The fields, with each sum of money multiplied by a `basis_ratio`."""
    return {
        name: rounded(scaled(value, ratio)) if name in RATE_AMOUNTS and value else value
        for name, value in fields.items()
    }
