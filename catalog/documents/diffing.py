"""The difference between two documents, and applying it to a third."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from catalog.documents.paths import KEYED_LISTS, keyed, pruned, unkeyed, value_at, with_value
from catalog.documents.schema import Values
from catalog.problems import Path


@dataclass(frozen=True, slots=True)
class Difference:
    """One field's old and new value. None means empty."""

    path: Path
    old: Any
    new: Any

    @property
    def field(self) -> str:
        return ".".join(self.path)


def diff(old: Mapping[str, Any] | None, new: Mapping[str, Any] | None) -> list[Difference]:
    """Field by field. A logistics unit or rate that comes or goes is one difference."""
    return list(diff_values(keyed(old or {}), keyed(new or {})))


def diff_values(old: Any, new: Any, path: Path = ()) -> Iterator[Difference]:
    """The differences between any two JSON values. Lists are compared whole."""
    if old == new:
        return
    whole = (old is None or new is None) and len(path) == 2 and path[0] in KEYED_LISTS
    if not whole and isinstance(old, dict | None) and isinstance(new, dict | None):
        old, new = old or {}, new or {}
        for key in {**old, **new}:
            yield from diff_values(old.get(key), new.get(key), (*path, key))
    else:
        yield Difference(path, old, new)


def carry_over(
    old: Mapping[str, Any], new: Mapping[str, Any], onto: Mapping[str, Any]
) -> tuple[Values, list[Difference]]:
    """Make the change from `old` to `new` in `onto`, keeping what else has changed there.

    Also returns the conflicts: fields that `onto` has changed in another way, each with the
    value found there as `old`. In the returned document the change has won them.
    """
    result, conflicts = keyed(onto), []
    for change in diff(old, new):
        found = value_at(result, change.path)
        item = change.path[:2]
        item_is_gone = item[0] in KEYED_LISTS and item != change.path and not value_at(result, item)
        if found != change.new and (found != change.old or item_is_gone):
            conflicts.append(Difference(change.path, found, change.new))
            if item_is_gone:
                result = with_value(result, item, value_at(keyed(new), item))
        result = with_value(result, change.path, change.new)
    return unkeyed(pruned(result) or {}), conflicts
