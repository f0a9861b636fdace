"""The hub's measures in Apicbase's units. It takes any unit that it does not list for a piece."""

from decimal import Decimal
from fractions import Fraction

from catalog.measures import MEASURES, convert, convertible

# Its list has no millilitre. Its dozen is filed under volume, and a UK cup has several sizes.
NAMES = {
    "ug": "\N{GREEK SMALL LETTER MU}g",
    "mg": "mg",
    "g": "g",
    "kg": "kg",
    "t": "tonne",
    "oz": "oz",
    "lb": "lb",
    "ton_us": "short ton",
    "ton_uk": "long ton",
    "l": "l",
    "mm3": "cubic_milliliter",
    "cm3": "cubic_centimeter",
    "dm3": "cubic_decimeter",
    "m3": "cubic_meter",
    "in3": "cubic_inch",
    "ft3": "cubic_foot",
    "fl_oz_us": "fl oz (US)",
    "cup_us": "cup (US)",
    "pt_us": "pt (US)",
    "gal_us": "gal (US)",
    "fl_oz_uk": "fl oz (UK)",
    "pt_uk": "pt (UK)",
    "qt_uk": "qt (UK)",
    "gal_uk": "gal (UK)",
    "can_10": "#10",
    "piece": "piece",
}
_METRIC = ("kg", "g", "mg", "ug", "l", "cm3", "mm3", "piece")
_US = ("lb", "oz", "gal_us", "pt_us", "fl_oz_us")
_UK = ("lb", "oz", "gal_uk", "pt_uk", "fl_oz_uk")
QUANTITY_PLACES = 6


def exact(number: Fraction, places: int = QUANTITY_PLACES) -> Decimal | None:
    """None if it needs more decimal places."""
    scaled = number * 10**places
    return Decimal(f"{scaled.numerator}e-{places}") if scaled.denominator == 1 else None


def listed(quantity: str | Fraction, measure: str) -> tuple[Decimal, str] | None:
    """Exactly that much, in a listed unit. Whole if it can be: one page types it as an integer."""
    choices = [measure] if measure in NAMES else []
    for places in (0, QUANTITY_PLACES):
        for unit in choices + _kindred(measure):
            if amount := exact(convert(quantity, measure, unit), places):
                return amount, NAMES[unit]
    return None


def price_measure(measure: str) -> str | None:
    """The weight or volume to price by. A gram's price would not fit in three decimals."""
    if MEASURES[measure].dimension not in ("mass", "volume"):
        return None
    return measure if measure in NAMES and _system(measure) != _METRIC else _kindred(measure)[0]


def _kindred(measure: str) -> list[str]:
    return [unit for unit in _system(measure) if convertible(measure, unit)]


def _system(measure: str) -> tuple[str, ...]:
    if measure.endswith("_uk"):
        return _UK
    return _US if measure.endswith("_us") or measure in _US else _METRIC
