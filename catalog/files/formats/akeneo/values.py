"""The attribute columns of a product file, with their locales, channels, currencies and units."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial

from django.conf import settings

from catalog.documents.attributes import AttributeType
from catalog.documents.values import rounded
from catalog.files.cells.dates import without_midnight
from catalog.files.cells.escaping import CLEAR
from catalog.files.fields import FIELD_UNITS
from catalog.files.formats.akeneo.conventions import (
    MAIN_CHANNEL,
    NOTES,
    Cells,
    built_in_fields,
    price_list_for,
)
from catalog.files.formats.akeneo.headers import ValueHeader
from catalog.files.formats.akeneo.sources import Source
from catalog.files.formats.akeneo.survey import Survey
from catalog.files.formats.akeneo.units import symbol_of
from catalog.files.incoming import Incoming
from catalog.files.locales import languages_of
from catalog.files.table import Cell
from catalog.measures import conversion_factor
from catalog.models import Attribute, PriceList
from catalog.problems import HubError, shown

Reader = Callable[[Cells], Cell]

# Akeneo writes the decimal mark of the export's settings, and never groups thousands.
_NUMBER = re.compile(r"-?[0-9]{1,20}(?:[.,][0-9]{1,20})?")
_TRANSLATED_FIELDS = ("name", "description")


class ValueColumns:
    def __init__(self, incoming: Incoming, headers: list[ValueHeader], survey: Survey) -> None:
        self._references, self._survey = incoming.references, survey
        self._data = incoming.references.data
        self._units = {each.header.removesuffix("-unit") for each in headers if each.is_unit}
        self._languages = languages_of((each.locale for each in headers if each.locale), self._data)
        self._price_lists: dict[str, str] = {}
        self.by_code: dict[str, list[ValueHeader]] = defaultdict(list)
        """The columns that hold anything, with the main channel's first."""
        for each in sorted(headers, key=self._precedence):
            if not each.is_unit and each.header in survey.first_values:
                self.by_code[each.code].append(each)
        types = {
            code: "metric" if columns[0].header in self._units else "text"
            for code, columns in self.by_code.items()
            if not columns[0].currency
        }
        self.fields = built_in_fields(types, self._data)
        self.unknown = types.keys() - self._data.attributes.keys() - self.fields.keys()

    def sources(self) -> Iterator[Source]:
        for code, columns in self.by_code.items():
            yield from self._prices(columns) if columns[0].currency else self._values(code, columns)

    def language_of(self, column: ValueHeader) -> str:
        return self._languages.get(column.locale, settings.HUB_LANGUAGE)

    def akeneo_type(self, code: str) -> str:
        attribute = self._data.attributes.get(code)
        notes = attribute.metadata.get(NOTES) if attribute else None
        return str(notes.get("type", "")) if isinstance(notes, dict) else ""

    def _precedence(self, column: ValueHeader) -> tuple[bool, bool, str]:
        is_foreign = self.language_of(column) != settings.HUB_LANGUAGE
        return is_foreign, column.channel != MAIN_CHANNEL, column.header

    def _prices(self, columns: list[ValueHeader]) -> Iterator[Source]:
        for each in columns:
            scope = "-".join(filter(None, (each.locale, each.channel)))
            code = price_list_for(each.code, scope, each.currency, self._data)
            if self._price_lists.setdefault(code, each.code) != each.code:
                code = each.header.lower()
            named = {settings.HUB_LANGUAGE: code}
            known = self._references.suggest(
                PriceList(code=code, name=named, currency=each.currency)
            )
            if known.currency != each.currency:
                raise HubError(
                    f"The column {shown(each.header)} goes to the price list {shown(code)}, "
                    f"which is in {known.currency}. Rename the column's attribute."
                )
            yield Source(each.header, f"rates.{code}.price", partial(_number, each.header))

    def _values(self, code: str, columns: list[ValueHeader]) -> Iterator[Source]:
        """The first channel with a value gives it. One that differs has an attribute of its own."""
        field = self.fields.get(code, "")
        kind, unit = self._type_of(code, columns)
        is_translated = kind == AttributeType.TRANSLATED_TEXT
        name = getattr(self._data.attributes.get(code), "name", {settings.HUB_LANGUAGE: code})
        if kind and not field:
            self._references.suggest(Attribute(code=code, name=name, type=kind, unit=unit))
        groups = defaultdict(list)
        for each in columns:
            groups[f".{self.language_of(each)}" if is_translated else ""].append(each)
        for language, group in groups.items():
            readers = [self._reader(each.header, kind, unit) for each in group]
            header = group[0].header
            if len(group) > 1:
                header = "-".join(filter(None, (code, group[0].locale if is_translated else "")))
            target = (field or f"attributes.{code}") + language
            yield Source(header, target, partial(_first, readers))
            for place, each in enumerate(group[1:], 1):
                scope = "_".join(filter(None, ("" if is_translated else each.locale, each.channel)))
                own = f"{code}_{scope}"
                while own in self.by_code or self.akeneo_type(own):
                    own += "_"
                if kind:
                    named = {tag: f"{text} ({scope})" for tag, text in name.items()}
                    self._references.suggest(Attribute(code=own, name=named, type=kind, unit=unit))
                cell = partial(_if_other, readers[:place], readers[place])
                yield Source(each.header, f"attributes.{own}{language}", cell)

    def _type_of(self, code: str, columns: list[ValueHeader]) -> tuple[str, str]:
        """The type and the unit. Without a type, the column's values decide."""
        if field := self.fields.get(code):
            if field in FIELD_UNITS:
                return AttributeType.NUMBER, FIELD_UNITS[field]
            is_translated = field in _TRANSLATED_FIELDS
            return AttributeType.TRANSLATED_TEXT if is_translated else AttributeType.TEXT, ""
        if attribute := self._data.attributes.get(code):
            return attribute.type, attribute.unit
        if unit := self._survey.first_values.get(f"{columns[0].header}-unit"):
            return AttributeType.NUMBER, symbol_of(unit)
        return AttributeType.TRANSLATED_TEXT if columns[0].locale else "", ""

    def _reader(self, header: str, kind: str, unit: str) -> Reader:
        if header in self._units:
            return partial(_measure, header, unit if kind == AttributeType.NUMBER else "")
        if kind == AttributeType.NUMBER:
            return partial(_number, header)
        if kind == AttributeType.DATE:
            return lambda row: without_midnight(row.get(header, ""))
        return lambda row: row.get(header, "")


def _number(header: str, row: Cells) -> Cell:
    text = row.get(header, "")
    return Decimal(text.replace(",", ".")) if _NUMBER.fullmatch(text) else text


def _measure(header: str, unit: str, row: Cells) -> Cell:
    """In the attribute's unit; or else written with its own, which a number then refuses."""
    amount, given = _number(header, row), row.get(f"{header}-unit")
    if amount == "" or not given:
        return amount
    if isinstance(amount, Decimal) and (factor := conversion_factor(symbol_of(given), unit)):
        return Decimal(rounded(Fraction(amount) * factor))
    return f"{row[header]} {symbol_of(given)}"


def _first(readers: list[Reader], row: Cells) -> Cell:
    return next((cell for read in readers if (cell := read(row)) != ""), "")


def _if_other(earlier: list[Reader], read: Reader, row: Cells) -> Cell:
    cell = read(row)
    return CLEAR if cell != "" and _first(earlier, row) in ("", cell) else cell
