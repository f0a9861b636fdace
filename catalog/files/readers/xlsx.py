"""XLSX, streamed.

The libraries either hold a whole sheet in memory or are slow, and the quick ones do not tell a
cell's number format, without which 004551 loses its zeros and 21% becomes 0.21.
"""

import posixpath
import re
from array import array
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property, lru_cache, partial
from typing import IO
from zipfile import ZipFile

from catalog.files import limits
from catalog.files.cells.dates import iso_day
from catalog.files.readers.sheets import (
    Merges,
    Sheets,
    Shown,
    filled_down,
    number_cell,
    number_format,
)
from catalog.files.readers.xml import parse
from catalog.files.table import Cell, Row

_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})"')
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


@lru_cache(1000)
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


@lru_cache(limits.COLUMNS)
def _column(letters: str) -> int:
    index = 0
    for letter in letters[:4].upper():
        index = index * 26 + ord(letter) - 64
    return index - 1


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


class Workbook:
    def __init__(self, archive: ZipFile, scratch: IO[bytes]) -> None:
        self._archive, self._scratch = archive, scratch
        self._main = dict(self._links("").values())["officeDocument"]
        self._parts = self._links(self._main)

    def sheets(self, *, hidden: bool) -> Sheets:
        sheets = {}
        for sheet in self._elements(self._main, "sheet"):
            kind, path = self._parts[sheet["id"]]
            if kind == "worksheet" and (hidden or sheet.get("state", "visible") == "visible"):
                sheets[sheet["name"]] = partial(self._rows, path)
        return sheets

    def _elements(self, path: str, name: str, inside: str = "") -> list[dict[str, str]]:
        found: list[dict[str, str]] = []
        is_inside = not inside

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal is_inside
            is_inside = is_inside or _local(tag) == inside
            if is_inside and _local(tag) == name and len(found) < 100_000:
                found.append({_local(key): value for key, value in attributes.items()})

        def end(tag: str) -> None:
            nonlocal is_inside
            is_inside = is_inside and _local(tag) != inside

        with self._archive.open(path) as stream:
            for _ in parse(stream, start, end):
                pass
        return found

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that the part at `path` names."""
        folder, name = posixpath.split(path)
        return {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for link in self._elements(
                posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"
            )
        }

    def _part(self, wanted: str) -> str | None:
        return next((path for kind, path in self._parts.values() if kind == wanted), None)

    @cached_property
    def _formats(self) -> dict[str, Shown]:
        """By style."""
        if (path := self._part("styles")) is None:
            return {}
        patterns = {
            each["numFmtId"]: each["formatCode"]
            for each in self._elements(path, "numFmt", "numFmts")
        }
        settings = self._elements(self._main, "workbookPr")
        from_1904 = any(each.get("date1904") in ("1", "true") for each in settings)
        used = (each.get("numFmtId", "0") for each in self._elements(path, "xf", "cellXfs"))
        return {
            str(style): number_format(int(number), patterns.get(number), from_1904=from_1904)
            for style, number in enumerate(used)
        }

    @cached_property
    def _texts(self) -> "_SharedTexts":
        texts = _SharedTexts(self._scratch)
        if path := self._part("sharedStrings"):
            # Parsing that many would take minutes.
            if sum(chunk.count(b"<si") for chunk in self._chunks(path)) > limits.TEXTS:
                raise limits.many_texts()
            sheet = _Sheet(texts, {})
            with self._archive.open(path) as stream:
                for _ in parse(stream, sheet.start, sheet.end, sheet.text):
                    pass
        return texts

    def _rows(self, path: str) -> Iterator[Row]:
        rows, merges = self._written_rows(path), self._merges(path)
        return filled_down(rows, merges) if merges else rows

    def _merges(self, path: str) -> Merges:
        """They are listed after the rows. Searching the bytes is far quicker than parsing twice."""
        merges: Merges = {}
        count, text = 0, b""
        for chunk in self._chunks(path):
            text = text[-50:] + chunk
            for letters, first, last in _MERGE.findall(text):
                if first != last:
                    merges.setdefault(int(first), {})[_column(letters.decode())] = int(last)
                    count += 1
            if count > limits.MERGES:
                raise limits.many_merges()
        return merges

    def _chunks(self, path: str) -> Iterator[bytes]:
        with self._archive.open(path) as stream:
            yield from iter(partial(stream.read, 1 << 20), b"")

    def _written_rows(self, path: str) -> Iterator[Row]:
        sheet = _Sheet(self._texts, self._formats)
        with self._archive.open(path) as stream:
            for _ in parse(stream, sheet.start, sheet.end, sheet.text):
                yield from sheet.rows
                sheet.rows.clear()


class _SharedTexts:
    """A workbook keeps each distinct text once. Millions of them are better kept on disk."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._ends = file, array("Q", [0])
        self.get = lru_cache(20_000)(self._read)

    def append(self, text: str) -> None:
        if len(self._ends) > limits.TEXTS:
            raise limits.many_texts()
        self._ends.append(self._ends[-1] + self._file.write(text.encode(errors="surrogatepass")))

    def _read(self, written: str) -> str:
        index = abs(int(written))
        start, end = self._ends[index], self._ends[index + 1]
        self._file.seek(start)
        return self._file.read(end - start).decode(errors="surrogatepass")


