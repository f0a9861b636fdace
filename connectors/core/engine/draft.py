"""An article that a pull is changing, with the view that each change would give."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any, cast

from catalog.documents.inheritance import INHERITED_BY_KEY, INHERITED_BY_TYPE, inherit, link_kind
from catalog.documents.paths import pruned, value_at, with_value
from catalog.documents.schema import Document, Values
from catalog.problems import Path
from connectors.core.engine.views import View, same

Viewer = Callable[[Values], View | None]
"""The view of an article's own values; None if they are not valid."""

_MOST_TRIED = 40


class Draft:
    def __init__(self, own: Document, parent: Document | None, view: View, viewer: Viewer) -> None:
        self.own: Values = dict(own)
        self.parent = parent
        self.original: Values = dict(inherit(own, parent))
        self.viewer = viewer
        self._viewed, self._view = self.own, view

    @property
    def whole(self) -> Values:
        """With what it inherits."""
        try:
            return dict(inherit(cast("Document", self.own), self.parent))
        except (ArithmeticError, LookupError, TypeError, ValueError):
            return self.own  # It holds a value that the write path will refuse.

    @property
    def view(self) -> View:
        """While the values are not valid, the last view that they had."""
        if self._viewed is not self.own:
            self._viewed, self._view = self.own, self.viewer(self.own) or self._view
        return self._view

    def having(self, path: Path, value: Any) -> Values:
        """Its own values with this one. A variant also takes over what is inherited with it."""
        part = path[:2] if path[0] in INHERITED_BY_KEY else path[:1]
        whole = self.whole
        stated = value_at(with_value(whole, path, value), part)
        if self.parent and path[0] in INHERITED_BY_TYPE:
            old, new = whole.get(path[0], []), stated or []
            touched = [each for each in (*old, *new) if each not in old or each not in new]
            kinds = {link_kind(each) for each in (*self.own.get(path[0], ()), *touched)}
            stated = [each for each in new if link_kind(each) in kinds]
        return dict(pruned(with_value(self.own, part, stated)))

    def choose(self, candidates: Iterable[Values], *tests: Callable[[View], bool]) -> bool:
        """Become the first candidate that passes the first test, or else the second, and so on."""
        best: tuple[int, Values, View] | None = None
        for own in islice(candidates, _MOST_TRIED):
            if (view := self.viewer(own)) is None:
                continue
            rank = next((n for n, test in enumerate(tests) if test(view)), None)
            if rank is not None and (best is None or rank < best[0]):
                best = rank, own, view
                if rank == 0:
                    break
        if best:
            _, self.own, self._view = best
            self._viewed = self.own
        return best is not None


def shows(path: Path, value: Any) -> Callable[[View], bool]:
    return lambda view: same(value_at(view, path), value, path)
