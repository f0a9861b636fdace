"""Checking that the tables and the documents agree."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, Max, OuterRef

from catalog.completeness import requirements_digest
from catalog.documents.inheritance import inherit
from catalog.documents.values import plain
from catalog.models import Article, CatalogState, Revision
from catalog.models.history import Action
from catalog.reading import BATCH_SIZE, parents_of, stored_articles
from catalog.reference.snapshot import current_reference
from catalog.writing.report import Finding
from catalog.writing.tables import ARTICLE, PARTS, Layout, article_columns, search_columns

_BOOKKEEPING = ("parent_id", "revision_id", "version", "updated_at")
_SCORES = ("completeness", "completeness_by_language")


def verify() -> Iterator[Finding]:
    """Every disagreement. Writers wait for one batch at a time, so it can run beside them."""
    yield from _history_findings()
    last = 0
    while True:
        with transaction.atomic():
            state = CatalogState.lock()
            articles = Article.objects.filter(pk__gt=last).order_by("pk")
            ids = list(articles.values_list("pk", flat=True)[:BATCH_SIZE])
            findings = list(_batch_findings(ids, state))
        yield from findings
        if len(ids) < BATCH_SIZE:
            return
        last = ids[-1]


def _finding(code: str, field: str, message: str) -> Finding:
    return Finding(None, code, field, message, "inconsistent")


def _history_findings() -> Iterator[Finding]:
    later = Revision.objects.filter(code=OuterRef("code"), version__gt=OuterRef("version"))
    for code in Article.objects.filter(Exists(later)).values_list("code", flat=True):
        yield _finding(code, "version", "The history holds a newer version than the tables.")
    matched = Article.objects.filter(code=F("revision__code"), version=F("revision__version"))
    for code in Article.objects.exclude(pk__in=matched).values_list("code", flat=True):
        yield _finding(code, "version", "The article points to another article's revision.")
    lost = Revision.objects.exclude(action=Action.REMOVED).filter(
        ~Exists(later), ~Exists(Article.objects.filter(code=OuterRef("code")))
    )
    for code in lost.values_list("code", flat=True):
        yield _finding(code, "", "The article has a current document, but no row in the tables.")
    newest = Revision.objects.aggregate(newest=Max("number"))["newest"] or 0
    if newest > CatalogState.current().last_revision:
        yield _finding("", "", f"Revision {newest} is beyond the catalogue's counter.")


def _batch_findings(ids: list[int], state: CatalogState) -> Iterator[Finding]:
    reference = current_reference(state)
    articles = Article.objects.filter(pk__in=ids)
    stored = stored_articles(articles)
    parents = parents_of([each.document for each in stored.values()])
    # Scores lag behind a change of requirements until their job has run.
    scored = state.scored_requirements == requirements_digest(reference)
    skipped = _BOOKKEEPING if scored else (*_BOOKKEEPING, *_SCORES)
    own = Layout(Article, tuple(name for name in ARTICLE.columns if name not in skipped))
    rows = {row["code"]: row for row in articles.values(*own.columns, "parent__code")}
    parts: dict[tuple[str, int], list[list[Any]]] = defaultdict(list)
    for part in PARTS:
        found = part.layout.model._default_manager.filter(article__in=ids)
        for row in found.values("article", *part.layout.columns):
            parts[part.key, row["article"]].append(_row(part.layout, row))

    for code, (pk, _, document) in stored.items():
        parent = document.get("parent")
        if rows[code]["parent__code"] != parent:
            yield _finding(code, "parent", "The tables and the document name different parents.")
        try:
            columns = article_columns(document, reference)
            columns |= search_columns(inherit(document, parents.get(parent or "")), reference)
            for name, want, got in zip(
                own.columns, _row(own, columns), _row(own, rows[code]), strict=True
            ):
                if want != got:
                    yield _finding(code, name, f"The table holds {got!r}, the document {want!r}.")
            for part in PARTS:
                value = document.get(part.key)
                wanted = (
                    [_row(part.layout, row) for row in part.rows(value, reference)] if value else []
                )
                if sorted(wanted, key=repr) != sorted(parts[part.key, pk], key=repr):
                    yield _finding(code, part.key, "The table's rows differ from the document.")
        except (KeyError, AttributeError) as error:
            yield _finding(code, "", f"The document does not fit the reference data: {error}.")


def _row(layout: Layout, values: Mapping[str, Any]) -> list[Any]:
    return layout.row({name: _as_in_a_document(value) for name, value in values.items()})


def _as_in_a_document(value: Any) -> Any:
    if isinstance(value, Decimal):
        return plain(value)
    if isinstance(value, dict):
        return {key: _as_in_a_document(value[key]) for key in sorted(value)}
    if isinstance(value, list):
        return [_as_in_a_document(item) for item in value]
    return value.isoformat() if isinstance(value, date) else value
