"""All code mappings as a list, with Import and Export."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from import_export import fields, resources, widgets
from import_export.admin import ImportExportMixin
from unfold.admin import ModelAdmin
from unfold.contrib.import_export.forms import ExportForm, ImportForm

from catalog.admin.formats import FORMATS
from catalog.files.cells.escaping import is_escaped
from connectors.core.models import CodeMapping, Connection


class CodeMappingResource(resources.ModelResource):
    connection = fields.Field(
        "connection", "connection", widgets.ForeignKeyWidget(Connection, "name")
    )

    class Meta:
        model = CodeMapping
        fields = ("connection", "kind", "code", "remote_code")
        import_id_fields = ("connection", "kind", "code")
        clean_model_instances = True
        skip_unchanged = True
        use_transactions = True

    def before_import_row(self, row: Any, **kwargs: Any) -> None:
        for column, cell in row.items():
            text = "" if cell is None else str(cell).strip()
            row[column] = text[1:] if is_escaped(text) else text
        if "\x00" in "".join(row.values()):
            raise ValidationError("A cell holds a NUL character.")
        if not Connection.objects.filter(name=row.get("connection")).exists():
            raise ValidationError({"connection": "There is no connection of this name."})


@admin.register(CodeMapping)
class CodeMappingAdmin(ImportExportMixin, ModelAdmin):
    resource_classes = [CodeMappingResource]
    formats = FORMATS
    import_form_class = ImportForm
    export_form_class = ExportForm
    list_display = ["code", "remote_code", "kind", "connection"]
    list_filter = ["connection", "kind"]
    search_fields = ["code", "remote_code"]

    def has_import_permission(self, request: HttpRequest) -> bool:
        return bool(self.has_add_permission(request) and self.has_change_permission(request))

    def has_export_permission(self, request: HttpRequest) -> bool:
        return bool(self.has_view_permission(request))
