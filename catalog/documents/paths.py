"""Fields by path.

In the *keyed* form of a document, logistics units and rates are dictionaries instead of lists,
so that every field has one path: `logistics_units.case.quantity`, `rates.default.case.price`,
`rates.default[min=10,from=2026-01-01].price`. Merging, diffing and messages all use these paths.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from catalog.documents import values
from catalog.documents.schema import BASE_UNIT, Values
from catalog.problems import Path, Problem, Refused, shown

MAX_DEPTH = 8


def unit_key(unit: Mapping[str, Any]) -> str:
    return str(unit.get("code") or "").strip()


def rate_key(rate: Mapping[str, Any]) -> str:
    """A rate is identified by its price list, unit, minimum quantity and start date."""
    key = str(rate.get("price_list") or "").strip()
    if (unit := rate.get("unit")) and unit != BASE_UNIT:
        key = f"{key}.{str(unit).strip()}"
    conditions = []
    if minimum := rate.get("min_quantity"):
        with suppress(ValueError):
            minimum = values.number(minimum)
        if minimum != "0":
            conditions.append(f"min={minimum}")
    if start := rate.get("valid_from"):
        conditions.append(f"from={start}")
    return f"{key}[{','.join(conditions)}]" if conditions else key


KEYED_LISTS: dict[str, Callable[[Mapping[str, Any]], str]] = {
    "logistics_units": unit_key,
    "rates": rate_key,
}


def keyed(document: Mapping[str, Any]) -> Values:
    """The keyed form. It shares its nested values with `document`."""
    result = dict(document)
    for section, key_of in KEYED_LISTS.items():
        items = result.get(section)
        if items is None:
            continue
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise Refused(Problem((section,), f"{section} must be a list of objects."))
        result[section] = by_key = {key_of(item): item for item in items}
        if len(by_key) < len(items):
            keys = [key_of(item) for item in items]
            twice = next(key for index, key in enumerate(keys) if by_key[key] is not items[index])
            message = f"{shown(twice)} is given twice in {section}. Keep one."
            raise Refused(Problem((section, twice), message, "duplicate"))
    return result


def unkeyed(document: Values) -> Values:
    result = dict(document)
    for section in KEYED_LISTS:
        if isinstance(result.get(section), dict):
            result[section] = list(result[section].values())
    return result


def pruned(value: Any, depth: int = 0) -> Any:
    """A copy without nulls, blank text and empty containers; None if nothing is left."""
    if depth > MAX_DEPTH:
        raise Refused(Problem((), "The document is nested too deeply."))
    if isinstance(value, dict):
        kept = {}
        for key, item in value.items():
            # Most values are text, and a call for each would double the time of this hot loop.
            if type(item) is str:
                if item.strip():
                    kept[key] = item
            elif (item := pruned(item, depth + 1)) is not None:
                kept[key] = item
        return kept or None
    if isinstance(value, list):
        return [each for item in value if (each := pruned(item, depth + 1)) is not None] or None
    return None if isinstance(value, str) and not value.strip() else value


def value_at(document: Mapping[str, Any] | None, path: Path) -> Any:
    """The value at `path` in a keyed document, or None."""
    value: Any = document
    for step in path:
        if not isinstance(value, Mapping):
            return None
        value = value.get(step)
    return value


def with_value(document: Mapping[str, Any] | None, path: Path, value: Any) -> Values:
    """A copy of a keyed document with `value` at `path`. None clears it once pruned."""
    result = dict(document) if isinstance(document, Mapping) else {}
    step, rest = path[0], path[1:]
    result[step] = with_value(result.get(step), rest, value) if rest else value
    return result
