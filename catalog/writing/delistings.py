"""Knowing which articles are inactive only because a supplier's full list left them out.

Only the revision that the list wrote is marked. What holds now is read from the history after it,
so no other write has to know of the mark.
"""

from collections.abc import Collection, Iterable, Iterator
from itertools import groupby
from operator import itemgetter

import orjson
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet

from catalog.models import Article, Delisting, Proposal, Revision
from catalog.reading import batched
from catalog.writing.entries import Origin


def mark(codes: Collection[str]) -> None:
    """A full list has just made these articles inactive."""
    articles = Article.objects.filter(code__in=codes, status=Article.Status.INACTIVE)
    _save(articles.values_list("code", "revision_id"))


def mark_proposed(codes: Collection[str], origin: Origin) -> None:
    """A full list has just proposed to make these articles inactive."""
    waiting = Proposal.objects.filter(
        code__in=codes, source=origin.source, actor=origin.actor, status=Proposal.Status.WAITING
    )
    marks = [
        Delisting(code=each.code, proposal=each)
        for each in waiting
        if (each.after or {}).get("status") == "inactive" != (each.before or {}).get("status")
    ]
    Delisting.objects.bulk_create(marks, ignore_conflicts=True)


def mark_accepted(proposals: QuerySet[Proposal], were_active: Collection[str]) -> None:
    """These proposals have just been written. What was inactive already keeps its own cause."""
    marks = Delisting.objects.filter(proposal__in=proposals)
    mark(set(marks.values_list("code", flat=True)).intersection(were_active))
    marks.delete()


def delisted(codes: Iterable[str]) -> set[str]:
    return {
        code
        for batch in batched(codes)
        for code, states in _histories(batch)
        if states[max(states)]
    }


def carry_past(pruned_through: int) -> None:
    """Before history is pruned: mark the revisions that stay, since only they can be read."""
    marks = Delisting.objects.exclude(revision=None)
    old = marks.filter(revision__lte=pruned_through).values_list("code", flat=True).distinct()
    for codes in batched(list(old)):
        kept: list[tuple[str, int]] = []
        for code, states in _histories(codes):
            first = max((number for number in states if number <= pruned_through), default=0)
            kept += [(code, number) for number in states if states[number] and number >= first]
        with transaction.atomic():
            marks.filter(code__in=codes, revision__lte=pruned_through).delete()
            _save(kept)


def _save(revisions: Iterable[tuple[str, int]]) -> None:
    marks = [Delisting(code=code, revision=number) for code, number in revisions]
    Delisting.objects.bulk_create(marks, ignore_conflicts=True)


def _histories(codes: Collection[str]) -> Iterator[tuple[str, dict[int, bool]]]:
    """For each article with a mark: whether it is delisted, in each revision since the first."""
    marks = Delisting.objects.filter(code__in=codes).exclude(revision=None)
    marked = dict(marks.values_list("revision", "code"))
    earlier = Delisting.objects.filter(code=OuterRef("code"), revision__lte=OuterRef("number"))
    revisions = (
        Revision.objects.filter(Exists(earlier), code__in=set(marked.values()))
        .order_by("code", "version")
        .values_list("code", "number", "body", "changeset", "changeset__undoes")
    )
    for code, rows in groupby(revisions.iterator(), itemgetter(0)):
        states: dict[int, bool] = {}
        before_changeset: dict[int | None, bool] = {}
        # As the first mark left it, even if that revision has been pruned.
        was_inactive = state = True
        for _, number, body, changeset, undoes in rows:
            before_changeset[changeset] = state
            is_inactive = bool(body) and orjson.loads(body)["status"] == "inactive"
            if not was_inactive:
                # An undo brings back the status together with its cause.
                state = before_changeset.get(undoes, False)
            states[number] = state = is_inactive and (state or number in marked)
            was_inactive = is_inactive
        yield code, states
