"""Attributes with their groups and options, and the changes that their values must follow."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from unfold.admin import TabularInline

from catalog import jobs
from catalog.admin.access import origin_for
from catalog.admin.extensions import Spec
from catalog.admin.fields import ChoiceField, CodeField
from catalog.admin.pages import AdminPage, Crumb, crumbs_to, page, url_of
from catalog.admin.reference.base import MeaningForm, ReferenceAdmin, TranslatedForms, register
from catalog.admin.reports import report_context
from catalog.documents.attributes import CHOICE_TYPES, AttributeType
from catalog.long_edits import rewrite_attribute
from catalog.models import Attribute, AttributeGroup, AttributeOption
from catalog.problems import HubError
from catalog.reference.snapshot import current_reference

# Up to this many values are rewritten while the person waits.
INLINE_LIMIT = 2000


@register(AttributeGroup, "folder", 30)
class AttributeGroupAdmin(ReferenceAdmin):
    fields = ["code", "name", "position"]
    list_display = ["title", "code", "position"]


@register(AttributeOption, "checklist", 35)
class OptionAdmin(ReferenceAdmin):
    """The options of all attributes together, for finding, importing and exporting them."""

    fields = ["attribute", "code", "name", "position"]
    list_display = ["title", "code", "attribute", "articles"]
    list_select_related = ["attribute"]
    autocomplete_fields = ["attribute"]
    ordering = ["attribute", "position", "code"]

    def articles_filter(self, row: AttributeOption) -> Spec:
        return {f"attributes.{row.attribute.code}": [row.code]}


class OptionForm(forms.ModelForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk and "code" in self.fields:
            self.fields["code"].disabled = True


class OptionInline(TranslatedForms, TabularInline):
    model = AttributeOption
    form = OptionForm
    fields = ["code", "name", "position"]
    extra = 0
    per_page = 50
    hide_title = True
    # An option goes by being merged, which settles what becomes of its articles.
    can_delete = False


@register(Attribute, "tune", 30, "Catalogue")
class AttributeAdmin(ReferenceAdmin):
    form = MeaningForm
    fields = ["code", "name", "type", "unit", "relabel", "field", "group", "position", "importance"]
    list_display = ["title", "code", "type", "unit", "group", "importance", "articles"]
    list_filter = ["type", "group"]
    list_select_related = ["group"]
    change_form_outer_before_template = "admin/catalog/attribute/buttons.html"

    def articles_filter(self, row: Attribute) -> Spec:
        return {f"attributes.{row.code}": {"empty": False}}

    def get_inlines(self, request: HttpRequest, obj: Attribute | None) -> list[Any]:
        return [OptionInline] if obj is None or obj.type in CHOICE_TYPES else []

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        has_values = obj is not None and obj.values.exists()
        return [*super().get_readonly_fields(request, obj), *(["type"] if has_values else [])]


class Rewrite(AdminPage):
    """Previews and makes a change that rewrites every value of an attribute."""

    permission_required = (
        "catalog.change_attribute",
        "catalog.change_article",
        "catalog.publish_article",
    )
    template_name = "admin/catalog/attribute/rewrite.html"

    def form_fields(self) -> dict[str, forms.Field]:
        raise NotImplementedError

    def get_crumbs(self) -> list[Crumb]:
        return crumbs_to(self.attribute)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.post(request, kwargs["pk"])

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        self.attribute = get_object_or_404(Attribute, pk=pk)
        form = forms.Form(request.POST or None)
        form.fields.update(self.form_fields())
        if not form.is_valid():
            return super().get(request, form=form)
        dry_run = "apply" not in request.POST
        change = {**form.cleaned_data, "attribute": self.attribute.code, "dry_run": dry_run}
        origin = origin_for(request, f"{self.title}: {self.attribute}")
        if self.attribute.values.all()[INLINE_LIMIT:].exists():
            title = f"Preview: {origin.title}" if dry_run else origin.title
            return redirect(
                url_of(jobs.enqueue("rewrite_attribute", title, change, actor=origin.actor))
            )
        try:
            report = rewrite_attribute(change, origin)
        except HubError as error:
            form.add_error(None, str(error))
            return super().get(request, form=form)
        if dry_run or report.failed:
            return super().get(request, form=form, **report_context(report.as_json()))
        messages.success(request, f"Done. Articles changed: {report.updated:,}.")
        return redirect(url_of(self.attribute))


@page("catalog/attribute/<int:pk>/convert/", "catalog_attribute_convert")
class Convert(Rewrite):
    title = "Change the type"
    extra_context = {"help": "Every value is converted. If one cannot be, nothing changes."}

    def form_fields(self) -> dict[str, forms.Field]:
        unfit = (self.attribute.type, AttributeType.REFERENCE)
        choices = [choice for choice in AttributeType.choices if choice[0] not in unfit]
        label = f"From {self.attribute.get_type_display().lower()} to"
        return {"type": ChoiceField(choices, label=label, required=True)}


@page("catalog/attribute/<int:pk>/merge-option/", "catalog_attribute_merge_option")
class MergeOption(Rewrite):
    title = "Merge or remove an option"
    extra_context = {"help": "The option is deleted, and its articles get the other one, or none."}

    def form_fields(self) -> dict[str, forms.Field]:
        options = ("option", current_reference(), self.attribute.code)
        return {
            "option": CodeField(*options, required=True),
            "into": CodeField(*options, label="Merge it into", help_text="Empty removes it."),
        }
