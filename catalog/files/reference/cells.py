"""A table's rows as records: which column is which field, and what its cells mean."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from django.db import models

from catalog.documents.attributes import AttributeType
from catalog.documents.schema import Values
from catalog.files.cells.escaping import CLEAR, is_formula_error, unescaped
from catalog.files.cells.identifiers import read_identifier
from catalog.files.cells.words import read_flag, read_list
from catalog.files.columns import read_paths
from catalog.files.incoming import Incoming
from catalog.files.levels import from_the_top
from catalog.files.mapping import no_column, same_header
from catalog.files.reference.headers import PATH, RecordColumn, column_for, targets
from catalog.files.reference.rows import RecordRow
from catalog.files.synonyms import plain_header
from catalog.files.table import Cell, Table, as_text
from catalog.problems import HubError, Problem, shown
from catalog.reference.meanings import RELABEL
from catalog.reference.shapes import NESTED, fields_of

Columns = list[tuple[int, RecordColumn]]

_TYPES = {
    plain_header(word): kind.value
    for kind, words in {
        **dict.fromkeys(AttributeType, ""),
        AttributeType.TEXT: "string textarea",
        AttributeType.NUMBER: "numeric decimal integer int float",
        AttributeType.BOOLEAN: "bool",
        AttributeType.SELECT: "list choice dropdown enum",
    }.items()
    for word in (kind.value, str(kind.label), *words.split())
}


def find_columns(incoming: Incoming, kind: str) -> Columns:
    """As the user has mapped them, or else as their headers say."""
    headers, mapping = incoming.table.headers, incoming.options.mapping
    if mapping:
        places = {same_header(header): index for index, header in enumerate(headers)}
        if missing := [column for column, _ in mapping if same_header(column) not in places]:
            raise no_column(missing[0], headers)
        return [(places[same_header(column)], _target(to, kind)) for column, to in mapping]
    found = [(index, column_for(header, kind)) for index, header in enumerate(headers)]
    columns = [(index, column) for index, column in found if column]
    # A field's own name beats its synonyms, and a parent's code says all that a path would.
    named = {each for index, each in columns if same_header(headers[index]) == each.field}
    levels = [(index, column) for index, column in columns if column.field == PATH]
    others = [(index, column) for index, column in columns if column.field != PATH]
    if {"code", "parent", "name"} <= {column.field for _, column in others}:
        levels = []
    order = from_the_top([headers[index] for index, _ in levels])
    return [
        (index, column)
        for index, column in (*others, *(levels[place] for place in order))
        if column not in named or same_header(headers[index]) in (column.field, column.header)
    ]


def read_rows(incoming: Incoming, kind: str, columns: Columns) -> Iterator[RecordRow]:
    table, options = incoming.table, incoming.options
    _check_unique(table, columns)
    _note(incoming, columns)
    swaps = {
        same_header(header): {old.strip().casefold(): new for old, new in pairs.items()}
        for header, pairs in options.replacements.items()
    }
    for number, cells in table.rows():
        row = RecordRow.of(table, (number, cells))
        for index, column in columns:
            swap = swaps.get(same_header(table.headers[index]), {})
            cell = swap.get(as_text(cells[index]).casefold(), cells[index])
            try:
                _put(row.values, kind, column, cell)
            except ValueError as error:
                row.errors.append(Problem((column.field,), str(error), "unreadable"))
        yield row


def constants_of(incoming: Incoming, kind: str) -> Values:
    values: Values = {}
    for target, text in incoming.options.constants.items():
        column = _target(target, kind)
        try:
            if column.field in ("code", PATH):
                raise ValueError("Each row has its own.")
            _put(values, kind, column, text)
        except ValueError as error:
            raise HubError(f"The constant for {shown(target)} cannot be used. {error}") from None
    return values


def _target(text: str, kind: str) -> RecordColumn:
    if column := column_for(text, kind):
        return column
    raise HubError(f"{shown(text)} is not a column target here. Use {', '.join(targets(kind))}.")


def _check_unique(table: Table, columns: Columns) -> None:
    first: dict[RecordColumn, int] = {}
    for index, column in columns:
        if column.field != PATH and first.setdefault(column, index) != index:
            names = " and ".join(shown(table.headers[each]) for each in (first[column], index))
            raise HubError(f"The columns {names} both go to {column.header}. Keep one.")


def _note(incoming: Incoming, columns: Columns) -> None:
    headers = incoming.table.headers
    read = {headers[index] for index, _ in columns}
    incoming.notes.columns = [
        {"column": headers[index], "target": column.header} for index, column in columns
    ]
    incoming.notes.unread_columns = [
        header for header in incoming.table.named_headers if header not in read
    ]


def _put(values: Values, kind: str, column: RecordColumn, cell: Cell) -> None:
    if not (text := as_text(cell)):
        return
    name = column.field
    if is_formula_error(text):
        raise ValueError(f"The cell holds no value but {text} from a formula. Mend it.")
    if name == PATH:
        values[PATH] = (*values.get(PATH, ()), *_path(unescaped(text)))
    elif column.language:
        values.setdefault(name, {})[column.language] = None if text == CLEAR else unescaped(text)
    else:
        values[name] = None if text == CLEAR else _value(kind, name, cell)


def _path(text: str) -> Sequence[str]:
    paths = read_paths(text)
    if len(paths) > 1:
        raise ValueError(f"{shown(text)} holds several paths. Give each a row of its own.")
    return paths[0] if paths else ()


def _value(kind: str, name: str, cell: Cell) -> Any:
    text = unescaped(as_text(cell))
    if name == NESTED.get(kind):
        return _json(text) if text.startswith("[{") else read_list(text)
    if name == "type":
        if plain_header(text) not in _TYPES:
            listed = ", ".join(AttributeType.values)
            raise ValueError(f"{shown(text)} is not a type of attribute. Use one of {listed}.")
        return _TYPES[plain_header(text)]
    if name == RELABEL or isinstance(fields_of(kind)[name], models.BooleanField):
        return read_flag(text)
    if name == "territories":
        return read_list(text) if text.startswith("[") else re.findall(r"[^\s,;|]+", text)
    if isinstance(fields_of(kind)[name], models.JSONField):
        return _json(text)
    return read_identifier(cell) if name in ("code", "parent") and text == as_text(cell) else text


def _json(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise ValueError(f"{shown(text)} is not JSON, as an export writes it.") from None
