"""The hub's rate behind a platform's price: it may be for a pack, by weight, or the parent's."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, cast

from catalog.documents import merging, packaging
from catalog.documents import rates as r
from catalog.documents.diffing import Difference
from catalog.documents.paths import pruned, rate_key, value_at, with_value
from catalog.documents.rate_placing import place_rates
from catalog.documents.schema import RATE_AMOUNTS, Document, Values
from catalog.documents.values import rounded
from catalog.problems import Path, Refused
from connectors.core.engine.draft import Draft, shows
from connectors.core.engine.views import RATES, View, differences

_IDENTITY = ("price_list", "unit", "min_quantity", "valid_from")
_UNREADABLE = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError, Refused)


def take_rates(draft: Draft, changes: list[Difference]) -> None:
    """All or none, as a rate whose start has moved comes as one that goes and one that is new."""
    own, whole = draft.own, draft.whole
    try:
        for each in sorted(changes, key=lambda each: (each.new is not None, each.old is None)):
            _take(draft, each.path, each.new)
    except _NoRoom:
        draft.own = own
    if draft.whole == whole:
        draft.own = own  # A variant has only restated what it inherits.


class _NoRoom(Exception):
    """The rate is valid, but not beside those that the hub has."""


def _take(draft: Draft, path: Path, new: Values | None) -> None:
    old = value_at(draft.view, path)
    if old and new and r.basis_of(old) == r.basis_of(new):
        # A value is cleared last, or the rate might go with it.
        for change in sorted(differences(old, new), key=lambda each: each.new is None):
            if change.new is None and change.path[0] in (*RATE_AMOUNTS, "on_request"):
                _clear(draft, path, change.path[0])
            elif not _change(draft, path, change.path[0], change.new):
                _add(draft, path, new)
        return
    for name in ("on_request", *reversed(RATE_AMOUNTS)) if old else ():
        if value_at(draft.view, (*path, name)) == old.get(name) is not None:
            _clear(draft, path, name)
    if new:
        _add(draft, path, new)


def _change(draft: Draft, path: Path, name: str, value: Any) -> bool:
    seen = value_at(draft.view, path) or {}
    if seen.get(name) == value:
        return True

    def candidates() -> Iterator[Values]:
        whole = draft.whole.get("rates", [])
        # A new amount joins the price, on its basis.
        is_stated = name in seen and any(
            r.gives(each, name) for each in whole if each["price_list"] == seen.get("price_list")
        )
        lead = name if name in r.AMOUNTS and is_stated else "price"
        for rate in _likeliest(draft, seen, whole):
            with suppress(*_UNREADABLE):
                if r.gives(rate, lead) or not r.gives(seen, lead):
                    edit = _stating(rate, lead) | {name: _on_basis(value, name, rate, seen, lead)}
                    is_inherited = rate not in draft.own.get("rates", ())
                    if is_inherited and name == lead and (others := _siblings(whole, rate, lead)):
                        yield _patched(draft, [*others, edit])
                    yield _patched(draft, [edit])
                    if is_inherited and name != lead:
                        yield _patched(draft, [*_siblings(whole, rate, lead), edit])

    return draft.choose(candidates(), *_tests(draft, (*path, name), value))


def _clear(draft: Draft, path: Path, name: str) -> None:
    seen = value_at(draft.view, path) or {}
    rates = [rate for rate in _likeliest(draft, seen, ()) if name in rate]
    candidates = [merging.apply(draft.own, {"rates": [_key(r_) | {name: None}]}) for r_ in rates]
    is_shown = shows((*path, name), seen.get(name))
    if not draft.choose(candidates, lambda view: not is_shown(view)):
        for rate, candidate in zip(rates, candidates, strict=True):
            if rate_key(rate) == path[-1] and rate[name] == seen.get(name):
                draft.own = candidate


def _add(draft: Draft, path: Path, new: Values) -> None:
    plain = dict.fromkeys((*r.BASIS, "valid_to")) | new
    rates = [*_for_packs(draft, plain), plain, dict.fromkeys(r.BASIS) | new | {"open_ended": True}]
    candidates = []
    for rate in rates:
        with suppress(*_UNREADABLE):
            candidates.append(_patched(draft, [rate]))
    if draft.choose(candidates, *_tests(draft, path, new)):
        return
    # The mapping does not send such a rate, or the write path will say what is wrong with it.
    as_it_is = merging.apply(draft.own, {"rates": [plain]})
    if draft.viewer(as_it_is) is None and draft.viewer(draft.own | {"rates": [new]}) is not None:
        raise _NoRoom
    draft.own = as_it_is


def _tests(draft: Draft, path: Path, value: Any) -> list[Callable[[View], bool]]:
    """Best is an edit that leaves the other rates as they read, and then the rest of this one."""
    expected = pruned(with_value(draft.view, path, value))
    parts = dict.fromkeys((RATES, path[:2], path))
    return [shows(part, value_at(expected, part)) for part in parts]


def _likeliest(draft: Draft, seen: Values, inherited: Iterable[Values]) -> list[Values]:
    own = draft.own.get("rates", [])
    return sorted(
        (*own, *(rate for rate in inherited if rate not in own)),
        key=lambda rate: (
            rate.get("price_list") != seen.get("price_list"),
            rate not in own,
            rate_key(rate) != rate_key(seen),
            len(rate.get("min_quantity", "")),
        ),
    )


def _key(rate: Values) -> Values:
    return {name: rate[name] for name in _IDENTITY if name in rate}


def _stating(rate: Values, lead: str) -> Values:
    """What a patch must hold to name the rate, or to make an inherited one the variant's own."""
    terms = {name: rate.get(name) for name in (*r.BASIS, "valid_to")}
    return _key(rate) | terms | r.amount_in(rate, lead)


def _siblings(rates: list[Values], rate: Values, lead: str) -> list[Values]:
    """The list's other periods, tiers and packs, which a variant's own amount would hide."""
    others = [each for each in rates if each["price_list"] == rate["price_list"]]
    return [_stating(each, lead) for each in others if each is not rate and r.gives(each, lead)]


def _on_basis(value: Any, name: str, rate: Values, seen: Values, lead: str) -> Any:
    if name not in RATE_AMOUNTS or not Fraction(seen.get(lead, 0)) or lead not in rate:
        return value
    # The shortest figure that the mapping would round to the one that was seen.
    ratio = Fraction(rate[lead]) / Fraction(seen[lead])
    exact = Fraction(value) * ratio
    return rounded(short if abs((short := round(exact, 6)) - exact) < 1e-11 else exact)


def _for_packs(draft: Draft, rate: Values) -> Iterator[Values]:
    """A price for twelve is the case's, in a list that prices the case."""
    priced = [each for each in draft.original.get("rates", ()) if "unit" in each]
    for unit in {e["unit"]: None for e in priced if e["price_list"] == rate.get("price_list")}:
        with suppress(*_UNREADABLE):
            if rate["per"]:
                yield rate | {"unit": unit}
                continue
            size = packaging.base_quantity(cast("Document", draft.whole), unit)
            if (packs := Fraction(rate["price_quantity"] or 1) / size).denominator == 1:
                yield rate | {"unit": unit, "price_quantity": str(packs) if packs > 1 else None}


def _patched(draft: Draft, rates: list[Values]) -> Values:
    own = cast("Document", draft.own)
    return merging.apply(own, place_rates(own, draft.parent, {"rates": rates}, []))
