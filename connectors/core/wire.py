"""JSON for platforms. Numbers stay exact, and equal values give equal text."""

import json
from decimal import Decimal
from typing import Any

import orjson

from catalog.documents.values import plain

Payload = dict[str, Any]
"""One article as a platform takes it. A `Decimal` in it travels as a JSON number."""


def dumps(value: Any, *, indent: bool = False) -> str:
    option = orjson.OPT_SORT_KEYS | (orjson.OPT_INDENT_2 if indent else 0)
    try:
        return orjson.dumps(value, default=_number, option=option).decode()
    except orjson.JSONEncodeError:
        return orjson.dumps(_encodable(value), default=_number, option=option).decode()


def loads(text: str | bytes) -> Any:
    """Raises ValueError for anything that is not JSON."""
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=_not_json)
    except RecursionError:
        raise ValueError("The JSON is nested too deeply.") from None


def _encodable(value: Any) -> Any:
    """A platform's JSON may hold what orjson refuses: half a character, or a huge integer."""
    if isinstance(value, dict):
        return {_encodable(key): _encodable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_encodable(item) for item in value]
    if isinstance(value, str):
        return value.encode(errors="replace").decode()
    return Decimal(value) if type(value) is int else value


def _number(value: object) -> orjson.Fragment:
    if not isinstance(value, Decimal):
        raise TypeError(f"{type(value).__name__} has no JSON form.")
    # Written out in full, an absurd exponent from a platform would fill the memory.
    return orjson.Fragment(plain(value) if abs(value.adjusted()) < 100 else str(value))


def _not_json(word: str) -> None:
    raise ValueError(f"{word} is not JSON.")
