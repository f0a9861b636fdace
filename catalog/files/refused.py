"""The refused rows as a file of their own, to be mended and imported again."""

import sqlite3
from collections.abc import Iterator
from typing import IO, Any

from catalog.files.incoming import Incoming
from catalog.files.readers.records import Records
from catalog.files.table import REASON_HEADER, Table
from catalog.files.writers import Value, Verbatim, write_csv, write_json_lines, write_workbook
from catalog.problems import Problem
from catalog.writing import Outcome, Result

_REASON_CHARACTERS = 2000


class RefusedRows:
    """An observer of the write. The reasons wait on disk, since every row may have one."""

    def __init__(self) -> None:
        self._reasons = sqlite3.connect("")
        self._reasons.execute("CREATE TABLE reason (row INTEGER, code TEXT, text TEXT)")
        self._reasons.execute("CREATE INDEX reason_row ON reason (row)")

    def close(self) -> None:
        self._reasons.close()

    def __call__(self, outcomes: list[Outcome]) -> None:
        self._reasons.executemany(
            "INSERT INTO reason VALUES (?, ?, ?)",
            [
                (row, outcome.code, _reason(outcome, row))
                for outcome in outcomes
                if outcome.result is Result.FAILED
                for row in outcome.rows or [0]
            ],
        )

    def write(self, file: IO[bytes], incoming: Incoming, format: str = "") -> str:
        """Returns the format: unless one is given, that which keeps the cells as they came."""
        content = incoming.read_so_far
        if (
            isinstance(content, Records)
            and incoming.holds_documents
            and "system" not in incoming.notes.detected
        ):
            self._write_documents(file, content)
            return "jsonl"
        if isinstance(content, Table):
            # The reason comes first, so that a row with too many cells keeps them all.
            kept = [index for index, name in enumerate(content.headers) if name != REASON_HEADER]
            headers = [REASON_HEADER, *(Verbatim(content.headers[index]) for index in kept)]
            rows: Any = self._rows(content, kept)
        else:
            headers = [REASON_HEADER, "code"]
            rows = self._reasons.execute("SELECT text, code FROM reason")
        format = format or ("xlsx" if isinstance(content, Table) and content.typed else "csv")
        (write_workbook if format == "xlsx" else write_csv)(file, headers, rows)
        return "xlsx" if format == "xlsx" else "csv"

    def _at(self, row: int) -> str:
        found = self._reasons.execute("SELECT text FROM reason WHERE row = ?", (row,))
        return " ".join(text for (text,) in found)

    def _rows(self, table: Table, kept: list[int]) -> Iterator[list[Value]]:
        for number, cells in table.rows():
            if reason := self._at(number):
                cells = [*(cells[index] for index in kept), *cells[len(table.headers) :]]
                yield [
                    reason,
                    *(Verbatim(each) if isinstance(each, str) else each for each in cells),
                ]

    def _write_documents(self, file: IO[bytes], records: Records) -> None:
        for number, record in records:
            if reason := self._at(number):
                is_document = isinstance(record, dict)
                write_json_lines(file, [{**(record if is_document else {}), REASON_HEADER: reason}])


def _reason(outcome: Outcome, row: int) -> str:
    first = outcome.rows[0] if outcome.rows else 0

    def told(problem: Problem) -> str:
        place = problem.row or first
        where = "" if place == row else f"With the same code, row {place}: "
        named = problem.message.startswith("Column") or not problem.field
        return where + (problem.message if named else f"{problem.field}: {problem.message}")

    text = " ".join(map(told, outcome.errors[:10]))[:_REASON_CHARACTERS]
    return f"Row {row}. {text}" if row else text
