"""An attribute's typed value as Consentio's text, and back."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from django.conf import settings

from catalog.documents import values
from catalog.documents.attributes import CLEANERS, AttributeType
from catalog.problems import shown

_LIST_MARK = ", "
_RANGE_MARK = " - "
# In Consentio's languages, without accents.
_YES = {"true", "yes", "y", "1", "si", "oui", "ja", "sim"}
_NO = {"false", "no", "n", "0", "non", "nein", "nee", "nao"}


def written(value: Any, language: str) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list):
        return _LIST_MARK.join(written(item, language) for item in value)
    if not isinstance(value, dict):
        return str(value)
    if value.keys() == {"quantity", "unit"}:
        return f"{value['quantity']} {value['unit']}"
    if value.keys() <= {"from", "to"}:
        return f"{value.get('from', '')}{_RANGE_MARK}{value.get('to', '')}".strip()
    return written(values.in_language(value, language), language)


def is_stand_in(texts: Mapping[str, str], name: Mapping[str, str], language: str) -> bool:
    """Whether the article has this text only in foreign languages, unlike its name.

    Such a text does not fill a gap in Consentio, since someone there may have emptied the field.
    """
    home = {tag.partition("-")[0] for tag in (language, settings.HUB_LANGUAGE)}
    has_text, has_name = (
        any(tag.partition("-")[0] in home for tag in each) for each in (texts, name)
    )
    return has_name and not has_text


def parsed(text: str, kind: str, *options: Collection[str]) -> Any:
    """In canonical form, with Consentio's codes for options. Raises ValueError.

    `options` are sets of such codes, the likeliest first. They tell which commas are in a code.
    """
    match kind:
        case AttributeType.RANGE:
            start, _, end = f" {text.strip()} ".partition(_RANGE_MARK)
            ends = {"from": start.strip(), "to": end.strip()}
            return values.number_range({name: each for name, each in ends.items() if each})
        case AttributeType.BOOLEAN:
            if (answer := yes_or_no(text)) is None:
                raise ValueError(f"{shown(text)} is neither true nor false.")
            return answer
        case AttributeType.SELECT:
            return values.reference_code(_spelled(text, *(o for each in options for o in each)))
        case AttributeType.MULTI_SELECT:
            return CLEANERS[kind](_chosen(text, options))
        case AttributeType.NUMBER | AttributeType.DATE:
            return CLEANERS[kind](text.strip())
    return values.text(text)


def yes_or_no(text: str) -> bool | None:
    word = values.fold(_spelled(text.strip(), "0", "1"))
    return True if word in _YES else False if word in _NO else None


def _spelled(text: str, *known: str) -> str:
    """Consentio parses numbers even in text, so `3.60` is the `3.6` that is known."""
    if text in known:
        return text
    return next((each for each in known if likeness(each) == likeness(text)), text)


def likeness(text: str) -> str:
    """Without what Consentio or the hub may change: spacing, and a number's trailing zeros."""
    text = " ".join(text.split())
    is_decimal = re.fullmatch(r"-?[0-9]+\.[0-9]+", text)
    return text.rstrip("0").rstrip(".") if is_decimal else text


def _chosen(text: str, options: tuple[Collection[str], ...]) -> list[str]:
    known = [option for each in options for option in each]
    parts, chosen = text.split(_LIST_MARK), []
    while parts:
        runs = (
            n
            for each in options
            for n in range(min(len(parts), 9), 0, -1)
            if _run(parts, n) in each
        )
        length = next(runs, 1)
        option, parts = _spelled(_run(parts, length), *known), parts[length:]
        tight = [each.strip() for each in option.split(",")]
        chosen += tight if option not in known and set(tight) <= set(known) else [option]
    return [option for option in chosen if option]


def _run(parts: list[str], length: int) -> str:
    return _LIST_MARK.join(parts[:length]).strip()
