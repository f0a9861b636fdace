from typing import Any

from django import template

from catalog.admin.wording import DiffRow, path_of, rows_of
from catalog.documents.diffing import Difference
from catalog.reference.snapshot import current_reference

register = template.Library()


@register.filter
def with_rows(changes: list[dict[str, Any]]) -> list[tuple[dict[str, Any], list[DiffRow]]]:
    """Each change of an import's preview, with its fields as `admin/parts/diff.html` takes them."""
    reference = current_reference()
    return [
        (
            change,
            rows_of(
                (
                    Difference(path_of(each["field"]), each["old"], each["new"])
                    for each in change["fields"]
                    if each["field"] != "code"
                ),
                reference,
            ),
        )
        for change in changes
    ]
