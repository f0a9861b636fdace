"""Saving an edit that began from an earlier version of the article."""

from dataclasses import dataclass

from catalog.documents.diffing import Difference, carry_over, diff
from catalog.documents.schema import Document, Values
from catalog.models import Revision


@dataclass(frozen=True)
class Overtaken:
    """Someone else has saved the article while this person was editing it."""

    latest: Revision
    base: Document | None
    """What the person began from; None if the history no longer has it."""
    mine: Values

    @property
    def conflicts(self) -> list[Difference]:
        """The fields that both have changed, with the other's value as `old`."""
        theirs = self.latest.document
        if self.base is None or theirs is None:
            return diff(theirs, self.mine)
        return carry_over(self.base, self.mine, theirs)[1]

    def merged(self, *, keep_mine: bool) -> Values:
        """Both people's changes. `keep_mine` decides the conflicts."""
        theirs = self.latest.document
        if theirs is None:
            return self.mine
        if self.base is None:
            return self.mine if keep_mine else dict(theirs)
        if keep_mine:
            return carry_over(self.base, self.mine, theirs)[0]
        return carry_over(self.base, theirs, self.mine)[0]
