"""Keeping changes for review, in place of storing them."""

from typing import NamedTuple

import orjson
from django.utils import timezone

from catalog.documents.diffing import diff
from catalog.documents.schema import Document
from catalog.models import Proposal
from catalog.models.history import Source
from catalog.problems import Problem
from catalog.writing.entries import Origin
from catalog.writing.report import Outcome, Result
from catalog.writing.storing import body_of

# A person who makes a rejected change again means to ask again. Other sources only repeat it.
_BY_HAND = (Source.ADMIN, Source.BULK_EDIT)
# A weekly file or a nightly pull should not fail for ever, but the API's caller must learn that
# nothing was taken.
_SKIPS_REJECTED = (Source.IMPORT, Source.PULL)
_SORTED = orjson.OPT_SORT_KEYS


class _Change(NamedTuple):
    """The fields that change. Edits to an article's other fields make it no other change."""

    code: str
    old: bytes
    new: bytes

    @classmethod
    def of(cls, code: str, before: Document | None, after: Document | None) -> "_Change":
        fields = diff(before, after)
        old, new = (
            orjson.dumps({each.field: getattr(each, side) for each in fields}, option=_SORTED)
            for side in ("old", "new")
        )
        return cls(code, old, new)


def propose(changes: list[Outcome], origin: Origin, *, dry_run: bool) -> None:
    """Keep a batch for review. Only what then waits counts as proposed, and it waits once."""
    earlier = Proposal.objects.filter(
        code__in=[change.code for change in changes], source=origin.source, actor=origin.actor
    ).order_by("pk")
    known = {_Change.of(each.code, each.before, each.after): each for each in earlier}
    fresh: dict[tuple[str, bytes], Proposal] = {}
    for outcome in changes:
        change = _Change.of(outcome.code, outcome.before, outcome.after)
        same = known.get(change)
        if same and same.status == Proposal.Status.REJECTED and origin.source not in _BY_HAND:
            _turn_down(outcome, same, origin)
            continue
        outcome.result = Result.PROPOSED
        if not same or same.status != Proposal.Status.WAITING:
            fresh[change.code, change.new] = Proposal(
                code=outcome.code,
                source=origin.source,
                actor=origin.actor,
                title=origin.title[:256],
                body_before=body_of(outcome.before),
                body_after=body_of(outcome.after),
            )
    if not dry_run:
        # These ask for the same values, but from older ones, so they could only conflict.
        stale = [each.pk for change, each in known.items() if (change.code, change.new) in fresh]
        Proposal.objects.filter(pk__in=stale, status=Proposal.Status.WAITING).delete()
        Proposal.objects.bulk_create(fresh.values())


def _turn_down(outcome: Outcome, rejected: Proposal, origin: Origin) -> None:
    message = (
        f"This change was rejected before, on {timezone.localdate(rejected.decided_at)}, so it "
        "does not wait for review again. A curator can reopen it."
    )
    problem = Problem((), message, "rejected")
    if origin.source in _SKIPS_REJECTED:
        outcome.result, outcome.after = Result.SKIPPED, outcome.before
        outcome.warnings.append(problem)
    else:
        outcome.refuse(problem)
