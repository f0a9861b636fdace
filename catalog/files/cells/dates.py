"""Dates, read in the order that their whole column shows."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from functools import cache

from django.utils import timezone

from catalog.documents.values import fold
from catalog.files.table import Cell, as_text
from catalog.problems import shown

_TIME = (
    r"(?:[Tt ,]+(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})[0-9:.]*\s*(?i:(?P<half>[ap])m\s*)?"
    r"(?P<zone>(?i:z|utc|gmt)?(?:(?P<ahead>[+-][0-9]{1,2}):?(?P<minutes>[0-9]{2})?)?))?"
)
_NUMERIC = re.compile(rf"([0-9]{{1,4}})([-/.]) ?([0-9]{{1,2}})\2 ?([0-9]{{1,4}})\.?{_TIME}")
_MIDNIGHT = re.compile(r"[T ]00:00(:00(\.0+)?)?[+-][0-9:]{2,5}$")
_COMPACT = re.compile(r"((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})")
# Which day it is depends on a setting of the workbook that it came from.
_DAY_NUMBER = re.compile(r"[2-6][0-9]{4}")
_WORDED = re.compile(
    rf"(?:([0-9]{{1,2}})(?:st|nd|rd|th|er)?[-./ ]*(?:de )?([a-z]{{3,}})"
    rf"|([a-z]{{3,}})[. ]+([0-9]{{1,2}})(?:st|nd|rd|th)?)"
    rf"[-.,/ ]+(?:de )?([0-9]{{4}}|[0-9]{{2}}){_TIME}"
)
_LANGUAGES = ("en", "es", "fr", "de", "it", "pt", "nl", "pl")
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# As POSIX reads a year of two digits.
_FIRST_SHORT_YEAR = 69


def order_proofs(texts: Iterable[str]) -> set[str]:
    """The orders that these cells prove."""
    orders = set()
    for text in texts:
        if (parts := _NUMERIC.fullmatch(text.strip())) and len(parts[1]) <= 2:
            possible = [order for order in ("dmy", "mdy") if _in_order(parts, order)]
            if len(possible) == 1:
                orders.add(possible[0])
    return orders


def read_date(cell: Cell, order: str | None) -> str:
    text = as_text(cell).lstrip("'")
    found = None
    if parts := _NUMERIC.fullmatch(text):
        if len(parts[1]) > 2 or order:
            found = _in_order(parts, "ymd" if len(parts[1]) > 2 else order or "")
            if not found and order and len(parts[1]) <= 2:
                raise ValueError(f"{shown(text)} is not a date with the {_ORDERS[order]}.")
        elif (found := _in_order(parts, "dmy")) != _in_order(parts, "mdy"):
            raise ValueError(
                f"The column does not show whether {shown(text)} has the day or the month first. "
                "Choose the date order (--date-order) and import again."
            )
    elif parts := _COMPACT.fullmatch(text):
        found = _date(parts[1], int(parts[2]), int(parts[3]))
    elif parts := _WORDED.fullmatch(fold(text)):
        month = _months().get(parts[2] or parts[3], 0)
        found = _date(parts[5], month, int(parts[1] or parts[4]))
    elif _DAY_NUMBER.fullmatch(text):
        raise ValueError(f"{shown(text)} is a spreadsheet's day number. Format the cell as a date.")
    if not found:
        raise ValueError(f"{shown(text)} is not a date. Write it like 2026-01-31.")
    return _in_hub_zone(found, parts) if parts and parts.groupdict().get("zone") else found


def iso_day(written: str) -> str:
    """The day of an ISO date, which may have a time. It is not checked."""
    with suppress(ValueError):
        return read_date(written, None)
    return written[:10]


def without_midnight(written: str) -> str:
    """For systems that write a plain date as the midnight that starts it, in their own zone."""
    return _MIDNIGHT.sub("", written)


def _in_hub_zone(day: str, time: re.Match[str]) -> str:
    hour, ahead = int(time["hour"]), time["ahead"] or "+0"
    if time["half"]:
        hour = hour % 12 + 12 * (time["half"].lower() == "p")
    offset = timedelta(hours=int(ahead), minutes=int(ahead[0] + (time["minutes"] or "0")))
    since_midnight = timedelta(hours=hour, minutes=int(time["minute"])) - offset
    # The first and the last day stand for no start and no end, in any zone.
    if day in (str(date.min), str(date.max)):
        return day
    with suppress(OverflowError):
        moment = datetime.fromisoformat(day).replace(tzinfo=UTC) + since_midnight
        return timezone.localdate(moment, timezone.get_default_timezone()).isoformat()
    return day


def _in_order(parts: re.Match[str], order: str) -> str | None:
    named = dict(zip(order, (parts[1], parts[3], parts[4]), strict=True))
    return _date(named["y"], int(named["m"]), int(named["d"]))


def _date(year: str, month: int, day: int) -> str | None:
    if len(year) == 2:
        year = ("19" if int(year) >= _FIRST_SHORT_YEAR else "20") + year
    with suppress(ValueError):
        return date(int(year), month, day).isoformat() if len(year) == 4 else None
    return None


@cache
def _months() -> dict[str, int]:
    from babel.dates import get_month_names

    return {
        fold(name).rstrip("."): month
        for language in _LANGUAGES
        for width in ("abbreviated", "wide")
        for context in ("format", "stand-alone")
        for month, name in get_month_names(width, context, language).items()
    }
