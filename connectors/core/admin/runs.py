"""Runs: their list, and the page with a run's progress, results and requests."""

from typing import Any

from django.contrib import admin
from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpRequest

from catalog.admin.navigation import MenuEntry, add_to_menu
from catalog.admin.pages import crumbs_to
from catalog.admin.records import RecordAdmin
from catalog.admin.wording import DiffRow, diff_rows, words
from catalog.models import Job
from catalog.reference.snapshot import Reference, current_reference
from connectors.core import wire
from connectors.core.admin.payloads import payload_diff, pretty
from connectors.core.admin.standing import TONES
from connectors.core.models import Run, RunItem

PAGE_SIZE = 50

add_to_menu(
    MenuEntry(
        "Platforms", "Runs", "sync", "admin:connectors_run_changelist", "connectors.view_run", 20
    )
)


@admin.register(Run)
class RunAdmin(RecordAdmin):
    page_template = "admin/connectors/run.html"
    list_display = ["title", "outcome", "actor", "created_at"]
    list_filter = ["connection", "kind", "job__status"]
    list_select_related = ["job"]

    @admin.display(description="Run")
    def title(self, run: Run) -> str:
        return run.job.title

    @admin.display(description="Result")
    def outcome(self, run: Run) -> str:
        return run.summary

    @admin.display(description="Started by")
    def actor(self, run: Run) -> str:
        return run.job.actor

    @admin.display(description="When")
    def created_at(self, run: Run) -> Any:
        return run.job.created_at

    def page_context(self, request: HttpRequest, run: Run) -> dict[str, Any]:
        job, report = run.job, run.job.result or {}
        results = dict(run.items.values_list("result").annotate(Count("pk")).order_by("result"))
        chosen = request.GET.get("result")
        items = run.items.filter(result=chosen) if chosen in results else run.items.all()
        page = Paginator(items, PAGE_SIZE).get_page(request.GET.get("page"))
        reference = current_reference()
        findings = [*report.get("errors", ()), *report.get("warnings", ())]
        context = admin.site.get_model_admin(Job).page_context(request, job)  # type: ignore[attr-defined]
        context |= {
            "title": job.title,
            "crumbs": crumbs_to(run.connection),
            "run": run,
            "findings": (),
            "notes": [each["message"] for each in findings if not each["code"]][:20],
            "remarks": _remarks(run, report),
            "results": [(name, words(name), count) for name, count in results.items()],
            "chosen": chosen if chosen in results else "",
            "page": page,
            "items": [
                {
                    "item": item,
                    "label": words(item.result),
                    "tone": TONES.get(item.result, ""),
                    "changes": _changes(run, item, reference),
                    "payload": pretty(item.after) if run.kind == Run.Kind.PUSH else "",
                }
                for item in page
            ],
            "next_order": _next_order(run, report),
        }
        if request.user.has_perm("connectors.view_exchange"):
            context["exchanges"] = Paginator(run.exchanges.all(), 20).get_page(
                request.GET.get("requests")
            )
        return dict(context)


def _remarks(run: Run, report: dict[str, Any]) -> list[dict[str, str]]:
    """Warnings that no result shows, such as what is not sent. They open the report's list."""
    warnings = [each for each in report.get("warnings", ())[:PAGE_SIZE] if each["code"]]
    items = run.items.filter(code__in={each["code"] for each in warnings})
    shown = {(item.code, each.message) for item in items for each in item.problems}
    return [each for each in warnings if (each["code"], each["message"]) not in shown]


def _changes(run: Run, item: RunItem, reference: Reference) -> list[DiffRow]:
    if run.kind == Run.Kind.PULL:
        before, after = (wire.loads(text or "null") for text in (item.before, item.after))
        return diff_rows(before, after, reference)
    return (
        payload_diff(item.before, item.after) if run.kind == Run.Kind.PUSH and item.before else []
    )


def _next_order(run: Run, report: dict[str, Any]) -> tuple[str, str] | None:
    """The button that follows from this run: its order and its label."""
    if run.job.is_open or run.kind == Run.Kind.ACTION:
        return None
    if run.kind == Run.Kind.CHECK:
        return ("repair", "Repair") if report.get("missing") or report.get("different") else None
    if run.dry_run:
        return run.kind, f"{run.get_kind_display()} now"
    if run.job.error or report.get("failed"):
        return "pull" if run.kind == Run.Kind.PULL else "retry", "Retry"
    return None
