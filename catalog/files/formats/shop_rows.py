"""A web shop's rows, held on disk so that a product's meet however the file is sorted."""

import pickle
import sqlite3
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from hashlib import sha256
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from catalog.documents.values import CODE_LENGTH, fold
from catalog.files.cells.escaping import is_escaped
from catalog.files.cells.identifiers import DigitsLost, read_identifier
from catalog.files.incoming import Incoming
from catalog.files.mapping import check_unique
from catalog.files.rows import too_many_cells
from catalog.files.table import REASON_HEADER, Cell, as_text
from catalog.problems import Problem

_ROWS_A_REPORT = 2000
_TABLES = """
    CREATE TABLE row (number INTEGER PRIMARY KEY, family TEXT, data BLOB);
    CREATE TABLE alias (alias TEXT PRIMARY KEY, code TEXT) WITHOUT ROWID;
    CREATE TABLE claim (code TEXT, owner TEXT, PRIMARY KEY (code, owner)) WITHOUT ROWID;
"""
_BY_FAMILY = """
    WITH placed AS (
        SELECT number, COALESCE(code, family) AS family FROM row LEFT JOIN alias ON alias = family
    ), sorted AS (
        SELECT number, family, MIN(number) OVER (PARTITION BY family) AS first FROM placed
    )
    SELECT sorted.family, data FROM sorted JOIN row USING (number) ORDER BY first, number
"""


class Given(NamedTuple):
    header: str
    cell: Cell

    @property
    def text(self) -> str:
        """Without the apostrophe that keeps a spreadsheet from running it."""
        text = as_text(self.cell)
        return text[1:] if is_escaped(text) else text


@dataclass(frozen=True)
class ShopRow:
    number: int
    fields: dict[str, Given]
    """The cells that are not blank, by the format's name for their column."""
    problem: Problem | None

    def text(self, field: str) -> str:
        return self.fields[field].text if field in self.fields else ""

    def code(self, field: str) -> str:
        return code_in(self.fields[field].cell) if field in self.fields else ""


class ShopRows:
    def __init__(self) -> None:
        self._database = sqlite3.connect("")
        self._database.executescript(_TABLES)

    def close(self) -> None:
        self._database.close()

    def add(self, row: ShopRow, family: str) -> None:
        """`family` is the product's code, or an alias of it."""
        values = (row.number, family, pickle.dumps(row))
        self._database.execute("INSERT INTO row VALUES (?, ?, ?)", values)

    def add_alias(self, alias: str, code: str) -> None:
        self._database.execute("INSERT OR IGNORE INTO alias VALUES (?, ?)", (alias, code))

    def code_of(self, alias: str) -> str:
        found = self._database.execute("SELECT code FROM alias WHERE alias = ?", (alias,))
        return next((code for (code,) in found), "")

    def claim(self, code: str, owner: str) -> None:
        self._database.execute("INSERT OR IGNORE INTO claim VALUES (?, ?)", (code, owner))

    def is_shared(self, code: str) -> bool:
        """Whether several owners have claimed it."""
        found = self._database.execute("SELECT 1 FROM claim WHERE code = ? LIMIT 2", (code,))
        return len(found.fetchall()) > 1

    def families(self) -> Iterator[tuple[str, list[ShopRow]]]:
        for family, rows in groupby(self._database.execute(_BY_FAMILY), itemgetter(0)):
            yield family, [pickle.loads(data) for _, data in rows]


def shop_rows(incoming: Incoming, fields: Mapping[str, str]) -> Iterator[ShopRow]:
    """`fields` names the columns to read, by header. The others are noted if they hold anything.

    Of several columns with one name, the first that is filled counts.
    """
    table = incoming.table
    check_unique(fields, table.headers)
    filled: set[str] = set()
    for count, (number, cells) in enumerate(table.rows()):
        if count % _ROWS_A_REPORT == 0:
            incoming.progress(count, None, "Reading")
        given: dict[str, Given] = {}
        for header, cell in zip(table.headers, cells, strict=False):
            if cell == "" or not as_text(cell):
                continue
            name = fields.get(header)
            if not name or given.setdefault(name, Given(header, cell)).cell != cell:
                filled.add(header)
        yield ShopRow(number, given, too_many_cells(table, cells))
    filled.discard(REASON_HEADER)
    incoming.notes.not_kept += [each for each in dict.fromkeys(table.headers) if each in filled]


def code_in(cell: Cell) -> str:
    """One that a spreadsheet has spoilt stays as it is, for its column's reader to refuse."""
    text = as_text(cell)
    try:
        return text[1:] if is_escaped(text) else read_identifier(cell)
    except DigitsLost:
        return text


def words_in(text: str) -> list[str]:
    return "".join(letter if letter.isalnum() else " " for letter in fold(text)).split()


def digest(text: str) -> str:
    return sha256(text.casefold().encode(errors="replace")).hexdigest()[:6]


def variant_code(parent: str, options: list[str]) -> str:
    """It depends on nothing but its arguments, so rows may be added, dropped or sorted."""
    code = "_".join([parent, *map(_option_in_code, options)])
    return code if len(code) <= CODE_LENGTH else f"{code[: CODE_LENGTH - 7]}-{digest(code)}"


def _option_in_code(option: str) -> str:
    """A digest keeps apart the values that differ only in their signs, such as M and M+."""
    words = words_in(option)
    is_plain = " ".join(words) == option.lower()
    return "-".join(words if is_plain else [*words, digest(option)])
