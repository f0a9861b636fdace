"""From a difference between two views to the edit of the article that it stands for.

A mapping loses detail, so a value is rarely written back as it reads. Where several edits could be
meant, each is tried through the mapping, and the one that gives the platform's value is made.
"""

from collections.abc import Callable, Iterator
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
from connectors.core.engine.rate_counterparts import take_rates
from connectors.core.engine.views import ITEM_KEYS, RATES, UNITS, View, differences, same

_DERIVED = ("net_weight_kg", "volume_m3")
_ORDER_COUNTS = ("minimum", "step")
_NESTING = ("quantity", "contains")


def take(draft: Draft, ours: View, wanted: View) -> None:
    """Change the draft so that, where `wanted` differs from `ours`, its view is as wanted."""
    changes = [each for each in differences(ours, wanted) if not _is_item_list(each)]
    changes += _with_packs_recoded(draft, list(_item_changes(ours, wanted)))
    rates = [each for each in changes if each.path[:-1] == RATES]
    nesting = {code: unit.get("contains") for code, unit in _units(draft.whole).items()}
    for each in changes:
        if each.path[:-1] == UNITS and each.new:
            was, now = value_at(each.old, ("contains",)), each.new.get("contains")
            nesting[each.path[-1]] = nesting.get(each.path[-1]) if was == now else now
    for change in sorted(changes, key=lambda each: _stage(each, nesting)):
        path, old, new = change.path, change.old, change.new
        if path[:-1] == UNITS:
            _take_unit(draft, path, old, new)
        elif path[:-1] == RATES:
            if change is rates[0]:
                take_rates(draft, rates)
        elif path[:-1] in ITEM_KEYS:
            _take_item(draft, path, old, new)
        elif isinstance(old, list) or (isinstance(new, list) and path not in ITEM_KEYS):
            _take_codes(draft, path, old, new)
        elif path[0] == "ordering" and path[-1] in _ORDER_COUNTS:
            _take_order_count(draft, path, new, ours.get("ordering", {}))
        elif not (path[0] in _DERIVED and shows(path, new)(draft.view)):
            draft.own = draft.having(path, new)


def _is_item_list(change: Difference) -> bool:
    """False for a list that is too broken to have items: it is written, and so refused."""
    return any(change.path[: len(path)] == path != change.path for path in ITEM_KEYS)


def _item_changes(ours: View, wanted: View) -> Iterator[Difference]:
    for path in ITEM_KEYS:
        old, new = value_at(ours, path) or {}, value_at(wanted, path) or {}
        for key in {**old, **new} if isinstance(new, dict) else ():
            if not same(old.get(key), new.get(key), (*path, key)):
                yield Difference((*path, key), old.get(key), new.get(key))


def _stage(change: Difference, nesting: dict[Any, Any]) -> tuple[int, int]:
    """What others follow from comes first, and a pack goes only when nothing needs it."""
    section, is_gone = change.path[:-1], change.new is None
    if section == UNITS:
        depth, code = 0, change.path[-1]
        while (code := nesting.get(code) or "") in nesting and depth < len(nesting):
            depth += 1
        return (5, -depth) if is_gone else (2, depth)
    if section == RATES:
        return 3, 0
    if change.path[0] == "ordering":
        return 4, 0
    return (1 if change.path[0] in _DERIVED else 0), not is_gone


def _number(text: Any) -> Fraction | None:
    with suppress(ArithmeticError, TypeError, ValueError):
        return Fraction(text) if len(text) < 40 and "e" not in text.lower() else None
    return None


# Lists


def _counterparts(draft: Draft, path: Path, is_meant: Callable[[Any], bool]) -> list[Any]:
    """The elements of the article's list that give such a view, each when it stands alone."""
    return [
        each
        for each in value_at(draft.whole, path) or ()
        if is_meant(value_at(draft.viewer(draft.having(path, [each])), path) or ())
    ]


