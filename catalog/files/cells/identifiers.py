"""Codes and GTINs, and undoing what spreadsheets do to them."""

import re
from contextlib import suppress
from decimal import Decimal

from catalog.documents import values
from catalog.files.table import Cell, as_text
from catalog.problems import shown

_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'([0-9].*)""")
_SHORTENED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]{2}", re.IGNORECASE)
_SHORTENED_GTIN = re.compile(r"[0-9]([.,][0-9]+)?E\+?[0-9]{1,2}", re.IGNORECASE)
_DECORATION = re.compile(r"[\s-]|[.,]0{1,2}$|[.,'](?=[0-9]{3}\b)")
_INVISIBLE = "\u200b\u200e\u200f\u202a\u202c\u202d\u2060\ufeff \u00a0"


class DigitsLost(ValueError):
    def __init__(self, text: str) -> None:
        super().__init__(
            f"A spreadsheet has cut the digits off {shown(text)}. "
            "Format the column as text in the original file, and save it again."
        )


def read_identifier(cell: Cell) -> str:
    text = as_text(cell).strip(_INVISIBLE)
    if isinstance(cell, Decimal) and abs(cell) >= 10**15:
        raise DigitsLost(text)
    if text.isalnum():
        return text
    if _SHORTENED.fullmatch(text):
        raise DigitsLost(text)
    kept = _KEPT_AS_TEXT.fullmatch(text)
    return (kept[1] or kept[2] or "").strip() if kept else text


def read_gtin(text: str) -> str:
    """A valid GTIN, with the zeros that it has lost. All zeros give the empty text."""
    if not text.isdigit() and _SHORTENED_GTIN.fullmatch(text):
        raise DigitsLost(text)
    digits = text if text.isdigit() else _DECORATION.sub("", text)
    if digits and not digits.strip("0"):
        return ""
    if 9 <= len(digits) <= 11:
        with suppress(ValueError):
            return values.gtin(digits.zfill(12))
    return values.gtin(digits if digits.isdigit() else text)
