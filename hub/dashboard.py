"""The dashboard: what needs someone today."""

from datetime import datetime
from typing import Any, NamedTuple

from django.http import HttpRequest

from catalog.admin.specs import url_with_filter
from catalog.models import Changeset, Job, Proposal
from connectors.core.admin.standing import Figure, standings
from hub import totals


class Bar(NamedTuple):
    name: str
    score: int
    url: str


class Totals(NamedTuple):
    figures: list[Figure]
    bars: list[Bar]
    counted_at: datetime | None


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
        jobs = Job.objects.filter(status__in=Job.OPEN).exclude(kind__in=["plan", totals.KIND])
        page["jobs"] = jobs.defer("result", "arguments")[:5]
    if may("catalog.view_changeset"):
        page["changesets"] = Changeset.objects.defer("created_reference")[:6]
    return page


def _totals() -> Totals:
    counts, counted_at = totals.current_counts()
    incomplete = counts["incomplete"]
    figures: list[tuple[str, int, str, dict[str, Any]]] = [
        ("Active articles", counts["active"], "", {"status": "active"}),
        ("Drafts", counts["draft"], "", {"status": "draft"}),
        ("Inactive", counts["inactive"], "", {"status": "inactive"}),
        ("Incomplete", incomplete, "warn" if incomplete else "", {"completeness": {"lt": 100}}),
    ]
    linked = [
        Figure(name, count, tone, url_with_filter(spec)) for name, count, tone, spec in figures
    ]
    bars = [
        Bar(
            each["name"],
            each["score"],
            f"{url_with_filter({'category': each['code']})}&sort=completeness",
        )
        for each in counts["categories"]
    ]
    return Totals(linked if any(each.articles for each in linked) else [], bars, counted_at)
