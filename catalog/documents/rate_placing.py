"""Where a given price goes: onto the rate in force, or into a new one that takes over its terms.

A rate in a patch is placed like this if it holds `"open_ended": true`, as those from files do. Any
other names its rate exactly, by list, unit, minimum quantity and start.
"""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

from django.utils import timezone

from catalog.documents import merging, values
from catalog.documents import rates as r
from catalog.documents.inheritance import inherit
from catalog.documents.paths import keyed, rate_key
from catalog.documents.rate_book import RateBook, amounts_in, place_of
from catalog.documents.rate_repeats import pass_vat_on, repeating_vat, resuming
from catalog.documents.rate_terms import (
    check_no_later,
    idle_basis,
    meant_basis,
    other_basis,
    terms_giver,
)
from catalog.documents.rates import AnyRate
from catalog.documents.schema import BASE_UNIT, RATE_AMOUNTS, Document, Values
from catalog.documents.validation import resolved_problems, validate
from catalog.problems import Problem, Refused

_CLEANERS: dict[str, Callable[[Any], Any]] = {
    "price_list": values.key,
    "unit": values.key,
    "per": values.measure,
    "price_quantity": values.positive,
    "min_quantity": values.amount,
    "valid_from": values.day,
    "valid_to": values.day,
    r.VAT: values.between(0, 100),
    **dict.fromkeys(RATE_AMOUNTS, values.amount),
    **dict.fromkeys(("on_request", "open_ended", "remove"), values.boolean),
}
_PLAIN = frozenset(("price_list", "unit", "open_ended", *RATE_AMOUNTS, r.VAT))
_CONDITIONS = frozenset(("min_quantity", "valid_from", "valid_to", "on_request", *r.BASIS))


def place_rates(
    stored: Document,
    parent: Document | None,
    patch: Values,
    warnings: list[Problem],
    *,
    fill: bool = False,
    spare_promotions: bool = False,
) -> Values:
    """The patch, with rates that name exactly what to change in `stored`. May raise Refused.

    With `spare_promotions`, an amount with no end never lands on a rate that has one.
    """
    given = patch.get("rates")
    if not isinstance(given, list) or (parent is None and _are_plain(stored, given)):
        return patch
    keyed(patch)  # Refuses a rate that is given twice.
    cleaned = [_cleaned(rate) for rate in given]
    placer = _Placer(stored, parent, patch, warnings, fill, spare_promotions)
    placed = placer.place([rate for rate in cleaned if rate])
    # Validation says what is wrong with the others.
    unreadable = [rate for rate, clean in zip(given, cleaned, strict=True) if not clean]
    keys = set(map(rate_key, unreadable))
    return {
        **patch,
        "rates": [*unreadable, *(each for each in placed if rate_key(each) not in keys)],
    }


def _are_plain(stored: Document, given: list[Any]) -> bool:
    """The usual case, in which each list and unit has one rate, for all days and quantities."""
    return all(type(rate) is dict and rate.keys() <= _PLAIN for rate in given) and all(
        _CONDITIONS.isdisjoint(rate) for rate in stored.get("rates", ())
    )


def _cleaned(rate: Values) -> Values | None:
    try:
        clean = {
            name: None if value in (None, "") else _CLEANERS.get(name, lambda same: same)(value)
            for name, value in rate.items()
        }
    except ValueError:
        return None
    for name, nothing in ("unit", BASE_UNIT), ("min_quantity", "0"):
        if clean.get(name) in (None, nothing):
            clean.pop(name, None)
    return clean if clean.get("price_list") and r.start_of(clean) <= r.end_of(clean) else None


def _names_in(rate: AnyRate) -> list[str]:
    return [name for name in r.AMOUNTS if r.amount_in(rate, name)]


def _rest_of(rate: AnyRate) -> Values:
    """The end, an order to remove it, and whatever validation will refuse."""
    placed = {*place_of(rate), *amounts_in(rate), *r.BASIS, "valid_from", "open_ended"}
    return {name: value for name, value in rate.items() if name not in placed}


