"""What the admins of all reference data share."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import models, transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import redirect
from django.utils.html import format_html, format_html_join
from django.utils.text import capfirst
from import_export.admin import ImportExportMixin
from tablib import Dataset
from unfold.admin import ModelAdmin
from unfold.contrib.import_export.forms import ExportForm
from unfold.widgets import UnfoldBooleanWidget

from catalog.admin import fields
from catalog.admin.access import origin_for
from catalog.admin.extensions import Spec
from catalog.admin.formats import FORMATS
from catalog.admin.navigation import MenuEntry, Section, add_to_menu
from catalog.admin.reference.importing import Confirm, Upload
from catalog.admin.specs import url_with_filter
from catalog.documents.values import fold
from catalog.files.reference.dumping import dump_records
from catalog.models import CatalogState
from catalog.models.fields import TranslatedField
from catalog.models.lists import language_name
from catalog.problems import HubError, Refused
from catalog.reference.meanings import MEANING, RELABEL, check_meaning
from catalog.reference.mentions import Mentions
from catalog.reference.snapshot import KIND_OF, current_reference, described, ref_of
from catalog.reference.uses import delete_unused
from catalog.writing.reference_changes import changing_records


class TranslatedForms:
    """For an admin or an inline: translated text is shown by language, never as JSON."""

    model: Any
    has_change_permission: Any

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if not isinstance(db_field, TranslatedField):
            return super().formfield_for_dbfield(db_field, request, **kwargs)  # type: ignore[misc]
        return fields.TranslatedField(
            current_reference().languages,
            long=db_field.name.endswith("description"),
            label=capfirst(db_field.verbose_name),
        )

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        shown = self._for_reading(request, obj)
        return [shown.get(name, name) for name in super().get_fields(request, obj)]  # type: ignore[misc]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        given = super().get_readonly_fields(request, obj)  # type: ignore[misc]
        return [*given, *self._for_reading(request, obj).values()]

    def _for_reading(self, request: HttpRequest, obj: Any) -> dict[str, Any]:
        if obj is None or self.has_change_permission(request, obj):
            return {}
        held_as_json = (f for f in self.model._meta.fields if isinstance(f, models.JSONField))
        return {field.name: _as_text(field) for field in held_as_json}


@cache
def _as_text(field: Any) -> Callable[[Any], str]:
    @admin.display(description=field.verbose_name)
    def text(row: Any) -> str:
        value = getattr(row, field.name)
        if isinstance(value, list):
            return ", ".join(value)
        lines = ((language_name(tag), words) for tag, words in value.items())
        return format_html_join("", '<div><span class="hub-muted">{}:</span> {}</div>', lines)

    return text


class MeaningForm(forms.ModelForm):
    """For a record whose unit or currency says what the articles' numbers mean."""

    relabel = forms.BooleanField(
        label="Only the label was wrong",
        required=False,
        widget=UnfoldBooleanWidget,
        help_text="Keep the stored numbers as they are under the new unit or currency.",
    )

    def clean(self) -> dict[str, Any]:
        super().clean()
        given, stored = self.cleaned_data, self.instance
        name = MEANING[KIND_OF[type(stored)]][-1]
        if stored.pk and name in given and not given.get(RELABEL):
            try:
                check_meaning(stored, given[name], f"tick “{self.fields[RELABEL].label}”")
            except Refused as refusal:
                self.add_error(name, str(refusal))
        return given


