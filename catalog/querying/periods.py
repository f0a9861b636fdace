"""Dates in a filter. Each stands for a period: a moment, a day, a week, a month or a year."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from django.utils import timezone

from catalog.problems import shown

_RELATIVE = re.compile(r"(today|this_week|this_month|this_year)(?:([+-][0-9]{1,4})d?)?")
_FROM_NOW = re.compile(r"now(?:([+-][0-9]{1,5})(m|h|d))?")
_LENGTH = re.compile(r"([1-9][0-9]{0,2}) ?(minute|hour|day|week|month|year)s?")
_STEPS = {"m": timedelta(minutes=1), "h": timedelta(hours=1), "d": timedelta(days=1)}
_ANCHORS = {"day": "today", "week": "this_week", "month": "this_month", "year": "this_year"}
_TICK = timedelta(microseconds=1)


class Period(NamedTuple):
    """Both ends are in it."""

    first: datetime
    last: datetime
    relative: bool


def period(value: object) -> Period:
    with suppress(ValueError, OverflowError):
        if isinstance(value, str | date):
            found = _parsed(str(value).strip())
            if 1000 <= found.first.year < 9999:
                return found
    raise ValueError(
        f"{shown(value)} is not a date. Write it like 2026-01-31, 2026-01-31T09:00, today, "
        "today-7, this_month-1 or now-2h."
    )


def span(length: object, *, ahead: bool) -> tuple[str, str]:
    """The ends of the last or next `7 days`. The current day, week, month or year is one."""
    match = _LENGTH.fullmatch(length) if isinstance(length, str) else None
    if match is None:
        raise ValueError(f"{shown(length)} is not a length of time, such as 2 hours or 7 days.")
    count, unit, sign = int(match[1]), match[2], "+" if ahead else "-"
    near = _ANCHORS.get(unit, "now")
    far = f"now{sign}{count}{unit[0]}" if near == "now" else f"{near}{sign}{count - 1}"
    return (near, far) if ahead else (far, near)


def _parsed(written: str) -> Period:
    if match := _FROM_NOW.fullmatch(written):
        moment = timezone.now() + int(match[1] or 0) * _STEPS[match[2] or "m"]
        return Period(moment, moment, relative=True)
    if match := _RELATIVE.fullmatch(written):
        if written.endswith("d") and match[1] != "today":
            raise ValueError(written)
        offset = int(match[2] or 0)
        return _days(_start(match[1], offset), _start(match[1], offset + 1), relative=True)
    if len(written) <= len("2026-01-31"):
        day = date.fromisoformat(written)
        return _days(day, day + timedelta(days=1), relative=False)
    moment = datetime.fromisoformat(written)
    if timezone.is_naive(moment):
        moment = timezone.make_aware(moment)
    return Period(moment, moment, relative=False)


def _start(anchor: str, offset: int) -> date:
    today = timezone.localdate()
    if anchor == "today":
        return today + timedelta(days=offset)
    if anchor == "this_week":
        return today + timedelta(days=-today.weekday(), weeks=offset)
    if anchor == "this_year":
        return date(today.year + offset, 1, 1)
    year, month = divmod(today.year * 12 + today.month - 1 + offset, 12)
    return date(year, month + 1, 1)


def _days(first: date, after: date, *, relative: bool) -> Period:
    start, end = (timezone.make_aware(datetime.combine(day, time.min)) for day in (first, after))
    return Period(start, end - _TICK, relative)
