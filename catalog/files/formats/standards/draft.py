"""An article while it is being read, and the parts that both standards state alike."""

import re
from collections.abc import Callable, Iterable, Sized
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from catalog.documents import values
from catalog.documents.schema import Values
from catalog.files import limits
from catalog.files.cells.identifiers import DigitsLost, read_gtin
from catalog.files.cells.words import is_placeholder, read_flag
from catalog.files.formats.standards.conventions import Conventions, unit_name
from catalog.files.formats.standards.features import Feature, code_for
from catalog.files.formats.standards.nodes import Node
from catalog.files.formats.standards.prices import Price
from catalog.measures import MEASURES, convert, convertible, find_measure
from catalog.problems import Path, Problem, shown

_NO_VALUE = {"NA": "not_applicable", "UN": "unknown", "MV": "unknown"}
_MOST_PARTS = 5000
ETIM_FEATURE = re.compile(r"EF[0-9A-Z]{6}")


@dataclass
class Draft:
    """Features and prices wait, because the whole file decides their attributes and lists."""

    conventions: Conventions
    row: int
    values: Values = field(default_factory=dict)
    features: list[Feature] = field(default_factory=list)
    prices: list[Price] = field(default_factory=list)
    unreadable: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def put(self, path: str, value: Any) -> None:
        """What is empty is left out, so that it keeps what is stored."""
        if value not in (None, "", {}, []):
            *parents, key = path.split(".")
            section = self.values
            for parent in parents:
                section = section.setdefault(parent, {})
            section[key] = value

    def read(self, node: Node, path: str, reader: Callable[[str], Any]) -> Any:
        """None if the node is empty or cannot be read."""
        try:
            return reader(node.text) if node.text else None
        except ValueError as error:
            # Without its quantity or its period, a price would mean something else.
            if is_placeholder(node.text) and path != "rates":
                self._not_known(node, path)
            else:
                self.refuse(path, f"{node.name}: {error}")
            return None

    def refuse(self, path: str, message: str) -> None:
        self.unreadable.append(Problem(_steps(path), message))

    def warn(self, path: str, message: str, reason: str) -> None:
        self.warnings.append(Problem(_steps(path), message, reason))

    def number(self, node: Node, path: str) -> str | None:
        number: str | None = self.read(node, path, self.conventions.number)
        return number

    def quantity(self, node: Node, path: str) -> str | None:
        """A number for which zero means "not known"."""
        number = self.number(node, path)
        if number == "0":
            self._not_known(node, path)
            return None
        return number

    def day(self, node: Node, path: str) -> str | None:
        day: str | None = self.read(node, path, self.conventions.day)
        return day

    def flag(self, node: Node, path: str) -> bool | None:
        flag: bool | None = self.read(node, path, read_flag)
        return flag

    def measured(self, unit: str, path: str = "", /, **nodes: Node) -> Values:
        """Weights or sizes in `unit`, as the fields whose names end in the hub's unit."""
        fields, measure = {}, find_measure(unit)
        for name, node in nodes.items():
            if not (number := self.quantity(node, path + name)):
                continue
            target = name.rpartition("_")[2]
            if not unit:
                message = f"{node.name} has no unit, so it is left empty."
                self.warn(path + name, message, "not_known")
            elif measure and convertible(measure.code, target):
                fields[name] = values.rounded(convert(number, measure.code, target))
            else:
                self.refuse(path + name, f"{node.name}: {shown(unit)} is no unit for it.")
        return fields

    def gtin(self, node: Node, path: str = "gtin") -> Values:
        try:
            gtin = read_gtin(node.text) if node.text else ""
        except DigitsLost as error:
            self.warn(path, f"{error} No GTIN is stored.", "digits_lost")
            return {}
        except ValueError as error:
            if is_placeholder(node.text):
                self._not_known(node, path)
                return {}
            self.warn(path, f"{error} It is kept as the barcode.", "invalid_gtin")
            return {"barcode": node.text}
        if node.text and not gtin:
            self.warn(path, f"{node.name} is all zeros, so it is left empty.", "not_known")
        return {"gtin": gtin} if gtin else {}

    def sold_as(self, order_unit: Node, content_unit: Node, count: Node) -> None:
        """The article is one order unit: prices, packs and order quantities all count those."""
        unit, inside = unit_name(order_unit.text), unit_name(content_unit.text)
        quantity = self.quantity(count, "content.quantity")
        self.put("base_unit", unit)
        if inside in (unit, "") and quantity in (None, "1"):
            if unit in MEASURES and unit != "piece":
                self.put("content", {"quantity": "1", "unit": unit})
        elif quantity and inside in MEASURES:
            self.put("content", {"quantity": quantity, "unit": inside})
        elif quantity:
            # The bottles in a crate are counted; what they are called has no place.
            self.put("content", {"quantity": quantity, "unit": "piece"})
            content_unit.is_read = False
        else:
            content_unit.is_read = False

    def ordered(self, minimum: Node, step: Node, lead_time: Node) -> None:
        for name, node in ("minimum", minimum), ("step", step):
            if (number := self.number(node, f"ordering.{name}")) != "0":
                self.put(f"ordering.{name}", number)
        self.put("ordering.lead_time_days", self.number(lead_time, "ordering.lead_time_days"))

    def price_basis(self, quantity: Node, unit: Node, factor: Node) -> tuple[Values, Fraction]:
        """The terms of a rate, and what its amounts are multiplied by.

        `factor` is the number of price units in one order unit.
        """
        count = self.number(quantity, "rates")
        terms = {"per": None, "price_quantity": None if count in ("0", "1") else count}
        name, times = unit_name(unit.text), self.quantity(factor, "rates")
        base = self.values.get("base_unit")
        is_counted = name == "piece" or name not in MEASURES
        if name in ("", base) or (not base and is_counted and times in (None, "1")):
            factor.is_read = times in (None, "1")
            return terms, Fraction(1)
        if base and name in MEASURES and times and "content" not in self.values:
            self.put("content", {"quantity": times, "unit": name})
        content = self.values.get("content", {})
        if name in MEASURES and (not times or content == {"quantity": times, "unit": name}):
            return terms | {"per": name}, Fraction(1)
        if not times:
            message = f"The price is per {shown(name)}, but not how many of them one article has."
            self.refuse("rates", f"{unit.name}: {message} Add the price unit's factor.")
        return terms, Fraction(times or 1)

    def pack(self, kind: Node, count: Node) -> Values | None:
        """A new logistics unit, for the caller to add sizes to."""
        if not (quantity := self.quantity(count, "logistics_units")):
            kind.is_read = False
            return None
        name = unit_name(kind.text) or "pack"
        units = self.values.setdefault("logistics_units", [])
        check_parts(units, "packs", self.row)
        stem = code_for(name) or "pack"
        taken = {"base", *(unit["code"] for unit in units)}
        codes = (stem, code_for(f"{stem} {quantity}"), f"{stem}-{len(units) + 1}")
        code = next(each for each in codes if each not in taken)
        unit = {"code": code, "type": name, "quantity": quantity}
        units.append(unit)
        return unit

    def attach(self, kind: str, url: str, **details: Any) -> bool:
        """False if it has no web address. The same address in another language adds to it."""
        try:
            url = values.url(url)
        except ValueError:
            return False
        attachments = self.values.setdefault("attachments", [])
        check_parts(attachments, "attachments", self.row)
        details = {name: value for name, value in details.items() if value}
        same = next((each for each in attachments if each["url"] == url), None)
        if same is None:
            if kind == "main_picture" and any(each["type"] == kind for each in attachments):
                kind = "picture"
            attachments.append({"type": kind, "url": url, **details})
        elif "languages" in same:
            same["languages"] = sorted({*same["languages"], *details.get("languages", ())})
        return True

    def relate(self, kind: str, code: str, quantity: Node) -> None:
        number = self.number(quantity, "relations")
        if code:
            relation = {"type": kind, "code": code}
            relation |= {"quantity": number} if number and number != "0" else {}
            self.values.setdefault("relations", []).append(relation)

    def etim_feature(self, code: str, nodes: Iterable[Node], reason: Node) -> None:
        """Two numbers are a range."""
        path = f"etim.features.{code}"
        given = [node for node in nodes if node.text not in ("", "-")]
        # A value may be repeated for each language.
        given = [node for node in given if node.attributes == given[0].attributes]
        reason.is_read = not given and reason.text.upper() in _NO_VALUE
        if not given:
            self.put(path, _NO_VALUE.get(reason.text.upper()))
        elif len(given) == 1:
            self.put(path, self.read(given[0], path, self._etim_value))
        elif len(given) > 2:
            self.refuse(path, f"It has {len(given)} values. Give one, or the two ends of a range.")
        elif len(ends := [n for node in given if (n := self.number(node, path))]) == 2:
            self.put(path, dict(zip(("from", "to"), sorted(ends, key=Fraction), strict=True)))

    def fact(self, code: str, name: str, texts: list[str]) -> None:
        """A field of the standard that becomes a text attribute."""
        if code and texts:
            self.features.append(Feature(code, {"en": name}, {"": texts}, is_text=True))

    def customs(self, commodity_codes: list[str], origins: list[str]) -> None:
        self.fact("customs_commodity_code", "Customs commodity code", commodity_codes)
        self.fact("country_of_origin", "Country of origin", origins)

    def _not_known(self, node: Node, path: str) -> None:
        self.warn(path, f"{node.name} is {node.text}, so it is left empty.", "not_known")

    def _etim_value(self, text: str) -> Any:
        if text.lower() in ("true", "false"):
            return text.lower() == "true"
        if text in _NO_VALUE:
            return _NO_VALUE[text]
        return text if text.startswith("EV") else self.conventions.number(text)


def check_parts(parts: Sized, what: str, row: int) -> None:
    if len(parts) > _MOST_PARTS:
        raise limits.exceeded(f"The product at row {row:,}", _MOST_PARTS, what, "Split it.")


def _steps(path: str) -> Path:
    return tuple(path.split("."))
