"""The columns that map themselves, for the command and the wizard alike."""

import re

from catalog.files.fields import Kind
from catalog.files.incoming import Incoming
from catalog.files.levels import by_number, from_the_top, level_of
from catalog.files.mapping import Mapped
from catalog.files.table import as_text, first_rows
from catalog.files.vat_amounts import vat_amounts
from catalog.problems import Problem

# Letters, but not the currency after a price.
_NAME = re.compile(r"^[^\W\d_][^0-9]*$|[^\W\d_]{4}")


def suggested_columns(incoming: Incoming) -> tuple[list[Mapped], dict[int, Problem]]:
    """Also, by index, the columns whose values belie their header."""
    headers, belied = list(incoming.table.headers), dict[int, Problem]()
    mapped = incoming.headers.suggest(headers)
    while amounts := vat_amounts(incoming, mapped):
        # Another column may hold the rates.
        belied |= amounts
        mapped = incoming.headers.suggest(["" if i in belied else h for i, h in enumerate(headers)])
    if any(each.target.kind is Kind.PERCENT for each in mapped):
        belied = {}
    return _in_order(sorted([*mapped, *_further_levels(incoming, mapped)])), belied


def _further_levels(incoming: Incoming, mapped: list[Mapped]) -> list[Mapped]:
    """`Group` or `Level 2` may be anything, unless it holds words and is one of several levels."""
    table, category = incoming.table, incoming.headers.target("category")
    found = [
        Mapped(index, header, category)
        for index, header in enumerate(table.headers)
        if level_of(header) and not incoming.headers.knows(header)
    ]
    if not found or incoming.options.section:
        return []
    start = first_rows(table.rows())
    found = [
        each
        for each in found
        if table.headers.count(each.header) == 1
        and _holds_names([as_text(cells[each.index]) for _, cells in start])
    ]
    levels = [level_of(each.header) for each in (*mapped, *found) if each.target == category]
    return found if len(levels) > 1 and any(each and each.is_ranked for each in levels) else []


def _holds_names(texts: list[str]) -> bool:
    return not any(texts) or any(map(_NAME.search, texts))


def _in_order(mapped: list[Mapped]) -> list[Mapped]:
    """Columns that share a target change places, as their headers say."""
    ordered = list(mapped)
    for target in {
        each.target for each in mapped if each.target.kind in (Kind.CATEGORY, Kind.LINKS)
    }:
        places = [place for place, each in enumerate(mapped) if each.target == target]
        order = from_the_top if target.kind is Kind.CATEGORY else by_number
        for place, source in zip(places, order([mapped[p].header for p in places]), strict=True):
            ordered[place] = mapped[places[source]]
    return ordered
