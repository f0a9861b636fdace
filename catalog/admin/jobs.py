"""Background jobs: their list, and the page on which one is watched.

A kind of job shows its result in its own way by having a template `admin/catalog/job/KIND.html`.
"""

from pathlib import PurePosixPath
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.html import format_html

from catalog import jobs
from catalog.admin.navigation import MenuEntry, add_to_menu
from catalog.admin.pages import AdminPage, page, url_of
from catalog.admin.records import RecordAdmin
from catalog.admin.reports import report_context
from catalog.models import Job

_TONES = {"queued": "", "running": "info", "done": "good", "failed": "bad", "cancelled": "warn"}

add_to_menu(
    MenuEntry(
        "Activity", "Jobs", "pending_actions", "admin:catalog_job_changelist", "catalog.view_job"
    )
)


@admin.register(Job)
class JobAdmin(RecordAdmin):
    list_display = ["title", "state", "actor", "created_at", "finished_at"]
    list_filter = ["status", "kind"]
    search_fields = ["title", "actor"]
    page_template = "admin/catalog/job/page.html"

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).defer("result", "arguments")

    @admin.display(description="Status", ordering="status")
    def state(self, job: Job) -> str:
        badge = '<span class="hub-badge {}">{}</span>'
        return format_html(badge, _TONES[job.status], job.get_status_display())

    def page_context(self, request: HttpRequest, job: Job) -> dict[str, Any]:
        return {
            "job": job,
            "state": self.state(job),
            "can_cancel": job.is_open and _may_cancel(request, job),
            "result_templates": [f"admin/catalog/job/{job.kind}.html", "admin/parts/report.html"],
            **report_context(job.result or {}),
        }


def _may_cancel(request: HttpRequest, job: Job) -> bool:
    return job.actor == request.user.get_username() or request.user.has_perm("catalog.change_job")


@page("catalog/job/<int:pk>/cancel/", "catalog_job_cancel")
class Cancel(AdminPage):
    permission_required = "catalog.view_job"
    http_method_names = ["post"]

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        job = get_object_or_404(Job, pk=pk)
        if not _may_cancel(request, job):
            raise PermissionDenied
        jobs.cancel(job)
        messages.info(request, "The job stops at its next step. What it has written stays.")
        return redirect(url_of(job))


@page("catalog/job/<int:pk>/download/", "catalog_job_download")
class Download(AdminPage):
    permission_required = ("catalog.view_job", "catalog.view_article")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        output = get_object_or_404(Job, pk=kwargs["pk"]).output
        if not output or not output.storage.exists(output.name):
            raise Http404("This job has no file, or no longer has it.")
        name = PurePosixPath(output.name).name
        return FileResponse(output.open("rb"), as_attachment=True, filename=name)
