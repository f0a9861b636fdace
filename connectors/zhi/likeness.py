"""ZHI's packs and prices have no code, so each is known again by what it is most like."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from connectors.core import wire
from connectors.core.wire import Payload


def differing(first: Payload, second: Payload) -> set[str]:
    return {key for key in first.keys() | second.keys() if first.get(key) != second.get(key)}


def paired(
    theirs: Sequence[Payload],
    ours: Mapping[Any, Payload],
    distance: Callable[[Payload, Payload], tuple[Any, ...] | None],
) -> dict[int, Any]:
    """The key in `ours`, by position in `theirs`: one to one, the nearest first, in any order.

    `distance` gives None for two that cannot be the same.
    """
    candidates = sorted(
        (apart, wire.dumps(item), key, position)
        for position, item in enumerate(theirs)
        for key, own in ours.items()
        if (apart := distance(item, own)) is not None
    )
    found: dict[int, Any] = {}
    for *_, key, position in candidates:
        if position not in found and key not in found.values():
            found[position] = key
    return found
