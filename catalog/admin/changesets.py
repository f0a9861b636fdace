"""Changesets: what each changed, and undoing one."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import Count, OuterRef, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.defaultfilters import pluralize
from django.utils.html import format_html_join

from catalog import jobs
from catalog.admin.navigation import MenuEntry, add_to_menu
from catalog.admin.pages import AdminPage, Crumb, crumbs_to, number_in, page, url_of
from catalog.admin.records import RecordAdmin
from catalog.admin.reference.changes import shown_changes
from catalog.admin.reports import report_context
from catalog.admin.specs import url_with_filter
from catalog.admin.wording import diff_rows, revision_rows
from catalog.models import Changeset, Job, ReferenceRevision, Revision
from catalog.problems import HubError
from catalog.reference.history import History, RecordChange, with_meanings
from catalog.reference.snapshot import Ref, current_reference
from catalog.rights import Rights
from catalog.writing import Outcome
from catalog.writing.undo import UndoReport, undo

PAGE_SIZE = 25
SHOWN_WARNINGS = 5
# Up to this many articles and records are previewed and undone while the person waits.
INLINE_LIMIT = 1000

add_to_menu(
    MenuEntry(
        "Activity",
        "Changesets",
        "history",
        "admin:catalog_changeset_changelist",
        "catalog.view_changeset",
        order=10,
    )
)


def size_of(changeset: Changeset) -> int:
    records = changeset.reference_revisions.count()
    return changeset.created + changeset.updated + changeset.removed + records


@admin.register(Changeset)
class ChangesetAdmin(RecordAdmin):
    list_display = ["number", "what", "actor", "source", "articles", "records", "created_at"]
    list_display_links = ["number", "what"]
    list_filter = ["source", "created_at"]
    search_fields = ["title", "actor"]
    page_template = "admin/catalog/changeset/page.html"

    def get_queryset(self, request: HttpRequest) -> Any:
        undoing = Changeset.objects.filter(undoes=OuterRef("pk")).values("pk")[:1]
        own = ReferenceRevision.objects.filter(changeset=OuterRef("pk")).values("changeset")
        records = own.annotate(count=Count("pk")).values("count")
        changesets = super().get_queryset(request)
        return changesets.annotate(undone=Subquery(undoing), record_count=Subquery(records))

    @admin.display(description="No.", ordering="pk")
    def number(self, changeset: Changeset) -> int:
        return changeset.pk

    @admin.display(description="What")
    def what(self, changeset: Changeset) -> str:
        return changeset.title or changeset.get_source_display()

    @admin.display(description="Articles")
    def articles(self, changeset: Any) -> str:
        counts = [
            ("good", changeset.created, "added"),
            ("info", changeset.updated, "changed"),
            ("bad", changeset.removed, "removed"),
        ]
        badges = [(tone, f"{count:,} {verb}") for tone, count, verb in counts if count]
        badges += [("warn", "Undone")] if changeset.undone else []
        return format_html_join(" ", '<span class="hub-badge {}">{}</span>', badges)

    @admin.display(description="Reference data")
    def records(self, changeset: Any) -> str:
        count = changeset.record_count or len(changeset.created_reference)
        return f"{count:,} record{pluralize(count)}" if count else ""

    def page_context(self, request: HttpRequest, changeset: Changeset) -> dict[str, Any]:
        earlier = Revision.objects.filter(code=OuterRef("code"), version=OuterRef("version") - 1)
        revisions = changeset.revisions.filter(number__gt=number_in(request.GET.get("after")))
        with_earlier = revisions.annotate(earlier=Subquery(earlier.values("number")))
        found = list(with_earlier.order_by("number")[: PAGE_SIZE + 1])
        before = Revision.objects.in_bulk([each.earlier for each in found if each.earlier])
        history = History(current_reference())
        # The pages of articles after the first do not repeat the reference data.
        later = changeset.reference_revisions.filter(pk__gt=number_in(request.GET.get("record")))
        records = [] if "after" in request.GET else list(later.order_by("pk")[: PAGE_SIZE + 1])
        found = [] if "record" in request.GET else found
        return {
            "records": shown_changes(map(RecordChange.of, records[:PAGE_SIZE])),
            "next_record": records[PAGE_SIZE - 1].pk if len(records) > PAGE_SIZE else None,
            "changeset": changeset,
            "counts": self.articles(changeset),
            "changes": [
                (each, revision_rows(before.get(each.earlier), each, history))
                for each in found[:PAGE_SIZE]
            ],
            "next": found[PAGE_SIZE - 1].number if len(found) > PAGE_SIZE else None,
            "list_url": url_with_filter({"changeset": changeset.pk}),
            "created_reference": [Ref(*ref) for ref in changeset.created_reference],
        }


@page("catalog/changeset/<int:pk>/undo/", "catalog_changeset_undo")
class Undo(AdminPage):
    """A small changeset is rehearsed in this page, and a large one by a job."""

    permission_required = ("catalog.change_changeset", "catalog.publish_article")
    template_name = "admin/catalog/changeset/undo.html"
    title = "Undo"

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_to(self.changeset)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.changeset = get_object_or_404(Changeset, pk=kwargs["pk"])
        size = size_of(self.changeset)
        context = {"changeset": self.changeset, "size": size}
        if size > INLINE_LIMIT:
            return super().get(request, **context, is_large=True)
        outcomes: list[Outcome] = []
        try:
            report = self.undo(dry_run=True, observer=outcomes.extend)
        except HubError as error:
            return super().get(request, **context, error=str(error))
        reference = current_reference()
        undone = with_meanings(reference, ((c.ref, c.after) for c in report.changed_reference))
        # An article that cannot follow its attribute holds back all the others.
        is_written = report.created or report.updated or report.removed
        changes = [each for each in outcomes if each.is_change and is_written]
        return super().get(
            request,
            **context,
            **report_context(report.as_json()) | {"of_records": not self.changeset.has_articles},
            records=shown_changes(report.changed_reference[:PAGE_SIZE]),
            record_count=len(report.changed_reference),
            has_conflicts=any(error.reason == "conflict" for error in report.errors),
            change_count=len(changes),
            changes=[
                (each, diff_rows(each.before, each.after, undone, reference))
                for each in changes[:PAGE_SIZE]
            ],
        )

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        self.changeset = get_object_or_404(Changeset, pk=pk)
        force = "force" in request.POST
        if size_of(self.changeset) > INLINE_LIMIT:
            return redirect(url_of(self.enqueue(force=force, dry_run="preview" in request.POST)))
        try:
            report = self.undo(force=force)
        except HubError as error:
            messages.error(request, str(error))
            return redirect(url_of(self.changeset))
        if report.failed:
            named = dict.fromkeys(error.code or error.message for error in report.errors)
            codes = ", ".join(list(named)[:10]).rstrip(".")
            messages.warning(request, f"{report.failed:,} could not be undone: {codes}.")
        for warning in report.warnings[:SHOWN_WARNINGS]:
            messages.warning(request, warning.message)
        if report.changeset is None:
            messages.info(request, "Nothing has been changed.")
            return redirect(url_of(self.changeset))
        messages.success(request, f"{self.changeset} has been undone. This can be undone too.")
        return redirect(url_of(Changeset(pk=report.changeset)))

    def undo(self, **options: Any) -> UndoReport:
        actor, rights = self.request.user.get_username(), Rights.of(self.request.user)
        return undo(self.changeset, actor, guard=rights.guard, permits=rights.permits, **options)

    def enqueue(self, **options: bool) -> Job:
        user, pk = self.request.user, self.changeset.pk
        title = f"{'Preview the undo of' if options['dry_run'] else 'Undo'} changeset {pk}"
        arguments = {"changeset": pk, "rights": Rights.of(user).as_json(), **options}
        return jobs.enqueue("undo", title, arguments, actor=user.get_username(), lock=f"undo:{pk}")
