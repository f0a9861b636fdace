"""Keeping the completeness scores true when the requirements change, not the articles."""

from typing import Any

from django.db import transaction

from catalog import jobs
from catalog.completeness import requirements_digest
from catalog.documents.inheritance import inherit
from catalog.models import Article, CatalogState
from catalog.reading import BATCH_SIZE, parents_of, stored_articles
from catalog.reference.snapshot import current_reference
from catalog.writing import sql
from catalog.writing.tables import SEARCH, search_columns

# Up to this many articles are rescored while the person who changed the requirements waits.
INLINE_LIMIT = 2000


@jobs.every_sweep
def requirements_may_have_changed() -> None:
    """Call after changing reference data. The sweep does too, so a missed call only delays."""
    state = CatalogState.current()
    if state.scored_requirements == requirements_digest(current_reference(state)):
        return
    if not Article.objects.all()[INLINE_LIMIT:].exists():
        rescore()
    else:
        jobs.enqueue_if_idle("rescore", "Recalculate completeness", lock="rescore")


@jobs.job_kind("rescore")
def _rescore_job(running: jobs.Running) -> dict[str, Any]:
    return {"articles": rescore(running)}


def rescore(running: jobs.Running | None = None) -> int:
    digest = requirements_digest(current_reference())
    total, done, last = Article.objects.count(), 0, 0
    # Whatever stops this half way, the scores then reflect no one set of requirements.
    CatalogState.objects.update(scored_requirements="")
    while True:
        with transaction.atomic():
            reference = current_reference(CatalogState.lock())
            batch = Article.objects.filter(pk__gt=last).order_by("pk")[:BATCH_SIZE]
            articles = list(stored_articles(batch).values())
            parents = parents_of([article.document for article in articles])
            rows = []
            for article in articles:
                parent = parents.get(article.document.get("parent", ""))
                columns = search_columns(inherit(article.document, parent), reference)
                rows.append([*SEARCH.row(columns), article.id])
            sql.update(Article, SEARCH.columns, rows)
        done += len(articles)
        if len(articles) < BATCH_SIZE:
            CatalogState.objects.update(scored_requirements=digest)
            return done
        last = articles[-1].id
        if running:
            running.progress(done, total)
