"""JSON whose numbers never pass through float.

`NaN` and `1e999` become decimals too, so that they refuse only the article that holds them.
"""

import json
from decimal import Decimal, InvalidOperation
from typing import Any

from catalog.problems import Problem, Refused

MAX_DEPTH = 32


def parse_json(content: bytes | str) -> Any:
    try:
        parsed = json.loads(content, parse_float=_decimal, parse_int=_whole, parse_constant=Decimal)
    except RecursionError:
        raise _too_deep() from None
    except ValueError as error:
        raise Refused(Problem((), f"This is not valid JSON: {error}.", "malformed")) from None
    level = [parsed]
    for _ in range(MAX_DEPTH):
        level = [
            inner
            for outer in level
            if isinstance(outer, dict | list)
            for inner in (outer.values() if isinstance(outer, dict) else outer)
            if type(inner) is not str
        ]
    if any(isinstance(each, dict | list) for each in level):
        raise _too_deep()
    return parsed


def _decimal(digits: str) -> Decimal:
    try:
        return Decimal(digits)
    except InvalidOperation:
        return Decimal("NaN")


def _whole(digits: str) -> int | Decimal:
    # Python refuses to read an integer of thousands of digits.
    return int(digits) if len(digits) <= 256 else Decimal(digits)


def _too_deep() -> Refused:
    message = f"The JSON is nested more than {MAX_DEPTH} levels deep."
    return Refused(Problem((), message, "too_deep"))
