"""Units of measure, and exact conversion between them."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction


class Dimension(StrEnum):
    MASS = "mass"
    VOLUME = "volume"
    LENGTH = "length"
    AREA = "area"
    COUNT = "count"
    # A No. 10 can is a trade size whose fill differs by product, so it converts to nothing.
    CAN = "can"


@dataclass(frozen=True, slots=True)
class Measure:
    code: str
    name: str
    unece: str
    dimension: Dimension
    size: Fraction
    """In kilograms, litres, metres, square metres or pieces."""


_POUND = Fraction("0.45359237")
_INCH = Fraction("0.0254")
_US_GALLON = Fraction("3.785411784")
_UK_GALLON = Fraction("4.54609")

_TABLE: dict[Dimension, list[tuple[str, str, str, Fraction | str]]] = {
    Dimension.MASS: [
        ("ug", "microgram", "MC", "1e-9"),
        ("mg", "milligram", "MGM", "1e-6"),
        ("g", "gram", "GRM", "0.001"),
        ("kg", "kilogram", "KGM", "1"),
        ("t", "tonne", "TNE", "1000"),
        ("oz", "ounce", "ONZ", _POUND / 16),
        ("lb", "pound", "LBR", _POUND),
        ("ton_us", "short ton (US)", "STN", _POUND * 2000),
        ("ton_uk", "long ton (UK)", "LTN", _POUND * 2240),
    ],
    Dimension.VOLUME: [
        ("ml", "millilitre", "MLT", "0.001"),
        ("cl", "centilitre", "CLT", "0.01"),
        ("dl", "decilitre", "DLT", "0.1"),
        ("l", "litre", "LTR", "1"),
        ("hl", "hectolitre", "HLT", "100"),
        ("mm3", "cubic millimetre", "MMQ", "1e-6"),
        ("cm3", "cubic centimetre", "CMQ", "0.001"),
        ("dm3", "cubic decimetre", "DMQ", "1"),
        ("m3", "cubic metre", "MTQ", "1000"),
        ("in3", "cubic inch", "INQ", _INCH**3 * 1000),
        ("ft3", "cubic foot", "FTQ", (_INCH * 12) ** 3 * 1000),
        ("tsp_us", "teaspoon (US)", "G25", _US_GALLON / 768),
        ("tbsp_us", "tablespoon (US)", "G24", _US_GALLON / 256),
        ("fl_oz_us", "fluid ounce (US)", "OZA", _US_GALLON / 128),
        ("cup_us", "cup (US)", "G21", _US_GALLON / 16),
        ("pt_us", "pint (US)", "PTL", _US_GALLON / 8),
        ("qt_us", "quart (US)", "QTL", _US_GALLON / 4),
        ("gal_us", "gallon (US)", "GLL", _US_GALLON),
        ("fl_oz_uk", "fluid ounce (UK)", "OZI", _UK_GALLON / 160),
        ("cup_uk", "cup (UK)", "", _UK_GALLON / 16),
        ("pt_uk", "pint (UK)", "PTI", _UK_GALLON / 8),
        ("qt_uk", "quart (UK)", "QTI", _UK_GALLON / 4),
        ("gal_uk", "gallon (UK)", "GLI", _UK_GALLON),
    ],
    Dimension.LENGTH: [
        ("mm", "millimetre", "MMT", "0.001"),
        ("cm", "centimetre", "CMT", "0.01"),
        ("dm", "decimetre", "DMT", "0.1"),
        ("m", "metre", "MTR", "1"),
        ("km", "kilometre", "KMT", "1000"),
        ("in", "inch", "INH", _INCH),
        ("ft", "foot", "FOT", _INCH * 12),
        ("yd", "yard", "YRD", _INCH * 36),
        ("mi", "mile", "SMI", _INCH * 63360),
    ],
    Dimension.AREA: [
        ("mm2", "square millimetre", "MMK", "1e-6"),
        ("cm2", "square centimetre", "CMK", "1e-4"),
        ("m2", "square metre", "MTK", "1"),
        ("ft2", "square foot", "FTK", (_INCH * 12) ** 2),
    ],
    Dimension.COUNT: [
        ("piece", "piece", "C62", "1"),
        ("pair", "pair", "PR", "2"),
        ("dozen", "dozen", "DZN", "12"),
        ("gross", "gross", "GRO", "144"),
    ],
    Dimension.CAN: [("can_10", "No. 10 can", "", "1")],
}

MEASURES: dict[str, Measure] = {
    code: Measure(code, name, unece, dimension, Fraction(size))
    for dimension, rows in _TABLE.items()
    for code, name, unece, size in rows
}

_SPELLINGS: dict[str, Measure] = {
    spelling.lower(): measure
    for measure in MEASURES.values()
    for spelling in (measure.unece, measure.name, measure.code)
    if spelling
} | {"h87": MEASURES["piece"]}


def find_measure(spelling: str) -> Measure | None:
    """The measure with this code, English name or UN/ECE code, in any letter case."""
    return _SPELLINGS.get(spelling.strip().lower())


def convertible(source: str, target: str) -> bool:
    return MEASURES[source].dimension == MEASURES[target].dimension


def convert(quantity: Decimal | Fraction | str, source: str, target: str) -> Fraction:
    """`quantity` of the measure `source`, in the measure `target`, with no rounding."""
    if not convertible(source, target):
        raise ValueError(f"{source} cannot be converted to {target}.")
    return Fraction(quantity) * MEASURES[source].size / MEASURES[target].size
