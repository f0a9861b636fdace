"""Reverting a changeset, as a new changeset."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import Any

import orjson
from django.db import transaction
from django.db.models import Count, OuterRef, Subquery

from catalog.documents.diffing import Difference, carry_over, diff
from catalog.documents.merging import Mode
from catalog.documents.paths import value_at, with_value
from catalog.documents.renaming import Rename
from catalog.documents.schema import Document, Values
from catalog.models import CatalogState, Changeset, Job, ReferenceRevision, Revision
from catalog.models.history import Action, Source
from catalog.problems import HubError, Problem, Refused, shown
from catalog.reading import BATCH_SIZE
from catalog.reference.history import RecordChange
from catalog.writing.entries import Entry, Origin, Reviser, WriteOptions
from catalog.writing.recording import Recorder
from catalog.writing.reference_changes import move_to_new_column
from catalog.writing.reference_undo import Permits, ReferenceUndo, Shift
from catalog.writing.renaming import undo_rename, with_todays_codes
from catalog.writing.report import Outcome, Report, Result
from catalog.writing.writer import Observer, Progress, Writer, nothing_written

Guard = Callable[[Reviser], Mode | Reviser]


@dataclass
class UndoReport(Report):
    """The counts are articles, or records if the changeset has none. `failed` counts both."""

    changed_reference: list[RecordChange] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        changed = [
            {**each.ref._asdict(), "action": each.action.value} for each in self.changed_reference
        ]
        return {**Report.as_json(replace(self, changed_reference=[])), "changed_reference": changed}


def undo(
    changeset: Changeset,
    actor: str,
    *,
    dry_run: bool = False,
    force: bool = False,
    guard: Guard = lambda reviser: reviser,
    permits: Permits = lambda action, kind: True,
    job: Job | None = None,
    observer: Observer | None = None,
    progress: Progress | None = None,
) -> UndoReport:
    """Put back what the changeset changed, and remove what it created.

    Later edits to other fields stay. An article or a record whose same field has been edited
    since is refused, naming the field, unless `force` is set. `guard` wraps the reviser, and
    `permits` is asked about records, to refuse what the person may not change.
    """
    if changeset.job and changeset.job.is_open:
        raise HubError(f"{changeset} is still being written. Wait for its job, or cancel it.")
    if changeset.revisions.count() < changeset.created + changeset.updated + changeset.removed:
        raise HubError(f"{changeset} cannot be undone: part of its history has been pruned.")
    origin = Origin(Source.UNDO, actor, f"Undo changeset {changeset.pk}", job, undoes=changeset)
    if changeset.renamed:
        if changeset.renamed.get("kind") == "category" and not permits("change", "category"):
            raise HubError("Your role does not let you rename categories. Ask someone who may.")
        renamed = undo_rename(
            changeset, origin, dry_run=dry_run, guard=guard, observer=observer, progress=progress
        )
        return UndoReport(**vars(renamed))
    recorder = Recorder(origin)
    records = ReferenceUndo(changeset, recorder, force=force, permits=permits)
    # Each step depends on what the one before has stored, so a preview has to do them all. And
    # an attribute's type or unit must never be seen apart from its values.
    is_atomic = bool(records.outcomes) and (dry_run or records.may_shift)
    with transaction.atomic() if is_atomic else nullcontext():
        if is_atomic:
            CatalogState.lock()
        records.restore()
        articles = _ArticleUndo(records, guard, dry_run=dry_run and not is_atomic)
        # A job's progress would be rolled back too, and keep its row locked until then.
        report = articles.run(observer, None if is_atomic else progress)
        if articles.is_stuck:
            transaction.set_rollback(True)
            return nothing_written(replace(report, changeset=None), dry_run)
        records.delete_created()
        report.changeset = None if dry_run else recorder.number()
        if is_atomic:
            transaction.set_rollback(dry_run)
    report.dry_run, report.changed_reference = dry_run, records.changes
    _count_records(report, list(records.outcomes.values()), beside_articles=changeset.has_articles)
    return report


def _count_records(report: Report, outcomes: list[Outcome], *, beside_articles: bool) -> None:
    counts = {result: getattr(report, result) for result in Result if result is not Result.FAILED}
    for outcome in outcomes:
        # Among articles, a finding's code would be taken for an article's.
        report.count(replace(outcome, code="") if beside_articles else outcome)
    if beside_articles:
        vars(report).update({result.value: count for result, count in counts.items()})


class _ArticleUndo:
    def __init__(self, records: ReferenceUndo, guard: Guard, *, dry_run: bool) -> None:
        self.changeset, self.force, self.shifts = records.changeset, records.force, records.shifts
        self.renames = records.renames
        options = WriteOptions(guard(self._revise), create_missing=True, dry_run=dry_run)
        self.writer = Writer(records.recorder, options)
        self.writer.references.may_add = lambda kind: records.permits("add", kind)
        self.is_stuck = False
        """An article cannot follow its attribute's type or unit, so nothing may be undone."""

    def run(self, observer: Observer | None, progress: Progress | None) -> UndoReport:
        def observe(outcomes: list[Outcome]) -> None:
            for outcome in outcomes:
                if outcome.result is Result.FAILED and outcome.before:
                    held = outcome.before.get("attributes", {})
                    self.is_stuck |= not self.shifts.keys().isdisjoint(held)
            if observer:
                observer(outcomes)

        report = self.writer.write(self._entries(), observer=observe, progress=progress)
        for code, shift in self.shifts.items():
            if shift.is_retyped and not self.is_stuck:
                move_to_new_column(code, self.writer.recorder)
        return UndoReport(**vars(report))

    def _entries(self) -> Iterator[Entry]:
        later = {code for shift in self.shifts.values() for code in shift.later}
        for entry in _reversals(self.changeset, self.renames):
            later.discard(entry.values["code"])
            yield entry
        yield from (Entry({"code": code, "changes": []}) for code in sorted(later))

    def _revise(self, stored: Document | None, entry: Values) -> Values | None:
        result: Any = stored
        for change in entry["changes"]:
            result = replay(result, self._carried(change, stored), force=self.force)
        for code, shift in self.shifts.items():
            if result and stored:
                value = _shifted(stored, entry["changes"], code, shift)
                result = with_value(result, ("attributes", code), value)
        return None if result is None else dict(result)

    def _carried(self, change: Values, stored: Document | None) -> Values:
        """Both sides in the terms of today's reference data."""
        history, old, number = self.writer.references.history, change["old"], change["number"]

        def after_the_change(revision: ReferenceRevision) -> bool:
            is_shifted = revision.kind == "attribute" and revision.code in self.shifts
            return revision.after_revision >= number and not is_shifted

        def after_the_earlier_version(revision: ReferenceRevision) -> bool:
            is_shifted = revision.kind == "attribute" and revision.code in self.shifts
            is_own = revision.changeset_id == self.changeset.pk
            start = change["earlier"] if is_own else number
            return revision.after_revision >= start and not is_shifted

        beside = old if stored else None
        return {
            "old": history.carried(old, after_the_change, beside=old, force=self.force),
            "new": history.carried(
                change["new"], after_the_earlier_version, beside=beside, force=self.force
            ),
        }


