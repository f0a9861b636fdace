"""Consignly's units as the logistics units that the hub's article already has.

Consignly has no code for a unit, and the hub may call the same pack by another name or nest it in
another way. Neither is a reason to add a second pack or to change the first.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from catalog.documents.packaging import base_quantity
from catalog.documents.schema import Document, Values
from catalog.documents.values import padded_gtin, rounded
from catalog.problems import Problem
from connectors.consignly import fields
from connectors.consignly.conversions import Conversions, is_close
from connectors.core.codes import Codes
from connectors.core.wire import Payload


class Packs:
    def __init__(
        self, product: Payload, held: Payload, article: Document | None, codes: Codes
    ) -> None:
        """`held` is the product as it was last pulled, or empty."""
        self._own: dict[str, Mapping[str, Any]] = {}
        self.now, self._before = Conversions(product, codes), Conversions(held, codes)
        if article and "logistics_units" in article:
            self._own = {unit["code"]: unit for unit in article["logistics_units"]}
            names = self._names(article, codes)
            self.now = Conversions(product, codes, names, self._own)
            self._before = Conversions(held, codes, names, self._own)

    def as_values(self, warnings: list[Problem]) -> list[Values]:
        warnings += self.now.warnings
        units = []
        for key, unit in self.now.units.items():
            code, before = unit["code"], self._before.units.get(key, {})
            own, path = self._own.get(code, {}), ("logistics_units", code)
            read = unit | fields.barcodes(unit, before, own, path, warnings)
            if own:
                # The hub keeps its own nesting, unless that is the one that Consignly had.
                if own.get("contains") != (before or unit)["contains"] or self._loops(unit):
                    read |= {"quantity": rounded(self.now.sizes[key]), "contains": None}
                if own.get("type") not in (unit["type"], before.get("type", unit["type"])):
                    del read["type"]
            units.append(read)
        return sorted(units, key=lambda unit: unit["code"])

    def _loops(self, unit: Values) -> bool:
        """Whether Consignly has a pack inside this one that the hub has around it."""
        theirs = {each["code"]: each for each in self.now.units.values()}
        return any(
            unit["code"] in _inside(code, self._own) for code in _inside(unit["code"], theirs)
        )

    def _names(self, article: Document, codes: Codes) -> dict[str, str]:
        """The hub's code for each of Consignly's units that has one. The likeliest go first."""
        pairs = []
        for key in self.now.units.keys() | self._before.units.keys():
            for code, own in self._own.items():
                size = base_quantity(article, code)
                # A unit that was just edited there is still the one that it was.
                scores = [
                    _likeness(each, key, own, size, codes)
                    for each in (self._before, self.now)
                    if key in each.units
                ]
                if any(scores):
                    pairs.append((key not in self.now.units, -scores[0], -scores[-1], key, code))
        names: dict[str, str] = {}
        # A unit that has gone there may hand its place to a new one, as when it is renamed.
        for *_, key, code in sorted(pairs):
            rivals = (other for other, its in names.items() if its == code)
            if key not in names and not any(self._meet(key, other) for other in rivals):
                names[key] = code
        return names

    def _meet(self, key: str, other: str) -> bool:
        return any({key, other} <= each.units.keys() for each in (self.now, self._before))


def _inside(code: str, units: Mapping[str, Mapping[str, Any]]) -> Iterator[str]:
    while code := units.get(code, {}).get("contains") or "":
        yield code


def _likeness(
    conversions: Conversions, key: str, own: Mapping[str, Any], size: Fraction, codes: Codes
) -> int:
    unit, name = conversions.units[key], conversions.name(key)
    ours, theirs = (
        {padded_gtin(each[mark]) for mark in ("gtin", "barcode") if each.get(mark)}
        for each in (own, unit)
    )
    is_another = bool(own.get("gtin") and unit["gtin"].strip("0") and not ours & theirs)
    signs = (
        codes.out("units", own["code"]) == name != own["code"],
        bool(ours & theirs),
        is_close(size, conversions.sizes[key]) and not is_another,
        own["code"] == unit["code"],
        own.get("type", "").lower() == unit["type"],
    )
    return sum(2**place for place, sign in enumerate(reversed(signs)) if sign)
