"""The export page: the articles of a filter, a section of them, or an empty template."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from catalog import jobs
from catalog.admin.fields import CodeField
from catalog.admin.files.targets import Targets
from catalog.admin.pages import AdminPage, Crumb, list_crumb, url_of
from catalog.admin.specs import described, filter_of, url_with_filter
from catalog.documents import values
from catalog.documents.schema import MAIN_TREE
from catalog.files.exporting import ExportOptions
from catalog.files.jobs import enqueue_export
from catalog.files.layout import exportable
from catalog.files.options import ARTICLES
from catalog.models import Article
from catalog.problems import HubError
from catalog.querying.filters import select_articles

# This many articles are exported while the person waits, rather than by a worker.
QUICK_ARTICLES = 1000


class ExportForm(forms.Form):
    format = forms.ChoiceField(
        choices=[("xlsx", "Excel workbook"), ("csv", "CSV"), ("jsonl", "JSON Lines")]
    )
    what = forms.ChoiceField(
        label="A row for each",
        choices=[(ARTICLES, "Article"), ("logistics-units", "Logistics unit"), ("rates", "Rate")],
    )

    def __init__(self, data: Any) -> None:
        super().__init__(data, label_suffix="")
        self.targets = Targets()
        self.fields["template"] = CodeField(
            "category",
            self.targets.reference,
            owner=MAIN_TREE,
            label="Or an empty template for",
            help_text="The columns that this category asks for, to send to a supplier.",
        )
        columns = self.targets.field(
            "Columns", multiple=True, help_text="Leave it empty for every column that has a value."
        )
        columns.width = "full"
        self.fields["columns"] = columns

    def clean_columns(self) -> list[str]:
        try:
            columns = [values.code(column) for column in self.cleaned_data["columns"] or ()]
            for column in columns:
                exportable(column, self.targets.reference)
        except (HubError, ValueError) as error:
            raise forms.ValidationError(str(error)) from None
        if columns and self.cleaned_data.get("what") != ARTICLES:
            raise forms.ValidationError("Columns can be chosen with a row for each article.")
        return columns


class Export(AdminPage):
    permission_required = "catalog.view_article"
    template_name = "admin/catalog/files/export.html"
    title = "Export"

    def get_crumbs(self) -> list[Crumb]:
        return [list_crumb(Article)]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            spec = filter_of(request)
        except HubError as error:
            messages.error(request, str(error))
            return redirect("admin:catalog_article_changelist")
        count = select_articles(spec).count()
        form = ExportForm(request.POST if request.method == "POST" else None)
        if form.is_valid():
            try:
                given = {**form.cleaned_data, "template": form.cleaned_data["template"] or ""}
                options = ExportOptions(filter=spec, **given)
            except HubError as error:
                form.add_error("format", str(error))
            else:
                job = enqueue_export(options, request.user.get_username())
                if options.template or count <= QUICK_ARTICLES:
                    jobs.run(job.pk)
                return redirect(url_of(job))
        selection = described(spec, form.targets.reference)
        return super().get(
            request, form=form, count=count, selection=selection, list_url=url_with_filter(spec)
        )

    post = get
