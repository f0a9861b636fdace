"""Payloads for people to read."""

from collections.abc import Iterator
from typing import Any

from django.utils.html import escape

from catalog.admin.wording import DiffRow
from connectors.core import wire


def pretty(text: str) -> str:
    """Indented JSON, with its numbers exactly as they are sent."""
    return wire.dumps(wire.loads(text), indent=True) if text else ""


def payload_diff(before: str, after: str) -> list[DiffRow]:
    """Field by field. The fields are the platform's, so they keep its names."""
    old, new = (dict(_fields(wire.loads(text), "")) if text else {} for text in (before, after))
    return [
        DiffRow(name, *(escape(side.get(name, "")) for side in (old, new)))
        for name in old | new
        if old.get(name) != new.get(name)
    ]


def _fields(value: Any, name: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _fields(item, f"{name}.{key}" if name else key)
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        for index, item in enumerate(value):
            yield from _fields(item, f"{name}[{index}]")
    else:
        yield name, value if isinstance(value, str) else wire.dumps(value)
