"""Where a renamed article's old codes lead, and its history under all of them.

A rename stores two revisions in a row: the removal of the old code, and the creation of the new.
"""

from collections.abc import Iterable

from django.db.models import Exists, OuterRef, Q, QuerySet

from catalog.models import Article, Changeset, FormerCode, Revision
from catalog.models.history import Action
from catalog.reading import batched


def departures() -> QuerySet[Revision]:
    """The revisions with which an article left a code that has not been used since."""
    later = Revision.objects.filter(code=OuterRef("code"), version__gt=OuterRef("version"))
    renames = Revision.objects.filter(action=Action.REMOVED, changeset__renamed__isnull=False)
    return renames.filter(~Exists(later))


def successors(codes: Iterable[str] | None = None) -> dict[str, str]:
    """Today's code for those of `codes`, or of all codes, that an article had before a rename.

    It includes the codes that an undo has taken back, because a platform may still hold them.
    """
    if codes is None:
        renames = Changeset.objects.filter(renamed__isnull=False)
        found = _moves(departures().filter(changeset__in=renames))
    else:
        found = _moves_from(codes)
    # Each step leads to a later revision, so this ends.
    while onward := _moves_from(set(found.values())):
        found = {old: onward.get(new, new) for old, new in found.items()}
    existing = {
        code
        for batch in batched(set(found.values()))
        for code in Article.objects.filter(code__in=batch).values_list("code", flat=True)
    }
    return {old: new for old, new in found.items() if new in existing}


def renamed(codes: Iterable[str]) -> dict[str, str]:
    """Today's code for each of these that is a former code by a rename, rather than by a merge."""
    holders = {
        code: holder
        for batch in batched(codes, 10_000)
        for code, holder in FormerCode.objects.filter(code__in=batch).values_list(
            "code", "article__code"
        )
    }
    return {old: new for old, new in successors(holders).items() if holders[old] == new}


def history_of(code: str) -> QuerySet[Revision]:
    """The revisions of the article that has this code. Their versions rise across its renames."""
    spans, earlier = Q(pk__in=[]), Q()
    arrivals = Revision.objects.filter(action=Action.CREATED, changeset__renamed__isnull=False)
    while (
        arrival := arrivals.filter(earlier, code=code)
        .order_by("-version")
        .values_list("number", "changeset__renamed")
        .first()
    ):
        number, rename = arrival
        assert rename
        spans |= Q(earlier, code=code, number__gte=number)
        code, earlier = rename["old"], Q(number__lt=number - 1)
    return Revision.objects.filter(spans | Q(earlier, code=code))


def _moves_from(codes: Iterable[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for batch in batched(codes):
        found |= _moves(departures().filter(code__in=batch))
    return found


def _moves(revisions: QuerySet[Revision]) -> dict[str, str]:
    rows = revisions.values_list("code", "changeset__renamed")
    return {code: rename["new"] for code, rename in rows if rename}
