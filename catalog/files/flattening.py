"""A document as cells under column names, such that importing them gives the document back."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

import orjson
from django.conf import settings
from django.utils import timezone

from catalog.documents.rates import rates_for, start_of, unit_of
from catalog.documents.schema import Document, Rate
from catalog.files.cells.words import list_text
from catalog.files.fields import ANY_KEY, FIELDS, PART_FIELDS, Kind
from catalog.files.targets import ATTRIBUTE_KINDS, rate_column
from catalog.files.writers import Value
from catalog.problems import Path
from catalog.reference.snapshot import Reference

Cells = dict[str, Value]

_NUMBERS = frozenset((Kind.NUMBER, Kind.POSITIVE, Kind.PERCENT, Kind.PRICE, Kind.CONTENT))
_IN_RATE_NAME = ("price_list", "unit", "min_quantity")
# Tiers and periods get columns of their own until there are this many kinds of them. The rest go
# into one column as JSON, or a catalogue with a start date for each article would never fit.
_CONDITIONAL_RATES = 30


class Flattener:
    def __init__(self, reference: Reference) -> None:
        self._reference = reference
        self._conditional: set[str] = set()

    def cells(self, document: Document) -> Cells:
        cells: Cells = {}
        given: Mapping[str, Any] = document
        for key, value in given.items():
            if key == "rates":
                self._add_rates(cells, value)
            elif key == "logistics_units":
                for unit in value:
                    cells.update(self.part(key, unit, f"{key}.{unit['code']}.", ("code",)))
            elif key == "attributes":
                for code, item in value.items():
                    attribute = self._reference.attributes.get(code)
                    kind = ATTRIBUTE_KINDS[attribute.type] if attribute else Kind.TEXT
                    _add_value(cells, f"attributes.{code}", item, kind)
            else:
                _add(cells, key, (key,), value)
        return cells

    def part(
        self, section: str, item: Mapping[str, Any], prefix: str = "", without: tuple[str, ...] = ()
    ) -> Iterator[tuple[str, Value]]:
        fields = PART_FIELDS[section]
        for name, value in item.items():
            if name not in without:
                yield prefix + name, _typed(value, fields[name].kind)
        price_list = self._reference.price_lists.get(item.get("price_list", ""))
        # Without this, a hub that lacks the list would create it in its own currency.
        if price_list and (not prefix or price_list.currency != settings.HUB_CURRENCY):
            yield f"{prefix}currency", price_list.currency

    def category_paths(self, document: Document, tree: str) -> str:
        paths = (
            self._reference.category_path(tree, code)
            for code in document.get("categories", {}).get(tree, ())
        )
        return " | ".join(" > ".join(map(str, path)) for path in paths)

    def _add_rates(self, cells: Cells, rates: list[Any]) -> None:
        others = []
        for rate in rates:
            is_open = "valid_to" not in rate and (len(rates) == 1 or _is_current(rate, rates))
            name = rate_column(rate, open_ended=is_open)
            if name.endswith("]") and len(self._conditional) < _CONDITIONAL_RATES:
                self._conditional.add(name)
            if name.endswith("]") and name not in self._conditional:
                others.append(rate)
            else:
                without = _IN_RATE_NAME if is_open else (*_IN_RATE_NAME, "valid_from")
                cells.update(self.part("rates", rate, f"rates.{name}.", without))
        if others:
            cells["rates"] = orjson.dumps(others).decode()


def _is_current(rate: Rate, rates: list[Rate]) -> bool:
    """Whether it is today's rate with no end in its tier or, failing one, the next."""
    today = timezone.localdate().isoformat()
    starts = [
        start_of(other)
        for other in rates_for(rates, rate["price_list"], unit_of(rate))
        if "valid_to" not in other and other.get("min_quantity") == rate.get("min_quantity")
    ]
    return start_of(rate) == max((day for day in starts if day <= today), default=min(starts))


def _add(cells: Cells, name: str, pattern: Path, value: Any) -> None:
    kind = FIELDS[pattern].kind
    if kind is Kind.TRANSLATED:
        for language, text in value.items():
            cells[name if language == settings.HUB_LANGUAGE else f"{name}.{language}"] = text
    elif isinstance(value, dict) and kind is not Kind.FEATURE:
        any_key = (*pattern, ANY_KEY) in FIELDS
        for key, item in value.items():
            _add(cells, f"{name}.{key}", (*pattern, ANY_KEY if any_key else key), item)
    else:
        _add_value(cells, name, value, kind)


def _add_value(cells: Cells, name: str, value: Any, kind: Kind) -> None:
    if isinstance(value, dict):
        for key, item in value.items():
            cells[f"{name}.{key}"] = item if kind is Kind.TRANSLATED else Decimal(item)
    else:
        cells[name] = _typed(value, kind)


def _typed(value: Any, kind: Kind) -> Value:
    if kind in _NUMBERS or (kind is Kind.FEATURE and not str(value)[0].isalpha()):
        return Decimal(value)
    if kind is Kind.DATE:
        return date.fromisoformat(value)
    if isinstance(value, list):
        return orjson.dumps(value).decode() if kind is Kind.JSON else list_text(value)
    typed: Value = value
    return typed
