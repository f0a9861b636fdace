"""Saved import profiles. The wizard makes and changes them; here they are seen and managed."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.html import format_html_join
from unfold.admin import ModelAdmin

from catalog.admin.files.targets import Targets
from catalog.admin.navigation import MenuEntry, add_to_menu
from catalog.admin.wording import words
from catalog.models import ImportProfile

add_to_menu(
    MenuEntry(
        "Reference data",
        "Import profiles",
        "table_convert",
        "admin:catalog_importprofile_changelist",
        "catalog.view_importprofile",
    )
)


@admin.register(ImportProfile)
class ImportProfileAdmin(ModelAdmin):
    list_display = ["name", "needs_review", "updated_at"]
    search_fields = ["name"]
    fields = ["name", "needs_review", "reading"]
    readonly_fields = ["reading"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    @admin.display(description="How it reads a file")
    def reading(self, profile: ImportProfile) -> str:
        options: dict[str, Any] = dict(profile.options)
        label = Targets(options.get("what", "")).label_of
        lines = [f"{column} → {label(target)}" for column, target in options.pop("mapping", ())]
        lines += [
            f"{label(target)} is always {value}"
            for target, value in options.pop("constants", {}).items()
        ]
        lines += [
            f"In {column}, {old} is read as {new or 'blank'}"
            for column, table in options.pop("replacements", {}).items()
            for old, new in table.items()
        ]
        lines += [f"{words(name)}: {value}" for name, value in options.items()]
        return format_html_join("", "<p>{}</p>", ([line] for line in lines))
