"""A CSV file that a spreadsheet opened with the wrong separator, so each line became one cell."""

import re
import tempfile
from pathlib import Path

from catalog.files.readers.delimited import read_delimited
from catalog.files.readers.text import TextFile
from catalog.files.table import Recogniser, Table, as_text, has_content, unnamed
from catalog.problems import HubError

_LONGEST_GAP = 100


def split_again(table: Table, known: Recogniser, folder: Path) -> Table:
    """Any other table is returned as it is."""
    named = [header for index, header in enumerate(table.headers) if header != unnamed(index)]
    parts = re.split(r"[,;|]", table.headers[0])
    if named != table.headers[:1] or sum(known(part.strip('" ')) for part in parts) < 2:
        return table
    with tempfile.NamedTemporaryFile(
        "w", encoding="utf-8", errors="replace", newline="", dir=folder, delete=False
    ) as file:
        written = 0
        for number, cells in table.read():
            if number > table.header_row and has_content(cells[1:]):
                raise HubError(
                    f"The header is all in one cell, and row {number:,} is split in the wrong "
                    "places. Import the CSV file as it was before a spreadsheet opened it."
                )
            # Empty lines keep the rows' numbers.
            file.write("\n" * min(number - written - 1, _LONGEST_GAP))
            file.write(f"{as_text(cells[0]) if cells else ''}\n")
            written = number
    split = read_delimited(TextFile(Path(file.name), "utf-8"), known, table.header_row)
    split.detected = table.detected | {"separator": f"{split.detected['separator']} within a cell"}
    split.sheets = table.sheets
    return split
