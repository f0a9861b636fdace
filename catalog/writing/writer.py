"""A batch at a time: merge, validate, drop what is unchanged, and store the rest."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from typing import TypeVar

from django.db import transaction
from django.db.models import F

from catalog.documents import values
from catalog.documents.schema import Document, Values
from catalog.models import Article, CatalogState, Revision
from catalog.reading import BATCH_SIZE, stored_articles
from catalog.reference.snapshot import Ref
from catalog.writing import storing
from catalog.writing.entries import Entry, Origin, WriteOptions
from catalog.writing.families import Families
from catalog.writing.judging import Judge
from catalog.writing.proposals import propose
from catalog.writing.recording import Recorder
from catalog.writing.references import References
from catalog.writing.report import Outcome, Report, Result
from catalog.writing.rescoring import requirements_may_have_changed
from catalog.writing.spool import Input, Spool

Observer = Callable[[list[Outcome]], None]
Progress = Callable[[int, int], None]
_Report = TypeVar("_Report", bound=Report)

# Another article of the same write may yet mend these, so they get a second try at its end.
_FAMILY_REASONS = frozenset(
    {
        "unknown_parent",
        "nested_variant",
        "duplicate_variant",
        "has_variants",
        "merged",
        "code_in_use",
    }
)


def write_articles(
    entries: Iterable[Entry | Values],
    origin: Origin,
    options: WriteOptions | None = None,
    *,
    observer: Observer | None = None,
    progress: Progress | None = None,
) -> Report:
    """Write documents, or parts of them. Each article is stored whole or refused whole.

    `observer` gets every outcome and `progress` the articles done and in all, after each batch
    and outside its transaction. Either may raise to stop the write; earlier batches stay.
    """
    return Writer(origin, options).write(entries, observer=observer, progress=progress)


class Writer:
    """One write. Use it instead of `write_articles` to suggest reference data on the way."""

    def __init__(self, origin: Origin | Recorder, options: WriteOptions | None = None) -> None:
        self.recorder = Recorder.of(origin)
        self.origin = self.recorder.origin
        self.options = options or WriteOptions()
        self.references = References(
            create_missing=self.options.create_missing, recorder=self.recorder
        )
        self._judge = Judge(self.options, self.references)
        self._resumed = self.recorder.number() if self.origin.job else None

    def write(
        self,
        entries: Iterable[Entry | Values],
        *,
        observer: Observer | None = None,
        progress: Progress | None = None,
    ) -> Report:
        with closing(Spool()) as spool:
            total = spool.fill(each if isinstance(each, Entry) else Entry(each) for each in entries)
            dry_run = self.options.dry_run
            if self.options.on_error == "file":
                rehearsal = self._run(spool, total, None, progress, dry_run=True)
                spool.rewind()
                if rehearsal.failed:
                    if observer:
                        self._run(spool, total, _failures_to(observer), None, dry_run=True)
                    return nothing_written(rehearsal, dry_run)
            return self._run(spool, total, observer, progress, dry_run=dry_run)

    def _run(
        self,
        spool: Spool,
        total: int,
        observer: Observer | None,
        progress: Progress | None,
        *,
        dry_run: bool,
    ) -> Report:
        report, done = Report(dry_run=dry_run), 0
        created: dict[Ref, None] = {}
        for last_try in (False, True):
            for batch in spool.batches(BATCH_SIZE, postponed=last_try):
                with _locked(dry_run=dry_run) as state:
                    outcomes, refs = self._write_batch(batch, spool, state, dry_run=dry_run)
                created |= dict.fromkeys(refs)
                if not last_try and total > 1:
                    outcomes = _postpone_family_failures(batch, outcomes, spool)
                for outcome in outcomes:
                    report.count(outcome)
                done += len(outcomes)
                if observer:
                    observer(outcomes)
                if progress:
                    progress(done, total)
        report.created_reference = list(created)
        report.errors.sort(key=lambda finding: finding.row or 0)
        if not dry_run:
            report.changeset = self.recorder.number()
            if created:
                requirements_may_have_changed()
        return report

    def _write_batch(
        self, batch: list[Input], spool: Spool, state: CatalogState, *, dry_run: bool
    ) -> tuple[list[Outcome], list[Ref]]:
        self.references.refresh(state)
        only_planned = dry_run or self.origin.needs_review
        stored = stored_articles(Article.objects.filter(code__in=[each.code for each in batch]))
        earlier = self._already_written(batch)
        written = {} if self.options.afresh else earlier
        families = Families(stored, spool if only_planned else None)
        families.load_parents(_parent_codes(each.document for each in stored.values()))
        revised = [
            (Outcome(each.code, each.rows, written[each.code], given=each.values), None)
            if each.code in written
            else self._judge.revise(each, stored.get(each.code), families.documents)
            for each in batch
        ]
        outcomes = [outcome for outcome, _ in revised]
        fresh = [outcome for outcome in outcomes if outcome.code not in written]

        families.load_parents(_parent_codes(new for _, new in revised))
        parents, needs = dict(families.documents), {}
        for outcome, new in revised:
            if new is not None:
                needs[outcome.code] = self._judge.check(outcome, new, parents)
                parents[outcome.code] = outcome.after
        families.enforce(fresh)

        changes = [outcome for outcome in fresh if outcome.is_change]
        needed = [ref for each in changes for ref in needs.get(each.code, ())]
        refs = self.references.closure([*needed, *self.references.unnamed] if changes else [])
        if changes and only_planned:
            spool.plan({change.code: change.after for change in changes})
        if changes and not dry_run:
            self.references.create(refs)
            if not self.origin.needs_review:
                changeset = self.recorder.open()
                storing.store(changes, families, self.references.data, changeset, state)
        if changes and self.origin.needs_review:
            propose(changes, self.origin, dry_run=dry_run)
        if self.options.on_stored and not dry_run:
            self.options.on_stored(outcomes)
        for outcome in fresh if earlier else ():
            if outcome.code in earlier and outcome.result in (Result.UPDATED, Result.UNCHANGED):
                outcome.result = earlier[outcome.code]
        return outcomes, refs

    def _already_written(self, batch: list[Input]) -> dict[str, Result]:
        if not self._resumed:
            return {}
        revisions = Revision.objects.filter(
            changeset=self._resumed,
            number__gt=F("changeset__resume_after"),
            code__in=[each.code for each in batch],
        )
        return {code: Result(action) for code, action in revisions.values_list("code", "action")}


@contextmanager
def _locked(*, dry_run: bool) -> Iterator[CatalogState]:
    if dry_run:
        yield CatalogState.current()
    else:
        with transaction.atomic():
            yield CatalogState.lock()


def _parent_codes(documents: Iterable[Values | Document | None]) -> set[str]:
    codes = set()
    for document in documents:
        if document and "parent" in document:
            with suppress(ValueError):
                codes.add(values.code(document["parent"]))
    return codes


def _postpone_family_failures(
    batch: list[Input], outcomes: list[Outcome], spool: Spool
) -> list[Outcome]:
    """Returns the outcomes that are final."""
    final, postponed = [], []
    for given, outcome in zip(batch, outcomes, strict=True):
        is_variant = "parent" in (outcome.before or ()) or "parent" in given.values
        if any(is_variant or error.reason in _FAMILY_REASONS for error in outcome.errors):
            postponed.append(given)
        else:
            final.append(outcome)
    spool.postpone(postponed)
    return final


def _failures_to(observer: Observer) -> Observer:
    return lambda outcomes: observer([each for each in outcomes if each.result is Result.FAILED])


def nothing_written(rehearsal: _Report, dry_run: bool) -> _Report:
    held_back = rehearsal.created + rehearsal.updated + rehearsal.removed + rehearsal.proposed
    return replace(
        rehearsal,
        created=0,
        updated=0,
        removed=0,
        proposed=0,
        skipped=rehearsal.skipped + held_back,
        created_reference=[],
        dry_run=dry_run,
    )