class _Sheet:
    """Collects a sheet's rows, or the workbook's shared texts, from the parser's events."""

    def __init__(self, texts: _SharedTexts, formats: dict[str, Shown]) -> None:
        self._texts = texts
        self.rows: list[Row] = []
        self._formats = formats
        self._number = self._depth = self._size = 0
        self._cells: list[Cell] = []
        self._cell: dict[str, str] = {}
        self._value = ""
        self._in_value = self._in_phonetics = self._is_formula = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        tag = _local(tag)
        if tag == "c" or tag == "si":
            self._cell, self._value, self._is_formula = attributes, "", False
        elif tag == "v" or tag == "t":
            self._in_value = not self._in_phonetics
        elif tag == "row":
            self._number, self._cells = int(attributes.get("r", self._number + 1)), []
            self._size = 0
        elif tag == "f":
            self._is_formula = True
        elif tag == "rPh":
            self._in_phonetics = True
        if self._depth > limits.NESTING:
            raise limits.deep_nesting()

    def text(self, text: str) -> None:
        if self._in_value:
            self._value += text
            if len(self._value) > limits.CELL_CHARACTERS:
                raise limits.long_cell(self._number)

    def end(self, tag: str) -> None:
        self._depth -= 1
        self._in_value = False
        tag = _local(tag)
        if tag == "c":
            if self._value:
                self._add(self._read())
            elif self._is_formula and self._cell.get("t") != "str":
                self._add("#NOT CALCULATED!")
        elif tag == "row":
            if self._cells:
                self.rows.append((self._number, self._cells))
        elif tag == "si":
            self._texts.append(_unescaped(self._value))
        elif tag == "rPh":
            self._in_phonetics = False

    def _read(self) -> Cell:
        kind, value = self._cell.get("t", "n"), self._value
        if kind == "s":
            return self._texts.get(value)
        if kind == "n":
            return self._formats.get(self._cell.get("s", "0"), Decimal)(number_cell(value))
        if kind == "b":
            return "true" if value in ("1", "true") else "false"
        return iso_day(value) if kind == "d" else _unescaped(value)

    def _add(self, cell: Cell) -> None:
        cells, place = self._cells, self._cell.get("r")
        index = _column(place.rstrip("0123456789")) if place else len(cells)
        if index >= limits.COLUMNS:
            raise limits.wide_row(self._number)
        if isinstance(cell, str):
            self._size += len(cell)
            if self._size > limits.ROW_CHARACTERS:
                raise limits.long_row(self._number)
        if index == len(cells):
            cells.append(cell)
        else:
            cells += [""] * (index + 1 - len(cells))
            cells[index] = cell
