"""How one file writes its numbers, dates, languages and units."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from babel.core import get_global
from django.conf import settings

from catalog.documents import values
from catalog.etim_codes import ORDER_UNITS, PACKING_UNITS
from catalog.files.cells.dates import iso_day, read_date, without_midnight
from catalog.files.cells.numbers import Notation, read_number
from catalog.files.formats.standards.nodes import Node
from catalog.files.incoming import Incoming
from catalog.measures import find_measure

_WITH_A_POINT = re.compile(r"[+-]?([0-9]{1,30}\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")
# Not in the standards' lists, but in many files.
_PIECE = {"PCE", "PCS", "PC", "EA", "STK", "STCK", "STÜCK", "STUECK"}


@dataclass(frozen=True)
class Conventions:
    decimal: str | None
    date_order: str | None
    language: str
    """That of a text which names none."""
    regional: frozenset[str]
    """The languages that keep their region: the hub's own, and those that differ only in it."""

    @classmethod
    def of(cls, incoming: Incoming, languages: Iterable[str]) -> "Conventions":
        """`languages` are the file's, with its default first."""
        tags = list(dict.fromkeys(filter(None, map(_tag, languages))))
        bases = [tag.partition("-")[0] for tag in tags]
        twins = [tag for tag, base in zip(tags, bases, strict=True) if bases.count(base) > 1]
        regional = frozenset((*twins, *incoming.references.data.languages, settings.HUB_LANGUAGE))
        first = tags[0] if tags else settings.HUB_LANGUAGE
        language = first if first in regional else bases[0]
        return cls(incoming.options.decimal, incoming.options.date_order, language, regional)

    def number(self, text: str) -> str:
        """The standards ask for a decimal point. A comma is taken where it has one reading."""
        if self.decimal != "," and _WITH_A_POINT.fullmatch(text):
            return read_number(Decimal(text), Notation())
        return read_number(text, Notation(self.decimal))

    def day(self, text: str) -> str:
        text = without_midnight(text)
        is_iso = re.match(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text)
        return values.day(iso_day(text)) if is_iso else read_date(text, self.date_order)

    def language_of(self, written: str) -> str:
        """What is no language stays as it is, for the write path to name."""
        tag = _tag(written)
        if not tag:
            return written.replace(".", "-") or self.language
        return tag if tag in self.regional else tag.partition("-")[0]

    def by_language(self, nodes: Iterable[Node]) -> dict[str, str]:
        """Each node's text, under the language of its `lang`."""
        texts: dict[str, list[str]] = {}
        for node in nodes:
            if node.text:
                texts.setdefault(self.language_of(node.attribute("lang")), []).append(node.text)
        return {language: ", ".join(dict.fromkeys(each)) for language, each in texts.items()}


def unit_name(code: str) -> str:
    """The hub's word for a UN/ECE unit, which is a measure's code where it is a measure."""
    upper = code.upper()
    if upper in _PIECE:
        return "piece"
    # In small letters, kg and cl are not the codes of a keg and a coil.
    measure = find_measure(code)
    if measure and not (code == upper and code in ORDER_UNITS):
        return measure.code
    return ORDER_UNITS.get(upper) or PACKING_UNITS.get(upper) or code


def feature_unit(written: str) -> str:
    """`MMT` is `mm`. Anything but such a code stays as it is: `T` and `t` differ."""
    measure = find_measure(written)
    if not measure or measure.unece != written or len(written) < 3:
        return written
    return "" if measure.code == "piece" else measure.code


@lru_cache(256)
def _tag(written: str) -> str:
    """`deu` and `ger` are `de`."""
    try:
        base, dash, region = values.language(written).partition("-")
    except ValueError:
        return ""
    alias = get_global("language_aliases").get(base, base) if len(base) == 3 else base
    return f"{alias.partition('_')[0]}{dash}{region}"
