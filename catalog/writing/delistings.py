"""Knowing which articles are inactive only because a supplier's full list left them out.

Only the revision that the list wrote is marked. What holds now is read from the history after it,
so no other write has to know of the mark.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from django.db import transaction
from django.db.models import QuerySet

from catalog.documents.schema import Document
from catalog.models import Article, Changeset, Delisting, Proposal, Revision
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
        if _is_inactive(each.after) and not _is_inactive(each.before)
    ]
    Delisting.objects.bulk_create(marks, ignore_conflicts=True)


def mark_accepted(proposals: QuerySet[Proposal], were_active: Collection[str]) -> None:
    """These proposals have just been written. What was inactive already keeps its own cause."""
    marks = Delisting.objects.filter(proposal__in=proposals)
    mark(set(marks.values_list("proposal__code", flat=True)).intersection(were_active))
    marks.delete()


def delisted(codes: Iterable[str]) -> set[str]:
    return {
        code
        for batch in batched(codes)
        for code, history in _histories(batch).items()
        if history.is_delisted
    }


def carry_past(pruned_through: int) -> None:
    """Before history is pruned: mark the revisions that stay, since only they can be read."""
    marks = Delisting.objects.filter(revision__lte=pruned_through)
    for codes in batched(set(marks.values_list("code", flat=True))):
        kept: list[tuple[str, int]] = []
        for history in _histories(codes).values():
            first = max((n for n in history.numbers if n <= pruned_through), default=0)
            kept += [(code, number) for code, number in history.delisted_in if number >= first]
        with transaction.atomic():
            marks.filter(code__in=codes).delete()
            _save(kept)


def _save(revisions: Iterable[tuple[str, int]]) -> None:
    marks = [Delisting(code=code, revision=number) for code, number in revisions]
    Delisting.objects.bulk_create(marks, ignore_conflicts=True)


@dataclass
class _History:
    """One article's, read from its oldest revision to its newest."""

    is_inactive: bool
    is_delisted: bool
    numbers: list[int] = field(default_factory=list)
    delisted_in: list[tuple[str, int]] = field(default_factory=list)
    _before_changeset: dict[int | None, bool] = field(default_factory=dict)

    def add(self, revision: Revision, *, is_marked: bool) -> None:
        self._before_changeset[revision.changeset_id] = self.is_delisted
        if not self.is_inactive:
            # An undo brings back the status together with its cause.
            self.is_delisted = self._before_changeset.get(revision.changeset.undoes_id, False)
        self.is_inactive = _is_inactive(revision.document)
        self.is_delisted = self.is_inactive and (self.is_delisted or is_marked)
        self.numbers.append(revision.number)
        if self.is_delisted:
            self.delisted_in.append((revision.code, revision.number))


def _histories(codes: Iterable[str]) -> dict[str, _History]:
    """Of those of these articles that have a mark, by today's code."""
    renamed = Changeset.objects.filter(renamed__kind="article").order_by("pk")
    rows = renamed.values_list("pk", "renamed")
    renames = {pk: (each["old"], each["new"]) for pk, each in rows if each}
    marks = Delisting.objects.filter(
        code__in=_following(codes, ((new, old) for old, new in reversed(renames.values()))),
        revision__isnull=False,
    )
    marked = dict(marks.order_by("-revision").values_list("revision", "code"))
    first_marks = {code: number or 0 for number, code in marked.items()}
    revisions = Revision.objects.filter(
        code__in=_following(first_marks, renames.values()),
        number__gte=min(first_marks.values(), default=0),
    )
    histories: dict[str, _History] = {}
    for revision in revisions.select_related("changeset").order_by("number").iterator():
        code = revision.code
        old, new = renames.get(revision.changeset_id, ("", ""))
        if code == old:
            continue
        if code == new and old in histories:
            histories[new] = histories.pop(old)
        if code not in histories:
            # The marked revision itself may have been pruned.
            was_delisted = first_marks.get(code, revision.number) < revision.number
            histories[code] = _History(was_delisted, was_delisted)
        histories[code].add(revision, is_marked=revision.number in marked)
    return histories


def _following(codes: Iterable[str], steps: Iterable[tuple[str, str]]) -> set[str]:
    """The codes, and all that the steps lead to from them in their order."""
    found = set(codes)
    for start, end in steps:
        if start in found:
            found.add(end)
    return found


def _is_inactive(document: Document | None) -> bool:
    return document is not None and document["status"] == "inactive"