class ReferenceAdmin(TranslatedForms, ImportExportMixin, ModelAdmin):
    fields = ["code", "name"]
    list_display = ["title", "code", "articles"]
    search_fields = ["code"]
    list_per_page = 50
    warn_unsaved_form = True
    export_form_class = ExportForm
    formats = FORMATS

    def articles_filter(self, row: Any) -> Spec:
        """Selects the articles that use the row."""
        raise NotImplementedError

    @admin.display(description="Name")
    def title(self, row: Any) -> str:
        return str(row)

    @admin.display(description="Articles")
    def articles(self, row: Any) -> str:
        url = url_with_filter(self.articles_filter(row))
        return format_html('<a class="hub-link" href="{}">Show articles</a>', url)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return [*super().get_readonly_fields(request, obj), *(obj.identity if obj else ())]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        is_editing = obj is not None and self.has_change_permission(request, obj)
        return [name for name in super().get_fields(request, obj) if is_editing or name != RELABEL]

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        """Done here, as neither database finds accented text inside JSON by itself."""
        if wanted := fold(search_term).split():
            texts = ((row.pk, fold(f"{row.code} {getattr(row, 'name', row)}")) for row in queryset)
            found = [pk for pk, text in texts if all(word in text for word in wanted)]
            queryset = queryset.filter(pk__in=found)
        return queryset, False

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if request.method != "POST":
            return super().changeform_view(request, *args, **kwargs)
        try:
            with transaction.atomic():
                # Before the form is checked, so that what it finds still holds when it is saved.
                CatalogState.lock()
                return super().changeform_view(request, *args, **kwargs)
        except HubError as error:
            messages.error(request, str(error))
            return redirect(request.get_full_path())

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        """Left to `save_related`, so that a row and its inlines make one changeset."""

    def save_record(self, obj: Any, form: Any) -> None:
        obj.save()

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        ref = ref_of(form.instance)
        title = f"{'Edit' if change else 'Add'} the {described(ref)}"
        with changing_records(origin_for(request, title)) as write:
            if form.cleaned_data.get(RELABEL):
                write.relabelled.add(ref)
            self.save_record(form.instance, form)
            super().save_related(request, form, formsets, change)
        if count := write.articles.updated:
            messages.info(request, f"Articles whose value was converted: {count:,}.")

    def get_deleted_objects(self, objs: Iterable[Any], request: HttpRequest) -> Any:
        """A rehearsal. Django's own would load and list each article that is in the way."""
        rows, in_the_way, mentions = list(objs), [], Mentions()
        with transaction.atomic():
            for row in rows:
                try:
                    delete_unused(row, mentions)
                except Refused as refusal:
                    in_the_way.append(str(refusal))
            transaction.set_rollback(True)
        return (
            [str(row) for row in rows],
            {self.opts.verbose_name_plural: len(rows)},
            set(),
            in_the_way,
        )

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        self.delete_queryset(request, [obj])

    def delete_queryset(self, request: HttpRequest, queryset: Iterable[Any]) -> None:
        rows, mentions = list(queryset), Mentions()
        many = f"{len(rows):,} {self.opts.verbose_name_plural}"
        title = f"Delete the {described(ref_of(rows[0]))}" if len(rows) == 1 else f"Delete {many}"
        with changing_records(origin_for(request, title)):
            for row in rows:
                delete_unused(row, mentions)

    def import_action(self, request: HttpRequest) -> Any:
        return Upload.as_view(kind=KIND_OF[self.model])(request)

    def process_import(self, request: HttpRequest) -> Any:
        return Confirm.as_view(kind=KIND_OF[self.model])(request)

    def get_data_for_export(self, request: HttpRequest, queryset: Any, **kwargs: Any) -> Dataset:
        headers, rows = dump_records(
            KIND_OF[self.model], set(queryset.values_list("pk", flat=True))
        )
        return Dataset(*rows, headers=headers)

    def has_import_permission(self, request: HttpRequest) -> bool:
        return bool(self.has_add_permission(request) and self.has_change_permission(request))

    def has_export_permission(self, request: HttpRequest) -> bool:
        return bool(self.has_view_permission(request))


def register(
    model: Any, icon: str, order: int, section: Section = "Reference data"
) -> Callable[[Any], Any]:
    """As `admin.register`, with an entry in the menu."""
    name, title = model._meta.model_name, capfirst(model._meta.verbose_name_plural)
    url_name = f"admin:catalog_{name}_changelist"
    add_to_menu(MenuEntry(section, title, icon, url_name, f"catalog.view_{name}", order))
    return admin.register(model)
