"""Reference data as rows that an import reads back unchanged."""

import json
from collections.abc import Container, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.conf import settings

from catalog.documents.schema import Values
from catalog.files.cells.words import list_text
from catalog.files.reference.headers import (
    PATH,
    RecordColumn,
    beyond_fields,
    is_translated,
    record_columns,
)
from catalog.files.writers import Rows, Value
from catalog.models import Category
from catalog.reference.shapes import record_of
from catalog.reference.snapshot import Reference, current_reference

# A workbook's cell holds 32,767 characters. Further options go on in rows with the same code.
_OPTION_CHARACTERS = 30_000


def in_tree_order(categories: Iterable[Category], reference: Reference) -> list[Category]:
    """Each below its parent, so that a reader meets no parent that it does not know yet."""

    def place(row: Category) -> tuple[str, list[tuple[int, str]]]:
        path = reference.category_path(row.tree.code, row.code)
        return row.tree.code, [(step.position, step.code) for step in path]

    return sorted(categories, key=place)


def dump_records(kind: str, ids: Container[int] | None = None) -> tuple[Sequence[str], Rows]:
    """All the records of a kind, or those with these ids."""
    reference = current_reference()
    tables = (rows for (its_kind, _), rows in sorted(reference.tables.items()) if its_kind == kind)
    rows = [row for table in tables for row in table.values() if ids is None or row.pk in ids]
    if kind == "category":
        records = [
            record_of(row, reference)
            | {PATH: " > ".join(map(str, reference.category_path(row.tree.code, row.code)))}
            for row in in_tree_order(rows, reference)
        ]
    else:
        records = [record_of(row, reference) for row in rows]
    if kind == "attribute":
        records = [row for each in records for row in _in_rows(each)]
    return _table(kind, records, reference)


def _table(kind: str, records: list[Values], reference: Reference) -> tuple[Sequence[str], Rows]:
    used = {
        language
        for record in records
        for name, texts in record.items()
        if is_translated(kind, name)
        for language in texts
    }
    languages = list(dict.fromkeys([*reference.languages, *sorted(used)]))
    columns = [*record_columns(kind, languages), *map(RecordColumn, beyond_fields(kind))]
    rows = ([_cell(record, column) for column in columns] for record in records)
    return [column.header for column in columns], rows


def _cell(record: Values, column: RecordColumn) -> Value:
    value: Any = record.get(column.field)
    if column.language and value:
        value = value.get(column.language)
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, int):
        return Decimal(value)
    if isinstance(value, list) and isinstance(value[0], str):
        return list_text(value)
    return json.dumps(value, ensure_ascii=False)


def _in_rows(attribute: Values) -> Iterator[Values]:
    options = attribute.get("options", [])
    if all(_says_only_its_code(option, place) for place, option in enumerate(options)):
        options = [option["code"] for option in options]
    row, size = {name: value for name, value in attribute.items() if name != "options"}, 0
    for option in options:
        size += (length := len(json.dumps(option, ensure_ascii=False)) + 2)
        if size > _OPTION_CHARACTERS:
            yield row
            row, size = {"code": attribute["code"]}, length
        row.setdefault("options", []).append(option)
    yield row


def _says_only_its_code(option: Values, place: int) -> bool:
    code = option["code"]
    return option == {"code": code, "name": {settings.HUB_LANGUAGE: code}, "position": place}
