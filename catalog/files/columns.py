"""Compiling a column into one function from a cell to the fields that it gives."""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from catalog.documents import values
from catalog.documents.attributes import CHOICE_TYPES
from catalog.documents.values import fold
from catalog.files import limits
from catalog.files.cells.addresses import read_addresses, split_addresses
from catalog.files.cells.dates import read_date
from catalog.files.cells.escaping import CLEAR, is_escaped, is_formula_error
from catalog.files.cells.identifiers import DigitsLost, read_gtin, read_identifier
from catalog.files.cells.money import currencies_of, read_price
from catalog.files.cells.numbers import NUMBER, Notation, number_and_sign, read_number
from catalog.files.cells.packs import Content, read_measure, read_pack, read_unit, unit_factor
from catalog.files.cells.vat import rate_of_fraction
from catalog.files.cells.words import caseless, is_placeholder, read_flag, read_list, read_status
from catalog.files.evidence import Evidence
from catalog.files.fields import FIELD_UNITS, Kind
from catalog.files.mapping import currency_in, unit_in
from catalog.files.table import Cell, SignedNumber, as_text
from catalog.files.targets import Target
from catalog.measures import conversion_factor
from catalog.problems import Path, Problem, shown
from catalog.reference.snapshot import KIND_OF_KEY, Reference

CURRENCIES = "currencies"
"""In a rate as it is being read: the currencies that its cells name, to check against its list."""

CONSTANT = -1
"""The position of a value that no column holds."""

Assignment = tuple[Path, Any, Any]
"""A field's parents, key and value."""
Paths = tuple[tuple[str, ...], ...]
"""Categories, each as its names from the root down."""

_RANGE = re.compile(rf"(-?{NUMBER})\s*(?:-|–|\.{{2,3}}|…|to|bis|à|a|tot|do)\s*([-+]?{NUMBER}.*)")
# The sign in "Wine >15%" is part of the name.
_LEVEL = re.compile(r"-?>(?![0-9=])| [»›→] (?!.*«)")
_NAMED_ROWS = KIND_OF_KEY | {"price_list": "price_list"}
_TEXT_KINDS = (Kind.TEXT, Kind.TRANSLATED)
# Here a dash may mean no, or the row cannot do without a value.
_NO_PLACEHOLDERS = (Kind.FLAG, Kind.STATUS, Kind.LANGUAGE)
# Here a formula's #N/A stands for a name or a code that is missing, not for an unknown quantity.
_WORDED = (*_TEXT_KINDS, Kind.IDENTIFIER, Kind.LIST, Kind.CATEGORY)


class Reading(NamedTuple):
    fields: tuple[Assignment, ...] = ()
    warning: Problem | None = None
    error: Problem | None = None


NOTHING = Reading()


