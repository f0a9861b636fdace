"""Import and Export of reference data: a row an entry, links by code, a column a language."""

from functools import cache
from io import BytesIO
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from import_export import fields, resources, widgets
from import_export.formats import base_formats

from catalog.documents import values
from catalog.files.cells.escaping import CLEAR, unescaped
from catalog.files.reference.dumping import in_tree_order
from catalog.files.reference.headers import RecordColumn, record_columns
from catalog.files.writers import write_csv, write_workbook
from catalog.models import Category
from catalog.problems import shown
from catalog.reference.snapshot import KIND_OF, current_reference
from catalog.writing.rescoring import requirements_may_have_changed


class Csv(base_formats.CSV):
    def export_data(self, dataset: Any, **kwargs: Any) -> bytes:
        write_csv(file := BytesIO(), dataset.headers, iter(dataset))
        return file.getvalue()


class Workbook(base_formats.XLSX):
    def export_data(self, dataset: Any, **kwargs: Any) -> bytes:
        write_workbook(file := BytesIO(), dataset.headers, iter(dataset))
        return file.getvalue()


# The hub's own writers keep any text from running as a formula; the library's cover only `=`.
FORMATS = [Csv, Workbook]


class Translation(fields.Field):
    """One language of a translated field."""

    def __init__(self, column: RecordColumn) -> None:
        super().__init__(column.field, column.header, widgets.CharWidget())
        self.language = column.language

    def get_value(self, instance: Any) -> str:
        return str(getattr(instance, self.attribute).get(self.language, ""))

    def save(self, instance: Any, row: Any, is_m2m: bool = False, **kwargs: Any) -> None:
        texts = getattr(instance, self.attribute) | {self.language: self.clean(row, **kwargs)}
        setattr(instance, self.attribute, values.translated(texts))


class ByCode(widgets.ForeignKeyWidget):
    def __init__(self, model: Any) -> None:
        super().__init__(model, "code")

    def get_queryset(self, value: Any, row: Any, *args: Any, **kwargs: Any) -> Any:
        rows = super().get_queryset(value, row, *args, **kwargs)
        return rows.filter(tree__code=row.get("tree")) if self.model is Category else rows

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> Any:
        try:
            return super().clean(value, row, **kwargs)
        except self.model.DoesNotExist:
            noun = self.model._meta.verbose_name
            raise ValueError(f"There is no {noun} {shown(value)}. Add it first.") from None


class Codes(widgets.Widget):
    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> list[str]:
        return value.replace(",", " ").split()

    def render(self, value: Any, obj: Any = None, **kwargs: Any) -> str:
        return ", ".join(value)


class Plain(widgets.Widget):
    """Leaves the text to the model's own field, which says what is wrong with it."""

    def __init__(self, field: Any) -> None:
        super().__init__()
        self.field = field

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> Any:
        if not value:
            return self.field.get_default()
        if isinstance(self.field, models.BooleanField):
            value = {"yes": "True", "no": "False"}.get(value.lower(), value.title())
        try:
            return self.field.to_python(value)
        except ValidationError as error:
            raise ValueError(error.messages[0]) from None

    def render(self, value: Any, obj: Any = None, **kwargs: Any) -> str:
        return ("no", "yes")[value] if isinstance(value, bool) else str(value)


class ReferenceResource(resources.ModelResource):
    """As in an article file, a blank cell keeps the stored value, and `<clear>` clears it."""

    class Meta:
        clean_model_instances = True
        skip_unchanged = True
        use_transactions = True

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        model, languages = self._meta.model, current_reference().languages
        self.fields = {
            column.header: _field(model, column)
            for column in record_columns(KIND_OF[model], languages)
            if column.field != "metadata"
        }

    def get_import_id_fields(self) -> list[str]:
        return list(self._meta.model.identity)

    def get_import_order(self) -> list[str]:
        return list(self.fields)

    get_export_order = get_import_order

    def filter_export(self, queryset: Any, **kwargs: Any) -> Any:
        links = [field.name for field in queryset.model._meta.fields if field.is_relation]
        rows = queryset.select_related(*links)
        return in_tree_order(rows, current_reference()) if queryset.model is Category else rows

    def before_import_row(self, row: Any, **kwargs: Any) -> None:
        for column, cell in list(row.items()):
            try:
                text = values.text("" if cell is None else str(cell))
            except ValueError as error:
                raise ValidationError({column: str(error)}) from None
            row[column] = unescaped(text)
            if column in self._meta.model.identity and not text:
                raise ValidationError({column: "This cell must not be blank."})
            if text == CLEAR:
                row[column] = ""
            elif not text:
                del row[column]

    def get_instance(self, instance_loader: Any, row: Any) -> Any:
        try:
            return super().get_instance(instance_loader, row)
        except ValueError as error:
            raise ValidationError(str(error)) from None

    def after_import(self, dataset: Any, result: Any, **kwargs: Any) -> None:
        if not kwargs.get("dry_run"):
            requirements_may_have_changed()


def _field(model: Any, column: RecordColumn) -> fields.Field:
    if column.language:
        return Translation(column)
    field = model._meta.get_field(column.field)
    widget: Any = Codes() if isinstance(field, models.JSONField) else Plain(field)
    return fields.Field(
        field.name, field.name, ByCode(field.related_model) if field.is_relation else widget
    )


@cache
def resource_for(model: Any) -> Any:
    meta = type("Meta", (), {"model": model, "name": model._meta.verbose_name_plural})
    return type(f"{model.__name__}Resource", (ReferenceResource,), {"Meta": meta})
