"""Reference data as JSON records: reading them, writing many by code, and deleting one."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from django.db import transaction

from catalog.documents.schema import Values
from catalog.models import CatalogState, Requirement
from catalog.problems import Problem, Refused, shown
from catalog.reading import batched
from catalog.reference.drafts import Draft, Drafter
from catalog.reference.shapes import fields_of, record_of, record_schema
from catalog.reference.snapshot import KINDS, Ref, Reference, current_reference, links_of, ref_of
from catalog.reference.trees import misplaced
from catalog.reference.uses import delete_unused, uses_of
from catalog.writing.report import Outcome, Report, Result
from catalog.writing.rescoring import requirements_may_have_changed

__all__ = ["delete_record", "read_record", "record_schema", "upsert_records"]

_BATCH_SIZE = 1000


def read_record(ref: Ref) -> Values | None:
    reference = current_reference()
    row = reference.get(ref)
    return None if row is None else record_of(row, reference)


def delete_record(ref: Ref) -> None:
    """Raises Refused: `not_found`, or `in_use` with a message that says by what."""
    if (row := current_reference().get(ref)) is None:
        noun = KINDS[ref.kind]._meta.verbose_name
        raise Refused(Problem((), f"There is no {noun} {shown(ref.code)}.", "not_found"))
    delete_unused(row)
    requirements_may_have_changed()


def upsert_records(
    kind: str,
    records: Iterable[Any],
    *,
    rows: Sequence[int] | None = None,
    create_missing: bool = False,
    dry_run: bool = False,
    observer: Callable[[list[Outcome]], None] | None = None,
) -> Report:
    """Add records, or merge them into those of the same code. A bad one is refused alone.

    What a record gives wins, what it leaves out stays, and null clears. `rows` numbers the
    records in the report; by default they count from 1. `create_missing` also creates the trees,
    attribute groups, buyers and options' attributes that they name. `observer` gets an outcome
    for each record.
    """
    with transaction.atomic():
        upsert = _Upsert(kind, current_reference(CatalogState.lock()), create_missing)
        for index, record in enumerate(records):
            upsert.take(record, rows[index] if rows else index + 1)
        report = upsert.finish()
        transaction.set_rollback(dry_run)
    report.dry_run = dry_run
    if observer:
        observer(upsert.outcomes)
    if not dry_run:
        requirements_may_have_changed()
    return report


class _Upsert:
    def __init__(self, kind: str, reference: Reference, create_missing: bool) -> None:
        self.kind = kind
        self.drafter = Drafter(reference, create_missing=create_missing)
        self.reference = self.drafter.reference
        self.report = Report()
        self.outcomes: list[Outcome] = []
        self.drafts: dict[Ref, Draft] = {}
        self.first: dict[Ref, tuple[Any, Outcome]] = {}

    def take(self, record: Any, row: int) -> None:
        code = record.get("code") if isinstance(record, dict) else None
        outcome = Outcome("" if code is None else shown(code, 256)[1:-1], [row])
        self.outcomes.append(outcome)
        try:
            draft = self.drafter.draft(self.kind, record)
            first, first_outcome = self.first.setdefault(draft.ref, (record, outcome))
            if first != record:
                message = f"Row {first_outcome.rows[0]} has the same code. Keep one of them."
                raise Refused(Problem(("code",), message, "duplicate"))
            _check_unused(draft.dropped_options)
        except Refused as refusal:
            outcome.refuse(*refusal.problems)
            return
        if first_outcome is outcome and draft.is_change:
            outcome.result = Result.CREATED if draft.is_new else Result.UPDATED
            if self.kind == "price_list":
                # Its rules compare it with the other lists, so the next record must find it saved.
                self._save([draft])
            else:
                self.drafts[draft.ref] = draft

    def finish(self) -> Report:
        for ref, problem in misplaced(self.drafts, self.reference).items():
            self.first[ref][1].refuse(problem)
            del self.drafts[ref]
        drafts = list(self.drafts.values())
        for draft in drafts:
            if draft.parent is not None:
                above = draft.ref._replace(code=draft.parent)
                parent = self.drafts[above].row if above in self.drafts else None
                draft.row.parent, draft.changed = parent or self.reference.get(above), True
        self._save(drafts)
        self._save([option for draft in drafts for option in draft.options])
        dropped = [option.pk for draft in drafts for option in draft.dropped_options]
        for ids in batched(dropped):
            KINDS["option"].objects.filter(pk__in=ids).delete()
        self._require([draft for draft in drafts if draft.required is not None])
        for outcome in self.outcomes:
            self.report.count(outcome)
        return self.report

    def _save(self, drafts: list[Draft]) -> None:
        if not drafts:
            return
        kind = drafts[0].ref.kind
        for draft in drafts:
            for target in links_of(draft.row):
                if not target.pk and not isinstance(target, KINDS[kind]):
                    target.save()
                    self.report.created_reference.append(ref_of(target))
        objects = KINDS[kind].objects
        waiting = [draft.row for draft in drafts if draft.is_new]
        while ready := [row for row in waiting if all(each.pk for each in links_of(row))]:
            objects.bulk_create(ready, _BATCH_SIZE)
            waiting = [row for row in waiting if not row.pk]
        if changed := [draft.row for draft in drafts if draft.changed and not draft.is_new]:
            # An upsert by id is one plain statement, where bulk_update builds a CASE a column.
            objects.bulk_create(
                changed,
                _BATCH_SIZE,
                update_conflicts=True,
                unique_fields=["id"],
                update_fields=list(fields_of(kind)),
            )

    def _require(self, drafts: list[Draft]) -> None:
        attributes = self.reference.attributes
        for batch in batched(drafts):
            Requirement.objects.filter(category__in=[draft.row for draft in batch]).delete()
            Requirement.objects.bulk_create(
                Requirement(category=draft.row, attribute=attributes[code])
                for draft in batch
                for code in sorted(draft.required or ())
            )


def _check_unused(options: list[Any]) -> None:
    for option in options:
        if uses := uses_of(option):
            message = (
                f"The option {shown(option.code)} is used by {' and '.join(uses)}. "
                "Merge it into another option, or change them first."
            )
            raise Refused(Problem(("options",), message, "in_use"))
