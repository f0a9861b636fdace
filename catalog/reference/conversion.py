"""An attribute's value as a value of another type. Where meaning would be lost, ValueError."""

import re
from typing import Any

from catalog.documents import values
from catalog.documents.attributes import CHOICE_TYPES, CLEANERS, AttributeType
from catalog.models import AttributeOption
from catalog.problems import shown

_YES_OR_NO = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_RANGE = re.compile(r"(-?[0-9.]*?[0-9])?\s*(?:\.\.|–|-|to)\s*(-?[0-9.]+)?")


class Converter:
    def __init__(self, old: str, new: str, options: dict[str, AttributeOption]) -> None:
        self.old, self.new, self.options = old, new, options
        self._codes = {
            name: code for code, option in options.items() for name in option.name.values()
        } | {code: code for code in options}

    def __call__(self, value: Any) -> Any:
        return CLEANERS[self.new](self._converted(value))

    def _converted(self, value: Any) -> Any:
        if self.old in CHOICE_TYPES:
            codes = value if isinstance(value, list) else [value]
            if self.new == AttributeType.TEXT:
                return ", ".join(str(self.options.get(code, code)) for code in codes)
            if self.new == AttributeType.MULTI_SELECT:
                return codes
            if len(codes) > 1:
                raise ValueError(f"It has {len(codes)} options, and only one would fit.")
            if self.new == AttributeType.TRANSLATED_TEXT:
                return getattr(self.options.get(codes[0]), "name", None) or codes[0]
            return self._from_text(codes[0])
        if self.old == AttributeType.TRANSLATED_TEXT:
            if len(set(value.values())) > 1:
                raise ValueError("It differs between languages, and only one text would fit.")
            return self._from_text(values.in_language(value))
        if self.old == AttributeType.RANGE:
            low, high = value.get("from", ""), value.get("to", "")
            return self._from_text(low if low == high else f"{low}..{high}")
        return self._from_text(values.scalar_text(value))

    def _from_text(self, text: str) -> Any:
        if self.new in CHOICE_TYPES:
            return self._codes.get(text, text)
        if self.new == AttributeType.BOOLEAN:
            return _YES_OR_NO.get(text.lower(), text)
        if self.new == AttributeType.RANGE:
            return _range(text)
        return text


def _range(text: str) -> dict[str, str]:
    try:
        return dict.fromkeys(("from", "to"), values.number(text))
    except ValueError:
        match = _RANGE.fullmatch(text) if len(text) < 100 else None
    if match is None:
        raise ValueError(f"{shown(text)} is not a range. Write it like 14..16.5.")
    return {
        end: number for end, number in zip(("from", "to"), match.groups(), strict=True) if number
    }
