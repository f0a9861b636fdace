"""The past, as one caller may see it: an article's revisions, and the change feed."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import orjson
from django.db.models import QuerySet

from catalog.api.access import Access
from catalog.api.addressing import Found, as_code, no_article
from catalog.api.shapes import FieldChange, HistoryEntry
from catalog.api.showing import Row, Showing
from catalog.documents.diffing import diff
from catalog.documents.schema import Document
from catalog.feed import Change, Stretch
from catalog.models import Article, CatalogState, Revision
from catalog.models.history import Action
from catalog.problems import Problem, Refused, shown
from catalog.querying.lineage import history_of, renamed
from catalog.reading import documents_at, parents_of


def revisions_of(access: Access, code: str) -> QuerySet[Revision]:
    """A removed article keeps its history, but no longer belongs to any supplier."""
    if access.supplier:
        (code,) = Found(access, [code], ["code"])[code]
    if not as_code(code) or not (revisions := history_of(renamed([code]).get(code, code))).exists():
        raise no_article(code)
    return revisions


def row_at(access: Access, code: str, number: int) -> Row:
    """The columns that `Showing` takes, as they were at a revision."""
    revisions = revisions_of(access, code).order_by("version")
    revision = revisions.filter(number__lte=number).last()
    if revision is None and number < CatalogState.current().pruned_through:
        raise Refused(Problem(("revision",), f"Revision {number} has been pruned.", "pruned"))
    if revision is None or _visible(access, revision) is None:
        message = f"There was no article {shown(code)} at revision {number}."
        raise Refused(Problem(("revision",), message, "not_found"))
    article = Article.objects.filter(revision__in=revisions, pk__lte=revision.number).first()
    created_at = (article or revisions[0]).created_at
    return revision.body, revision.version, created_at, revision.created_at


def entries(access: Access, revisions: QuerySet[Revision], versions: Sequence[int]) -> list[Any]:
    """What changed in one page of versions, leaving out those that show the caller nothing."""
    needed = revisions.filter(version__lte=max(versions, default=0)).order_by("-version")
    found = needed.select_related("changeset")[: len(versions) + 1]
    by_version = {each.version: each for each in found}
    earlier = {each.version: before for each, before in pairwise(found)}
    visible = {version: _visible(access, each) for version, each in by_version.items()}
    documents = {version: document for version, document in visible.items() if document}
    documents = dict(zip(documents, Showing(access).documents([*documents.values()]), strict=True))
    listed = []
    for version in versions:
        revision, document = by_version[version], documents.get(version)
        changes: list[FieldChange] | None = None
        before = earlier.get(version)
        if version == 1 or before:
            differences = diff(documents.get(before.version) if before else None, document)
            changes = [{"field": d.field, "old": d.old, "new": d.new} for d in differences]
        if changes != [] and (document or not access.supplier):
            listed.append(_entry(revision, before, changes, with_origin=not access.is_bound))
    return listed


def suppliers_changes(supplier: str, after: int, stretch: Stretch) -> Iterator[Change]:
    """Its own articles' changes. One that joins it is created; one that leaves it is removed."""
    revisions = Revision.objects.filter(number__gt=after, number__lte=stretch.last)
    written: dict[tuple[int, str], Any] = {
        (number, code): orjson.loads(body) if body else {}
        for number, code, body in revisions.values_list("number", "code", "body")
    }
    state: dict[str, Any] = documents_at({change.code for change in stretch.changes}, after)
    state = parents_of([*state.values(), *written.values()], after) | state

    def is_own(code: str) -> bool:
        document = state.get(code, {})
        parent = state.get(document.get("parent"), {})
        return bool(document.get("supplier", parent.get("supplier")) == supplier)

    own = set(filter(is_own, state))
    for change in stretch.changes:
        code = change.code
        state[code] = written.get((change.revision, code), state.get(code, {}))
        if is_own(code):
            yield change._replace(action=Action.UPDATED if code in own else Action.CREATED)
            own.add(code)
        elif code in own:
            yield change._replace(action=Action.REMOVED)
            own.remove(code)


def _visible(access: Access, revision: Revision) -> Document | None:
    """The revision's document, unless the article was then another supplier's."""
    document = revision.document
    if document is None or access.supplier is None:
        return document
    owner = document
    if "supplier" not in document and "parent" in document:
        owner = parents_of([document], revision.number).get(document["parent"], document)
    return document if owner.get("supplier") == access.supplier else None


def _entry(
    revision: Any, before: Revision | None, changes: list[FieldChange] | None, *, with_origin: bool
) -> HistoryEntry:
    entry = HistoryEntry(
        revision=revision.number,
        version=revision.version,
        action="updated" if before and before.code != revision.code else revision.action,
        created_at=revision.created_at,
        changes=changes,
    )
    if with_origin:
        made = revision.changeset
        entry.update(
            {"changeset": made.pk, "source": made.source, "actor": made.actor, "title": made.title}
        )
    return entry
