"""Categories and attributes as rows that an import reads back unchanged."""

import json
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.conf import settings

from catalog.documents.schema import Values
from catalog.files.cells.words import list_text
from catalog.files.reference.headers import PATH, RecordColumn, is_translated, record_columns
from catalog.files.writers import Rows, Value
from catalog.models import Category
from catalog.reference.shapes import NESTED, record_of
from catalog.reference.snapshot import Reference, current_reference

# A workbook's cell holds 32,767 characters. Further options go on in rows with the same code.
_OPTION_CHARACTERS = 30_000


def in_tree_order(categories: Iterable[Category], reference: Reference) -> list[Category]:
    """Each below its parent, so that a reader meets no parent that it does not know yet."""

    def place(row: Category) -> tuple[str, list[tuple[int, str]]]:
        path = reference.category_path(row.tree.code, row.code)
        return row.tree.code, [(step.position, step.code) for step in path]

    return sorted(categories, key=place)


def dump_categories() -> tuple[Sequence[str], Rows]:
    reference = current_reference()
    rows = (row for tree in reference.trees for row in reference.categories(tree).values())
    records = [
        record_of(row, reference)
        | {PATH: " > ".join(map(str, reference.category_path(row.tree.code, row.code)))}
        for row in in_tree_order(rows, reference)
    ]
    return _table("category", records, reference, PATH)


def dump_attributes() -> tuple[Sequence[str], Rows]:
    reference = current_reference()
    records = [record_of(row, reference) for row in reference.attributes.values()]
    return _table("attribute", [row for each in records for row in _in_rows(each)], reference)


def _table(
    kind: str, records: list[Values], reference: Reference, *extra: str
) -> tuple[Sequence[str], Rows]:
    used = {
        language
        for record in records
        for name, texts in record.items()
        if is_translated(kind, name)
        for language in texts
    }
    languages = list(dict.fromkeys([*reference.languages, *sorted(used)]))
    columns = [*record_columns(kind, languages), *map(RecordColumn, (NESTED[kind], *extra))]
    rows = ([_cell(record, column) for column in columns] for record in records)
    return [column.header for column in columns], rows


def _cell(record: Values, column: RecordColumn) -> Value:
    value: Any = record.get(column.field)
    if column.language and value:
        value = value.get(column.language)
    if value is None or isinstance(value, str):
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
