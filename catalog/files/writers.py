"""Writing rows to CSV, XLSX or JSON Lines, a row at a time."""

import csv
import io
import json
import tempfile
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import IO, Any

import orjson

from catalog.documents.values import plain
from catalog.files import limits
from catalog.files.cells.escaping import disarmed, escaped_for_csv, escaped_for_workbook
from catalog.files.cells.numbers import unmistakable
from catalog.files.table import SignedNumber
from catalog.problems import shown


class Verbatim(str):
    """A cell as a file gave it. It keeps its meaning to an import, but is not run."""


Value = str | Decimal | bool | date | None
Rows = Iterable[Sequence[Value]]

_SHEET_ROWS = 1_048_576
_SHEET_CELL_CHARACTERS = 32_767


def write_csv(file: IO[bytes], headers: Sequence[str], rows: Rows, *, mark: bool = True) -> None:
    """`mark` starts the file with the byte-order mark, without which Excel misreads accents."""
    text = io.TextIOWrapper(file, "utf-8-sig" if mark else "utf-8", "replace", newline="")
    try:
        writer = csv.writer(text)
        writer.writerow(map(escaped_for_csv, headers))
        writer.writerows([_CSV_TEXT[type(value)](value) for value in row] for row in rows)
    finally:
        text.detach()


_CSV_TEXT: dict[type, Callable[[Any], str]] = {
    str: escaped_for_csv,
    Verbatim: disarmed,
    Decimal: lambda number: unmistakable(plain(number)),
    SignedNumber: lambda number: f"{unmistakable(plain(number))} {number.sign}",
    bool: lambda flag: "true" if flag else "false",
    date: date.isoformat,
    type(None): lambda _: "",
}


def write_json_lines(file: IO[bytes], records: Iterable[Any]) -> None:
    for record in records:
        try:
            file.write(orjson.dumps(record, default=plain) + b"\n")
        except TypeError:
            # Only a refused record holds what orjson will not write, such as half a character.
            file.write(json.dumps(record, default=str).encode() + b"\n")


def write_workbook(
    file: IO[bytes],
    headers: Sequence[str],
    rows: Rows,
    *,
    text_columns: Iterable[int] = (),
    choices: dict[int, list[str]] | None = None,
) -> None:
    """`text_columns` stay text when someone types in them; `choices` become drop-down lists."""
    import xlsxwriter

    if len(headers) > limits.COLUMNS:
        raise limits.exceeded("The sheet", limits.COLUMNS, "columns", "Choose the columns.")
    with tempfile.TemporaryDirectory(prefix="hub-export-") as folder:
        settings = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        with xlsxwriter.Workbook(file, settings) as workbook:
            sheet = workbook.add_worksheet("Catalogue")
            style = cache(lambda pattern: workbook.add_format({"num_format": pattern}))
            as_text, bold = set(text_columns), workbook.add_format({"bold": True})
            for index, header in enumerate(headers):
                width = min(max(len(header) + 3, 15), 40)
                sheet.set_column(index, index, width, style("@") if index in as_text else None)
                sheet.write_string(0, index, escaped_for_workbook(header), bold)
            sheet.freeze_panes(1, 1)
            for index, items in (choices or {}).items():
                # A list typed into a validation has room for 255 characters, and none for commas.
                if len(",".join(items)) <= 255 and not any(set(item) & set(',"') for item in items):
                    rule = {"validate": "list", "source": items, "error_type": "warning"}
                    sheet.data_validation(1, index, _SHEET_ROWS - 1, index, rule)
            number = 0
            for number, row in enumerate(rows, 1):
                if number >= _SHEET_ROWS:
                    raise limits.exceeded("The sheet", _SHEET_ROWS, "rows", "Export it as CSV.")
                for index, value in enumerate(row):
                    if value is not None and _write_cell(sheet, number, index, value, style):
                        what = f"{shown(headers[index])} of {shown(row[0])}"
                        remedy = "A workbook holds no more. Export it as CSV."
                        raise limits.exceeded(what, _SHEET_CELL_CHARACTERS, "characters", remedy)
            sheet.autofilter(0, 0, number, max(len(headers) - 1, 0))


def _write_cell(
    sheet: Any, row: int, column: int, value: Value, style: Callable[[str], Any]
) -> Any:
    """Returns XlsxWriter's error code, which is 0 when the value fits."""
    if isinstance(value, str):
        is_own = type(value) is str or value.startswith("<r>")
        text = escaped_for_workbook(value) if is_own else value
        return value and sheet.write_string(
            row, column, text.encode(errors="replace").decode(), style("@")
        )
    if isinstance(value, Decimal):
        # The general format would show these with an exponent.
        places = -int(value.as_tuple().exponent)
        extreme = value and not -4 < value.adjusted() < 11
        pattern = f"0.{'0' * places}".rstrip(".") if extreme else "General"
        if isinstance(value, SignedNumber):
            pattern += ' "{}"'.format(value.sign.replace('"', ""))
        return sheet.write_number(row, column, value, style(pattern))
    if isinstance(value, date):
        if value.year <= 1900:
            return sheet.write_string(row, column, value.isoformat())
        return sheet.write_datetime(row, column, value, style("yyyy-mm-dd"))
    return sheet.write_boolean(row, column, value)
