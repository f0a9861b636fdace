"""Raising or lowering an article's rates, now or from a day."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from itertools import groupby
from typing import Any

from django.utils import timezone

from catalog.documents.paths import rate_key
from catalog.documents.schema import Document, Values
from catalog.documents.values import rounded
from catalog.problems import Problem, Refused

_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Repricing:
    """Numbers and dates are canonical text, as in a document."""

    percent: str = "0"
    amount: str = "0"
    """Added to each rate as it stands, whatever unit that prices."""
    fields: tuple[str, ...] = ("price",)
    price_list: str = ""
    """Empty for all."""
    step: str = ""
    """Round to the nearest multiple of this, a half going up."""
    ending: str = ""
    """Round up to the next amount that ends like this, such as 0.99."""
    start: str = ""
    """Without it the rates are changed where they stand; with it, new ones start that day."""

    def covers(self, rate: Values) -> bool:
        return self.price_list in ("", rate["price_list"])

    def applied(self, rates: list[Values]) -> list[Values]:
        """Every rate that holds on the start day or later is changed. The past stays."""
        return [rate for _, tier in groupby(rates, _tier_of) for rate in self._tier(list(tier))]

    def _tier(self, rates: list[Values]) -> Iterator[Values]:
        start = self.start or timezone.localdate().isoformat()
        holding = _holding_from(rates, start) if self.covers(rates[0]) else {}
        changed = {index: self._changed(rates[index]) for index in holding}
        if all(rates[index] == rate for index, rate in changed.items()):
            yield from rates
            return
        for index, rate in enumerate(rates):
            if index not in holding:
                yield rate
            elif not self.start or rate.get("valid_from", "") >= start:
                yield changed[index]
            else:
                # A rate with no end needs none: it stands until the later one takes over.
                yield {**rate, "valid_to": _shifted(start, -_DAY)} if "valid_to" in rate else rate
                yield {**changed[index], "valid_from": holding[index]}

    def _changed(self, rate: Values) -> Values:
        return rate | {name: self._amount(rate, name) for name in self.fields if name in rate}

    def _amount(self, rate: Values, name: str) -> str:
        exact = Fraction(rate[name]) * (1 + Fraction(self.percent) / 100) + Fraction(self.amount)
        amount = exact
        if exact > 0 and self.ending:
            amount = math.ceil(exact - Fraction(self.ending)) + Fraction(self.ending)
        elif exact > 0 and self.step:
            amount = math.floor(exact / Fraction(self.step) + Fraction(1, 2)) * Fraction(self.step)
        if amount < 0 or (amount == 0 and rate[name] != "0"):
            message = f"{rate[name]} would become {rounded(amount)}. Change it by hand."
            raise Refused(Problem(("rates", rate_key(rate), name), message))
        return rounded(amount)


def with_predecessors(before: Document, after: Document) -> Values:
    """For comparing: `before`, with the rate that would have held at the start of each new one."""
    rates: list[Any] = list(before.get("rates", ()))
    known = set(map(rate_key, rates))
    for new in after.get("rates", ()):
        if "valid_from" in new and rate_key(new) not in known:
            tier = [rate for rate in before.get("rates", ()) if _tier_of(rate) == _tier_of(new)]
            for index in list(_holding_from(tier, new["valid_from"]))[:1]:
                rates.append({**tier[index], "valid_from": new["valid_from"]})
    return {**before, "rates": rates}


def _tier_of(rate: Mapping[str, Any]) -> str:
    return rate_key({**rate, "valid_from": None})


def _holding_from(rates: list[Any], start: str) -> dict[int, str]:
    """The first day on which each rate holds, from `start` on. `rates` are in order of start."""
    turns = {rate.get("valid_from", start) for rate in rates}
    turns |= {_shifted(rate["valid_to"], _DAY) for rate in rates if "valid_to" in rate}
    first: dict[int, str] = {}
    for day in sorted(turn for turn in {start, *turns} if turn >= start):
        valid = [
            index
            for index, rate in enumerate(rates)
            if rate.get("valid_from", day) <= day <= rate.get("valid_to", day)
        ]
        if valid:
            first.setdefault(valid[-1], day)
    return first


def _shifted(day: str, by: timedelta) -> str:
    # ERPs write 9999-12-31 for "no end", and no day follows it.
    return (min(date.fromisoformat(day), date.max - _DAY) + by).isoformat()
