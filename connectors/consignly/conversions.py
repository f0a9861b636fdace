"""A product's unit conversions as nested logistics units."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from catalog.documents import values
from catalog.documents.schema import BASE_UNIT, Values
from catalog.problems import Problem, shown
from connectors.consignly import fields
from connectors.core.codes import Codes
from connectors.core.wire import Payload

ITEM, VIRTUAL_PALLET = 1, 2
_PALLET = "virtual pallet"
_INACTIVE = 2
# A fractional item rate arrives rounded.
_TOLERANCE = Fraction(1, 100_000)


class Conversions:
    """They come in any order, and may chain, branch, loop or contradict each other.

    A unit's key is its type's id, or BASE_UNIT, or _PALLET.
    """

    def __init__(
        self,
        product: Payload,
        codes: Codes,
        names: Mapping[str, str] | None = None,
        taken: Collection[str] = (),
    ) -> None:
        """`names` has the codes of some units, by key. The others get none that is `taken`."""
        item = product.get("productUnitType") or product.get("unitType") or {}
        self._item_id = item.get("id")
        self._into: dict[str, list[Payload]] = defaultdict(list)
        for each in product.get("unitConversions") or ():
            self._into[self._key(each, "output")].append(each)
        self._codes = {BASE_UNIT: BASE_UNIT}
        for key in sorted(self._into.keys() - {BASE_UNIT}):
            self._codes[key] = (names or {}).get(key) or self._free_code(key, codes, taken)
        self._met = {BASE_UNIT}
        self.sizes = {BASE_UNIT: Fraction(1)}
        self.units: dict[str, Values] = {}
        """By key, with the barcode and the GTIN as Consignly gives them."""
        self.warnings: list[Problem] = []
        for key in self._codes:
            self._size(key)
        if BASE_UNIT in self._into:
            message = "A conversion into the stocked item itself was left out."
            self.warnings.append(Problem(("logistics_units",), message, "broken_conversion"))

    def code_of(self, metric: Payload) -> str | None:
        """The logistics unit that one of the figures from convert-units counts."""
        if metric.get("metricType") == ITEM:
            return None
        unit = metric.get("unitType")
        unit = unit if isinstance(unit, dict) else {"name": unit}
        if (key := metric.get("unitTypeId") or unit.get("id")) in self._codes:
            return self._codes[key]
        keys = [key for key in self._into if self.name(key) == unit.get("name")]
        if not keys and metric.get("metricType") == VIRTUAL_PALLET:
            keys = [
                key
                for key, into in self._into.items()
                if into[0].get("outputMetricType") == VIRTUAL_PALLET
            ]
        return self._codes[keys[0]] if len(keys) == 1 else None

    def _key(self, conversion: Payload, side: str) -> str:
        unit, kind = conversion.get(f"{side}UnitType") or {}, conversion.get(f"{side}MetricType")
        # The reference has a carton whose metric type says pallet, so a named unit wins.
        if kind != ITEM and unit.get("id") not in (None, self._item_id):
            return str(unit["id"])
        if kind == VIRTUAL_PALLET:
            return _PALLET
        return BASE_UNIT if kind == ITEM or unit.get("id") else "unnamed"

    def _type(self, key: str) -> Payload:
        return {} if key == _PALLET else self._into[key][0].get("outputUnitType") or {}

    def name(self, key: str) -> str:
        return "Pallet" if key == _PALLET else str(self._type(key).get("name") or "Unit")

    def _free_code(self, key: str, codes: Codes, taken: Collection[str]) -> str:
        wanted = codes.back("units", name := self.name(key))
        if wanted == name:
            wanted = "-".join(re.findall(r"\w+", name.lower()))[:100] or "unit"
        code, number = wanted, 1
        while code in taken or code in self._codes.values():
            code = f"{wanted}-{(number := number + 1)}"
        return code

    def _size(self, key: str) -> Fraction | None:
        """The items in a unit. The first call places it, after the units that it could hold."""
        if key in self._met or key not in self._into:
            return self.sizes.get(key)
        self._met.add(key)  # So that a loop ends here.
        fitting, counts = [], set()
        for each in self._into[key]:
            inner, rate = self._key(each, "input"), positive(each.get("conversionRate"))
            if items := positive(each.get("itemConversionRate")):
                counts.add(items)
            inside = self._size(inner)
            if inside and rate and (not items or is_close(inside * rate, items)):
                fitting.append((inside, inner, rate))
        if fitting:
            # Where conversions branch and meet again, the deepest nesting says the most.
            _, inner, rate = max(fitting)
            self._place(key, inner, rate)
            if len(counts) > 1:
                self._warn(key, "contradict each other, so the deepest nesting was taken")
        elif len(counts) == 1:
            self._place(key, BASE_UNIT, counts.pop())
            self._warn(key, "do not add up, so it is counted in items and not nested")
        else:
            self._warn(key, "do not say how much it holds, so it was left out")
        return self.sizes.get(key)

    def _place(self, key: str, inner: str, quantity: Fraction) -> None:
        code = self._codes[key]
        self.sizes[key] = quantity * self.sizes[inner]
        marks = {
            name: max(str(each.get(name) or "").strip() for each in self._into[key])
            for name in ("barcode", "gtin")
        }
        self.units[key] = {
            "code": code,
            "type": self.name(key).lower()[:256].strip(),
            "quantity": values.rounded(quantity),
            "contains": None if inner == BASE_UNIT else self._codes[inner],
            "orderable": False if self._type(key).get("status") == _INACTIVE else None,
            **marks,
        }

    def _warn(self, key: str, words: str) -> None:
        message = f"The conversions into {shown(self.name(key))} {words}. Mend them in Consignly."
        path = ("logistics_units", self._codes[key])
        self.warnings.append(Problem(path, message, "broken_conversion"))


def is_close(count: Fraction, other: Fraction) -> bool:
    return abs(count / other - 1) <= _TOLERANCE


def positive(given: Any) -> Fraction | None:
    """None for anything but a number above zero."""
    with suppress(ValueError):
        return Fraction(fields.size(given) or 0) or None
    return None
