"""Akeneo's units of measurement, such as `KILOGRAM`, as the hub's symbols."""

from catalog.measures import MEGA_OR_MILLI, SYMBOLS, find_measure

_IRREGULAR = {"FEET": "ft", "TON": "t", "CELSIUS": "°C", "FAHRENHEIT": "°F", "PERCENT": "%"}
_PREFIXES = {
    "MICRO": "µ",
    "MILLI": "m",
    "": "",
    "HECTO": "h",
    "KILO": "k",
    "MEGA": "M",
    "GIGA": "G",
}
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
    for prefix, short in _PREFIXES.items()
    for stem, symbol in _STEMS.items()
} | _IRREGULAR


def symbol_of(unit: str) -> str:
    """The hub's code for it, its usual symbol, or else its name."""
    if symbol := _SYMBOLS.get(unit.upper()):
        return symbol
    if unit in SYMBOLS or unit in MEGA_OR_MILLI:
        return unit
    name = unit.lower().replace("_", " ")
    measure = find_measure(name.replace("meter", "metre").replace("liter", "litre"))
    return measure.code if measure else name[:32]
