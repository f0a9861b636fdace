"""What a whole column shows: its decimal mark, its date order, and the type of its values."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from catalog.documents.attributes import AttributeType
from catalog.documents.values import fold
from catalog.files.cells.dates import order_proofs, read_date
from catalog.files.cells.escaping import CLEAR
from catalog.files.cells.numbers import NUMBER, Notation, mark_proofs, read_number
from catalog.files.cells.packs import AMERICAN_PACK
from catalog.files.cells.words import YES_OR_NO, is_placeholder, show_yes_or_no
from catalog.files.fields import Kind
from catalog.files.synonyms import names_codes
from catalog.files.table import Cell, as_text

_WITH_NUMBERS = {
    Kind.NUMBER,
    Kind.POSITIVE,
    Kind.PERCENT,
    Kind.PRICE,
    Kind.RANGE,
    Kind.FEATURE,
    Kind.CONTENT,
    Kind.PACK,
    Kind.UNDECIDED,
}
NEEDS_EVIDENCE = {*_WITH_NUMBERS, Kind.DATE}

# Leading zeros and long runs of digits belong to codes, not to quantities.
_QUANTITY = re.compile(rf"-?(?!0[0-9]|[0-9]{{8}}){NUMBER}(\s?%)?")
# With a year of two digits it may be a size, and with points after the year, a tariff number.
_FULL_DATE = re.compile(
    r"[0-9]{4}([-/])[0-9]{2}\1[0-9]{2}|[0-9]{1,2}([-/.])[0-9]{1,2}\2[0-9]{4}"
    r"|.*[^\W\d]{3}.*[0-9]{4}"
)


@dataclass
class Evidence:
    """Gathered a batch of cells at a time, in constant memory."""

    kind: Kind
    decimal: str | None = None
    date_order: str | None = None
    american: bool = False
    only_counts: bool = True
    """Whether a column of packs holds nothing but the number in each case."""
    _marks: Counter[str] = field(default_factory=Counter)
    _orders: set[str] = field(default_factory=set)
    _readings: set[tuple[AttributeType, str | None]] | None = None
    """The types, each with a decimal mark or a date order, that fit every cell so far."""
    _percentages: set[bool] = field(default_factory=set)
    _answers: set[str] = field(default_factory=set)

    def see(self, cells: Collection[Cell]) -> None:
        texts = [cell for cell in cells if isinstance(cell, str)]
        if self.kind in _WITH_NUMBERS:
            joined = "\n".join(texts)
            self._marks += mark_proofs(joined)
            if self.kind is Kind.PACK:
                self.american = self.american or bool(AMERICAN_PACK.search(joined))
                self.only_counts = self.only_counts and all(
                    is_placeholder(text) for text in texts if re.search(r"[^0-9\s–—-]", text)
                )
        if self.kind in (Kind.DATE, Kind.UNDECIDED):
            self._orders |= order_proofs(set(texts))
        if self.kind is Kind.UNDECIDED:
            self._narrow(set(cells))

    @property
    def notation(self) -> Notation:
        return Notation(self.decimal) if self.decimal else Notation.shown_by(self._marks)

    @property
    def order(self) -> str | None:
        return self.date_order or (min(self._orders) if len(self._orders) == 1 else None)

    def proposal(self, *names: str) -> tuple[AttributeType, str]:
        """The type and the unit for a new attribute with these names. Text when in doubt."""
        readings, of_codes = self._readings or set(), names_codes(*names)
        if (AttributeType.BOOLEAN, None) in readings:
            is_shown = show_yes_or_no(self._answers, of_codes=of_codes)
            return AttributeType.BOOLEAN if is_shown else AttributeType.TEXT, ""
        if of_codes:
            return AttributeType.TEXT, ""
        if (AttributeType.DATE, self.order) in readings:
            return AttributeType.DATE, ""
        is_plain = not self.notation.mixed and len(self._percentages) == 1
        if is_plain and (AttributeType.NUMBER, self.notation.mark) in readings:
            return AttributeType.NUMBER, "%" if True in self._percentages else ""
        return AttributeType.TEXT, ""

    def _narrow(self, cells: Iterable[Cell]) -> None:
        for cell in cells:
            if self._readings == set():
                return
            if (text := as_text(cell)) in ("", CLEAR):
                continue
            cell = text if isinstance(cell, str) else cell
            self._percentages.add(text.endswith("%"))
            readings = _READINGS if self._readings is None else self._readings
            self._readings = {reading for reading in readings if _fits(cell, text, *reading)}
            if (AttributeType.BOOLEAN, None) in self._readings:
                self._answers.add(text.casefold())


_READINGS = {
    (AttributeType.BOOLEAN, None),
    *((AttributeType.NUMBER, mark) for mark in (None, ".", ",")),
    *((AttributeType.DATE, order) for order in (None, "dmy", "mdy", "ymd")),
}


def _fits(cell: Cell, text: str, kind: AttributeType, convention: str | None) -> bool:
    try:
        if kind is AttributeType.NUMBER:
            return bool(_QUANTITY.fullmatch(text) and read_number(cell, Notation(convention), "%"))
        if kind is AttributeType.DATE:
            shape = len(text) < 40 and _FULL_DATE.fullmatch(text)
            return bool(shape and read_date(text, convention))
    except ValueError:
        return False
    return fold(text) in YES_OR_NO
