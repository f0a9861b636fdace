"""Generating an article's variants from its axes."""

from itertools import product
from math import prod
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.defaultfilters import pluralize

from catalog.admin.access import origin_for
from catalog.admin.fields import CodesField, LinesField, TextField
from catalog.admin.pages import AdminPage, Crumb, crumbs_to, page, url_of
from catalog.admin.wording import value_text
from catalog.documents.attributes import CHOICE_TYPES, CLEANERS
from catalog.documents.schema import Values
from catalog.models import Article
from catalog.models.fields import cleaned
from catalog.reading import stored_articles
from catalog.reference.snapshot import current_reference
from catalog.rights import Rights
from catalog.writing import Entry, Mode, Outcome, WriteOptions, write_articles

MAX_VARIANTS = 500


class AxesForm(forms.Form):
    def __init__(self, data: Any, parent: Article) -> None:
        super().__init__(data)
        self.parent, self.reference = parent, current_reference()
        codes = parent.document.get("variant_axes", ())
        self.axes = {f"axis.{code}": self.reference.attributes[code] for code in codes}
        for name, axis in self.axes.items():
            field: Any = (
                CodesField("option", self.reference, axis.code)
                if axis.type in CHOICE_TYPES
                else LinesField(help_text="One value a line.")
            )
            field.label, field.required, field.width = str(axis), True, "wide"
            self.fields[name] = field
        self.fields["prefix"] = TextField(
            label="Codes start with",
            initial=f"{parent.code}-",
            help_text="The values follow, joined by hyphens.",
        )

    def clean(self) -> None:
        if prod(len(self.cleaned_data.get(name, ())) for name in self.axes) > MAX_VARIANTS:
            self.add_error(None, f"That makes over {MAX_VARIANTS} variants. Choose fewer values.")
        for name, axis in self.axes.items():
            try:
                typed = self.cleaned_data.get(name, ())
                self.cleaned_data[name] = {
                    text: cleaned(CLEANERS[axis.type], text) for text in typed
                }
            except forms.ValidationError as error:
                self.add_error(name, error)

    def new_variants(self) -> list[Values]:
        """Each combination that no variant has yet."""
        codes = [axis.code for axis in self.axes.values()]
        taken = [
            [each.document.get("attributes", {}).get(code) for code in codes]
            for each in stored_articles(self.parent.variants.all()).values()
        ]
        return [
            {
                "code": self.cleaned_data["prefix"] + "-".join(text for text, _ in chosen),
                "parent": self.parent.code,
                "attributes": dict(zip(codes, place, strict=True)),
            }
            for chosen in product(*(self.cleaned_data[name].items() for name in self.axes))
            if (place := [value for _, value in chosen]) not in taken
        ]


@page("catalog/article/<int:pk>/variants/", "catalog_article_variants")
class Generate(AdminPage):
    permission_required = "catalog.add_article"
    template_name = "admin/catalog/article/generate.html"
    title = "Generate variants"

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_to(self.parent)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.parent = get_object_or_404(Article, pk=kwargs["pk"])
        return super().get(request, form=AxesForm(None, self.parent))

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        self.parent = get_object_or_404(Article, pk=pk)
        form = AxesForm(request.POST, self.parent)
        if not (form.axes and form.is_valid()):
            return super().get(request, form=form)
        variants, creating = form.new_variants(), "create" in request.POST
        outcomes: list[Outcome] = []
        mode = Rights.of(request.user).guard(Mode.REPLACE)
        report = write_articles(
            [Entry(variant, version=0) for variant in variants],
            origin_for(request, f"Generate variants of {self.parent.code}"),
            WriteOptions(mode, on_error="file", dry_run=not creating),
            observer=outcomes.extend,
        )
        if creating and (count := report.created + report.proposed):
            done = "added" if report.created else "sent for review"
            messages.success(request, f"{count} variant{pluralize(count)} {done}.")
            return redirect(f"{url_of(self.parent)}#variants")
        problems = {
            each.code: "Another article has this code."
            if problem.reason == "stale"
            else problem.message
            for each in outcomes
            for problem in each.errors
        }
        planned = [
            {
                "code": variant["code"],
                "problem": problems.get(variant["code"]),
                "values": [
                    value_text(("attributes", code), value, form.reference)
                    for code, value in variant["attributes"].items()
                ],
            }
            for variant in variants
        ]
        return super().get(
            request, form=form, planned=planned, previewed=True, failed=report.failed
        )
