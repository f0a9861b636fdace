"""The tables of an HTML page, which many systems hand out under the name of a workbook."""

from collections.abc import Iterator
from html.parser import HTMLParser
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from catalog.files import limits
from catalog.files.readers.sheets import Sheets, kept, number_cell
from catalog.files.readers.text import TextFile
from catalog.files.table import Cell, Row
from catalog.problems import HubError


def sheets(text: TextFile, folder: Path) -> Sheets:
    tables = enumerate(groupby(_rows(text), itemgetter(0)), 1)
    found = {
        f"Table {place}": kept(map(itemgetter(1), rows), folder) for place, (_, rows) in tables
    }
    if not found:
        raise HubError("The file is an HTML page with no table. Download the list again.")
    return found


def _rows(text: TextFile) -> Iterator[tuple[int, Row]]:
    page = _Page()
    with text.open() as file:
        while chunk := file.read(1 << 18):
            try:
                page.feed(chunk)
            except AssertionError:
                raise HubError("The file is a damaged HTML page. Download it again.") from None
            if len(page.rawdata) > limits.ROW_CHARACTERS:
                raise limits.long_row(page.number)
            yield from page.rows
            page.rows.clear()
    if page.depth:
        raise HubError("The file is cut off: its HTML table does not end. Get a new copy.")


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[tuple[int, Row]] = []
        self.depth = self.number = self._table = self._size = 0
        self._cells: list[Cell] = []
        self._cell: dict[str, str | None] | None = None
        self._lines = [""]
        self._spans: dict[int, tuple[int, Cell]] = {}
        """By column: the last row that a merged cell covers, and its value."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th") and self.depth:
            self._end_cell()
            self._cell, self._lines = dict(attrs), [""]
        elif tag in ("br", "p", "div", "li") and self._lines[-1]:
            self._lines.append("")
        elif tag == "tr":
            self._end_row()
            self.number += 1
        elif tag == "table":
            self._end_row()
            self.depth, self._table, self._spans = self.depth + 1, self._table + 1, {}
            if self.depth > limits.NESTING:
                raise limits.deep_nesting()

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th"):
            self._end_cell()
        elif tag == "table" and self.depth:
            self._end_row()
            self.depth, self._table = self.depth - 1, self._table + 1

    def handle_data(self, data: str) -> None:
        if self._cell is not None and self.lasttag not in ("script", "style"):
            self._lines[-1] += data
            self._size += len(data)
            if len(self._lines[-1]) > limits.CELL_CHARACTERS:
                raise limits.long_cell(self.number)
            if self._size > limits.ROW_CHARACTERS:
                raise limits.long_row(self.number)

    def _end_cell(self) -> None:
        if (attributes := self._cell) is None:
            return
        self._cell = None
        cell: Cell = "\n".join(" ".join(line.split()) for line in self._lines).strip()
        # Excel writes the exact number beside one that it shows rounded.
        if (
            (exact := attributes.get("x:num"))
            and not str(cell).startswith("0")
            and "/" not in str(cell)
            and "%" not in str(cell)
        ):
            cell = number_cell(exact)
        self._continue_spans()
        if (rows := _count(attributes.get("rowspan"))) > 1:
            self._spans[len(self._cells)] = self.number + rows - 1, cell
        self._cells += [cell, *[""] * (_count(attributes.get("colspan")) - 1)]
        if len(self._cells) > limits.COLUMNS:
            raise limits.wide_row(self.number)

    def _continue_spans(self) -> None:
        while (span := self._spans.get(len(self._cells))) and span[0] >= self.number:
            self._cells.append(span[1])

    def _end_row(self) -> None:
        self._end_cell()
        if self._cells:
            self._continue_spans()
            self.rows.append((self._table, (self.number, self._cells)))
        self._cells, self._size = [], 0


def _count(span: str | None) -> int:
    return int(span) if span and span.isdecimal() and len(span) < 5 else 1
