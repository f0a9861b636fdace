"""What names a record or an article by its code, where no foreign key protects it."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeVar

from django.utils.module_loading import import_string

from catalog.documents import values
from catalog.documents.renaming import Rename
from catalog.reference.snapshot import Ref

ARTICLE, SAVED_FILTER, NUMBER = "article", "saved_filter", "number"
"""The kinds of `Ref` beside those of reference data. A number's owner is an attribute."""

Swap = Callable[[Ref], str]
"""Is given each thing that a value names, and returns the code to put in its place."""

_Value = TypeVar("_Value")


class UnitChange(NamedTuple):
    attribute: str
    old: str
    factor: Fraction
    """From the old unit to the new."""

    def swap(self, ref: Ref) -> str:
        is_own = (ref.kind, ref.owner) == (NUMBER, self.attribute)
        return values.rounded(Fraction(ref.code) * self.factor) if is_own else ref.code


class Holder(NamedTuple):
    """One kind of thing that holds codes, such as saved filters."""

    noun: str
    mentions: Callable[[], Iterable[tuple[str, Iterable[Ref]]]]
    """The name of each of them, with what it names."""
    follow: Callable[[Rename], None]
    """Called in the rename's transaction, while the old code still stands."""
    follow_unit: Callable[[UnitChange], None] = lambda change: None
    """Keeps the meaning of bare numbers when an attribute's values are converted."""


_paths: list[str] = []


def register_holders(*paths: str) -> None:
    """From an app's `ready`. By dotted path, so that their code is loaded only when needed."""
    _paths.extend(path for path in paths if path not in _paths)


def holders() -> list[Holder]:
    return [import_string(path) for path in _paths]


class Mentions:
    """Who names what. It is read once, so keep one only while the write lock is held."""

    @cached_property
    def _names(self) -> dict[Ref, dict[str, set[str]]]:
        found: dict[Ref, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for holder in holders():
            for name, refs in holder.mentions():
                for ref in refs:
                    found[ref][holder.noun].add(name)
                    if ref.owner:
                        owner = Ref("tree" if ref.kind == "category" else "attribute", ref.owner)
                        found[owner][holder.noun].add(name)
        return found

    def of(self, refs: Iterable[Ref]) -> dict[str, set[str]]:
        """The names of what names any of these, by noun."""
        found: dict[str, set[str]] = defaultdict(set)
        for ref in refs:
            for noun, names in self._names.get(ref, {}).items():
                found[noun] |= names
        return found


def named_in(walk: Callable[[_Value, Swap], object], value: _Value) -> set[Ref]:
    """All that `walk` would offer to swap in `value`."""
    found = set()

    def note(ref: Ref) -> str:
        found.add(ref)
        return ref.code

    walk(value, note)
    return found


def swap_for(rename: Rename) -> Swap:
    renamed = Ref(rename.kind, rename.old, rename.tree)
    return lambda ref: rename.new if ref == renamed else ref.code
