"""CSV, with any usual separator and quoting."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, TextIO

from catalog.files import limits
from catalog.files.readers.text import TextFile
from catalog.files.table import (
    Recogniser,
    Row,
    Table,
    find_table,
    first_rows,
    has_content,
    known_headers,
)
from catalog.problems import HubError

_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", "^": "caret", "~": "tilde"}
_DECLARED = re.compile(r'"?sep=([^\w"\r\n])"?[,;\t]*[\r\n]', re.IGNORECASE)
# With fewer short rows than this among the others, a file's rows are not ragged by habit.
_RAGGED_SHARE = 0.02


@dataclass(frozen=True)
class _Dialect:
    separator: str
    quote: str = '"'
    escape: str | None = None
    declared: bool = False


def read_delimited(text: TextFile, known: Recogniser, header_row: int | None) -> Table:
    dialect = _dialect(text.sample(), known)

    table: Table | None = None

    def read() -> Iterator[Row]:
        with text.open() as file:
            yield from _rows(file, dialect, table.header_row if table else None)

    # Cells may hold line breaks, so only reading tells; but this is far quicker than importing.
    if text.has_too_many_lines() and next(islice(read(), limits.ROWS + 1, None), None):
        raise limits.many_rows()
    separator = _SEPARATORS.get(dialect.separator, dialect.separator)
    detected = {"format": "CSV", "encoding": text.encoding, "separator": separator}
    table = find_table(read, known, header_row, detected)
    return table


def _dialect(sample: str, known: Recogniser) -> _Dialect:
    if declared := _DECLARED.match(sample):
        dialect = _Dialect(declared[1], declared=True)
    else:
        candidates = [_Dialect(each) for each in _SEPARATORS if each in sample] or [_Dialect(",")]
        dialect = max(candidates, key=partial(_fit, sample, known))
    separator = re.escape(dialect.separator)
    if re.match(rf"'[^'\r\n]*'({separator}'[^'\r\n]*')+[\r\n]", sample):
        return replace(dialect, quote="'")
    escaping = replace(dialect, escape="\\")
    if '\\"' in sample and _regular_rows(sample, escaping) > _regular_rows(sample, dialect):
        return escaping
    return dialect


def _regular_rows(sample: str, dialect: _Dialect) -> int:
    widths = Counter[int]()
    with suppress(csv.Error):
        widths.update(map(len, _reader(io.StringIO(sample, newline=""), dialect)))
    return max(widths.values(), default=0)


def _reader(lines: Iterable[str], dialect: _Dialect) -> Iterator[list[Any]]:
    csv.field_size_limit(limits.CELL_CHARACTERS)
    return csv.reader(
        lines,
        delimiter=dialect.separator,
        quotechar=dialect.quote,
        escapechar=dialect.escape,
        skipinitialspace=dialect.separator != " ",
        strict=True,
    )


def _fit(sample: str, known: Recogniser, dialect: _Dialect) -> tuple[bool, int, int, int]:
    """The right separator shows known headers, and rows of one width."""
    rows: list[Row] = []
    with suppress(csv.Error):
        lines = csv.reader(io.StringIO(sample, newline=""), delimiter=dialect.separator)
        rows = first_rows(enumerate(map(list, lines)))
    widths = Counter(len(cells) for _, cells in rows if len(cells) > 1)
    count, width = max(((count, width) for width, count in widths.items()), default=(0, 0))
    headers = max((known_headers(cells, known) for _, cells in rows[:20]), default=0)
    # A cell may itself be a list of words that are known as headers.
    is_regular = count == len(rows) > 0 and known_headers(rows[0][1], known) > 1
    return is_regular, headers if headers > 1 else 0, count, width


def _rows(file: TextIO, dialect: _Dialect, header_row: int | None) -> Iterator[Row]:
    """Until the header's row is known, it cannot be told whether the last row is too short."""
    if dialect.declared:
        # A spreadsheet does not show this line, so it has no row number.
        file.readline()
    number, size, line = 0, 0, ""

    def lines() -> Iterator[str]:
        nonlocal size, line
        while following := file.readline(limits.ROW_CHARACTERS + 1):
            line = following
            size += len(line)
            if size > limits.ROW_CHARACTERS:
                raise limits.long_row(number)
            # DOS programs end a file with this character.
            if line != "\x1a":
                yield line

    reader = _reader(lines(), dialect)
    widths = Counter[int]()
    header: list[str] = []
    while True:
        number, size = number + 1, 0
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            cells = _mended(line if size == len(line) else None, str(error), number, dialect)
        if len(cells) > limits.COLUMNS:
            raise limits.wide_row(number)
        if number == header_row:
            header = list(cells)
        elif header_row is not None and number > header_row:
            if line[-1] not in "\r\n" and _is_cut_off(cells, header, widths):
                raise HubError(
                    f"The file seems cut off: it ends in the middle of row {number:,}. Get a new "
                    "copy or, if that row is whole, end it with a line break."
                )
            widths[len(cells)] += 1
        yield number, cells


def _is_cut_off(last: list[str], header: list[str], widths: Counter[int]) -> bool:
    """Whether a last row with no line end is shorter than the others."""
    if not has_content(last) or len(last) >= len(header) > 0:
        return False
    # Blank lines and headings are no rows of the table.
    rows = {width: count for width, count in widths.items() if width > 1}
    rows = rows or ({1: widths[1]} if widths[1] and len(last) == 1 else {})
    if not rows:
        return has_content(header[len(last) :])
    as_short = sum(count for width, count in rows.items() if width <= len(last))
    return as_short < sum(rows.values()) * _RAGGED_SHARE


def _mended(line: str | None, error: str, number: int, dialect: _Dialect) -> list[str]:
    """The cells of a line whose quotation marks are part of the text, as in `"Best" olives`."""
    if "field limit" in error:
        raise limits.long_cell(number)
    if line is None or "end of data" in error:
        raise HubError(
            f"Row {number:,} opens a quotation mark that is not closed, so the file is cut off or "
            "damaged. Get a new copy, or remove the mark."
        )
    separator, quote = re.escape(dialect.separator), dialect.quote
    quoted = rf" *{quote}((?:[^{quote}]|{quote}{{2}})*+){quote} *(?={separator}|$)"
    found = re.findall(rf"(?:^|{separator})(?:{quoted}|([^{separator}]*))", line.rstrip("\r\n"))
    return [bare or quoted.replace(quote * 2, quote) for quoted, bare in found]
