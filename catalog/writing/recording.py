"""The changeset of a write, and what it keeps of changes to reference data."""

from collections.abc import Collection

import orjson
from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone

from catalog.models import CatalogState, Changeset, ReferenceRevision
from catalog.reading import batched
from catalog.reference.history import RecordChange
from catalog.reference.snapshot import Ref
from catalog.writing import sql
from catalog.writing.entries import Origin

_COLUMNS = (
    "changeset_id",
    *Ref._fields,
    "before",
    "after",
    "relabelled",
    "after_revision",
    "created_at",
)


class Recorder:
    """Opens a changeset at the first change. Steps that share a recorder share the changeset."""

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        # A query rather than the row, which a rollback may take away.
        self._own: QuerySet[Changeset] = (
            Changeset.objects.filter(job=origin.job) if origin.job else Changeset.objects.none()
        )

    @classmethod
    def of(cls, origin: "Origin | Recorder") -> "Recorder":
        return origin if isinstance(origin, Recorder) else cls(origin)

    def number(self) -> int | None:
        """The changeset's number, or None while nothing has changed."""
        return self._own.values_list("pk", flat=True).first()

    def open(self) -> Changeset:
        """Call it under the write lock."""
        if (changeset := self._own.first()) is None:
            origin = self.origin
            changeset = Changeset.objects.create(
                source=origin.source,
                actor=origin.actor[:256],
                title=origin.title[:256],
                job=origin.job,
                undoes=origin.undoes,
            )
            self._own = Changeset.objects.filter(pk=changeset.pk, created_at=changeset.created_at)
        return changeset

    def record(
        self, changes: list[RecordChange], state: CatalogState, relabelled: Collection[Ref] = ()
    ) -> None:
        """A record that changes twice keeps one revision, from its first state to its last."""
        if not changes:
            return
        changeset = self.open()
        now = connection.ops.adapt_datetimefield_value(timezone.now())
        for batch in batched(changes):
            own = changeset.reference_revisions.filter(code__in={each.ref.code for each in batch})
            earlier = {Ref(each.kind, each.code, each.owner): each for each in own}
            rows, replaced = [], []
            for ref, before, after in batch:
                is_relabelled, revision = ref in relabelled, state.last_revision
                if first := earlier.get(ref):
                    replaced.append(first.pk)
                    before, revision = first.before, first.after_revision
                    is_relabelled |= first.relabelled
                if before != after:
                    sides = (side and orjson.dumps(side).decode() for side in (before, after))
                    rows.append((changeset.pk, *ref, *sides, is_relabelled, revision, now))
            sql.delete(ReferenceRevision, "id", replaced)
            sql.insert(ReferenceRevision, _COLUMNS, rows)

    def resume_from_here(self) -> None:
        """The articles stored so far only followed reference data: a job must not skip them."""
        self._own.update(resume_after=CatalogState.current().last_revision)