def _take_codes(draft: Draft, path: Path, old: Any, new: Any) -> None:
    if not (isinstance(old, list | None) and isinstance(new, list | None)):
        draft.own = draft.having(path, new)
        return
    old, new = old or [], new or []
    if gone := [each for each in old if each not in new]:
        gone += _counterparts(draft, path, lambda seen: any(each in seen for each in gone))
    kept = [each for each in value_at(draft.whole, path) or () if each not in gone]
    # One code may have stood for several, of which some stay.
    seen = value_at(draft.viewer(draft.having(path, kept)), path) or () if gone and kept else ()
    shown = seen if gone else old
    draft.own = draft.having(path, kept + [each for each in new if each not in (*shown, *kept)])


def _take_item(draft: Draft, path: Path, old: Values | None, new: Values | None) -> None:
    section, key = path[:-1], path[-1]
    items, key_of = list(value_at(draft.whole, section) or ()), ITEM_KEYS[section]
    meant = [each for each in items if each == old]
    if old and not meant:
        meant = _counterparts(draft, section, lambda seen: key in seen)
    elif new and not old and key == key_of(new):
        meant = [each for each in items if key_of(each) == key]
    if new is None:
        items = [each for each in items if each not in meant]
    elif meant:
        names = {each.path[0] for each in differences(old, new)}
        edit = {name: new.get(name) for name in names}
        items = [each | edit if each in meant else each for each in items]
    else:
        items.append(new)
    draft.own = draft.having(section, items)


# Packs


def _with_packs_recoded(draft: Draft, changes: list[Difference]) -> list[Difference]:
    """A pack that goes, and one that comes and is the same but for its code, are one pack."""
    packs = [each for each in changes if each.path[:-1] == UNITS]
    for gone in (each for each in packs if each.new is None):
        old = gone.path[-1]
        for come in (each for each in packs if each.old is None and each in changes):
            new = come.path[-1]
            is_free = old in _units(draft.own) and new not in _units(draft.whole)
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


def _take_unit(draft: Draft, path: Path, old: Values | None, new: Values | None) -> None:
    if new is None:
        draft.choose(_without_unit(draft, path[-1]), lambda view: True)
        return
    code = new.get("code")
    changed = {each.path[0]: each.new for each in differences(old, new)}
    if code not in _units(draft.whole) or path[-1] != code:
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
    unit, size = _units(whole)[code], _size(whole, code)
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


def _units(article: Values) -> dict[Any, Values]:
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
    own, whole = _units(draft.own), _units(draft.whole)[code]
    # A variant that counts a pack otherwise inherits nothing of it.
    is_repacked = not edit.keys().isdisjoint(_NESTING)
    names = whole.keys() - OWN_KEYS if is_repacked else whole.keys() & {"code", *_NESTING}
    own[code] = {name: whole[name] for name in names} | own.get(code, {}) | edit
    return dict(pruned({**draft.own, "logistics_units": list(own.values())}))


def _without_unit(draft: Draft, code: str) -> Iterator[Values]:
    """The packs around it then hold what it held. It is not valid if a rate needs the pack."""
    units = _units(draft.own)
    if gone := units.pop(code, None):
        for outer in [each for each in units.values() if each.get("contains") == code]:
            count = (_number(outer["quantity"]) or 0) * (_number(gone["quantity"]) or 0)
            units[outer["code"]] = outer | {
                "quantity": rounded(Fraction(count)),
                "contains": gone.get("contains"),
            }
        yield pruned({**draft.own, "logistics_units": list(units.values())})


def _take_order_count(draft: Draft, path: Path, new: Any, shown: Values) -> None:
    """Where the hub orders by the pack, the platform may count base units."""
    whole = draft.whole
    pack = whole.get("ordering", {}).get("unit", BASE_UNIT)
    size = _size(whole, pack)
    if pack == BASE_UNIT or "unit" in shown or not size:
        draft.own = draft.having(path, new)
    elif not shows(path, new)(draft.view):
        counts = {name: value_at(draft.view, ("ordering", name)) for name in _ORDER_COUNTS}
        ordering = draft.own.get("ordering", {}) | counts | {"unit": BASE_UNIT, path[-1]: new}
        candidates = [pruned(draft.own | {"ordering": ordering})]
        if (count := _number(new)) and count % size == 0:
            candidates.insert(0, draft.having(path, rounded(count / size)))
        if not draft.choose(candidates, shows(path, new)):
            draft.own = candidates[-1]
