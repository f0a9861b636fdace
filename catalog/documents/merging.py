"""The three write modes, and the merging of rows that share a code.

Beside its fields, a logistics unit or a rate in a patch may hold an instruction:
`"remove": true` deletes it, and `"open_ended": true` aims a rate at the stored rate that has no
end date, whenever that one started.
"""

from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import Any

from django.conf import settings
from django.utils import timezone

from catalog.documents.paths import KEYED_LISTS, keyed, pruned, rate_key, unkeyed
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
    given = _given(patch, base)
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


def restates(stored: Mapping[str, Any], patch: Values) -> bool:
    """A quick test that merging `patch` would change nothing. False means only "not sure"."""
    for key, value in patch.items():
        old = stored.get(key)
        if old is None or type(value) is not type(old):
            return False
        if value == old or (isinstance(value, dict) and value.items() <= old.items()):
            continue
        if key not in KEYED_LISTS or not all(_restates_part(old, part) for part in value):
            return False
    return True


def _restates_part(stored: list[Values], part: Any) -> bool:
    if isinstance(part, dict) and "open_ended" in part:
        if any("valid_from" in rate for rate in stored):
            return False
        part = dict(part)
        del part["open_ended"]
    return part in stored


def unknown_key(path: Path) -> Problem:
    return Problem(path, f"{shown(path[-1])} is not a field of the document.", "unknown_key")


def open_ended_rate(rates: Iterable[Rate], like: Mapping[str, Any]) -> Rate | None:
    """The rate with no end date for the list, unit and tier of `like`: today's, else the next."""
    wanted = rate_key({**like, "valid_from": None})
    candidates = [
        rate
        for rate in rates
        if "valid_to" not in rate
        and rate_key({**rate, "valid_from": None} if "valid_from" in rate else rate) == wanted
    ]
    if len(candidates) < 2:
        return candidates[0] if candidates else None
    today = timezone.localdate().isoformat()
    candidates.sort(key=lambda rate: rate.get("valid_from", ""))
    started = [rate for rate in candidates if rate.get("valid_from", "") <= today]
    return started[-1] if started else candidates[0]


def _given(patch: Values, base: Values) -> Values:
    rates = patch.get("rates")
    if isinstance(rates, list):
        stored = base.get("rates", {}).values()
        patch = {**patch, "rates": [_aimed(rate, stored) for rate in rates]}
    return keyed(patch)


def _aimed(rate: Any, stored: Iterable[Rate]) -> Any:
    if not isinstance(rate, dict) or "open_ended" not in rate:
        return rate
    rate = dict(rate)
    if rate.pop("open_ended") and "valid_from" not in rate:
        target = open_ended_rate(stored, rate)
        if target and "valid_from" in target:
            rate["valid_from"] = target["valid_from"]
    return rate


def _is_removed(item: Values) -> bool:
    """Told to go, or a rate whose last amount has been cleared."""
    if item.get("remove") is True:
        return True
    if "price_list" not in item or item.get("price") or item.get("on_request"):
        return False
    amounts = [item[name] for name in RATE_AMOUNTS if name in item]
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


def combine(first: Values, second: Values) -> Values:
    """Two patches for one article as one. Lists add up; different values contradict."""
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
