"""The catalogue's totals. Counting reads every article, so a large one is counted by a worker."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any, TypedDict

from django.db.models import Count, Exists, F, OuterRef, Sum
from django.utils import timezone

from catalog import jobs
from catalog.documents.schema import MAIN_TREE
from catalog.models import Article, ArticleCategory, Job
from catalog.reference.snapshot import current_reference

KIND = "totals"
LIVE_UP_TO = 20_000
COUNT_EVERY = timedelta(minutes=5)
CATEGORIES_SHOWN = 10


class CategoryScore(TypedDict):
    code: str
    name: str
    score: int


class Counts(TypedDict):
    active: int
    draft: int
    inactive: int
    incomplete: int
    categories: list[CategoryScore]


def current_counts() -> tuple[Counts, datetime | None]:
    """With the time at which a worker counted them, or None if they were counted just now."""
    if _is_large() and (job := Job.objects.filter(kind=KIND, status=Job.Status.DONE).first()):
        assert job.result is not None
        return job.result, job.started_at
    return _count(), None


@jobs.every_sweep
def queue_count_if_due() -> None:
    if not _is_large():
        return
    last = Job.objects.filter(kind=KIND).first()
    if last is None or last.created_at < timezone.now() - COUNT_EVERY:
        jobs.enqueue_if_idle(KIND, "Count the catalogue", actor="scheduler", lock=KIND)


# Not among the imports, where the figures would stand still for as long as those take.
@jobs.job_kind(KIND, queue="syncs")
def _count_job(running: jobs.Running) -> dict[str, Any]:
    counts = _count()
    earlier = Job.objects.filter(kind=KIND, pk__lt=running.job.pk)
    # The dashboard shows the last count until this job has ended.
    earlier.exclude(pk__in=earlier.filter(status=Job.Status.DONE).values("pk")[:1]).delete()
    return dict(counts)


def _is_large() -> bool:
    return Article.objects.all()[LIVE_UP_TO:].exists()


def _count() -> Counts:
    by_status = dict(Article.objects.values_list("status").annotate(Count("pk")))
    return Counts(
        active=by_status.get("active", 0),
        draft=by_status.get("draft", 0),
        inactive=by_status.get("inactive", 0),
        incomplete=Article.objects.filter(completeness__lt=100).count(),
        categories=_category_scores(),
    )


def _category_scores() -> list[CategoryScore]:
    """Mean completeness of the largest top categories, the least complete first."""
    reference = current_reference()
    in_tree = ArticleCategory.objects.filter(category__tree__code=MAIN_TREE)
    # "+ 0" keeps SQLite off the index by category, which would fetch the articles in no order.
    own = ArticleCategory.objects.values_list(F("category") + 0).annotate(
        Sum("article__completeness"), Count("pk")
    )
    inherited = (
        Article.objects.filter(parent__gt=0)
        .exclude(Exists(in_tree.filter(article=OuterRef("pk"))))
        .values_list("parent__categories__category")
        .annotate(Sum("completeness"), Count("pk"))
    )
    codes = {category.pk: code for code, category in reference.categories().items()}
    # Under a single root, the level below it says more.
    roots = [each for each in reference.categories().values() if each.parent is None]
    level = 2 if len(roots) == 1 else 1
    sums: dict[str, list[int]] = defaultdict(lambda: [0, 0])
    for category, points, articles in (*own, *inherited):
        if category in codes:
            top = reference.category_path(MAIN_TREE, codes[category])[:level][-1]
            sums[top.code][0] += points
            sums[top.code][1] += articles
    largest = sorted(sums, key=lambda code: -sums[code][1])[:CATEGORIES_SHOWN]
    scores = [
        CategoryScore(
            code=code, name=str(reference.categories()[code]), score=sums[code][0] // sums[code][1]
        )
        for code in largest
    ]
    return sorted(scores, key=lambda each: (each["score"], each["name"]))
