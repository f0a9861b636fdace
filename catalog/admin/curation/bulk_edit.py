"""The bulk edit page: choose a change, see it on the first articles, and start the job."""

import hashlib
from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from catalog.admin.curation.bulk_forms import FORMS
from catalog.admin.extensions import ListAction, add_action
from catalog.admin.pages import AdminPage, Crumb, list_crumb, page, url_of
from catalog.admin.reports import report_context
from catalog.admin.specs import described, filter_of, url_with_filter
from catalog.admin.wording import DiffRow, diff_rows
from catalog.curation.bulk import BulkEdit
from catalog.curation.jobs import start_bulk_edit
from catalog.curation.repricing import with_predecessors
from catalog.documents.inheritance import inherit
from catalog.documents.values import in_language
from catalog.models import Article
from catalog.problems import HubError
from catalog.querying.filters import select_articles
from catalog.reading import parents_of
from catalog.reference.snapshot import current_reference
from catalog.rights import Rights
from catalog.writing import Outcome, Report

SHOWN_CHANGES = 25
_EDITORS = ("catalog.change_article", "catalog.change_rate")

add_action(ListAction("Bulk edit", "edit_note", "admin:catalog_article_bulk_edit", _EDITORS))


@page("catalog/article/bulk-edit/", "catalog_article_bulk_edit")
class BulkEditPage(AdminPage):
    template_name = "admin/catalog/curation/bulk_edit.html"
    title = "Bulk edit"

    def has_permission(self) -> bool:
        return Rights.of(self.request.user).can_edit

    def get_crumbs(self) -> list[Crumb]:
        return [list_crumb(Article)]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            self.spec = filter_of(request)
        except HubError as error:
            messages.error(request, str(error))
            return redirect("admin:catalog_article_changelist")
        allowed = {
            key: form for key, form in FORMS.items() if request.user.has_perm(form.permission)
        }
        tab = request.GET.get("change", next(iter(allowed)))
        if tab not in allowed:
            raise PermissionDenied
        self.reference, self.rights = current_reference(), Rights.of(request.user)
        data = request.POST if request.method == "POST" else None
        self.form = allowed[tab](data, self.reference, request.GET.get("target", ""))
        self.count = select_articles(self.spec).count()
        context = self.frame(tab, allowed)
        if self.form.fields and self.form.is_valid():
            edit = self.form.edit(self.spec)
            # What is applied is what was previewed, for as many articles as were then selected.
            digest = hashlib.sha256(repr((edit, self.count)).encode()).hexdigest()
            if request.POST.get("apply") == digest:
                actor = request.user.get_username()
                return redirect(
                    url_of(start_bulk_edit(edit, self.form.title(), actor, self.rights))
                )
            context |= self.preview(edit) | {"digest": digest, "outdated": "apply" in request.POST}
        return super().get(request, **context)

    post = get

    def frame(self, tab: str, allowed: dict[str, Any]) -> dict[str, Any]:
        here = url_with_filter(self.spec, "admin:catalog_article_bulk_edit")
        chooser = forms.Form(initial={"target": self.form.target})
        if field := self.form.chooser():
            field.width = "wide"  # type: ignore[attr-defined]
            chooser.fields["target"] = field
        return {
            "count": self.count,
            "selection": described(self.spec, self.reference),
            "list_url": url_with_filter(self.spec),
            "tab": tab,
            "tabs": [(key, form.label, f"{here}&change={key}") for key, form in allowed.items()],
            "chooser": chooser,
            "form": self.form,
            "needs_review": self.rights.needs_review,
        }

    def preview(self, edit: BulkEdit) -> dict[str, Any]:
        outcomes, report = edit.preview(self.rights), Report()
        for outcome in outcomes:
            report.count(outcome)
        reasons = {error.message for error in report.errors}
        if report.failed == len(outcomes) and len(reasons) == 1:
            self.form.add_error("value" if "value" in self.form.fields else None, reasons.pop())
            return {}
        changed = [each for each in outcomes if each.is_change]
        return {
            "findings": report_context(report.as_json())["findings"],
            "report": report,
            "previewed": len(outcomes),
            "change": self.form.title(),
            "changes": list(self.changes(changed[:SHOWN_CHANGES])),
            "can_apply": bool(changed) or len(outcomes) < self.count,
        }

    def changes(self, outcomes: list[Outcome]) -> Iterator[tuple[str, str, list[DiffRow]]]:
        """With what a variant inherits, and a new rate beside the one that it takes over from."""
        pairs = [(each.before, each.after) for each in outcomes if each.before and each.after]
        parents = parents_of([document for pair in pairs for document in pair])
        for pair in pairs:
            before, after = (inherit(each, parents.get(each.get("parent", ""))) for each in pair)
            rows = diff_rows(with_predecessors(before, after), after, self.reference)
            yield after["code"], in_language(after.get("name")), rows
