"""The rates of a variant: it inherits what it does not state, amount by amount and day by day."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from catalog.documents import packaging
from catalog.documents import rates as r
from catalog.documents.schema import (
    BASE_UNIT,
    DEFAULT_PRICE_LIST,
    RATE_AMOUNTS,
    Document,
    Rate,
    Values,
)

_Givers = dict[Fraction | int, dict[str, Rate]]
"""On one day: by tier and amount, the rate that gives it."""


def inherited_rates(variant: Document, parent: Document, *, resized: bool) -> list[Rate]:
    """`variant` has inherited its packaging. `resized` says that its content is another."""
    own, parents = variant.get("rates", []), parent.get("rates", [])
    if not parents or (not own and variant.get("logistics_units") == parent.get("logistics_units")):
        return [*own, *parents]
    places = dict.fromkeys((rate["price_list"], r.unit_of(rate)) for rate in (*own, *parents))
    rates: list[Any] = []
    for price_list, unit in places:
        levels = packaging.contents(variant, unit)
        rates += _Unit(
            variant,
            own=r.rates_for(own, price_list, unit),
            parents=r.rates_for(parents, price_list, unit),
            overriding=_for_one(own, price_list, levels),
            standard=_for_one(own, DEFAULT_PRICE_LIST, levels) if resized else [],
            resized=resized,
            repacked=levels.get(BASE_UNIT) != packaging.contents(parent, unit).get(BASE_UNIT),
        ).rates()
    # A list in which only the parent's VAT rate is left has nothing to offer.
    lists = {rate["price_list"] for rate in own}
    lists |= {rate["price_list"] for rate in rates if any(r.gives(rate, n) for n in RATE_AMOUNTS)}
    return [rate for rate in rates if rate["price_list"] in lists]


def _for_one(rates: list[Rate], price_list: str, levels: dict[str, Fraction]) -> list[Rate]:
    """The rates for one of a unit, or for what one holds."""
    return [
        rate
        for level, count in levels.items()
        for rate in r.rates_for(rates, price_list, level)
        if r.tier_of(rate) <= count or r.tier_of(rate) <= 1
    ]


@dataclass(frozen=True)
class _Unit:
    """One unit's rates in one price list."""

    variant: Document
    own: list[Rate]
    parents: list[Rate]
    overriding: list[Rate]
    """The variant's rates for one of this unit, or for what one holds."""
    standard: list[Rate]
    """The same in the default list, if its content is not the parent's."""
    resized: bool
    repacked: bool

    def rates(self) -> list[Rate] | list[Values]:
        """Where both have a say, each stretch of days in which nothing changes gets a rate."""
        if not (self.parents and (self.own or self.overriding or self.standard or self.repacked)):
            return self.own or self.parents
        days = sorted(r.turning_days([*self.own, *self.parents, *self.overriding, *self.standard]))
        givers = [self._givers(day) for day in days]
        used = {id(rate) for day in givers for tier in day.values() for rate in tier.values()}
        if used.isdisjoint(map(id, self.parents)):
            return self.own
        return list(self._stretches(days, givers))

    def _givers(self, day: str) -> _Givers:
        givers: _Givers = defaultdict(dict)
        stated = {
            name
            for rate in self.overriding
            if r.holds(rate, day)
            for name in r.AMOUNTS
            if r.gives(rate, name)
        }
        # The parent's amounts are for its own size of article and of pack.
        is_priced = "price" in stated or bool(_by_tier(self.standard, "price", day))
        other_size = self.repacked or (self.resized and is_priced)
        for name in r.AMOUNTS:
            own = _by_tier(self.own, name, day)
            inherited = {
                tier: rate
                for tier, rate in _by_tier(self.parents, name, day).items()
                if all(max(tier, 1) < each for each in own)
                and (
                    # "On request" is no sum, so it holds whatever the contents cost.
                    (name == "price" and rate.get("on_request"))
                    or (name not in stated and (not other_size or name == r.VAT or "per" in rate))
                )
            }
            for tier, rate in (inherited | own).items():
                givers[tier][name] = rate
        return givers

    def _stretches(self, days: list[str], givers: list[_Givers]) -> Iterator[Values]:
        for tier in {tier for day in givers for tier in day}:
            current, start = Values(), ""
            for day, on_day in zip(days, givers, strict=True):
                fields = self._joined(on_day[tier]) if tier in on_day else {}
                if fields != current:
                    if current:
                        yield _dated(current, start, r.day_before(day))
                    current, start = fields, day
            if current:
                yield _dated(current, start, "")

    def _joined(self, givers: dict[str, Rate]) -> Values:
        """One rate, on the basis of its first amount. One that cannot be put on it is left out."""
        first: Values = dict(next(iter(givers.values())))
        names = ("price_list", "unit", *r.BASIS, "min_quantity")
        joined = {name: first[name] for name in names if name in first}
        for name, rate in givers.items():
            if name == r.VAT or r.basis_of(rate) == r.basis_of(first):
                joined |= r.amount_in(rate, name)
            elif ratio := r.basis_ratio(rate, first, self.variant, r.unit_of(rate)):
                joined |= r.rebased(r.amount_in(rate, name), ratio)
        return joined


def _by_tier(rates: list[Rate], name: str, day: str) -> dict[Fraction | int, Rate]:
    """A tier's rates are in order of start, so the last that holds wins."""
    return {r.tier_of(rate): rate for rate in rates if r.gives(rate, name) and r.holds(rate, day)}


def _dated(fields: Values, start: str, end: str) -> Values:
    return fields | {name: day for name, day in (("valid_from", start), ("valid_to", end)) if day}
