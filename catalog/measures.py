"""Units of measure, and exact conversion between them."""

import re
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import lru_cache
from unicodedata import normalize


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

# What suppliers write, without case, accents and points.
_INFORMAL = {
    spelling: MEASURES[code]
    for code, spellings in {
        "ug": "μg mcg",
        "g": "gr grs gram grams gramm gramme grammes gramo gramos grammi gramas gm",
        "kg": "kgs kilo kilos kilograms kilogramm kilogramos",
        "t": "tonnes",
        "oz": "ozs ounces",
        "lb": "lbs pounds #",
        "ml": "mls milliliter milliliters millilitres cc",
        "l": "lt lts ltr ltrs lit liter liters litres litro litros litri litr litry",
        "m": "mtr meter meters metres metro metros metri lfm",
        "in": 'inches "',
        "ft": "feet",
        "m2": "qm sqm",
        "m3": "cbm",
        "piece": "pc pcs pce pieces ea each ct count unit units st stk stck stuck stuk stuks "
        "u un ud uds und unid unidad unidades unidade unite unites pz pza pzas pezzo pezzi "
        "szt sztuk sztuka sztuki kpl",
        "pair": "pairs paar par pares paire paires paio para",
        "dozen": "dz doz dozens dutzend docena douzaine dozijn",
        "can_10": "#10 no10",
    }.items()
    for spelling in spellings.split()
}
MEGA_OR_MILLI = ("Mg", "Mm")
"""By the SI these are mega, and in text with every word capitalised, milli. Neither is assumed."""

_PREFIXES = {"p": -12, "n": -9, "μ": -6, "u": -6, "m": -3, "": 0, "h": 2, "k": 3, "M": 6, "G": 9}
_STEMS = ("W", "Wh", "V", "VA", "A", "Ah", "Hz", "Ω", "F", "Pa", "bar", "J", "N", "Nm", "s")

_Size = tuple[str, Fraction]
"""What a unit measures, and how much of that it is."""

SYMBOLS: dict[str, _Size] = {
    prefix + stem: (stem, Fraction(10) ** power)
    for prefix, power in _PREFIXES.items()
    for stem in _STEMS
} | {
    "nm": (Dimension.LENGTH, Fraction("1e-9")),
    **dict.fromkeys(("μm", "um"), (Dimension.LENGTH, Fraction("1e-6"))),
    **dict.fromkeys(("μl", "ul"), (Dimension.VOLUME, Fraction("1e-6"))),
    **dict.fromkeys(("min", "minute"), ("s", Fraction(60))),
    **dict.fromkeys(("h", "hour"), ("s", Fraction(3600))),
}
"""The units of attributes that are not among the measures. Their letter case counts."""

_FOLDED = [symbol.casefold() for symbol in SYMBOLS]
_IN_ANY_CASE = {
    symbol.casefold(): size
    for symbol, size in SYMBOLS.items()
    # Each of these has a twin, such as MAh, that no article is measured in.
    if _FOLDED.count(symbol.casefold()) == 1 or symbol in ("mAh", "MHz", "mbar", "ms", "Pa")
}
_BITS_AND_BYTES = re.compile(r"([kKMGT])b(ps)? \1B(ps)?")


def find_measure(spelling: str) -> Measure | None:
    """The measure with this code, English name or UN/ECE code, in capitals or not."""
    spelling = spelling.strip()
    return None if spelling in MEGA_OR_MILLI else _SPELLINGS.get(spelling.lower())


def informal_measure(spelling: str) -> Measure | None:
    """As `find_measure`, and also as suppliers write it: `Kgs.`, `Stück`, `m²`."""
    bare = re.sub(r"[\s.()\u0300-\u036f]", "", normalize("NFKD", spelling))
    return _INFORMAL.get(bare.casefold()) or find_measure(bare) or find_measure(spelling)


@lru_cache(1000)
def conversion_factor(source: str, target: str) -> Fraction | None:
    """What a number in the unit `source` is multiplied by to be in `target`, however spelt.

    None if they measure different things, or if either could be read in two ways.
    """
    source, target = _symbol(source), _symbol(target)
    given, wanted = _size(source), _size(target)
    if given and wanted:
        return given[1] / wanted[1] if given[0] == wanted[0] else None
    sources, targets = (re.split(r"\s*([/·*])\s*", each) for each in (source, target))
    if len(sources) == len(targets) > 1:
        is_same = all(
            a == b or conversion_factor(a, b) == 1 for a, b in zip(sources, targets, strict=True)
        )
    else:
        is_same = _is_respelling(source, target)
    return Fraction(1) if is_same else None


def _symbol(spelling: str) -> str:
    return re.sub(r"(?i)\s?ohms?$", "Ω", normalize("NFKC", spelling).strip())


def _size(symbol: str) -> _Size | None:
    if symbol not in SYMBOLS and (measure := informal_measure(symbol)):
        return measure.dimension, measure.size
    return SYMBOLS.get(symbol) or _IN_ANY_CASE.get(symbol.casefold())


def _is_respelling(first: str, second: str) -> bool:
    """Whether they differ only in a letter case that says nothing, as `RPM` and `rpm` do."""
    if first == second or first.casefold() != second.casefold():
        return first == second
    if {first, second} & {*MEGA_OR_MILLI}:
        return False
    if _BITS_AND_BYTES.fullmatch(" ".join(sorted((first, second), reverse=True))):
        return False
    is_prefixed = first[0] in "mM" and first[1:] == second[1:] != first[1:].lower()
    return first[0] == second[0] or not (is_prefixed or first.casefold() in _FOLDED)


def convertible(source: str, target: str) -> bool:
    return MEASURES[source].dimension == MEASURES[target].dimension


def convert(quantity: Decimal | Fraction | str, source: str, target: str) -> Fraction:
    """`quantity` of the measure `source`, in the measure `target`, with no rounding."""
    if not convertible(source, target):
        raise ValueError(f"{source} cannot be converted to {target}.")
    return Fraction(quantity) * MEASURES[source].size / MEASURES[target].size
