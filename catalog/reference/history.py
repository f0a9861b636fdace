"""How reference data has changed: between two snapshots, and since an article's old version."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from catalog.documents.schema import Values
from catalog.models import ReferenceRevision
from catalog.models.history import Action
from catalog.reference.shapes import state_of
from catalog.reference.snapshot import KINDS, Ref, Reference


class RecordChange(NamedTuple):
    """A record as `state_of` gives it, before and after. None where it does not exist."""

    ref: Ref
    before: Values | None
    after: Values | None

    @classmethod
    def of(cls, revision: ReferenceRevision) -> "RecordChange":
        ref = Ref(revision.kind, revision.code, revision.owner)
        return cls(ref, revision.before, revision.after)

    @property
    def action(self) -> Action:
        if self.before is None:
            return Action.CREATED
        return Action.REMOVED if self.after is None else Action.UPDATED


def changes_between(old: Reference, new: Reference) -> Iterator[RecordChange]:
    """In the order of creation of their kinds."""
    if old.stamp == new.stamp:
        return
    order = list(KINDS)
    for kind, owner in sorted(old.tables | new.tables, key=lambda key: order.index(key[0])):
        old_rows, new_rows = old.table(kind, owner), new.table(kind, owner)
        for code in old_rows | new_rows:
            ref, first, second = Ref(kind, code, owner), old_rows.get(code), new_rows.get(code)
            is_alike = _columns(first) == _columns(second)
            if is_alike and old.requirements.get(ref) == new.requirements.get(ref):
                continue
            before, after = first and state_of(first, old), second and state_of(second, new)
            if before != after:
                yield RecordChange(ref, before, after)


def _columns(row: Any) -> dict[str, Any] | None:
    """Much quicker to compare than records, and most rows have not changed."""
    return row and {name: value for name, value in vars(row).items() if name[0] != "_"}
