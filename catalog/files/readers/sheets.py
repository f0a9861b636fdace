"""What all workbooks share: choosing the sheet, and keeping its rows to go through again."""

import pickle
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import Context, Decimal
from pathlib import Path

from catalog.files import limits
from catalog.files.table import Recogniser, Row, first_rows, known_headers
from catalog.problems import HubError, shown

Sheets = Mapping[str, Callable[[], Iterable[Row]]]

# What a spreadsheet shows of a binary number: 1803.6, not 1803.5999999999999.
_AS_SHOWN = Context(prec=15, Emax=400, Emin=-400)
_CELLS_AT_ONCE = 20_000


def number_cell(written: str) -> Decimal:
    number = _AS_SHOWN.create_decimal(written.strip())
    if not number.is_finite():
        raise ValueError(written)
    return number


def choose_sheet(sheets: Sheets, wanted: str | None, known: Recogniser) -> str:
    """The one that was asked for, or the only one with a table, or with known headers."""
    names = list(sheets)
    listed = ", ".join(map(shown, names[:30]))
    if wanted:
        by_name = {str(place): name for place, name in enumerate(names, 1)}
        by_name |= {name.strip().casefold(): name for name in names}
        if wanted.strip().casefold() not in by_name:
            raise HubError(f"There is no sheet {shown(wanted)}. The workbook has {listed}.")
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
        raise HubError(f"The workbook has the sheets {listed}. Choose one (--sheet).")
    return names[0]


def kept(rows: Iterable[Row], folder: Path) -> Callable[[], Iterator[Row]]:
    """Parse once, to the end, and keep the rows on disk: reading them back is far quicker."""
    with tempfile.NamedTemporaryFile(dir=folder, delete=False) as file:
        batch: list[Row] = []
        batches = size = 0
        for count, (number, cells) in enumerate(rows):
            if count > limits.ROWS:
                raise limits.many_rows()
            if len(cells) > limits.COLUMNS:
                raise limits.wide_row(number)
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
