"""How much a file may hold. Each limit is far above what a real catalogue needs."""

from catalog.problems import HubError

FILE_BYTES = 2 * 1024**3
UNPACKED_BYTES = 4 * 1024**3
# Past this size, an archive may also unpack to no more than so many times its own size.
ALWAYS_UNPACKED_BYTES = 256 * 1024**2
PACKING_RATIO = 200
ROWS = 5_000_000
COLUMNS = 16_384
CELL_CHARACTERS = 1_000_000
ROW_CHARACTERS = 10_000_000
NESTING = 32
# In one row.
CATEGORIES = 100
CELLS = 1_000_000_000
WORKBOOK_CELLS = 100_000_000
TEXTS = 25_000_000
MERGES = 500_000
# This format cannot be streamed.
XLS_BYTES = 100 * 1024**2


def exceeded(what: str, limit: int, unit: str, remedy: str = "Split the file.") -> HubError:
    return HubError(f"{what} is past the limit of {limit:,} {unit}. {remedy}")


def long_cell(row: int) -> HubError:
    remedy = "Shorten it, or close the quotation mark that it opens."
    return exceeded(f"A cell in row {row:,}", CELL_CHARACTERS, "characters", remedy)


def long_row(row: int) -> HubError:
    return exceeded(f"Row {row:,}", ROW_CHARACTERS, "characters", "Shorten it.")


def wide_row(row: int) -> HubError:
    return exceeded(f"Row {row:,}", COLUMNS, "columns", "Remove the columns that you do not need.")


def many_rows() -> HubError:
    return exceeded("The file", ROWS, "rows")


def many_texts() -> HubError:
    return exceeded("The workbook", TEXTS, "distinct texts")


def many_merges() -> HubError:
    return exceeded(
        "The sheet", MERGES, "merged cells", "Save it as CSV, with a value in each row."
    )


def deep_nesting() -> HubError:
    return exceeded("The file", NESTING, "levels of nesting", "Flatten it.")


def many_cells(limit: int) -> HubError:
    return exceeded("The table", limit, "cells", "Remove what is far to the right, or split it.")
