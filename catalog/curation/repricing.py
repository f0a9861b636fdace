"""Raising or lowering an article's rates, now or from a day."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from django.utils import timezone

from catalog.documents import rates as r
from catalog.documents.paths import pruned, rate_key
from catalog.documents.rate_book import RateBook, amounts_in, place_of
from catalog.documents.rates import AnyRate
from catalog.documents.schema import Document, Rate, Values
from catalog.documents.values import rounded
from catalog.problems import Path, Problem, Refused

_UNMEASURED = Document(code="", status="active")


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

    def covers(self, rate: AnyRate) -> bool:
        return self.price_list in ("", rate["price_list"])

    def applied(self, rates: list[Rate], article: Document = _UNMEASURED) -> list[Values]:
        """Every amount that holds on the start day or later is changed. The past stays."""
        book = RateBook(rates, lambda: article)
        steps = [step for step in self._steps(book) if step.new != step.old]
        for step in steps:
            if Fraction(step.new) <= 0:
                message = f"{step.old} would become {step.new}. Change it by hand."
                raise Refused(Problem(step.path, message))
        later = []
        for rate, name, day, _, _, new in steps:
            if r.start_of(rate) >= self.start:
                book.edit(rate, {name: new})
            else:
                terms = {key: rate[key] for key in rate.keys() - amounts_in(rate).keys()}
                terms |= book.lasting_vat(rate, day) if name == "price" else {}
                later.append(terms | r.amount_in(rate, name) | {name: new, "valid_from": day})
        for rate in sorted(later, key=r.start_of):
            book.overlay(rate)
        return [pruned(rate) for rate in book.rates]

    def doubts(self, rates: list[Rate]) -> Iterator[Problem]:
        """Where the rounding, rather than the change, decides an amount."""
        firsts: dict[object, _Step] = {}
        for step in self._steps(RateBook(rates, lambda: _UNMEASURED)):
            rate, old, new = step.rate, Fraction(step.old), Fraction(step.new)
            change = step.exact - old
            # With no change but the rounding, only a large move is in doubt.
            if abs(new - step.exact) > (abs(change) or old / 2) or (change and new == old):
                message = (
                    f"The change gives {rounded(step.exact)} for {step.old}, but rounding "
                    f"makes it {step.new}. Choose a finer rounding for such amounts."
                )
                yield Problem(step.path, message, "rounding")
            place = rate["price_list"], r.unit_of(rate), step.name, step.day, step.new
            first = firsts.setdefault((*place, *r.basis_of(rate).values()), step)
            if first.old != step.old:
                message = (
                    f"Rounding joins two tiers: {first.old} and {step.old} both become "
                    f"{step.new}. Choose a finer rounding."
                )
                yield Problem(step.path, message, "rounding")

    def _steps(self, book: RateBook) -> Iterator["_Step"]:
        start = self.start or timezone.localdate().isoformat()
        for _, rates in groupby(filter(self.covers, book.rates), place_of):
            tier = list(rates)
            for name in self.fields:
                for rate, day in r.first_days(tier, name, start):
                    if name in rate:
                        exact = Fraction(rate[name]) * (1 + Fraction(self.percent) / 100)
                        exact += Fraction(self.amount)
                        yield _Step(rate, name, day, rate[name], exact, self._rounded(exact))

    def _rounded(self, exact: Fraction) -> str:
        if exact > 0 and self.ending:
            return rounded(math.ceil(exact - Fraction(self.ending)) + Fraction(self.ending))
        if exact > 0 and self.step:
            step = Fraction(self.step)
            return rounded(math.floor(exact / step + Fraction(1, 2)) * step)
        return rounded(exact)


class _Step(NamedTuple):
    """One amount's change, from the first day on which it counts."""

    rate: Values
    name: str
    day: str
    old: str
    exact: Fraction
    new: str

    @property
    def path(self) -> Path:
        return "rates", rate_key(self.rate), self.name


def with_predecessors(before: Document, after: Document) -> Values:
    """For comparing: `before`, with the amounts that would have held when each new rate starts."""
    old = before.get("rates", [])
    rates: list[AnyRate] = list(old)
    known = set(map(rate_key, old))
    for new in after.get("rates", ()):
        if "valid_from" in new and rate_key(new) not in known:
            tier = [rate for rate in old if place_of(rate) == place_of(new)]
            givers = {
                name: r.in_force(tier, name, new["valid_from"], r.tier_of(new))
                for name in r.AMOUNTS
                if name in new
            }
            if amounts := {name: giver.get(name) for name, giver in givers.items() if giver}:
                rates.append({**new, **amounts})
    return {**before, "rates": rates}
