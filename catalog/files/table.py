"""Rows under a header, whichever kind of file they came from."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Self

from catalog.documents.values import plain
from catalog.files import limits
from catalog.problems import HubError


class SignedNumber(Decimal):
    """A workbook's number whose format shows a currency or a unit beside it."""

    __slots__ = ("sign",)
    sign: str

    def __new__(cls, sign: str, number: Decimal | str) -> Self:
        self = super().__new__(cls, number)
        self.sign = sign
        return self

    def __reduce__(self) -> tuple[type[Self], tuple[str, str]]:  # type: ignore[override]
        return type(self), (self.sign, str(self))

    def __eq__(self, other: object) -> bool:
        return self.sign == getattr(other, "sign", None) and super().__eq__(other)

    __hash__ = Decimal.__hash__


Cell = str | Decimal
"""A workbook's number is a Decimal. Its dates are ISO text, and an empty cell is empty text."""

Row = tuple[int, list[Cell]]
"""The row's number as a spreadsheet shows it, and its cells."""

Recogniser = Callable[[str], bool]
"""Whether a text is known as a header."""

HEADER_SEARCH_ROWS = 100
REASON_HEADER = "Reason for refusal"
_RULE = re.compile(r"[-=_:+ ]{3,}")
_LETTER = re.compile(r"[^\W\d_]")


@dataclass
class Table:
    """Each call of `rows` starts again at the top, so a column can be judged as a whole."""

    read: Callable[[], Iterable[Row]]
    header_row: int
    headers: list[str]
    detected: dict[str, str] = field(default_factory=dict)
    typed: bool = False
    """Whether a cell can be a number, as in a workbook."""
    sheets: list[str] = field(default_factory=list)
    header_end: int = 0
    """The row under the header, if it only underlines it or is its lower half."""

    @property
    def named_headers(self) -> list[str]:
        """Without those that the hub made up, or added to a file of refused rows."""
        pairs = enumerate(self.headers)
        return [header for index, header in pairs if header not in (unnamed(index), REASON_HEADER)]

    def rows(self) -> Iterator[Row]:
        """The rows that hold anything. A short one is filled up; a long one stays long."""
        width, start = len(self.headers), self.header_row
        end = max(start, self.header_end)
        # One cell tells cheaply that a row is not the header again.
        probe = next((i for i, name in enumerate(self.headers) if name != unnamed(i)), 0)
        spellings = (str, str.upper, str.lower, str.title)
        words = {spell(name) for name in self.headers for spell in spellings}
        header: list[Cell] = []
        most = min(limits.ROWS, limits.CELLS // max(width, 1))
        for count, (number, cells) in enumerate(self.read()):
            if count > most:
                raise limits.many_rows() if count > limits.ROWS else limits.many_cells(limits.CELLS)
            if len(cells) < width:
                cells += [""] * (width - len(cells))
            if number == start:
                header = cells
                words.add(str(cells[probe]))
            elif header and cells[probe] in words and _is_header(header, cells, number):
                continue
            elif number > end and has_content(cells):
                yield number, cells

    def records(self) -> Iterator[tuple[int, dict[str, str]]]:
        """Each row's cells that are not blank, as trimmed text by header."""
        for number, cells in self.rows():
            texts = zip(self.headers, map(as_text, cells), strict=False)
            yield number, {header: text for header, text in texts if text}


def _is_header(header: list[Cell], cells: list[Cell], number: int) -> bool:
    """Printed lists repeat their header on each page."""
    first, again = (
        {index: text.casefold() for index, text in enumerate(map(as_text, row)) if text}
        for row in (header, cells)
    )
    if first != again and sorted(first.values()) == sorted(again.values()):
        raise HubError(
            f"Row {number:,} starts another table, with its columns in another order. "
            "Put that table in a file of its own."
        )
    return first == again


def as_text(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else plain(cell)


def has_content(cells: Iterable[Cell]) -> bool:
    return any(map(as_text, cells))


def column_letters(index: int) -> str:
    whole, letter = divmod(index, 26)
    return (column_letters(whole - 1) if whole else "") + chr(ord("A") + letter)


def unnamed(index: int) -> str:
    return f"Column {column_letters(index)}"


def first_rows(rows: Iterable[Row]) -> list[Row]:
    start: list[Row] = []
    size = 0
    for count, row in enumerate(rows):
        if count > limits.ROWS:
            raise limits.many_rows()
        if has_content(row[1]):
            start.append(row)
            size += sum(len(str(cell)) for cell in row[1])
            if len(start) == HEADER_SEARCH_ROWS or size > limits.ROW_CHARACTERS:
                break
    return start


def known_headers(cells: Sequence[Cell], known: Recogniser) -> int:
    return sum(known(text) for text in {as_text(cell) for cell in cells} if 0 < len(text) < 300)


def find_table(
    read: Callable[[], Iterable[Row]],
    known: Recogniser,
    header_row: int | None,
    detected: dict[str, str],
    *,
    typed: bool = False,
) -> Table:
    """With a `header_row` of 0 there is none, and the columns are named by their letters."""
    if header_row:
        rows = first_rows(row for row in read() if row[0] >= header_row)
        if not rows or rows[0][0] != header_row:
            raise HubError(f"Row {header_row} is empty, so it cannot be the header.")
    else:
        rows = first_rows(read())
    if not rows:
        raise HubError("The file has no rows.")
    if header_row == 0:
        letters = list(map(unnamed, range(max(len(cells) for _, cells in rows))))
        return Table(read, 0, letters, {**detected, "header row": "none"}, typed)
    number, cells = rows[0] if header_row else _header(rows, known)
    headers = [" ".join(as_text(cell).strip("\ufeff").split()) for cell in cells]
    if typed:
        headers += [""] * (max(len(row[1]) for row in rows) - len(headers))
    headers = [header or unnamed(index) for index, header in enumerate(headers)]
    table = Table(read, number, headers, {**detected, "header row": str(number)}, typed)
    if _belongs_to(cells, dict(rows).get(number + 1, [])):
        table.header_end = number + 1
    return table


def _belongs_to(header: list[Cell], below: list[Cell]) -> bool:
    texts = list(map(as_text, below))
    repeated = sum(text == as_text(cell) != "" for text, cell in zip(texts, header, strict=False))
    is_lower_half = repeated > 1 and texts[0] == as_text(header[0])
    return is_lower_half or _RULE.fullmatch("".join(texts)) is not None


def _header(rows: list[Row], known: Recogniser) -> Row:
    """The row with the most known headers; failing that, the first wide row of words."""
    filled = [[text for text in map(as_text, cells) if text] for _, cells in rows]
    usual = sorted(map(len, filled))[len(filled) * 3 // 4]
    wide = next(
        (
            index
            for index, texts in enumerate(filled)
            if len(texts) > usual * 0.7
            and sum(bool(_LETTER.search(text)) for text in texts) > len(texts) * 0.7
        ),
        0,
    )
    scores = []
    for _, cells in rows:
        scores.append(known_headers(cells, known))
        if scores[-1] > max(2, usual // 2):
            break
    best = scores.index(max(scores))
    # A row of group titles, such as "Article" and "Price", may stand over the real header.
    if scores[best + 1 : best + 2] == [scores[best]] and len(filled[best + 1]) > len(filled[best]):
        best += scores[best] > 1
    # One known word proves little: a letterhead says "Supplier", and a cell may say "Pack".
    convincing = scores[best] > 1 or (scores[best] == 1 and len(filled[best]) >= usual)
    stands_out = wide >= len(scores) or scores[best] > scores[wide] or best < wide
    return rows[best if convincing and stands_out else wide]
