"""XLS, the binary format of Excel 97 to 2003. A sheet has at most 65,536 rows."""

import io
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import xlrd

from catalog.files import limits
from catalog.files.readers.sheets import (
    Merges,
    Sheets,
    Shown,
    filled_down,
    number_cell,
    number_format,
)
from catalog.files.table import Cell, Row
from catalog.files.unpacking import damaged
from catalog.problems import HubError

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def sheets(path: Path, name: str, *, hidden: bool) -> Sheets:
    if path.stat().st_size > limits.XLS_BYTES:
        raise limits.exceeded("The XLS file", limits.XLS_BYTES, "bytes", "Save it as XLSX.")
    content = path.read_bytes()
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception as error:
        # On a damaged file xlrd fails wherever it happens to be, with any kind of error.
        if _ENCRYPTED in content or "encrypted" in str(error):
            raise HubError("The workbook has a password. Save it without one.") from None
        raise damaged(name) from None

    @cache
    def shown(style: int) -> Shown:
        key = book.xf_list[style].format_key
        known = book.format_map.get(key)
        return number_format(key, known and known.format_str, from_1904=bool(book.datemode))

    def cell(each: Any) -> Cell:
        if each.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return shown(each.xf_index)(number_cell(repr(each.value)))
        if each.ctype == xlrd.XL_CELL_BOOLEAN:
            return "true" if each.value else "false"
        is_error = each.ctype == xlrd.XL_CELL_ERROR
        return str(xlrd.error_text_from_code[each.value] if is_error else each.value)

    def rows(sheet: Any) -> Iterator[Row]:
        merges: Merges = {}
        for above, last, column, _ in sheet.merged_cells:
            merges.setdefault(above + 1, {})[column] = last
        written = ((index + 1, list(map(cell, sheet.row(index)))) for index in range(sheet.nrows))
        return filled_down(written, merges)

    return {
        each.name: partial(rows, each) for each in book.sheets() if hidden or not each.visibility
    }
