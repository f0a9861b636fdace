"""Features outside ETIM become attributes, typed by all the values that the file gives them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

from django.utils.text import slugify

from catalog.documents import values
from catalog.documents.attributes import CHOICE_TYPES, AttributeType
from catalog.documents.schema import Values
from catalog.files import limits
from catalog.files.cells.words import YES_OR_NO, caseless, read_flag, show_yes_or_no
from catalog.files.formats.standards.conventions import Conventions
from catalog.files.synonyms import names_codes
from catalog.models import Attribute
from catalog.problems import Problem, printable, shown
from catalog.writing.references import References

# Leading zeros and long runs of digits belong to codes, not to quantities.
_QUANTITY = re.compile(r"-?(?!0[0-9]|[0-9]{8})[0-9]+([.,][0-9]+)?")
_MEASURED = (AttributeType.NUMBER, AttributeType.RANGE)
_UNIT_LENGTH = 32


@dataclass(frozen=True)
class Feature:
    code: str
    name: dict[str, str]
    texts: dict[str, list[str]]
    """By language; under the empty text where they name none."""
    unit: str = ""
    is_range: bool = False
    is_text: bool = False


@dataclass
class _Column:
    name: dict[str, str]
    types: set[AttributeType] = field(default_factory=set)
    answers: set[str] = field(default_factory=set)
    """Its words for yes and no."""


@lru_cache(4096)
def code_for(name: str) -> str:
    words = re.sub(r"[./,]", " ", values.fold(name[:200]).replace("%", " percent"))
    return slugify(words, allow_unicode=True).replace("-", "_")[:90]


class Attributes:
    """It must `see` every article's features before it gives any `values`."""

    def __init__(self, references: References) -> None:
        self._references = references
        self._columns: dict[str, dict[str, _Column]] = {}
        self._chosen: dict[tuple[str, str], Attribute] = {}

    def see(self, features: Iterable[Feature], conventions: Conventions) -> None:
        for feature in _joined(features):
            by_unit = self._columns.setdefault(feature.code, {})
            column = by_unit.setdefault(feature.unit, _Column(feature.name))
            column.types.add(kind := _type_of(feature, conventions))
            if kind is AttributeType.BOOLEAN:
                column.answers.add(next(iter(feature.texts.values()))[0].casefold())
            if max(len(self._columns), len(by_unit)) > limits.COLUMNS:
                raise limits.exceeded("The file", limits.COLUMNS, "different features")

    def values(
        self, features: Iterable[Feature], conventions: Conventions, problems: list[Problem]
    ) -> Values:
        found: Values = {}
        for feature in _joined(features):
            attribute = self.attribute(feature)
            try:
                value = self._value(feature, attribute, conventions)
                found[attribute.code] = _both(found.get(attribute.code), value)
            except ValueError as error:
                problems.append(Problem(("attributes", attribute.code), str(error)))
        return found

    def attribute(self, feature: Feature) -> Attribute:
        """A number in another unit than its attribute's gets an attribute of its own."""
        key = feature.code, feature.unit
        if key not in self._chosen:
            attribute = self._suggested(feature.code, feature)
            for suffix in code_for(feature.unit) or "no_unit", _unit(feature).encode().hex()[:32]:
                if attribute.type in _MEASURED and attribute.unit != _unit(feature):
                    attribute = self._suggested(f"{feature.code}_{suffix}"[:128], feature)
            self._chosen[key] = attribute
        return self._chosen[key]

    def _suggested(self, code: str, feature: Feature) -> Attribute:
        by_unit = self._columns[feature.code]
        types = set().union(*(column.types for column in by_unit.values()))
        answers = set().union(*(column.answers for column in by_unit.values()))
        of_codes = names_codes(feature.code, *feature.name.values())
        if types == {AttributeType.BOOLEAN}:
            may_be_codes = not show_yes_or_no(answers, of_codes=of_codes)
        else:
            may_be_codes = types == {AttributeType.NUMBER} and of_codes and not any(by_unit)
        if may_be_codes:
            kind = AttributeType.TEXT
        elif len(types) == 1:
            kind = types.pop()
        elif types <= set(_MEASURED):
            kind = AttributeType.RANGE
        elif AttributeType.TRANSLATED_TEXT in types:
            kind = AttributeType.TRANSLATED_TEXT
        else:
            kind = AttributeType.TEXT
        name = storable(by_unit[feature.unit].name) or values.translated(code)
        unit = _unit(feature) if kind in _MEASURED else ""
        attribute: Attribute = self._references.suggest(
            Attribute(code=code, name=name, type=kind, unit=unit)
        )
        return attribute

    def _value(self, feature: Feature, attribute: Attribute, conventions: Conventions) -> Any:
        texts = {tag or conventions.language: each for tag, each in feature.texts.items()}
        first = texts.get(conventions.language) or next(iter(texts.values()))
        if attribute.type == AttributeType.TRANSLATED_TEXT:
            return {tag: _written(each, feature) for tag, each in texts.items()}
        if attribute.type == AttributeType.RANGE and len(first) <= 2:
            ends = sorted(map(conventions.number, first), key=Fraction)
            return {"from": ends[0], "to": ends[-1]}
        if attribute.type == AttributeType.MULTI_SELECT:
            return [self._option(attribute, text) for text in first]
        readers: dict[str, Any] = {
            AttributeType.NUMBER: conventions.number,
            AttributeType.BOOLEAN: read_flag,
            AttributeType.DATE: conventions.day,
        }
        if attribute.type not in (*readers, *CHOICE_TYPES):
            return _written(first, feature)
        if len(first) > 1:
            raise ValueError(f"{shown(', '.join(first))} are several values, where one fits.")
        if attribute.type == AttributeType.SELECT:
            return self._option(attribute, first[0])
        return readers[attribute.type](first[0])

    def _option(self, attribute: Attribute, text: str) -> str:
        for code, option in self._references.data.options(attribute.code).items():
            if caseless(text) in map(caseless, (code, *option.name.values())):
                return code
        return text


