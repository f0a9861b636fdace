"""The dashboard: what needs someone today."""

from collections import defaultdict
from datetime import datetime
from typing import Any, NamedTuple

from django.core.cache import cache
from django.db.models import Count, Exists, F, OuterRef, Sum
from django.http import HttpRequest
from django.utils import timezone

from catalog.admin.specs import url_with_filter
from catalog.documents.schema import MAIN_TREE
from catalog.models import Article, ArticleCategory, Changeset, Job, Proposal
from catalog.reference.snapshot import current_reference
from connectors.core.admin.standing import Figure, standings

# Counting reads every article, so in a larger catalogue the figures may be this old.
LIVE_UP_TO = 20_000
CACHE_SECONDS = 300
CATEGORIES_SHOWN = 10


class Bar(NamedTuple):
    name: str
    score: int
    url: str


class Totals(NamedTuple):
    figures: list[Figure]
    bars: list[Bar]
    counted_at: datetime | None = None


def context(request: HttpRequest, page: dict[str, Any]) -> dict[str, Any]:
    may = request.user.has_perm
    page["title"] = "Dashboard"
    if may("catalog.view_article"):
        page["totals"] = _totals()
    if may("connectors.view_connection"):
        page["standings"] = found = standings()
        causes = [cause for standing in found for cause in standing.causes]
        page["causes"] = sorted(causes, key=lambda cause: -cause.articles)[:6]
    if may("catalog.view_proposal"):
        page["proposals"] = Proposal.objects.filter(status=Proposal.Status.WAITING).count()
    if may("catalog.view_job"):
        jobs = Job.objects.filter(status__in=Job.OPEN).exclude(kind="plan")
        page["jobs"] = jobs.defer("result", "arguments")[:5]
    if may("catalog.view_changeset"):
        page["changesets"] = Changeset.objects.defer("created_reference")[:6]
    return page


def _totals() -> Totals:
    if not Article.objects.all()[LIVE_UP_TO:].exists():
        return _count()
    totals: Totals | None = cache.get("dashboard")
    if totals is None:
        totals = _count()._replace(counted_at=timezone.now())
        cache.set("dashboard", totals, CACHE_SECONDS)
    return totals


def _count() -> Totals:
    by_status = dict(Article.objects.values_list("status").annotate(Count("pk")))
    incomplete = Article.objects.filter(completeness__lt=100).count()
    figures: list[tuple[str, int, str, dict[str, Any]]] = [
        ("Active articles", by_status.get("active", 0), "", {"status": "active"}),
        ("Drafts", by_status.get("draft", 0), "", {"status": "draft"}),
        ("Inactive", by_status.get("inactive", 0), "", {"status": "inactive"}),
        ("Incomplete", incomplete, "warn" if incomplete else "", {"completeness": {"lt": 100}}),
    ]
    linked = [
        Figure(name, count, tone, url_with_filter(spec)) for name, count, tone, spec in figures
    ]
    return Totals(linked if by_status else [], _bars())


def _bars() -> list[Bar]:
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
    bars = [
        Bar(
            str(reference.categories()[code]),
            sums[code][0] // sums[code][1],
            f"{url_with_filter({'category': code})}&sort=completeness",
        )
        for code in largest
    ]
    return sorted(bars, key=lambda bar: (bar.score, bar.name))
