"""Differences between views, in words: for a check, and for a pull's warnings."""

from collections.abc import Iterator
from typing import Any

from catalog.documents.diffing import Difference
from catalog.documents.paths import value_at
from catalog.documents.schema import Values
from catalog.problems import Problem, shown
from connectors.core import wire
from connectors.core.engine.views import UNITS, View, differences, same


def as_problem(difference: Difference) -> Problem:
    """`old` is the hub's value."""
    ours, theirs = _shown(difference.old), _shown(difference.new)
    return Problem(difference.path, f"The platform has {theirs}; the hub has {ours}.", "different")


def on_replaced_edits(changes: list[Difference], earlier: list[View]) -> Iterator[Problem]:
    for change in changes:
        path, old, new = change.path, change.old, change.new
        only_adds = isinstance(old, list) and all(each in (new or ()) for each in old)
        if only_adds or any(same(value_at(each, path), old, path) for each in earlier):
            continue
        what = (
            f"The platform's {_shown(new)} replaces"
            if new is not None
            else "The platform has removed"
        )
        lost = "a removal" if old is None else _shown(old)
        message = f"{what} {lost}, which the hub had not sent yet. Undo the pull to get that back."
        yield Problem(path, message, "edit_replaced")


def on_unread(change: Difference) -> Problem:
    message = (
        f"The hub keeps {_shown(change.old)}, as it cannot read what the platform has now. "
        "Correct it on either side, or a push puts the hub's value back."
    )
    return Problem(change.path, message, "not_taken")


def on_dropped_packs(before: Values, after: Values, seen: View) -> Iterator[Problem]:
    """A pack may have had more than the platform knew of."""
    kept = [{**unit, "code": "", "type": ""} for unit in after.get("logistics_units", ())]
    codes = {unit["code"] for unit in after.get("logistics_units", ())}
    for unit in before.get("logistics_units", ()):
        path = (*UNITS, unit["code"])
        lost = sorted(unit.keys() - {"contains", *(value_at(seen, path) or ())})
        if lost and unit["code"] not in codes and {**unit, "code": "", "type": ""} not in kept:
            message = (
                f"The platform has dropped this pack. With it go its {', '.join(lost)}, which "
                "only the hub had. Undo the pull to get them back."
            )
            yield Problem(path, message, "pack_dropped")


def on_result(
    changes: list[Difference], wanted: View, sent: View, kept: View, *, will_push: bool
) -> Iterator[Problem]:
    """Where the changed article is `sent` otherwise than `wanted`. `kept` is all that it holds."""
    consequences = []
    for each in differences(wanted, sent):
        path = each.path
        near = [c.path for c in changes if path[: len(c.path)] == c.path[: len(path)]]
        # A new pack, say, may have a weight that follows from its contents.
        if not near or (each.old is None and len(path) > len(near[0])):
            consequences.append(f"{each.field} from {_shown(each.old)} to {_shown(each.new)}")
        elif each.new is not None or not same(value_at(kept, path), each.old, path):
            message = (
                f"The platform has {_shown(each.old)}, but the article still gives "
                f"{_shown(each.new)}: the hub cannot drop what a variant inherits, a pack that "
                "has a price, or a value that follows from others. Change it in the hub, or a push "
                "puts it back."
            )
            yield Problem(path, message, "not_taken")
    if consequences and will_push:
        message = f"The next push sends what follows from this change: {'; '.join(consequences)}."
        yield Problem((), message, "consequences")


def _shown(value: Any) -> str:
    if value is None:
        return "nothing"
    if isinstance(value, dict):
        value = [f"{key} {item}" for key, item in value.items()]
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        value = ", ".join(value)
    return shown(value if isinstance(value, str) else wire.dumps(value), 200)
