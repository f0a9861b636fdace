"""A write's input on disk.

Everything is read before anything is written, so a broken file changes nothing, and entries that
share a code meet however far apart they came, in constant memory. The spool is a private
temporary SQLite database, whichever database the hub uses.
"""

import pickle
import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from operator import itemgetter
from typing import Any

import orjson

from catalog.documents import values
from catalog.documents.merging import Combination, Contradiction
from catalog.documents.paths import keyed, value_at
from catalog.documents.schema import Document, Values
from catalog.problems import Problem, Refused, printable, shown
from catalog.writing.entries import Entry

_SCHEMA = """
    PRAGMA journal_mode = OFF;
    CREATE TABLE entry (code TEXT, is_variant INTEGER, data BLOB);
    CREATE TABLE planned (code TEXT PRIMARY KEY, parent TEXT, body BLOB);
    CREATE INDEX planned_parent ON planned (parent) WHERE parent IS NOT NULL;
"""
# Articles in the order of their first entry, but variants after all others.
_ORDER = """
    CREATE INDEX entry_code ON entry (code, is_variant);
    CREATE TABLE article AS
        SELECT code, MAX(is_variant) AS is_variant, MIN(rowid) AS first, 0 AS postponed
        FROM entry GROUP BY code ORDER BY is_variant, first;
"""


@dataclass(slots=True)
class Input:
    """All the entries for one code, combined."""

    position: int
    code: str
    values: Values
    rows: list[int]
    version: int | None
    errors: list[Problem]
    warnings: list[Problem]


class Spool:
    def __init__(self) -> None:
        self._database = sqlite3.connect("", isolation_level=None)
        self._database.executescript(_SCHEMA)

    def close(self) -> None:
        self._database.close()

    def fill(self, entries: Iterable[Entry]) -> int:
        """Take all the entries, and return the number of articles."""
        self._database.execute("BEGIN")
        rows = (_row(number, entry) for number, entry in enumerate(entries))
        self._database.executemany("INSERT INTO entry VALUES (?, ?, ?)", rows)
        self._database.executescript(_ORDER)
        return int(self._database.execute("SELECT COUNT(*) FROM article").fetchone()[0])

    def batches(self, size: int, *, postponed: bool = False) -> Iterator[list[Input]]:
        last = 0
        while rows := self._database.execute(
            """
            SELECT batch.position, entry.data FROM (
                SELECT rowid AS position, code FROM article
                WHERE rowid > ? AND postponed = ? ORDER BY rowid LIMIT ?
            ) AS batch CROSS JOIN entry ON entry.code = batch.code
            ORDER BY batch.position, entry.rowid
            """,
            (last, postponed, size),
        ).fetchall():
            last = rows[-1][0]
            yield [
                _combined(position, [Entry(*pickle.loads(data)) for _, data in group])
                for position, group in groupby(rows, itemgetter(0))
            ]

    def postpone(self, articles: Iterable[Input]) -> None:
        positions = [(article.position,) for article in articles]
        self._database.executemany("UPDATE article SET postponed = 1 WHERE rowid = ?", positions)

    def rewind(self) -> None:
        self._database.executescript("UPDATE article SET postponed = 0; DELETE FROM planned;")

    def plan(self, documents: dict[str, Document | None]) -> None:
        """Remember what a dry run would have stored, for its later batches to see."""
        self._database.execute("BEGIN")
        self._database.executemany(
            "INSERT OR REPLACE INTO planned VALUES (?, ?, ?)",
            [
                (code, document.get("parent") if document else None, orjson.dumps(document))
                for code, document in documents.items()
            ],
        )
        self._database.execute("COMMIT")

    def planned(
        self, codes: Iterable[str], parents: Iterable[str] = ()
    ) -> dict[str, Document | None]:
        """The planned documents of these codes, and of these parents' variants."""
        rows = self._database.execute(
            """
            SELECT code, body FROM planned WHERE code IN (SELECT value FROM json_each(?))
            UNION
            SELECT code, body FROM planned WHERE parent IN (SELECT value FROM json_each(?))
            """,
            (orjson.dumps(list(codes)).decode(), orjson.dumps(list(parents)).decode()),
        )
        return {code: orjson.loads(body) for code, body in rows}


def _row(number: int, entry: Entry) -> tuple[str, bool, bytes]:
    given: Any = entry.values
    errors = entry.errors
    # No code starts with a space, so each entry without a usable one stands alone.
    group = f" {number}"
    if not isinstance(given, dict):
        given, errors = {}, (Problem((), f"{shown(given)} is not an article document."),)
    else:
        try:
            group = values.code(given.get("code"))
            given = {**given, "code": group}
        except ValueError as error:
            reason = "invalid" if given.get("code") else "required"
            if not any(problem.path == ("code",) for problem in errors):
                errors = (Problem(("code",), str(error), reason), *errors)
            given = {}
    try:
        data = pickle.dumps((given, entry.row, entry.version, errors, entry.warnings))
    except RecursionError:
        errors = (Problem((), "The document is nested too deeply."),)
        data = pickle.dumps(({"code": given["code"]}, entry.row, None, errors, ()))
    return group, bool(given.get("parent")), data


def _combined(position: int, entries: list[Entry]) -> Input:
    first = entries[0]
    article = Input(
        position,
        first.values.get("code", ""),
        first.values,
        [entry.row for entry in entries if entry.row is not None],
        first.version,
        list(first.errors),
        list(first.warnings),
    )
    if len(entries) == 1:
        return article
    combination = Combination()
    for index, entry in enumerate(entries):
        if index:
            article.errors += [replace(each, row=each.row or entry.row) for each in entry.errors]
            article.warnings += [replace(e, row=e.row or entry.row) for e in entry.warnings]
        try:
            combination.add(entry.values)
        except Refused as refusal:
            article.errors += refusal.problems
        except Contradiction as clash:
            article.errors.append(_contradiction(clash, entries[:index], entry))
    article.values = combination.values
    return article


def _contradiction(clash: Contradiction, earlier: list[Entry], later: Entry) -> Problem:
    other = next(
        (each for each in earlier if value_at(keyed(each.values), clash.path) is not None),
        earlier[0],
    )
    who = f"Rows {other.row} and {later.row}" if later.row else "Two entries"
    field = printable(".".join(clash.path), 200)
    message = (
        f"{who} have the same code, but {field} is {shown(clash.first)} in one "
        f"and {shown(clash.second)} in the other. Make them agree, or remove one."
    )
    return Problem(clash.path, message, "contradiction", later.row)
