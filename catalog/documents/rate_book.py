"""Changing some of an article's amounts for some days, and leaving all others as they are."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from fractions import Fraction

from catalog.documents import rates as r
from catalog.documents.paths import rate_key
from catalog.documents.rates import AnyRate
from catalog.documents.schema import RATE_AMOUNTS, Document, Values
from catalog.problems import Problem, Refused

PLACE = ("price_list", "unit", "min_quantity")
"""With a start, these identify a rate."""


def place_of(rate: AnyRate) -> Values:
    return {name: rate[name] for name in PLACE if name in rate}


def amounts_in(rate: AnyRate) -> Values:
    return {name: rate[name] for name in (*r.AMOUNTS, "on_request") if name in rate}


class RateBook:
    """A working copy of valid rates. A field that has been cleared holds None.

    `article` gives the article with its content and packs. It is asked only where an amount must
    go from a price by measure to a price by the piece, or back. With `keep_bases`, no rate that
    has other amounts ever gets another basis.
    """

    def __init__(
        self, rates: Iterable[AnyRate], article: Callable[[], Document], *, keep_bases: bool = False
    ) -> None:
        self._article, self._keep_bases = article, keep_bases
        self._tiers: dict[tuple[str, str], dict[Fraction | int, list[Values]]] = defaultdict(
            lambda: defaultdict(list)
        )
        self._changed: dict[int, Values] = {}
        for rate in rates:
            self.tier(rate).append(dict(rate))

    @property
    def rates(self) -> list[Values]:
        return [rate for tiers in self._tiers.values() for tier in tiers.values() for rate in tier]

    @property
    def changed(self) -> list[Values]:
        return list(self._changed.values())

    def tiers(self, like: AnyRate) -> dict[Fraction | int, list[Values]]:
        """The rates of the same list and unit."""
        return self._tiers[like["price_list"], r.unit_of(like)]

    def tier(self, like: AnyRate) -> list[Values]:
        return self.tiers(like)[r.tier_of(like)]

    def find(self, like: AnyRate) -> Values | None:
        start = r.start_of(like)
        return next((rate for rate in self.tier(like) if r.start_of(rate) == start), None)

    def following(self, rate: AnyRate) -> Values | None:
        """The rate that starts when this one has ended."""
        if not r.ends(rate):
            return None
        return self.find({**rate, "valid_from": r.day_after(r.end_of(rate))})

    def add(self, rate: AnyRate) -> None:
        self.tier(rate).append(new := dict(rate))
        self._changed[id(new)] = new

    def edit(self, rate: Values, fields: AnyRate, basis: AnyRate | None = None) -> None:
        """Change one of the book's rates. `basis` is what the amounts among `fields` are for.

        A rate has one basis, which follows its price. The other amounts keep their worth.
        """
        fields = dict(fields)
        given = [name for name in RATE_AMOUNTS if fields.get(name)]
        if given and basis is not None and r.basis_of(basis) != r.basis_of(rate):
            others = {n: rate[n] for n in RATE_AMOUNTS if rate.get(n) and n not in fields}
            if others and (self._keep_bases or "price" not in given):
                fields = r.rebased(fields, self._ratio(basis, rate, rate))
            else:
                fields |= r.rebased(others, self._ratio(rate, basis, rate)) if others else {}
                fields |= {name: basis.get(name) for name in r.BASIS}
        rate.update(fields)
        self._changed[id(rate)] = rate

    def overlay(self, new: AnyRate) -> None:
        """Have the amounts of `new` hold from its start to its end, in its tier."""
        start = r.start_of(new)
        for old in list(self.tier(new)):
            if r.start_of(old) < start <= r.end_of(old) and _must_end_before(old, new):
                whole = dict(old)
                self.edit(old, {"valid_to": r.day_before(start)})
                self._resume(whole, start, after=new)
        if same_start := self.find(new):
            self._join(same_start, new)
        else:
            self.add(new)

    def lasting_vat(self, rate: AnyRate, day: str) -> Values:
        """The rate's VAT, if a new rate can repeat it from `day` on without hiding another."""
        givers = [giver for giver, _ in r.first_days(self.tier(rate), r.VAT, day)]
        if not r.holds(rate, day):
            givers += self._beneath(rate, day)
        hides = any(r.start_of(each) <= day and each[r.VAT] != rate.get(r.VAT) for each in givers)
        return {} if hides else r.amount_in(rate, r.VAT)

    def _beneath(self, rate: AnyRate, day: str) -> list[Values]:
        """The list's rates that give VAT that day. The base unit takes none from a pack."""
        return [
            each
            for each in self.rates
            if each["price_list"] == rate["price_list"]
            and ("unit" in rate or "unit" not in each)
            and r.gives(each, r.VAT)
            and r.holds(each, day)
        ]

    def _join(self, old: Values, new: AnyRate) -> None:
        """One start has one rate, which ends when the first of the two does."""
        shorter, longer = sorted((dict(old), dict(new)), key=r.end_of)
        is_replaced = _gives_all(new, old)
        self.edit(old, amounts_in(new), new)
        if is_replaced and r.end_of(new) > r.end_of(old):
            old["valid_to"] = new.get("valid_to")
        elif r.end_of(shorter) != r.end_of(longer):
            old["valid_to"] = shorter["valid_to"]
            self._resume(longer, r.day_after(r.end_of(shorter)))

    def _resume(self, rate: Values, day: str, after: AnyRate | None = None) -> None:
        """Start each of the rate's amounts again, on the first day on which it would have held.

        The amounts that it has in common with `after` wait until that has ended.
        """
        others = [each for each in self.tier(rate) if r.start_of(each) != r.start_of(rate)]
        terms = place_of(rate) | r.basis_of(rate) | {"valid_to": rate.get("valid_to")}
        for name in r.AMOUNTS:
            since = day
            if after and r.gives(after, name):
                if not r.ends(after):
                    continue
                since = r.day_after(r.end_of(after))
            for giver, first in r.first_days([*others, rate], name, since):
                if giver is rate:
                    self.overlay(terms | r.amount_in(rate, name) | {"valid_from": first})

    def _ratio(self, source: AnyRate, target: AnyRate, rate: AnyRate) -> Fraction:
        unit = r.unit_of(rate)
        if ratio := r.basis_ratio(source, target, self._article(), unit):
            return ratio
        measure = source.get("per") or target.get("per")
        message = (
            f"One amount is per {basis_text(source)} and another per {basis_text(target)}, but "
            f"the article does not say how many {measure} it holds. Give its content, or give "
            "all the rate's amounts on one basis."
        )
        raise Refused(Problem(("rates", rate_key(rate), "per"), message, "mixed_basis"))


def _gives_all(new: AnyRate, old: AnyRate) -> bool:
    return all(r.gives(new, name) for name in r.AMOUNTS if r.gives(old, name))


def _must_end_before(old: AnyRate, new: AnyRate) -> bool:
    """Two rates for one amount must not overlap, unless the first has no end."""
    if r.ends(old):
        return any(r.gives(old, name) and r.gives(new, name) for name in RATE_AMOUNTS)
    # Its last day is in the year 9999, which other systems would take as written.
    return bool(old.get("valid_to")) and not r.ends(new) and _gives_all(new, old)


def basis_text(rate: AnyRate) -> str:
    """Such as `100 g`, `kg` or `piece`."""
    quantity, unit = rate.get("price_quantity"), rate.get("per") or rate.get("unit")
    return f"{quantity} {unit or 'pieces'}" if quantity else unit or "piece"
