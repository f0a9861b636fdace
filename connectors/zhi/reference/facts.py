"""A record as single facts, so that each side's edits can be told from the other's.

A fact is a path and a value: one language of a name, one member of a list. The connection remembers
a fingerprint of each fact that it has seen on ZHI or sent there. Any other is somebody's edit.
"""

import base64
import hashlib
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from catalog.problems import Path
from connectors.core import wire
from connectors.core.wire import Payload

Facts = dict[Path, str]
_LENGTH = 6


class Known(NamedTuple):
    """What the connection remembers of one record."""

    digest: str = ""
    """Of the hub's record, when it last had nothing to send."""
    prints: frozenset[str] = frozenset()
    is_owed: bool = False
    """ZHI lacks some of it, so it goes again with the next product that uses it."""
    is_own: bool = False
    """The hub sent it before it had pulled it."""

    @classmethod
    def parse(cls, text: str) -> "Known":
        digest, prints, own = (*text.removeprefix("!").split(" "), "", "")[:3]
        split = frozenset(prints[at : at + _LENGTH] for at in range(0, len(prints), _LENGTH))
        return cls(digest, split, text.startswith("!"), bool(own))

    def __str__(self) -> str:
        prints = "".join(sorted(self.prints))
        return f"{'!' * self.is_owed}{self.digest} {prints}{' own' * self.is_own}"

    def has(self, path: Path, value: str) -> bool:
        return fingerprint(path, value) in self.prints


def digest(record: Payload) -> str:
    return hashlib.sha256(wire.dumps(record).encode()).hexdigest()[:12]


def fingerprint(path: Path, value: str) -> str:
    hashed = hashlib.sha256(wire.dumps([*path, value]).encode()).digest()
    return base64.b64encode(hashed)[:_LENGTH].decode()


def prints_of(facts: Facts) -> frozenset[str]:
    return frozenset(fingerprint(*fact) for fact in facts.items())


def facts_of(record: Payload) -> Facts:
    def walk(value: Any, path: Path) -> Iterator[tuple[Path, str]]:
        if isinstance(value, dict | list):
            for key, item in _keyed(value).items():
                yield from walk(item, (*path, key))
        elif value is not None:
            yield path, str(value).strip()

    return dict(walk(record, ()))


def merged(
    target: Any,
    source: Any,
    takes: Callable[[Path], bool],
    drops: Callable[[Path], bool] = lambda path: False,
    path: Path = (),
) -> Any:
    """`target`, with the facts of `source` that it `takes`, and without those that it `drops`."""
    shape = target if source is None else source
    if not isinstance(shape, dict | list):
        if source is None:
            return None if drops(path) else target
        return source if takes(path) else target
    old, new = (_keyed(each) if type(each) is type(shape) else {} for each in (target, source))
    parts = {k: merged(old.get(k), new.get(k), takes, drops, (*path, k)) for k in old | new}
    parts = {key: part for key, part in parts.items() if part is not None}
    return parts if isinstance(shape, dict) else list(parts.values())


def _keyed(value: dict[str, Any] | list[Any]) -> dict[str, Any]:
    """An option by its identifier, a web block by its position, and a code by itself."""
    if isinstance(value, dict):
        return value
    return {
        str(item.get("identifier", position) if isinstance(item, dict) else item): item
        for position, item in enumerate(value)
    }
