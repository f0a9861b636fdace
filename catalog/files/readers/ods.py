"""ODS, streamed. Its empty cells and rows come as counts, which are never written out."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from zipfile import ZipFile

from catalog.files import limits
from catalog.files.cells.dates import iso_day
from catalog.files.readers.sheets import Merges, Sheets, filled_down, kept, number_cell
from catalog.files.readers.xml import parse
from catalog.files.table import Cell, Row, SignedNumber
from catalog.problems import HubError

MEDIA_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACING = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_PADDED = re.compile("0[0-9]+")


def sheets(archive: ZipFile, folder: Path) -> Sheets:
    content = _Content()
    return {
        name: kept(filled_down(map(itemgetter(1), rows), content.merges[name]), folder)
        for name, rows in groupby(_rows(archive, content), itemgetter(0))
    }


def _rows(archive: ZipFile, content: "_Content") -> Iterator[tuple[str, Row]]:
    total = 0
    with archive.open("content.xml") as stream:
        if not stream.peek(100).lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<"):  # type: ignore[attr-defined]
            raise HubError(
                "The workbook has a password, or is damaged. Save it again, without one."
            )
        for _ in parse(stream, content.start, content.end, content.text):
            for sheet, first, count, cells in content.rows:
                if count > limits.ROWS:
                    raise limits.many_rows()
                if (total := total + count * len(cells)) > limits.WORKBOOK_CELLS:
                    raise limits.many_cells(limits.WORKBOOK_CELLS)
                yield from ((sheet, (first + each, list(cells))) for each in range(count))
            content.rows.clear()


class _Content:
    """Collects rows from the parser's events, each with how often it is repeated."""

    def __init__(self) -> None:
        self.rows: list[tuple[str, int, int, list[Cell]]] = []
        self.merges: dict[str, Merges] = defaultdict(dict)
        self._open: list[str] = []
        self._sheet = self._text = ""
        self._number = self._repeats = self._column = self._size = self._merged = 0
        self._cells: list[Cell] = []
        self._cell: dict[str, str] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._open.append(tag)
        if len(self._open) > limits.NESTING:
            raise limits.deep_nesting()
        if tag in _CELLS:
            self._cell, self._text = attributes, ""
        elif tag == "text:p" and self._text:
            self.text("\n")
        elif tag in _SPACING:
            self.text(_SPACING[tag] * min(int(attributes.get("text:c", 1)), 1000))
        elif tag == "table:table-row":
            self._repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._cells, self._column, self._size = [], 0, 0
        elif tag == "table:table":
            self._sheet, self._number = attributes.get("table:name", ""), 1

    def text(self, text: str) -> None:
        if "text:p" in self._open and "office:annotation" not in self._open:
            self._text += text
            if len(self._text) > limits.CELL_CHARACTERS:
                raise limits.long_cell(self._number)

    def end(self, tag: str) -> None:
        self._open.pop()
        if tag in _CELLS:
            repeats = int(self._cell.get("table:number-columns-repeated", 1))
            if (cell := self._read()) != "":
                if self._column + repeats > limits.COLUMNS:
                    raise limits.wide_row(self._number)
                if (size := self._size + repeats * len(self._text)) > limits.ROW_CHARACTERS:
                    raise limits.long_row(self._number)
                self._cells += [""] * (self._column - len(self._cells)) + [cell] * repeats
                self._size = size
                if (rows := int(self._cell.get("table:number-rows-spanned", 1))) > 1:
                    self._merge(rows)
            self._column += repeats
        elif tag == "table:table-row":
            if self._cells:
                self.rows.append((self._sheet, self._number, self._repeats, self._cells))
            self._number += self._repeats

    def _merge(self, rows: int) -> None:
        self._merged += 1
        if self._merged > limits.MERGES:
            raise limits.many_merges()
        self.merges[self._sheet].setdefault(self._number, {})[self._column] = (
            self._number + rows - 1
        )

    def _read(self) -> Cell:
        cell = self._cell
        match cell.get("office:value-type"):
            case "currency" if "office:currency" in cell:
                return SignedNumber(cell["office:currency"], number_cell(cell["office:value"]))
            case "float" | "currency" if not _PADDED.fullmatch(self._text):
                return number_cell(cell["office:value"])
            case "percentage":
                return number_cell(cell["office:value"]).scaleb(2)
            case "date":
                return iso_day(cell["office:date-value"])
            case "boolean":
                return cell["office:boolean-value"]
        return self._text or cell.get("office:string-value", "")
