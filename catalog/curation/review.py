"""Accepting and rejecting proposals."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from catalog.documents.schema import Document, Values
from catalog.models import CatalogState, Proposal
from catalog.problems import Problem, Refused
from catalog.reading import BATCH_SIZE
from catalog.reference.history import History
from catalog.rights import Rights
from catalog.writing import Origin, Outcome, Report, Result, WriteOptions, Writer, delistings
from catalog.writing.undo import replay
from catalog.writing.writer import Progress


@dataclass(frozen=True)
class Selection:
    """Some proposals. What is left empty does not narrow them."""

    ids: list[int] | None = None
    actor: str = ""
    code: str = ""
    up_to: int | None = None
    """The newest proposal that the reviewer has been shown. Later ones are not decided unseen."""

    def proposals(self, status: str = Proposal.Status.WAITING) -> QuerySet[Proposal]:
        wanted = {
            "pk__in": self.ids,
            "actor": self.actor or None,
            "code__icontains": self.code or None,
            "pk__lte": self.up_to,
        }
        narrowed = {name: value for name, value in wanted.items() if value is not None}
        return Proposal.objects.filter(status=status, **narrowed)


def conflicts(proposal: Proposal, stored: Document | None, history: History) -> tuple[Problem, ...]:
    """What has changed since, in the fields that the proposal changes too or in their meaning."""
    try:
        change = history.proposed(_change(proposal), proposal.created_at)
    except Refused as refusal:
        # The article's field is as it was, so these name none.
        return tuple(Problem((), each.message, each.reason) for each in refusal.problems)
    try:
        replay(stored, change)
    except Refused as refusal:
        return refusal.problems
    return ()


def reject(selection: Selection, actor: str) -> int:
    with transaction.atomic():
        CatalogState.lock()
        return _decide(selection.proposals(), Proposal.Status.REJECTED, actor)


def reopen(selection: Selection) -> int:
    """Have rejected proposals wait again."""
    rejected = selection.proposals(Proposal.Status.REJECTED)
    return rejected.update(status=Proposal.Status.WAITING, decided_by="", decided_at=None)


def accept(
    selection: Selection,
    origin: Origin,
    rights: Rights,
    *,
    force: bool = False,
    progress: Progress | None = None,
) -> Report:
    """Write the proposals as one changeset, oldest first. The counts are articles.

    Edits made since to other fields stay. An article with a conflict is refused and its proposals
    go on waiting, unless `force` lets them win.
    """

    def revise(stored: Document | None, entry: Values) -> Values | None:
        return _replayed(stored, entry["changes"], writer.references.history, force=force)

    writer = Writer(origin, WriteOptions(rights.guard(revise), create_missing=True))
    waiting = selection.proposals().order_by("pk")
    report, refused = Report(), set[str]()
    total, done, last = waiting.count(), 0, 0
    while page := list(waiting.filter(pk__gt=last).values_list("pk", "code")[:BATCH_SIZE]):
        last, done = page[-1][0], done + len(page)
        outcomes: list[Outcome] = []
        with transaction.atomic():
            CatalogState.lock()
            batch = waiting.filter(code__in={code for _, code in page} - refused)
            report.changeset = writer.write(_entries(batch), observer=outcomes.extend).changeset
            refused |= {each.code for each in outcomes if each.result is Result.FAILED}
            taken = batch.filter(code__in={each.code for each in outcomes} - refused)
            delistings.mark_accepted(taken, [each.code for each in outcomes if _was_active(each)])
            _decide(taken, Proposal.Status.ACCEPTED, origin.actor, changeset=report.changeset)
        for outcome in outcomes:
            report.count(outcome)
        if progress:
            progress(done, total)
    return report


def _was_active(outcome: Outcome) -> bool:
    return outcome.before is not None and outcome.before["status"] == "active"


def _entries(proposals: QuerySet[Proposal]) -> list[Values]:
    changes = defaultdict(list)
    for proposal in proposals:
        changes[proposal.code].append(_change(proposal))
    # Naming the parent has a variant written after it.
    return [
        {"code": code, "changes": each, "parent": (each[-1]["new"] or {}).get("parent")}
        for code, each in changes.items()
    ]


def _change(proposal: Proposal) -> Values:
    return {"old": proposal.before, "new": proposal.after, "made": proposal.created_at.isoformat()}


def _replayed(
    stored: Document | None, changes: list[Values], history: History, *, force: bool
) -> Values | None:
    result: Any = stored
    for change in changes:
        in_todays_terms = history.proposed(
            change, datetime.fromisoformat(change["made"]), force=force
        )
        result = replay(result, in_todays_terms, force=force)
    return None if result is None else dict(result)


def _decide(proposals: QuerySet[Proposal], status: str, actor: str, **more: Any) -> int:
    return proposals.update(
        status=status, decided_by=actor[:256], decided_at=timezone.now(), **more
    )