def storable(texts: dict[str, str], limit: int = 1000) -> dict[str, str]:
    """The texts that reference data can hold. A bad one must not cost the articles."""
    kept: dict[str, str] = {}
    for tag, text in texts.items():
        with suppress(ValueError):
            kept |= values.translated({tag: text[:limit]})
    return kept


def _joined(features: Iterable[Feature]) -> Iterable[Feature]:
    """A feature that an article states twice has both values."""
    joined: dict[tuple[str, str], Feature] = {}
    for feature in features:
        earlier = joined.setdefault((feature.code, feature.unit), feature)
        if earlier.texts != feature.texts:
            texts = dict(earlier.texts)
            for tag, more in feature.texts.items():
                texts[tag] = list(dict.fromkeys([*texts.get(tag, ()), *more]))
            joined[feature.code, feature.unit] = replace(earlier, texts=texts, is_range=False)
    return joined.values()


def _both(earlier: Any, later: Any) -> Any:
    """A text attribute may get one feature in two units."""
    if isinstance(earlier, str) and isinstance(later, str):
        return f"{earlier}, {later}"
    if isinstance(earlier, dict) and isinstance(later, dict):
        return earlier | {tag: _both(earlier.get(tag), text) for tag, text in later.items()}
    return later


def _type_of(feature: Feature, conventions: Conventions) -> AttributeType:
    first, *others = feature.texts.values()
    if feature.is_text:
        return AttributeType.TEXT
    if all(other == first for other in others) and len(first) == 1 + feature.is_range:
        if all(_is_quantity(text, conventions) for text in first):
            return AttributeType.RANGE if feature.is_range else AttributeType.NUMBER
        if not feature.is_range and values.fold(first[0]) in YES_OR_NO:
            return AttributeType.BOOLEAN
    return AttributeType.TRANSLATED_TEXT if any(feature.texts) else AttributeType.TEXT


def _is_quantity(text: str, conventions: Conventions) -> bool:
    try:
        return bool(_QUANTITY.fullmatch(text) and conventions.number(text))
    except ValueError:
        return False


def _unit(feature: Feature) -> str:
    return printable(feature.unit, _UNIT_LENGTH)[:_UNIT_LENGTH]


def _written(texts: list[str], feature: Feature) -> str:
    return f"{(' – ' if feature.is_range else ', ').join(texts)} {feature.unit}".strip()
