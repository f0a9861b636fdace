"""Akeneo's units of measurement, such as `KILOGRAM`, and converting between them."""

from contextlib import suppress
from fractions import Fraction

from catalog.measures import MEASURES, convert, find_measure

_IRREGULAR = {"FEET": "ft", "TON": "t", "CELSIUS": "°C", "FAHRENHEIT": "°F", "PERCENT": "%"}
_PREFIXES = {"MICRO": ("µ", -6), "MILLI": ("m", -3), "": ("", 0), "HECTO": ("h", 2)}
_PREFIXES |= {"KILO": ("k", 3), "MEGA": ("M", 6), "GIGA": ("G", 9)}
_STEMS = {
    "WATT": "W",
    "WATTHOUR": "Wh",
    "VOLT": "V",
    "AMPERE": "A",
    "AMPEREHOUR": "Ah",
    "HERTZ": "Hz",
    "OHM": "Ω",
    "PASCAL": "Pa",
    "BAR": "bar",
    "JOULE": "J",
    "SECOND": "s",
}
_SYMBOLS = {
    prefix + stem: short + symbol
    for prefix, (short, _) in _PREFIXES.items()
    for stem, symbol in _STEMS.items()
} | _IRREGULAR
# What the hub's own measures do not cover: each symbol's stem, and its size in that.
_SIZES = {
    short + symbol: (symbol, Fraction(10) ** power)
    for short, power in _PREFIXES.values()
    for symbol in _STEMS.values()
} | {"minute": ("s", Fraction(60)), "hour": ("s", Fraction(3600))}


def symbol_of(unit: str) -> str:
    """The hub's code for it, its usual symbol, or else its name."""
    if symbol := _SYMBOLS.get(unit.upper()):
        return symbol
    name = unit.lower().replace("_", " ")
    measure = find_measure(name.replace("meter", "metre").replace("liter", "litre"))
    return measure.code if measure else name[:32]


def converted(amount: str, source: str, target: str) -> Fraction | None:
    """Between two symbols. None if they measure different things, or the hub cannot tell."""
    if source == target:
        return Fraction(amount)
    if source in MEASURES and target in MEASURES:
        with suppress(ValueError):
            return convert(amount, source, target)
    if source in _SIZES and target in _SIZES and _SIZES[source][0] == _SIZES[target][0]:
        return Fraction(amount) * _SIZES[source][1] / _SIZES[target][1]
    return None
