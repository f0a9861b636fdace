"""The edit of an article's packs, or of how it is ordered, that a changed view stands for."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, cast

from catalog.documents import packaging
from catalog.documents.diffing import Difference
from catalog.documents.inheritance import OWN_KEYS
from catalog.documents.paths import pruned, value_at
from catalog.documents.schema import BASE_UNIT, Document, Values
from catalog.documents.values import rounded
from catalog.problems import Path
from connectors.core.engine.draft import Draft, shows
from connectors.core.engine.views import UNITS, differences

ORDER_COUNTS = ("minimum", "step")
_NESTING = ("quantity", "contains")


def with_packs_recoded(draft: Draft, changes: list[Difference]) -> list[Difference]:
    """A pack that goes, and one that comes and is the same but for its code, are one pack."""
    packs = [each for each in changes if each.path[:-1] == UNITS]
    for gone in (each for each in packs if each.new is None):
        old = gone.path[-1]
        for come in (each for each in packs if each.old is None and each in changes):
            new = come.path[-1]
            is_free = old in units_by_code(draft.own) and new not in units_by_code(draft.whole)
            if (
                is_free
                and come.new == gone.old | {"code": new}
                and draft.choose([_recoded(draft.own, old, new)], shows(come.path, come.new))
            ):
                changes = [each for each in changes if each not in (gone, come)]
    return changes


def _recoded(article: Values, old: str, new: str) -> Values:
    def following(part: Values, *names: str) -> Values:
        return part | {name: new for name in names if part.get(name) == old}

    # Where a pack has no type, its code has told other platforms what it is.
    units = [{"type": old} | each if each["code"] == old else each for each in article[UNITS[0]]]
    parts = {
        "logistics_units": [following(each, "code", "contains") for each in units],
        "rates": [following(each, "unit") for each in article.get("rates", ())],
        "ordering": following(article.get("ordering", {}), "unit"),
    }
    return dict(pruned(article | parts))


def take_unit(draft: Draft, path: Path, old: Values | None, new: Values | None) -> None:
    if new is None:
        draft.choose(_without_unit(draft, path[-1]), lambda view: True)
        return
    code = new.get("code")
    changed = {each.path[0]: each.new for each in differences(old, new)}
    if code not in units_by_code(draft.whole) or path[-1] != code:
        units = [*draft.own.get("logistics_units", ()), _nested(draft.whole, new)]
        draft.own = {**draft.own, "logistics_units": units}
        return
    others = {name: value for name, value in changed.items() if name not in ("code", *_NESTING)}
    if old is None:
        # The mapping has left it out, for lack of something that it now gets.
        draft.own, others = _with_unit(draft, code, others), {}
    if "contains" in changed:
        unit = _nested(draft.whole, new)
        draft.own = _with_unit(draft, code, {name: unit.get(name) for name in _NESTING})
    elif "quantity" in changed:
        _take_count(draft, (*path, "quantity"), new.get("quantity"))
    for name, value in others.items():
        if not shows((*path, name), value)(draft.view):
            draft.own = _with_unit(draft, code, {name: value})


def _take_count(draft: Draft, path: Path, new: Any) -> None:
    code, whole = path[1], draft.whole
    unit, size = units_by_code(whole)[code], _size(whole, code)
    count, wanted = _number(value_at(draft.view, path)) or size, _number(new)
    if not (count and wanted and wanted > 0):
        draft.own = _with_unit(draft, code, {"quantity": new})  # For the write path to refuse.
    elif count != wanted:
        edits: list[Values] = []
        if (quantity := Fraction(unit["quantity"]) * wanted / count).denominator == 1:
            edits.append({"quantity": rounded(quantity)})
        if size and rounded(size) == rounded(count):
            edits.append({"quantity": new, "contains": None})
        edits.append({"pieces": new})
        if not draft.choose((_with_unit(draft, code, each) for each in edits), shows(path, new)):
            draft.own = _with_unit(draft, code, edits[0])


def units_by_code(article: Values) -> dict[Any, Values]:
    return {unit.get("code"): unit for unit in article.get("logistics_units", ())}


def _size(article: Values, code: str) -> Fraction | None:
    with suppress(ArithmeticError, LookupError, TypeError, ValueError):
        return packaging.contents(cast("Document", article), code).get(BASE_UNIT)
    return None


def _nested(article: Values, unit: Values) -> Values:
    """A view's unit, counted again in what it contains."""
    total, inner = _number(unit.get("quantity")), _size(article, unit.get("contains", BASE_UNIT))
    if total and inner:
        return unit | {"quantity": rounded(total / inner)}
    return {name: value for name, value in unit.items() if name != "contains"}


def _with_unit(draft: Draft, code: Any, edit: Values) -> Values:
    own, whole = units_by_code(draft.own), units_by_code(draft.whole)[code]
    # A variant that counts a pack otherwise inherits nothing of it.
    is_repacked = not edit.keys().isdisjoint(_NESTING)
    names = whole.keys() - OWN_KEYS if is_repacked else whole.keys() & {"code", *_NESTING}
    own[code] = {name: whole[name] for name in names} | own.get(code, {}) | edit
    return dict(pruned({**draft.own, "logistics_units": list(own.values())}))


def _without_unit(draft: Draft, code: str) -> Iterator[Values]:
    """The packs around it then hold what it held. It is not valid if a rate needs the pack."""
    units = units_by_code(draft.own)
    if gone := units.pop(code, None):
        for outer in [each for each in units.values() if each.get("contains") == code]:
            count = (_number(outer["quantity"]) or 0) * (_number(gone["quantity"]) or 0)
            units[outer["code"]] = outer | {
                "quantity": rounded(Fraction(count)),
                "contains": gone.get("contains"),
            }
        yield pruned({**draft.own, "logistics_units": list(units.values())})


def take_order_count(draft: Draft, path: Path, new: Any, shown: Values) -> None:
    """Where the hub orders by the pack, the platform may count base units."""
    whole = draft.whole
    pack = whole.get("ordering", {}).get("unit", BASE_UNIT)
    size = _size(whole, pack)
    if pack == BASE_UNIT or "unit" in shown or not size:
        draft.own = draft.having(path, new)
    elif not shows(path, new)(draft.view):
        counts = {name: value_at(draft.view, ("ordering", name)) for name in ORDER_COUNTS}
        ordering = draft.own.get("ordering", {}) | counts | {"unit": BASE_UNIT, path[-1]: new}
        candidates = [pruned(draft.own | {"ordering": ordering})]
        if (count := _number(new)) and count % size == 0:
            candidates.insert(0, draft.having(path, rounded(count / size)))
        if not draft.choose(candidates, shows(path, new)):
            draft.own = candidates[-1]


def _number(text: Any) -> Fraction | None:
    with suppress(ArithmeticError, TypeError, ValueError):
        return Fraction(text) if len(text) < 40 and "e" not in text.lower() else None
    return None
