"""Reference data as JSON records: reading them, writing many by code, and deleting one."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from catalog.documents.schema import Values
from catalog.problems import Problem, Refused, shown
from catalog.reference.drafts import Draft, Drafter
from catalog.reference.saving import Saver
from catalog.reference.shapes import record_of, record_schema
from catalog.reference.snapshot import KINDS, Ref, current_reference
from catalog.reference.uses import delete_unused, uses_of
from catalog.writing.entries import Origin
from catalog.writing.recording import Recorder
from catalog.writing.reference_changes import ReferenceWrite, changing_records
from catalog.writing.report import Outcome, Report, Result

__all__ = ["delete_record", "read_record", "record_schema", "upsert_records"]


def read_record(ref: Ref) -> Values | None:
    """A category is found by a former code too."""
    reference = current_reference()
    row = reference.get(reference.renamed(ref))
    return None if row is None else record_of(row, reference)


def delete_record(ref: Ref, origin: Origin | Recorder) -> Report:
    """Raises Refused: `not_found`, or `in_use` with a message that says by what."""
    with changing_records(origin) as write:
        if (row := write.before.get(ref)) is None:
            noun = KINDS[ref.kind]._meta.verbose_name
            raise Refused(Problem((), f"There is no {noun} {shown(ref.code)}.", "not_found"))
        delete_unused(row)
    return Report(write.recorder.number(), removed=1)


def upsert_records(
    kind: str,
    records: Iterable[Any],
    origin: Origin | Recorder,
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
    with changing_records(origin, dry_run=dry_run) as write:
        upsert = _Upsert(kind, write, create_missing)
        for index, record in enumerate(records):
            upsert.take(record, rows[index] if rows else index + 1)
        report = upsert.finish()
    report.dry_run, report.changeset = dry_run, None if dry_run else write.recorder.number()
    if observer:
        observer(upsert.outcomes)
    return report


class _Upsert:
    def __init__(self, kind: str, write: ReferenceWrite, create_missing: bool) -> None:
        self.kind, self.write = kind, write
        self.drafter = Drafter(write.before, create_missing=create_missing)
        self.saver = Saver(self.drafter.reference)
        self.outcomes: list[Outcome] = []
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
            _check_unused(draft)
        except Refused as refusal:
            outcome.refuse(*refusal.problems)
            return
        if first_outcome is outcome and draft.is_change:
            outcome.result = Result.CREATED if draft.is_new else Result.UPDATED
            outcome.warnings += draft.warnings
            if draft.relabel:
                self.write.relabelled.add(draft.ref)
            self.saver.add(draft)

    def finish(self) -> Report:
        for ref, problem in self.saver.finish().items():
            self.first[ref][1].refuse(problem)
        report = Report(created_reference=self.saver.created_on_the_way)
        for outcome in self.outcomes:
            report.count(outcome)
        return report


def _check_unused(draft: Draft) -> None:
    for option in draft.dropped_options:
        if uses := uses_of(option):
            message = (
                f"The option {shown(option.code)} is used by {' and '.join(uses)}. "
                "Merge it into another option, or change them first."
            )
            raise Refused(Problem(("options",), message, "in_use"))
