"""JSON and JSON Lines, streamed. No number passes through a float."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, TextIO

from catalog.files import limits
from catalog.files.readers.sheets import kept
from catalog.files.readers.text import TextFile
from catalog.files.table import Cell, Row, Table
from catalog.problems import HubError, Problem

Record = tuple[int, Any]
"""A line's number, or an item's place in its list, and its value or the Problem with it."""

_SPACE = re.compile(r"\s*")
# The sections of a document that are lists of objects, and so are no list of articles.
_OWN_LISTS = ("logistics_units", "rates", "attachments", "relations")


def _number(written: str) -> Decimal | str:
    """An absurd exponent stays text, to be refused with its field rather than written out."""
    return written if re.search("[eE][+-]?[0-9]{3}", written) else Decimal(written)


_decoder = json.JSONDecoder(parse_float=_number, parse_constant=str)


@dataclass(frozen=True)
class Records:
    text: TextFile
    by_line: bool

    @classmethod
    def of(cls, text: TextFile) -> "Records":
        lines = [line.strip() for line in text.sample().split("\n", 50)[:50] if line.strip()]
        by_line = len(lines) > 1 and lines[0].startswith("{") and lines[1].startswith("{")
        by_line = by_line and not lines[0].endswith("[")
        if by_line and text.has_too_many_lines():
            raise limits.many_rows()
        return cls(text, by_line)

    @property
    def detected(self) -> dict[str, str]:
        return {"format": "JSON Lines" if self.by_line else "JSON", "encoding": self.text.encoding}

    def __iter__(self) -> Iterator[Record]:
        with self.text.open() as file:
            records = _lines(file) if self.by_line else enumerate(JsonStream(file).items(), 1)
            try:
                for count, record in enumerate(records):
                    if count >= limits.ROWS:
                        raise limits.many_rows()
                    yield record
            except RecursionError:
                raise limits.deep_nesting() from None

    def table(self, folder: Path) -> Table:
        """Another system's objects, with a column for each path in them."""
        columns: dict[str, int] = {}

        def rows() -> Iterator[Row]:
            for number, record in self:
                if not isinstance(record, dict):
                    why = record.message if isinstance(record, Problem) else "It is not an object."
                    raise HubError(f"Item {number:,} of the file cannot be read. {why}")
                found = {columns.setdefault(key, len(columns)): cell for key, cell in _flat(record)}
                yield number, [found.get(index, "") for index in range(len(columns))]

        read = kept(rows(), folder)
        return Table(read, 0, list(columns), self.detected, typed=True)


def _lines(file: TextIO) -> Iterator[Record]:
    number = 0
    while line := file.readline(limits.ROW_CHARACTERS + 1):
        number += 1
        if len(line) > limits.ROW_CHARACTERS:
            raise limits.long_row(number)
        if line.isspace():
            continue
        try:
            yield number, _checked(_decoder.decode(line), line)
        except ValueError as error:
            if line[-1] not in "\r\n":
                raise HubError(f"The file is cut off in line {number:,}. Get a new copy.") from None
            why = getattr(error, "msg", "A number is too long")
            yield number, Problem((), f"The line is not valid JSON: {why}. Mend it.")


def _checked(value: Any, written: str) -> Any:
    if written.count("{") + written.count("[") > limits.NESTING:
        level = [value]
        for _ in range(limits.NESTING + 1):
            level = [
                item
                for each in level
                if isinstance(each, dict | list)
                for item in (each.values() if isinstance(each, dict) else each)
            ]
        if level:
            raise limits.deep_nesting()
    return value


class JsonStream:
    """The articles in one JSON value: a list, an object around a list, or a single object."""

    def __init__(self, file: TextIO) -> None:
        self._file, self._text, self._at, self._count = file, "", 0, 0

    def items(self) -> Iterator[Any]:
        while mark := self._peek():
            yield from self._list() if mark == "[" else self._object()

    def places(self) -> Iterator[None]:
        """Stops before each item of a list, for the caller to read. Any other value is one item."""
        if self._peek() != "[":
            yield
            return
        self._take("[")
        while self._peek() != "]":
            self._count += 1
            yield
            if self._peek() != "]":
                self._take(",")
        self._take("]")

    def members(self) -> Iterator[str]:
        """The keys of an object. It stops before each value, for the caller to read."""
        self._take("{")
        while self._peek() != "}":
            key = str(self.value())
            self._take(":")
            yield key
            if self._peek() != "}":
                self._take(",")
        self._take("}")

    def end(self) -> None:
        if self._peek():
            raise self._broken("Text follows its end")

    def _list(self) -> Iterator[Any]:
        return (self.value() for _ in self.places())

    def _object(self) -> Iterator[Any]:
        members: dict[str, Any] = {}
        listed = False
        for key in self.members():
            if (
                not listed
                and "code" not in members
                and key not in _OWN_LISTS
                and self._at_objects()
            ):
                listed = True
                yield from self._list()
            elif len(members) < limits.COLUMNS:
                members[key] = self.value()
            else:
                raise limits.wide_row(self._count + 1)
        if not listed:
            yield members

    def _at_objects(self) -> bool:
        if self._peek() != "[":
            return False
        if len(self._text) - self._at < 1000:
            self._fill()
        after = self._text[self._at + 1 : self._at + 1000]
        return after.lstrip().startswith("{")

    def _fill(self) -> bool:
        rest = self._text[self._at :]
        if len(rest) > limits.ROW_CHARACTERS:
            raise limits.exceeded(
                f"Item {self._count:,}", limits.ROW_CHARACTERS, "characters", "It may be damaged."
            )
        more = self._file.read(max(1 << 18, len(rest)))
        self._text, self._at = rest + more, 0
        return bool(more)

    def _peek(self) -> str:
        while True:
            self._at = _SPACE.match(self._text, self._at).end()  # type: ignore[union-attr]
            if self._at < len(self._text) or not self._fill():
                return self._text[self._at : self._at + 1]

    def _take(self, mark: str) -> None:
        if self._peek() != mark:
            raise self._broken(f'"{mark}" is missing')
        self._at += 1

    def value(self) -> Any:
        self._peek()
        if len(self._text) - self._at < 1000:
            self._fill()
        while True:
            try:
                value, end = _decoder.raw_decode(self._text, self._at)
            except ValueError as error:
                if not self._fill():
                    raise self._broken(getattr(error, "msg", "A number is too long")) from None
            else:
                written, self._at = self._text[self._at : end], end
                return _checked(value, written)

    def _broken(self, why: str) -> HubError:
        return HubError(
            f"The file is cut off or is not valid JSON, at item {max(self._count, 1):,}: {why}."
        )


def _flat(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Cell]]:
    for key, value in record.items():
        if isinstance(value, list) and any(isinstance(item, dict | list) for item in value):
            yield from _flat(
                {f"{key}[{place}]": item for place, item in enumerate(value, 1)}, prefix
            )
        elif isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        elif isinstance(value, list):
            yield prefix + key, "|".join(str(_cell(item)) for item in value)
        else:
            yield prefix + key, _cell(value)


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return "true" if value else "false"
    return value if isinstance(value, Decimal) else "" if value is None else str(value)