class Column:
    def __init__(
        self,
        header: str,
        target: Target,
        evidence: Evidence,
        reference: Reference,
        replacements: Mapping[str, str] | None = None,
        position: int = CONSTANT,
    ) -> None:
        self.header, self.target, self._evidence = header, target, evidence
        self._parents, self._key = target.path[:-1], target.path[-1]
        self._notation, self._position = evidence.notation, position
        self._replacements = {
            old.strip().casefold(): new for old, new in (replacements or {}).items()
        }
        self._codes = _codes_by_name(target, reference)
        self._has_codes = target.attribute_type in CHOICE_TYPES or _named_table(target) != ""
        self._read: Callable[[Any], Reading] = getattr(self, f"_{target.kind}")

    @property
    def repeats(self) -> bool:
        """Whether readings are worth keeping. Texts seldom repeat, and JSON must not be shared."""
        kind = self.target.kind
        return self._has_codes or kind not in (*_TEXT_KINDS, Kind.IDENTIFIER, Kind.JSON)

    @property
    def blank(self) -> str | None:
        """The cell that needs no reading, unless the user has given it a meaning."""
        return None if "" in self._replacements else ""

    def read(self, cell: Cell) -> Reading:
        if self._replacements:
            cell = self._replacements.get(as_text(cell).casefold(), cell)
        try:
            if isinstance(cell, str):
                cell = cell.strip()
                if not cell:
                    return NOTHING
                if cell[0] in "'<#":
                    return self._marked(cell)
            return self._read(cell)
        except ValueError as error:
            if is_placeholder(as_text(cell)) and self.target.kind not in _NO_PLACEHOLDERS + _WORDED:
                return self._not_known(cell)
            return Reading(error=self.problem(str(error)))

    def problem(self, message: str, reason: str = "unreadable") -> Problem:
        text = self.target.text
        if self.header and self.header.casefold() != text.casefold():
            message = f"Column {shown(self.header)}: {message}"
        return Problem((text,), message, reason)

    def _marked(self, text: str) -> Reading:
        if text.lower() == CLEAR:
            return self._cleared()
        if is_formula_error(text):
            raise ValueError(f"The cell holds no value but {text} from a formula. Mend it.")
        if not is_escaped(text):
            return self._read(text)
        return (self._text if self.target.kind is Kind.IDENTIFIER else self._read)(text[1:])

    def _cleared(self) -> Reading:
        path, kind = self.target.path, self.target.kind
        if path[0] == "content":
            return Reading((((), "content", None),))
        if kind is Kind.PACK:
            units = ((("logistics_units", code), "remove", True) for code in ("inner", "case"))
            return Reading((((), "content", None), *units))
        if kind is Kind.CATEGORY:
            return Reading(((("categories",), self._key, None),))
        if path[0] == "logistics_units" and path[2:] == ("quantity",):
            return Reading(((self._parents, "remove", True),))
        return NOTHING if kind in (Kind.CURRENCY, Kind.LANGUAGE) else self._is(None)

    def _is(self, value: Any) -> Reading:
        return Reading(((self._parents, self._key, value),))

    def _not_known(self, cell: Cell) -> Reading:
        message = f"{shown(as_text(cell))} is taken to mean “not known”, and is left empty."
        return Reading(warning=self.problem(message, "not_known"))

    def _code_of(self, text: str) -> str:
        """A new name's first spelling stands, so that "ACME" makes no second "Acme"."""
        return self._codes.get(text) or self._codes.setdefault(caseless(text), text)

    def _text(self, cell: Cell) -> Reading:
        text = as_text(cell)
        value = self._code_of(text) if self._has_codes else text
        return Reading(((self._parents, self._key, value),))

    _translated = _text

    def _identifier(self, cell: Cell) -> Reading:
        text = read_identifier(cell)
        return self._is(self._code_of(text) if self._has_codes else text) if text else NOTHING

    def _list(self, cell: Cell) -> Reading:
        text = as_text(cell)
        items = [text] if caseless(text) in self._codes else read_list(text)
        codes = list(dict.fromkeys(map(self._code_of, items) if self._has_codes else items))
        return self._is(codes) if codes else NOTHING

    def _links(self, cell: Cell) -> Reading:
        text = as_text(cell)
        if self._parents != ("attachments",):
            return Reading(((self.target.path, self._position, read_list(text)),))
        addresses, fault = read_addresses(split_addresses(text))
        fields = ((self.target.path, self._position, list(addresses.values())),)
        return Reading(
            fields if addresses else (), fault and self.problem(fault.message, fault.reason)
        )

    def _json(self, cell: Cell) -> Reading:
        try:
            value = json.loads(as_text(cell), parse_float=str, parse_constant=str)
        except (ValueError, RecursionError):
            value = None
        if not isinstance(value, dict | list):
            raise ValueError(f"{shown(cell)} is not a JSON list or object, as an export writes it.")
        return self._is(value)

    def _choice(self, cell: Cell) -> Reading:
        written = "_".join(fold(as_text(cell)).split())
        for choice in self.target.choices:
            if choice.lower() == written:
                return self._is(choice)
        raise ValueError(f"{shown(cell)} is not one of {', '.join(self.target.choices)}.")

    def _flag(self, cell: Cell) -> Reading:
        return self._is(read_flag(as_text(cell)))

    def _status(self, cell: Cell) -> Reading:
        return self._is(read_status(as_text(cell)))

    def _language(self, cell: Cell) -> Reading:
        return self._is(values.language(as_text(cell)))

    def _date(self, cell: Cell) -> Reading:
        return self._is(read_date(cell, self._evidence.order))

    def _unit(self, cell: Cell) -> Reading:
        return self._is(read_unit(as_text(cell), american=self._evidence.american))

    def _quantity(self, cell: Cell) -> str:
        """A number in the field's own unit, whichever unit the cell or the header names."""
        number, sign = number_and_sign(cell, self._notation)
        own = self._own_unit
        given = sign or (own and self._unit_of_format(cell)) or self._bare_unit
        if given == own:
            return number
        factor = unit_factor(given, own or "piece", american=self._evidence.american)
        if factor is None:
            written = as_text(cell) if sign else f"{as_text(cell)} {given}"
            raise ValueError(f"{shown(written)} is not a number{f' of {own}' if own else ''}.")
        exact = Fraction(number) * factor
        if abs(Fraction(converted := values.rounded(exact)) - exact) * 1000 > abs(exact):
            raise ValueError(f"{shown(cell)} is too small to be kept in {own}.")
        return converted

    @cached_property
    def _own_unit(self) -> str:
        is_attribute = self._parents[:1] == ("attributes",)
        return self.target.unit if is_attribute else FIELD_UNITS.get(self._key, "")

    @cached_property
    def _bare_unit(self) -> str:
        """That of a number written alone: as the target says, or else as the header does."""
        named = unit_in(self.header)
        is_stated = self.target.text.endswith("]") and self.target.path[0] != "attributes"
        is_named = not is_stated and self._is_own_kind(named)
        return named if is_named else self.target.bare_unit or self.target.unit

    def _is_own_kind(self, unit: str) -> bool:
        """In any case, so that one whose prefix is in doubt is refused and not passed over."""
        own, spellings = self._own_unit, (unit, unit.lower(), unit.upper())
        is_respelt = unit.casefold() == own.casefold()
        return bool(own) and (is_respelt or any(conversion_factor(each, own) for each in spellings))

    def _unit_of_format(self, cell: Cell) -> str:
        if isinstance(cell, SignedNumber):
            if self._is_own_kind(cell.sign):
                return cell.sign
            with suppress(ValueError):
                return read_unit(cell.sign, american=self._evidence.american)
        return ""

    def _number(self, cell: Cell) -> Reading:
        return self._is(self._quantity(cell))

    def _positive(self, cell: Cell) -> Reading:
        number = self._quantity(cell)
        return self._not_known(cell) if number == "0" else self._is(values.positive(number))

    def _percent(self, cell: Cell) -> Reading:
        number = read_number(cell, self._notation, "%")
        if "%" in as_text(cell) or not (rate := rate_of_fraction(Decimal(number))):
            return self._is(number)
        meant = values.plain(rate)
        # An export must import unchanged, and a constant is as easily typed again.
        if not self.header or "vat_percent" in self.header:
            message = f"{shown(as_text(cell))} means {number}%. Write {meant} for {meant}%."
        else:
            message, number = f"{shown(as_text(cell))} is taken to mean {meant}%.", meant
        return self._is(number)._replace(warning=self.problem(message, "vat_fraction"))

    def _range(self, cell: Cell) -> Reading:
        ends = _RANGE.fullmatch(cell) if isinstance(cell, str) and len(cell) < 200 else None
        low, high = ends.groups() if ends else (cell, cell)
        if ends and (unit := number_and_sign(high, self._notation)[1]):
            low = f"{low} {unit}"
        return self._is({"from": self._quantity(low), "to": self._quantity(high)})

    def _feature(self, cell: Cell) -> Reading:
        if isinstance(cell, str) and cell.lower() != "unknown" and is_placeholder(cell):
            return self._not_known(cell)
        if isinstance(cell, str) and cell[0].isalpha():
            return self._is(cell.upper() if cell[-1].isdigit() else cell.lower())
        is_range = isinstance(cell, str) and _RANGE.fullmatch(cell[:200])
        return self._range(cell) if is_range else self._number(cell)

    @cached_property
    def _header_currencies(self) -> tuple[str, ...]:
        return currency_in(self.header)

    def _price(self, cell: Cell) -> Reading:
        amount, currencies = read_price(cell, self._notation)
        fields: list[Assignment] = [(self._parents, self._key, values.amount(amount))]
        if named := self._header_currencies:
            # The header says which dollar, but a cell in another currency is in that one.
            currencies = tuple(each for each in currencies if each in named) or currencies or named
        if currencies:
            fields.append(((*self._parents, CURRENCIES), self, (as_text(cell), currencies)))
        return Reading(tuple(fields))

    def _currency(self, cell: Cell) -> Reading:
        if not (currencies := currencies_of(as_text(cell))):
            raise ValueError(f"{shown(cell)} is not a currency, such as EUR.")
        return Reading((((*self._parents, CURRENCIES), self, (as_text(cell), currencies)),))

    def _gtin(self, cell: Cell) -> Reading:
        try:
            text = read_identifier(cell)
            gtin = read_gtin(text) if text else None
        except DigitsLost as error:
            return Reading(warning=self.problem(f"{error} No GTIN is stored.", "digits_lost"))
        except ValueError as error:
            if is_placeholder(text):
                return self._not_known(cell)
            warning = self.problem(f"{error} It is kept as the barcode.", "invalid_gtin")
            return Reading(((self._parents, "barcode", text),), warning)
        return self._is(gtin) if gtin else NOTHING if gtin is None else self._not_known(cell)

    def _content(self, cell: Cell) -> Reading:
        unit, american = self.target.unit, self._evidence.american
        if isinstance(cell, str) and any(map(str.isalpha, cell)):
            content = read_measure(cell, self._notation, unit, american=american)
        else:
            content = Content(read_number(cell, self._notation), self._unit_of_format(cell) or unit)
        return self._not_known(cell) if content.quantity == "0" else Reading(_contents(content))

    def _pack(self, cell: Cell) -> Reading:
        text = as_text(cell)
        if (unit := self._unit_of_format(cell) or self.target.unit) and text[-1].isdigit():
            text = f"{text} {unit}"
        elif self._evidence.only_counts:
            text = f"case of {text}"
        notation = Notation(".") if isinstance(cell, Decimal) else self._notation
        counts, content = read_pack(text, notation, american=self._evidence.american)
        fields: list[Assignment] = []
        for code, count in zip(("case", "inner"), counts, strict=False):
            inside = "inner" if code == "case" and len(counts) == 2 else None
            parents = ("logistics_units", code)
            fields += [(parents, "quantity", count), (parents, "contains", inside)]
        if content and content.quantity == "0":
            return self._not_known(cell)._replace(fields=tuple(fields))
        return Reading((*fields, *(_contents(content) if content else ())))

    def _category(self, cell: Cell) -> Reading:
        paths = read_paths(as_text(cell))
        return Reading(((self.target.path, self._position, paths),)) if paths else NOTHING


