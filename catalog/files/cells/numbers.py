"""Numbers, read by the decimal mark that their whole column shows."""

import re
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal

from catalog.documents import values
from catalog.files.table import Cell
from catalog.problems import shown

_GAPS = " \u00a0\u202f\u2009'’"
NUMBER = rf"(?:[0-9]{{1,3}}(?:[{_GAPS}][0-9]{{3}})+(?![0-9])|[0-9]+|(?=[.,][0-9]))(?:[.,][0-9]+)*"
_WORDS = {".": "point", ",": "comma"}
_OTHER = {".": ",", ",": "."}
_PARTS = re.compile(
    rf"(?P<before>[^0-9]*?)(?P<sign>[-−+]?)\s*(?P<number>{NUMBER})"
    r"(?:[eE](?P<exponent>[+-]?[0-9]{1,2}))?(?:[.,][-–]{1,2}|[.,]$)?(?P<after>[^0-9].*|)",
    re.DOTALL,
)
# Nearly every cell is like this, and needs none of the other steps.
_PLAIN = re.compile(r"(0|[1-9][0-9]{0,8})(?:([.,])([0-9]{1,2}))?")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，", "0123456789.,")
_NO_GAPS = str.maketrans("", "", _GAPS)


def _proof(mark: str) -> re.Pattern[str]:
    """Finds the numbers that can only be read with this decimal mark."""
    point, group = re.escape(mark), re.escape(_OTHER[mark])
    ends = "(?![0-9]|[.,][0-9])"
    is_no_year = rf"(?<![.,][0-9]{{2}}{point}[0-9]{{4}})"
    not_three_places = rf"(?:[0-9]{{1,2}}|[0-9]{{4,}}){ends}{is_no_year}"
    # Three places are a group of thousands, unless they follow a lone zero or a whole group.
    after_group_or_zero = rf"(?:(?<=[0-9{_GAPS}{group}][0-9]{{3}}.)|(?<=0.)(?<![0-9]0.))"
    two_groups = rf"{group}[0-9]{{3}}{group}[0-9]{{3}}"
    return re.compile(
        rf"{point}(?:{not_three_places}|{after_group_or_zero}[0-9]{{3}}{ends})|{two_groups}"
    )


def _shape(mark: str) -> re.Pattern[str]:
    point, group = re.escape(mark), re.escape(_OTHER[mark])
    thousands = rf"[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})+"
    lakhs = rf"[1-9][0-9]?(?:{group}[0-9]{{2}})+{group}[0-9]{{3}}"
    return re.compile(rf"(?:[0-9]*|{thousands}|{lakhs})(?:{point}[0-9]+)?")


_PROOFS = {mark: _proof(mark) for mark in _WORDS}
_SHAPES = {mark: _shape(mark) for mark in _WORDS}


@dataclass(frozen=True)
class Notation:
    """`mark` is None if the column does not tell. `mixed` says that it shows both marks."""

    mark: str | None = None
    mixed: bool = False

    @classmethod
    def shown_by(cls, proofs: Counter[str]) -> "Notation":
        points, commas = proofs["."], proofs[","]
        mark = None if points == commas else "." if points > commas else ","
        return cls(mark, mixed=bool(points and commas))

    def read(self, written: str, *, lenient: bool = False) -> str:
        """`lenient` also takes a number with the other mark, where that has only one reading."""
        digits = written.translate(_NO_GAPS)
        if digits.isdigit():
            return digits
        if _AMBIGUOUS.fullmatch(written) and (self.mark is None or self.mixed):
            decimal = values.plain(Decimal(digits.replace(",", ".")))
            raise ValueError(
                f"{shown(written)} could be {decimal} or {re.sub('[.,]', '', digits)}. "
                "Choose the decimal mark (--decimal) and import again."
            )
        marks = [mark for mark in _WORDS if _SHAPES[mark].fullmatch(digits)]
        if not marks:
            raise ValueError(f"{shown(written)} is not a number. Write it like 1234.5.")
        if self.mark in marks:
            mark = self.mark
        elif lenient or not (self.mark or self.mixed):
            mark = marks[0] if len(marks) == 1 else digits[-4]
        elif self.mark:
            raise ValueError(
                f"{shown(written)} does not fit the column's decimal mark, the "
                f"{_WORDS[self.mark]}. Write it like the others."
            )
        else:
            raise ValueError(
                f"{shown(written)} is in a column with both decimal points and decimal commas. "
                "Write them all alike, or choose the decimal mark (--decimal)."
            )
        return digits.replace(_OTHER[mark], "").replace(mark, ".")


def mark_proofs(text: str) -> Counter[str]:
    """How many of the numbers in `text` prove each decimal mark."""
    return Counter({mark: len(proof.findall(text)) for mark, proof in _PROOFS.items()})


def number_and_sign(cell: Cell, notation: Notation) -> tuple[str, str]:
    """The canonical number, and what is written around it: a currency, a unit or `%`."""
    if isinstance(cell, Decimal):
        return values.number(values.rounded(cell) if abs(cell) < 10**12 else cell), ""
    if (plain := _PLAIN.fullmatch(cell)) and (plain[2] in (None, notation.mark)):
        places = (plain[3] or "").rstrip("0")
        return f"{plain[1]}.{places}" if places else plain[1], ""
    parts = _PARTS.fullmatch(cell.lstrip("'").translate(_FULL_WIDTH)) if len(cell) < 100 else None
    if parts is None:
        raise ValueError(f"{shown(cell)} is not a number. Write it like 1234.5.")
    before, after = parts["before"].strip(), parts["after"].strip()
    negative = parts["sign"] in ("-", "−") or before.startswith(("-", "−"))
    if parts["exponent"]:
        digits = f"{parts['number'].replace(',', '.')}e{parts['exponent']}"
    else:
        digits = notation.read(parts["number"])
    return values.number(
        f"-{digits}" if negative else digits
    ), f"{before.lstrip('-−')} {after}".strip()


def read_number(cell: Cell, notation: Notation, *signs: str) -> str:
    """A number that has nothing around it but one of `signs`."""
    number, sign = number_and_sign(cell, notation)
    if sign and sign.casefold() not in (each.casefold() for each in signs):
        raise ValueError(f"{shown(cell)} is not a number. Write it like 1234.5.")
    return number


def unmistakable(number: str) -> str:
    """A canonical number as text that needs no column to be read right: 1.125 becomes 1.1250."""
    return f"{number}0" if _AMBIGUOUS.fullmatch(number.lstrip("-")) else number
