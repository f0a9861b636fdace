"""Changes to reference data in a curator's words."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from django.utils.html import format_html
from django.utils.text import capfirst

from catalog.admin.wording import DiffRow, words
from catalog.documents.diffing import diff_values
from catalog.models.fields import TranslatedField
from catalog.models.lists import language_name
from catalog.problems import Path
from catalog.reference.history import RecordChange
from catalog.reference.shapes import fields_of
from catalog.reference.snapshot import described


class ShownChange(NamedTuple):
    """One card of `admin/catalog/changeset/records.html`."""

    title: str
    action: str
    rows: list[DiffRow]


def shown_changes(changes: Iterable[RecordChange]) -> list[ShownChange]:
    return [
        ShownChange(
            capfirst(described(change.ref)),
            change.action,
            [
                DiffRow(
                    _field_name(change.ref.kind, each.path),
                    _html("del", each.old),
                    _html("ins", each.new),
                )
                for each in diff_values(change.before, change.after)
            ],
        )
        for change in changes
    ]


def _field_name(kind: str, path: Path) -> str:
    field = fields_of(kind).get(path[0])
    name = capfirst(field.verbose_name) if field else words(path[0])
    if isinstance(field, TranslatedField):
        return f"{name} ({language_name(path[1])})"
    return ": ".join([name, *path[1:]])


def _html(mark: str, value: Any) -> str:
    return "" if value is None else format_html("<{0}>{1}</{0}>", mark, _text(value))


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, list):
        return ("\n" if value and isinstance(value[0], dict) else ", ").join(map(_text, value))
    if isinstance(value, dict):
        return " · ".join(f"{key}: {_text(item)}" for key, item in value.items())
    return str(value)