class _Placer:
    def __init__(
        self,
        stored: Document,
        parent: Document | None,
        patch: Values,
        warnings: list[Problem],
        fill: bool,
        spare_promotions: bool,
    ) -> None:
        self._stored, self._parent, self._patch = stored, parent, patch
        self._warnings, self._fill, self._spare_promotions = warnings, fill, spare_promotions
        self._today = timezone.localdate().isoformat()
        self._book = RateBook(stored.get("rates", ()), lambda: self._article, keep_bases=fill)
        self._old = {id(rate) for rate in self._book.rates}
        self._given: dict[tuple[str, str], list[Values]] = defaultdict(list)

    def place(self, given: list[Values]) -> list[Values]:
        for rate in given:
            self._given[rate["price_list"], r.unit_of(rate)].append(rate)
        for rate in sorted(given, key=r.start_of):
            if not rate.get("open_ended") or (rate.get("remove") and rate.get("valid_from")):
                self._place_exactly(rate)
            elif self._fill:
                self._place_by_meaning(rate)
            else:
                self._place_with_repeats(rate)
        return [
            dict.fromkeys(r.BASIS) | rate if id(rate) in self._old else rate
            for rate in self._book.changed
        ]

    @cached_property
    def _article(self) -> Document:
        """As the patch leaves it, since one row may give a content and a price by measure."""
        with suppress(Refused):
            others = {key: value for key, value in self._patch.items() if key != "rates"}
            article = inherit(validate(merging.apply(self._stored, others)), self._parent)
            if not any(resolved_problems(article)):
                return article
        return inherit(self._stored, self._parent)

    def _place_exactly(self, given: Values) -> None:
        fields = {name: value for name, value in given.items() if name != "open_ended"}
        if (rate := self._book.find(given)) is None:
            self._check_lost_basis(given)
            self._book.add(fields)
        elif any(given.get(name) for name in RATE_AMOUNTS):
            self._book.edit(rate, amounts_in(given) | _rest_of(given), meant_basis(given, rate))
        else:
            self._book.edit(rate, fields)

    def _place_with_repeats(self, given: Values) -> None:
        vat = repeating_vat(self._book, given, self._today)
        pieces = [
            (rate, r.amount_in(given, name), meant_basis(given, rate))
            for name in RATE_AMOUNTS
            for rate in resuming(self._pool(given), given, name, self._today)
            if not self._is_named(rate, name)
        ]
        self._place_by_meaning(given)
        for piece in pieces:
            self._book.edit(*piece)
        unnamed = [rate for rate in vat if not self._is_named(rate, r.VAT)]
        pass_vat_on(self._book, given, unnamed, self._today)

    def _place_by_meaning(self, given: Values) -> None:
        if given.get("valid_from"):
            self._place_dated(given)
        elif _rest_of(given):
            self._place_whole(given)
        else:
            self._place_amounts(given)

    def _place_dated(self, given: Values) -> None:
        start, lead = given["valid_from"], next(iter(_names_in(given)), "price")
        pool = self._pool(given)
        same_start = r.strongest(rate for rate in pool if r.start_of(rate) == start)
        current = r.in_force(pool, lead, start, max(r.tier_of(given), 1))
        if same_start and r.gives(same_start, lead) and current in (None, same_start):
            self._land_in_pieces(same_start, given, lead)
        elif any(r.gives(given, name) for name in r.AMOUNTS):
            self._start(given, place_of(current or given), start)
        elif same_start:
            self._land(same_start, given)
        elif not amounts_in(given):
            self._place_exactly(given)

    def _place_amounts(self, given: Values) -> None:
        """With no dates, each amount goes to the rate that gives it today."""
        landings: dict[int, tuple[Values | None, Values]] = {}
        for name in _names_in(given):
            amount = r.amount_in(given, name)
            if not r.gives(given, name) and given.get(name, "") is None:
                self._clear(given, name)
            elif (rate := self._home(given, name)) or r.gives(given, name):
                landings.setdefault(id(rate), (rate, {}))[1].update(amount)
        terms = place_of(given) | {name: given[name] for name in r.BASIS if name in given}
        for rate, amounts in landings.values():
            if rate:
                self._land(rate, terms | amounts)
            else:
                self._start_now(terms | amounts)
        if not landings:
            self._warnings += idle_basis(given, self._home(given, "price"))

    def _place_whole(self, given: Values) -> None:
        """An end, or an order to remove, is about one rate with all its amounts."""
        lead, end = next(iter(_names_in(given)), "price"), r.end_of(given)
        started = [rate for rate in self._free(given, lead) if r.start_of(rate) <= self._today]
        rate = r.strongest(
            [each for each in started if r.end_of(each) == end]
            or [each for each in started if r.holds(each, self._today)]
            or ([] if amounts_in(given) else started)
        )
        amounts = amounts_in(given)
        is_new = any(value != (rate or {}).get(name) for name, value in amounts.items())
        if is_new and end < self._today:
            # A file with a row for each rate, and a column for its start, may hold past ones.
            if "valid_from" not in given or self._book.find(given):
                message = (
                    f"This price ended on {end}, so it cannot apply. "
                    "Give a later end, or none, or the day on which it started."
                )
                raise Refused(Problem(("rates", rate_key(given), "valid_to"), message, "expired"))
            self._place_exactly(given)
        elif rate and not (is_new and r.ends(given) and not r.ends(rate)):
            self._land_in_pieces(rate, given, lead)
        elif is_new:
            self._start_now(given)

    def _home(self, given: Values, name: str) -> Values | None:
        """The rate that an undated amount lands on. None if it needs a new one."""
        holding = [rate for rate in self._free(given, name) if r.holds(rate, self._today)]
        if standing := r.strongest(rate for rate in holding if not r.ends(rate)):
            return standing
        # A rate with an end is a promotion if a price returns after it. A new list leaves it be.
        inherited = (rate for rate in self._inherited(given) if not r.ends(rate))
        has_standing = r.in_force(inherited, name, self._today, max(r.tier_of(given), 1))
        if holding and not (has_standing or self._spare_promotions):
            return r.strongest(holding)
        if name == "price" or holding or self._free(given, name):
            return None
        return self._home(given, "price")

    def _clear(self, given: Values, name: str) -> None:
        """Also on the rates that the one in force has taken over from, or they would return."""
        rates = [rate for rate in self._free(given, name) if r.start_of(rate) <= self._today]
        holding = [rate for rate in rates if r.holds(rate, self._today)]
        for rate in [rate for rate in holding if not r.ends(rate)] or holding:
            self._book.edit(rate, r.amount_in(given, name))

    def _land(self, rate: Values, given: Values) -> None:
        amounts = amounts_in(given)
        if self._fill:
            amounts = {name: value for name, value in amounts.items() if rate.get(name) is None}
        if amounts.get("price") and rate.get("on_request") and not rate.get("price"):
            amounts.setdefault("on_request", None)
        self._book.edit(rate, amounts | _rest_of(given), meant_basis(given, rate))
        self._warnings += idle_basis(given, rate)

    def _land_in_pieces(self, rate: Values, given: Values, lead: str) -> None:
        """A period is split over several rates where another amount changes within it."""
        pieces = [rate]
        while (
            r.ends(given)
            and (following := self._book.following(pieces[-1]))
            and r.gives(following, lead)
            and r.end_of(following) <= r.end_of(given)
            and not self._is_named(following, lead)
        ):
            pieces.append(following)
        # They may differ in basis, but the given amounts are on one.
        given = given | dict.fromkeys(r.BASIS) | meant_basis(given, rate) if pieces[1:] else given
        for piece in pieces[:-1]:
            self._land(piece, given | {"valid_to": piece["valid_to"]})
        self._land(pieces[-1], given)

    def _start_now(self, given: Values) -> None:
        """With no start if it can, so that it also holds for past days that had none."""
        pool = self._pool(given)
        names = _names_in(given)
        current = r.in_force(pool, names[0], self._today, max(r.tier_of(given), 1))
        place = place_of(current or given)
        undated = self._book.find(place)
        has_history = any(
            r.start_of(rate) <= self._today
            and r.gives(rate, name)
            and not self._is_named(rate, name)
            for rate in pool
            for name in names
        )
        if current and not undated and not r.ends(given):
            has_history = False  # It goes beneath the promotion that is in force.
        is_taken = undated and r.end_of(undated) != r.end_of(given)
        self._start(given, place, self._today if has_history or is_taken else "")

    def _start(self, given: Values, place: Values, start: str) -> None:
        day, quantity = start or self._today, max(r.tier_of(place), 1)
        lead = _names_in(given)[0]
        own = self._own(given)
        earlier = terms_giver((own, self._inherited(given)), lead, day, quantity) or {}
        basis = meant_basis(given, earlier)
        # It joins the rate that starts then, so the same row must mean the same the next time.
        joined = self._book.find(place | {"valid_from": start})
        if joined and lead not in ("price", r.VAT) and meant_basis(given, joined) != basis:
            basis = meant_basis(given, joined)
            self._warnings.append(other_basis(place | basis, earlier, "Give its basis with it."))
        new = place | dict.fromkeys(r.BASIS if earlier else ()) | basis
        new |= _rest_of(given)
        if start:
            new["valid_from"] = start
        # A higher tier and a variant follow the VAT rate beneath them without stating it.
        if lead == "price" and earlier in own and r.tier_of(earlier) == r.tier_of(place):
            new |= self._book.lasting_vat(earlier, day)
        new |= amounts_in(given)
        clashes = (
            rate
            for rate in self._book.tier(new)
            if r.ends(rate) and r.holds(rate, start) and r.start_of(rate) < start
        )
        check_no_later(
            [each for each in self._book.tier(new) if not self._is_named(each, lead)], new
        )
        if any(self._is_named(rate, lead) for rate in clashes) and not self._book.find(new):
            self._book.add(new)  # The patch contradicts itself, which validation refuses.
        else:
            self._book.overlay(new)

    def _pool(self, given: Values) -> list[Values]:
        """The rates of the given one's tier. "From 1" and no minimum are the same tier, unless
        the patch itself tells them apart.
        """
        if r.tier_of(given) not in (0, 1):
            return self._book.tier(given)
        siblings = self._given[given["price_list"], r.unit_of(given)]
        if any(1 >= r.tier_of(each) != r.tier_of(given) for each in siblings):
            return self._book.tier(given)
        return [
            rate for tier, rates in self._book.tiers(given).items() if tier <= 1 for rate in rates
        ]

    def _free(self, given: Values, name: str) -> list[Values]:
        """Those that give the amount, unless the patch gives it to them by their start."""
        return [
            rate
            for rate in self._pool(given)
            if r.gives(rate, name) and not self._is_named(rate, name)
        ]

    @cached_property
    def _named(self) -> dict[str, Values]:
        return {
            rate_key(rate): rate
            for rates in self._given.values()
            for rate in rates
            if rate.get("valid_from") or not rate.get("open_ended")
        }

    def _is_named(self, rate: AnyRate, name: str) -> bool:
        named = self._named.get(rate_key(rate), {}) if self._named else {}
        return bool(r.amount_in(named, name) or named.get("remove"))

    def _own(self, given: Values) -> list[Values]:
        """The stored rates of the given one's list and unit."""
        tiers = self._book.tiers(given).values()
        return [rate for tier in tiers for rate in tier if id(rate) in self._old]

    def _inherited(self, given: Values) -> list[AnyRate]:
        rates = self._parent.get("rates", []) if self._parent else []
        return list(r.rates_for(rates, given["price_list"], r.unit_of(given)))

    def _check_lost_basis(self, given: Values) -> None:
        """An exact rate takes over no terms, which its writer may not know."""
        name = next((name for name in RATE_AMOUNTS if given.get(name)), None)
        if not name or not given.keys().isdisjoint(r.BASIS):
            return
        day, quantity = r.start_of(given) or self._today, max(r.tier_of(given), 1)
        earlier = terms_giver((self._own(given), self._inherited(given)), name, day, quantity)
        if earlier and r.basis_of(earlier):
            remedy = 'To take over those terms, give "open_ended": true.'
            self._warnings.append(other_basis(given, earlier, remedy))
