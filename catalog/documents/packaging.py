"""What follows from an article's nested logistics units. Variants must have inherited first."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from catalog.documents.schema import BASE_UNIT, Document, LogisticsUnit
from catalog.documents.values import rounded
from catalog.measures import MEASURES, Dimension, convert, convertible
from catalog.problems import Problem, Refused, shown

_ONE = Fraction(1)


def chain(document: Document, unit: str) -> list[LogisticsUnit]:
    """`unit` and the units inside it, outermost first. Empty for the base unit."""
    units = {each["code"]: each for each in document.get("logistics_units", ())}
    if unit != BASE_UNIT and unit not in units:
        known = ", ".join([BASE_UNIT, *units])
        message = f"The article has no unit {shown(unit)}. It has: {known}."
        raise Refused(Problem(("unit",), message, "unknown_unit"))
    levels = []
    while unit != BASE_UNIT:
        levels.append(units[unit])
        unit = units[unit].get("contains", BASE_UNIT)
    return levels


def contents(document: Document, unit: str) -> dict[str, Fraction]:
    """`unit` and those inside it, each with how many of it one `unit` holds.

    Unlike `chain`, it bears packaging that has yet to be validated: it stops where that is broken.
    """
    if unit == BASE_UNIT:
        return {unit: _ONE}
    units = {each["code"]: each for each in document.get("logistics_units", ())}
    counts, count = {}, _ONE
    while unit not in counts:
        counts[unit] = count
        if unit in units:
            count *= Fraction(units[unit]["quantity"])
            unit = units[unit].get("contains", BASE_UNIT)
    return counts


def base_quantity(document: Document, unit: str) -> Fraction:
    """How many base units one `unit` holds."""
    quantity = Fraction(1)
    for level in chain(document, unit):
        quantity *= Fraction(level["quantity"])
    return quantity


def pieces(document: Document, unit: str) -> Fraction:
    """The consumer pieces in one `unit`: as stated, else its base units."""
    count = _total(document, unit, "pieces")
    return base_quantity(document, unit) if count is None else count


def net_weight_kg(document: Document, unit: str = BASE_UNIT) -> Fraction | None:
    """As stated, else from what is inside, else from a content given as a mass."""
    weight = _total(document, unit, "net_weight_kg")
    content = document.get("content")
    if weight is None and content and convertible(content["unit"], "kg"):
        return convert(content["quantity"], content["unit"], "kg") * base_quantity(document, unit)
    return weight


def measured(document: Document, unit: str, measure: str) -> Fraction | None:
    """How much of `measure` one `unit` holds, where the document tells."""
    dimension = MEASURES[measure].dimension
    if dimension is Dimension.MASS:
        weight = net_weight_kg(document, unit)
        return None if weight is None else convert(weight, "kg", measure)
    content = document.get("content")
    if content and convertible(content["unit"], measure):
        each = convert(content["quantity"], content["unit"], measure)
        return each * base_quantity(document, unit)
    if dimension is Dimension.COUNT:
        return convert(pieces(document, unit), "piece", measure)
    return None


def with_derived(document: Document) -> Document:
    """A copy with the net weights and volumes that are not stated but can be worked out."""
    result = document.copy()
    if "logistics_units" in result:
        result["logistics_units"] = [unit.copy() for unit in result["logistics_units"]]
    levels: list[tuple[str, Any]] = [(BASE_UNIT, result)]
    levels += [(unit["code"], unit) for unit in result.get("logistics_units", ())]
    for code, level in levels:
        if "net_weight_kg" not in level and (weight := net_weight_kg(document, code)):
            level["net_weight_kg"] = rounded(weight)
        if "volume_m3" not in level and (volume := _volume_m3(level)):
            level["volume_m3"] = rounded(volume)
    return result


def equivalents(document: Document, quantity: Fraction, unit: str) -> dict[str, Fraction]:
    """`quantity` of `unit`, expressed in each of the article's units."""
    total = quantity * base_quantity(document, unit)
    return {code: total / size for code, size in _sizes(document).items()}


def cascade(document: Document, quantity: Fraction, unit: str) -> dict[str, Fraction]:
    """`quantity` of `unit`, split into whole units from the largest down. The rest is `base`."""
    left = quantity * base_quantity(document, unit)
    parts = {}
    for code, size in sorted(_sizes(document).items(), key=lambda item: -item[1]):
        if code != BASE_UNIT and size >= 1:
            whole, left = divmod(left, size)
            parts[code] = Fraction(whole)
    return {**parts, BASE_UNIT: left}


def _sizes(document: Document) -> dict[str, Fraction]:
    codes = [BASE_UNIT, *(unit["code"] for unit in document.get("logistics_units", ()))]
    return {code: base_quantity(document, code) for code in codes}


def _total(document: Document, unit: str, key: str) -> Fraction | None:
    """The outermost stated value of `key`, multiplied out to one `unit`."""
    count = Fraction(1)
    levels: list[Mapping[str, Any]] = [*chain(document, unit), document]
    for level in levels:
        if key in level:
            return count * Fraction(level[key])
        count *= Fraction(level.get("quantity", 1))
    return None


def _volume_m3(level: Mapping[str, Any]) -> Fraction | None:
    if not ("length_mm" in level and "width_mm" in level and "height_mm" in level):
        return None
    length, width, height = (
        Fraction(level[f"{side}_mm"]) for side in ("length", "width", "height")
    )
    return length * width * height / 10**9
