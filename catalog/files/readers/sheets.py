"""What all workbooks share: choosing the sheet, and keeping its rows to go through again."""

import pickle
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date, timedelta
from decimal import Context, Decimal
from functools import partial
from pathlib import Path

from catalog.files import limits
from catalog.files.options import Question
from catalog.files.table import (
    Cell,
    Recogniser,
    Row,
    SignedNumber,
    first_rows,
    has_content,
    known_headers,
)
from catalog.problems import HubError, shown

Sheets = Mapping[str, Callable[[], Iterable[Row]]]
Shown = Callable[[Decimal], Cell]
Merges = dict[int, dict[int, int]]
"""Cells that are merged downwards: by first row and column, the last row."""

_BUILT_IN_FORMATS = {9: "0%", 10: "0%"} | dict.fromkeys(
    (*range(14, 18), 22, *range(27, 32), *range(50, 59)), "d"
)
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_SIGN = re.compile(r'[_*].|"([^"]*)"|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|\\(.)|([$€£¥])|;.*')
# These show the currency of whoever opens the workbook.
_LOCAL_CURRENCY = (*range(5, 9), *range(41, 45))
_PADDED = re.compile(r"0[0 \-\\]*0")
# What a spreadsheet shows of a binary number: 1803.6, not 1803.5999999999999.
_AS_SHOWN = Context(prec=15, Emax=400, Emin=-400)
_CELLS_AT_ONCE = 20_000


def number_cell(written: str) -> Decimal:
    number = _AS_SHOWN.create_decimal(written.strip())
    if not number.is_finite():
        raise ValueError(written)
    return number


def number_format(number: int, pattern: str | None, *, from_1904: bool) -> Shown:
    """What Excel's number format of this id and pattern makes of a number."""
    pattern = _BUILT_IN_FORMATS.get(number) or pattern or ""
    if _PADDED.fullmatch(pattern):
        return partial(_padded, pattern.replace("\\", ""))
    bare = _LITERALS.sub("", pattern).lower()
    if "%" in bare:
        return lambda fraction: fraction.scaleb(2)
    if re.search("[dy]|mmm", bare):
        return partial(_day, date(1904, 1, 1) if from_1904 else date(1899, 12, 30))
    sign = "".join(map("".join, _SIGN.findall(pattern))).strip()
    return partial(SignedNumber, sign) if sign and number not in _LOCAL_CURRENCY else Decimal


def _padded(pattern: str, number: Decimal) -> Cell:
    if number < 0 or number != number.to_integral_value() or number >= 10**15:
        return number
    digits = str(int(number)).zfill(pattern.count("0"))
    return (
        pattern.replace("0", "{}").format(*digits) if len(digits) == pattern.count("0") else digits
    )


def _day(epoch: date, number: Decimal) -> Cell:
    return (epoch + timedelta(int(number))).isoformat() if 1 <= number < 2_957_000 else number


def filled_down(rows: Iterable[Row], merges: Merges) -> Iterator[Row]:
    """A cell that is merged over several rows is a value of each."""
    spans: dict[int, tuple[int, Cell]] = {}
    for number, cells in rows:
        if spans and has_content(cells):
            spans = {index: span for index, span in spans.items() if span[0] >= number}
            for index, (_, cell) in spans.items():
                cells += [""] * (index + 1 - len(cells))
                cells[index] = cell
        if number in merges:
            starting = merges[number].items()
            spans |= {index: (last, cells[index]) for index, last in starting if index < len(cells)}
        yield number, cells


def choose_sheet(sheets: Sheets, wanted: str | None, known: Recogniser) -> str:
    """The one that was asked for, or the only one with a table, or with known headers."""
    names = list(sheets)
    listed = ", ".join(map(shown, names[:30]))
    if wanted:
        by_name = {str(place): name for place, name in enumerate(names, 1)}
        by_name |= {name.strip().casefold(): name for name in names}
        if wanted.strip().casefold() not in by_name:
            raise Question(
                f"There is no sheet {shown(wanted)}. The file has {listed}.", "sheet", sheets
            )
        return by_name[wanted.strip().casefold()]
    if len(names) > 1:
        starts = {name: first_rows(sheets[name]()) for name in names}
        names = [name for name in names if len(starts[name]) > 1] or names[:1]
        names = [
            name
            for name in names
            if any(known_headers(cells, known) > 1 for _, cells in starts[name])
        ] or names
    if not names:
        raise HubError("The file has no rows.")
    if len(names) > 1:
        raise Question(f"The file has the sheets {listed}. Choose one (--sheet).", "sheet", sheets)
    return names[0]


def kept(rows: Iterable[Row], folder: Path) -> Callable[[], Iterator[Row]]:
    """Parse once, to the end, and keep the rows on disk: reading them back is far quicker."""
    with tempfile.NamedTemporaryFile(dir=folder, delete=False) as file:
        batch: list[Row] = []
        batches = size = total = 0
        for count, (number, cells) in enumerate(rows):
            if count > limits.ROWS:
                raise limits.many_rows()
            if len(cells) > limits.COLUMNS:
                raise limits.wide_row(number)
            if (total := total + len(cells)) > limits.WORKBOOK_CELLS:
                raise limits.many_cells(limits.WORKBOOK_CELLS)
            batch.append((number, cells))
            if (size := size + len(cells) + 1) > _CELLS_AT_ONCE:
                pickle.dump(batch, file)
                batch, batches, size = [], batches + 1, 0
        pickle.dump(batch, file)

    def read() -> Iterator[Row]:
        with open(file.name, "rb") as stored:
            for _ in range(batches + 1):
                yield from pickle.load(stored)

    return read
