"""Keeping changes for review, in place of storing them."""

from catalog.models import Proposal
from catalog.writing.entries import Origin
from catalog.writing.report import Outcome, Result
from catalog.writing.storing import body_of


def propose(changes: list[Outcome], origin: Origin, *, dry_run: bool) -> None:
    """Keep a batch for review. What the same source has proposed before is not asked twice."""
    for change in changes:
        change.result = Result.PROPOSED
    if dry_run:
        return
    earlier = Proposal.objects.filter(
        code__in=[change.code for change in changes], source=origin.source, actor=origin.actor
    ).exclude(status=Proposal.Status.ACCEPTED)
    known = set(earlier.values_list("body_before", "body_after"))
    Proposal.objects.bulk_create(
        Proposal(
            code=change.code,
            source=origin.source,
            actor=origin.actor,
            title=origin.title[:256],
            body_before=bodies[0],
            body_after=bodies[1],
        )
        for change in changes
        if (bodies := (body_of(change.before), body_of(change.after))) not in known
    )
