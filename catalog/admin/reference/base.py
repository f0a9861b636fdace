"""What the admins of all reference data share."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from django.contrib import admin
from django.db import models, transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html, format_html_join
from django.utils.text import capfirst
from import_export.admin import ImportExportMixin
from unfold.admin import ModelAdmin
from unfold.contrib.import_export.forms import ExportForm, ImportForm

from catalog.admin import fields
from catalog.admin.extensions import Spec
from catalog.admin.navigation import MenuEntry, Section, add_to_menu
from catalog.admin.reference.resources import FORMATS, resource_for
from catalog.admin.specs import url_with_filter
from catalog.documents.values import fold
from catalog.models.fields import TranslatedField
from catalog.models.lists import language_name
from catalog.problems import Refused
from catalog.reference.snapshot import current_reference
from catalog.reference.uses import delete_unused
from catalog.writing.rescoring import requirements_may_have_changed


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


class ReferenceAdmin(TranslatedForms, ImportExportMixin, ModelAdmin):
    fields = ["code", "name"]
    list_display = ["title", "code", "articles"]
    search_fields = ["code"]
    list_per_page = 50
    warn_unsaved_form = True
    import_form_class = ImportForm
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

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        """Done here, as neither database finds accented text inside JSON by itself."""
        if wanted := fold(search_term).split():
            texts = ((row.pk, fold(f"{row.code} {getattr(row, 'name', row)}")) for row in queryset)
            found = [pk for pk, text in texts if all(word in text for word in wanted)]
            queryset = queryset.filter(pk__in=found)
        return queryset, False

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        transaction.on_commit(requirements_may_have_changed)

    def get_deleted_objects(self, objs: Iterable[Any], request: HttpRequest) -> Any:
        """A rehearsal. Django's own would load and list each article that is in the way."""
        rows, in_the_way = list(objs), []
        with transaction.atomic():
            for row in rows:
                try:
                    delete_unused(row)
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
        for row in queryset:
            delete_unused(row)
        transaction.on_commit(requirements_may_have_changed)

    def get_resource_classes(self, request: HttpRequest) -> list[Any]:
        return [resource_for(self.model)]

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