def read_paths(text: str) -> Paths:
    levels = (_LEVEL.split(path) for path in text.split("|"))
    names = (tuple(values.text(" ".join(name.split()), 1000) for name in path) for path in levels)
    paths: Paths = tuple(filter(None, (tuple(filter(None, path)) for path in names)))
    if len(paths) > limits.CATEGORIES or any(len(path) > limits.NESTING for path in paths):
        most = f"{limits.NESTING} levels or {limits.CATEGORIES} categories"
        raise ValueError(f"{shown(text)} has more than {most}.")
    return paths


def _contents(content: Content) -> tuple[Assignment, ...]:
    quantity = (("content",), "quantity", values.positive(content.quantity))
    return (quantity, (("content",), "unit", content.unit)) if content.unit else (quantity,)


def _named_table(target: Target) -> str:
    path = target.path
    return _NAMED_ROWS.get(path[-1], "") if len(path) == 1 or path[0] == "rates" else ""


def _codes_by_name(target: Target, reference: Reference) -> dict[str, str]:
    """Where a cell names reference data, its name will do as well as its code."""
    if target.attribute_type in CHOICE_TYPES:
        rows = reference.options(target.path[1])
    elif table := _named_table(target):
        rows = reference.table(table)
    else:
        return {}
    names = {
        caseless(name): code
        for code, row in rows.items()
        for name in (row.name.values() if isinstance(row.name, dict) else [row.name])
    }
    return names | {caseless(code): code for code in rows} | {code: code for code in rows}