def _shifted(stored: Document, changes: list[Values], code: str, shift: Shift) -> Any:
    """The value from before the changeset, if that changed it. Else the stored one, converted."""
    path = ("attributes", code)
    for change in reversed(changes):
        if (earlier := value_at(change["new"], path)) != value_at(change["old"], path):
            return earlier
    value = value_at(stored, path)
    try:
        return shift.convert(value) if stored["code"] in shift.later else value
    except ValueError as error:
        raise Refused(Problem(path, str(error), "conflict")) from None


def replay(stored: Document | None, change: Values, *, force: bool = False) -> Values | None:
    """A reviser that makes the change from `change["old"]` to `change["new"]` in `stored`."""
    old, new = change["old"], change["new"]
    if stored in (old, new) or (force and None in (old, new, stored)):
        return None if new is None else dict(new)
    if stored is None:
        raise Refused(Problem((), "The article has been removed since.", "conflict"))
    if old is None:
        raise Refused(Problem((), "An article with this code has been added since.", "conflict"))
    if new is None:
        edits = diff(old, stored)
        raise Refused(*(_conflict(Difference(each.path, each.new, None)) for each in edits))
    result, conflicts = carry_over(old, new, stored)
    if conflicts and not force:
        raise Refused(*map(_conflict, conflicts))
    return result


def _conflict(found: Difference) -> Problem:
    now = "cleared" if found.old is None else f"changed to {shown(found.old)}"
    message = f"{found.field} has been {now} since, and that edit would be lost."
    return Problem(found.path, message, "conflict")


def _reversals(changeset: Changeset, renames: list[Rename]) -> Iterator[Entry]:
    """An entry an article, with its changes reversed, newest first.

    An article has several where it followed reference data and was then written.
    """
    previous = Revision.objects.filter(code=OuterRef("code"), version=OuterRef("version") - 1)
    revisions = (
        changeset.revisions.annotate(previous=Subquery(previous.values("body")))
        .annotate(earlier=Subquery(previous.values("number")))
        .order_by("number")
        .values_list("number", "code", "action", "body", "previous", "earlier")
    )
    counted = changeset.revisions.values_list("code").annotate(count=Count("number"))
    repeated = dict(counted.filter(count__gt=1))
    gathered: dict[str, list[Values | None]] = defaultdict(list)
    last = 0
    while batch := list(revisions.filter(number__gt=last)[:BATCH_SIZE]):
        last = batch[-1][0]
        for number, code, action, body, earlier_body, earlier in batch:
            old, new = (orjson.loads(each) if each else None for each in (body, earlier_body))
            change = {"old": old, "new": new, "number": number, "earlier": earlier or number}
            gathered[code].insert(0, change if new or action == Action.CREATED else None)
            if len(gathered[code]) == repeated.get(code, 1):
                yield _entry(*with_todays_codes(code, gathered.pop(code), renames))


def _entry(code: str, changes: list[Any]) -> Entry:
    if None in changes:
        gone = Problem((), "Its earlier version is no longer in the history.", "pruned")
        return Entry({"code": code}, errors=(gone,))
    # Naming the parent has a variant restored after it.
    parent = (changes[-1]["new"] or {}).get("parent")
    # A revision with the same body only announced a change to reference data.
    changes = [each for each in changes if each["old"] != each["new"]]
    return Entry({"code": code, "changes": changes, "parent": parent})
