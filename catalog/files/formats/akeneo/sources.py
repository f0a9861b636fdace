"""A column as the hub would have it, made from one or more of Akeneo's."""

from collections.abc import Callable
from typing import NamedTuple

from catalog.files.formats.akeneo.conventions import Cells
from catalog.files.table import Cell


class Source(NamedTuple):
    header: str
    """For messages."""
    target: str
    cell: Callable[[Cells], Cell]


def copied(header: str, target: str) -> Source:
    return Source(header, target, lambda row: row.get(header, ""))
