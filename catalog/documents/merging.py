"""The three write modes, and the merging of rows that share a code.

Beside its fields, a logistics unit or a rate in a patch may hold an instruction:
`"remove": true` deletes it, and `"open_ended": true` has `rate_placing` find its rate.
"""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any

from django.conf import settings

from catalog.documents.paths import KEYED_LISTS, keyed, pruned, unkeyed
from catalog.documents.rates import VAT, tier_of
from catalog.documents.schema import RATE_AMOUNTS, READ_ONLY_KEYS, Document, Rate, Values
from catalog.problems import Path, Problem, Refused, shown

_KNOWN_KEYS = frozenset((*Document.__annotations__, *READ_ONLY_KEYS))


class Mode(StrEnum):
    MERGE = "merge"
    REPLACE = "replace"
    FILL = "fill"


def apply(stored: Mapping[str, Any] | None, patch: Values, mode: Mode = Mode.MERGE) -> Values:
    """What `stored` becomes when `patch` is written. The result is not yet validated."""
    if unknown := patch.keys() - _KNOWN_KEYS:
        raise Refused(*(unknown_key((str(key),)) for key in sorted(unknown, key=str)))
    base = keyed(stored) if stored and mode is not Mode.REPLACE else {}
    given = keyed(_without_instructions(patch))
    result = _merged(base, given, (), fill=mode is Mode.FILL) if base else given
    for section in KEYED_LISTS:
        if result.get(section):
            result[section] = {
                key: item for key, item in result[section].items() if not _is_removed(item)
            }
    for key in READ_ONLY_KEYS:
        result.pop(key, None)
    document: Values = pruned(unkeyed(result)) or {}
    document.setdefault("status", "active")
    return document


def overlaid(*patches: Mapping[str, Any]) -> Values:
    """One patch that does what these would do in turn."""
    result: Values = {}
    for patch in patches:
        result = _merged(result, keyed(patch), (), fill=False)
    return unkeyed(result)


def without_rates(stored: Document) -> Values:
    """A patch that clears each rate field by field, so that another can be laid over it."""
    kept = ("price_list", "unit", "min_quantity", "valid_from")
    rates = stored.get("rates", ())
    return {"rates": [{k: v if k in kept else None for k, v in rate.items()} for rate in rates]}


def restates(stored: Mapping[str, Any], patch: Values) -> bool:
    """A quick test that merging `patch` would change nothing. False means only "not sure"."""
    for key, value in patch.items():
        old = stored.get(key)
        if old is None or type(value) is not type(old):
            return False
        if value == old or (isinstance(value, dict) and value.items() <= old.items()):
            continue
        if key not in KEYED_LISTS:
            return False
        parts = _without_instructions({key: value})[key] if key == "rates" else value
        if not all(part in old for part in parts):
            return False
        if key == "rates" and len(old) > 1 and any(map(_may_hide_another, old)):
            return False
    return True


def _may_hide_another(rate: Rate) -> bool:
    return "valid_from" in rate or ("min_quantity" in rate and tier_of(rate) <= 1)


def unknown_key(path: Path) -> Problem:
    return Problem(path, f"{shown(path[-1])} is not a field of the document.", "unknown_key")


def _without_instructions(patch: Values) -> Values:
    rates = patch.get("rates")
    if not isinstance(rates, list):
        return patch
    rates = [dict(rate) if type(rate) is dict else rate for rate in rates]
    for rate in rates:
        if type(rate) is dict:
            rate.pop("open_ended", None)
    return {**patch, "rates": rates}


def _is_removed(item: Values) -> bool:
    """Told to go, or a rate whose last amount has been cleared."""
    if item.get("remove") is True:
        return True
    if "price_list" not in item or item.get("price") or item.get("on_request"):
        return False
    amounts = [item[name] for name in RATE_AMOUNTS if name in item]
    amounts = amounts or [item[name] for name in (VAT, "on_request") if name in item]
    return bool(amounts) and all(amount in (None, "") for amount in amounts)


def _is_translated(path: Path) -> bool:
    if len(path) == 1:
        return path[0] in ("name", "description")
    return len(path) == 2 and path[0] in ("attributes", "seo", "dangerous_goods")


def _comparable(first: Any, second: Any, path: Path) -> tuple[Any, Any]:
    """Plain text that meets text by language is in the hub's language."""
    if isinstance(first, dict) and isinstance(second, str) and second and _is_translated(path):
        return first, {settings.HUB_LANGUAGE: second}
    if isinstance(second, dict) and isinstance(first, str) and first and _is_translated(path):
        return {settings.HUB_LANGUAGE: first}, second
    return first, second


def _merged(base: Values, given: Values, path: Path, *, fill: bool) -> Values:
    result = dict(base)
    for key, new in given.items():
        old = base.get(key)
        if old is None:
            if not (fill and key == "remove"):
                result[key] = new
        elif isinstance(old, dict):
            old, new = _comparable(old, new, (*path, key))
            if isinstance(new, dict):
                result[key] = _merged(old, new, (*path, key), fill=fill)
            elif not fill:
                result[key] = new
        elif not fill:
            result[key] = new
    return result


class Contradiction(Exception):
    def __init__(self, path: Path, first: Any, second: Any) -> None:
        self.path, self.first, self.second = path, first, second


class Combination:
    """Patches for one article as one. Lists add up; different values contradict."""

    def __init__(self) -> None:
        self._fields: Values = {}

    def add(self, patch: Values) -> None:
        given = keyed(patch)
        for section in KEYED_LISTS:
            parts = self._fields.get(section)
            if isinstance(parts, dict) and isinstance(given.get(section), dict):
                # In place, so that a row costs the same however many came before it.
                for key, part in given.pop(section).items():
                    parts[key] = _combined(parts.get(key, part), part, (section, key))
        self._fields = _combined(self._fields, given, ())

    @property
    def values(self) -> Values:
        return unkeyed(self._fields)


def combine(first: Values, second: Values) -> Values:
    return unkeyed(_combined(keyed(first), keyed(second), ()))


def _combined(first: Any, second: Any, path: Path) -> Any:
    first, second = _comparable(first, second, path)
    if isinstance(first, dict) and isinstance(second, dict):
        result = dict(first)
        for key, value in second.items():
            result[key] = _combined(first[key], value, (*path, key)) if key in first else value
        return result
    if isinstance(first, list) and isinstance(second, list):
        return first + [item for item in second if item not in first]
    if first != second:
        raise Contradiction(path, first, second)
    return first
