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
from catalog.files.table import Recogniser, Row, Table, find_table, first_rows, known_headers
from catalog.problems import HubError

_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", "^": "caret", "~": "tilde"}
_DECLARED = re.compile(r'"?sep=([^\w"\r\n])"?[,;\t]*[\r\n]', re.IGNORECASE)
# With fewer full rows before it, a short last row is no sign that the file was cut off.
_ROWS_THAT_SET_A_PATTERN = 10


@dataclass(frozen=True)
class _Dialect:
    separator: str
    quote: str = '"'
    escape: str | None = None
    declared: bool = False


def read_delimited(text: TextFile, known: Recogniser, header_row: int | None) -> Table:
    dialect = _dialect(text.sample(), known)

    def read() -> Iterator[Row]:
        with text.open() as file:
            yield from _rows(file, dialect)

    # Cells may hold line breaks, so only reading tells; but this is far quicker than importing.
    if text.has_too_many_lines() and next(islice(read(), limits.ROWS + 1, None), None):
        raise limits.many_rows()
    separator = _SEPARATORS.get(dialect.separator, dialect.separator)
    detected = {"format": "CSV", "encoding": text.encoding, "separator": separator}
    return find_table(read, known, header_row, detected)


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


def _rows(file: TextIO, dialect: _Dialect) -> Iterator[Row]:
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
    width = run = 0
    while True:
        number, size = number + 1, 0
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            cells = _mended(line if size == len(line) else None, str(error), number, dialect)
        if len(cells) == width:
            run += 1
        elif len(cells) > limits.COLUMNS:
            raise limits.wide_row(number)
        elif _is_cut_off(line, len(cells), width, run, number):
            raise HubError(
                f"The file seems cut off: it ends in the middle of row {number:,}. Get a new copy "
                "or, if that row is whole, end it with a line break."
            )
        else:
            width, run = len(cells), 1
        yield number, cells


def _is_cut_off(line: str, cells: int, width: int, run: int, number: int) -> bool:
    all_were_full = run >= max(_ROWS_THAT_SET_A_PATTERN, number * 0.8)
    return all_were_full and cells < width and line[-1] not in "\r\n" and not line.isspace()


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
