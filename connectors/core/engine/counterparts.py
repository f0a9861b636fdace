"""From a difference between two views to the edit of the article that it stands for.

A mapping loses detail, so a value is rarely written back as it reads. Where several edits could be
meant, each is tried through the mapping, and the one that gives the platform's value is made.
"""

from collections.abc import Callable, Iterator
from typing import Any

from catalog.documents.diffing import Difference
from catalog.documents.paths import value_at
from catalog.documents.schema import Values
from catalog.problems import Path
from connectors.core.engine.draft import Draft, shows
from connectors.core.engine.pack_counterparts import (
    ORDER_COUNTS,
    take_order_count,
    take_unit,
    units_by_code,
    with_packs_recoded,
)
from connectors.core.engine.rate_counterparts import take_rates
from connectors.core.engine.views import ITEM_KEYS, RATES, UNITS, View, differences, same

_DERIVED = ("net_weight_kg", "volume_m3")


def take(draft: Draft, ours: View, wanted: View) -> None:
    """Change the draft so that, where `wanted` differs from `ours`, its view is as wanted."""
    changes = [each for each in differences(ours, wanted) if not _is_item_list(each)]
    changes += with_packs_recoded(draft, list(_item_changes(ours, wanted)))
    rates = [each for each in changes if each.path[:-1] == RATES]
    nesting = {code: unit.get("contains") for code, unit in units_by_code(draft.whole).items()}
    for each in changes:
        if each.path[:-1] == UNITS and each.new:
            was, now = value_at(each.old, ("contains",)), each.new.get("contains")
            nesting[each.path[-1]] = nesting.get(each.path[-1]) if was == now else now
    for change in sorted(changes, key=lambda each: _stage(each, nesting)):
        path, old, new = change.path, change.old, change.new
        if path[:-1] == UNITS:
            take_unit(draft, path, old, new)
        elif path[:-1] == RATES:
            if change is rates[0]:
                take_rates(draft, rates)
        elif path[:-1] in ITEM_KEYS:
            _take_item(draft, path, old, new)
        elif isinstance(old, list) or (isinstance(new, list) and path not in ITEM_KEYS):
            _take_codes(draft, path, old, new)
        elif path[0] == "ordering" and path[-1] in ORDER_COUNTS:
            take_order_count(draft, path, new, ours.get("ordering", {}))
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
