"""Measures and packs: `0,75 l`, `6 x 750 ml`, `4/5 LB`."""

import re
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from catalog.documents import values
from catalog.files.cells.containers import plainly
from catalog.files.cells.numbers import NUMBER, Notation
from catalog.measures import MEASURES, MEGA_OR_MILLI, Dimension, conversion_factor, informal_measure
from catalog.problems import shown

# Each is one size in the United States and another in the United Kingdom.
_TWO_SIZES = {
    spelling: stem
    for stem, spellings in {
        "fl_oz": "floz fz fluidounce fluidounces",
        "gal": "gal gals gallon gallons",
        "qt": "qt quart quarts",
        "pt": "pt pint pints",
        "cup": "cup cups",
    }.items()
    for spelling in spellings.split()
}
_COUNTRY = re.compile(r"(us|uk|imp)?(.+?)(us|uk)?")
_UNIT = r"(?P<unit>#10|can_10|[^\W\d_][^0-9]*[23]?|[#\"])"
_COUNT = r"[1-9][0-9]{0,5}"
_TIMES = r"\s*[x×*]\s*"
_MEASURE = re.compile(rf"(?:(?P<number>{NUMBER})\s*|(?:per|pro|por|par|a la|al|za) )(?:{_UNIT})?")
_MULTIPLIED = re.compile(
    rf"(?P<counts>(?:{_COUNT}(?:{_TIMES}|\s*/\s*| a )){{1,2}})(?P<number>{NUMBER})?\s*{_UNIT}"
)
_COUNT_LAST = re.compile(rf"(?P<number>{NUMBER})\s*(?P<unit>[a-z. ]+?){_TIMES}(?P<counts>{_COUNT})")
_BOXED = re.compile(rf"case of ({_COUNT})")
# Nearly every cell is like this, and has no words to take away.
_PLAIN = re.compile(r"[0-9x×., ]+(?:k?g|[mc]?l)")
_FRACTION = re.compile(r"(1/[234]|3/4)\s*[a-z]")
_MEGA_OR_MILLI = re.compile(rf"(?<![^\W\d])({'|'.join(MEGA_OR_MILLI)})\b")
AMERICAN_PACK = re.compile(r"[0-9]/[0-9.#]+ ?[A-Za-z]")


class Content(NamedTuple):
    quantity: str
    unit: str


class Pack(NamedTuple):
    counts: tuple[str, ...]
    """From the outermost level in."""
    content: Content | None


def read_unit(text: str, *, american: bool = False) -> str:
    """The code of a unit of measure. `american` settles fluid ounces, pints and gallons."""
    _check_prefix(text)
    parts = _COUNTRY.fullmatch(re.sub(r"[\s.()]", "", values.fold(text)))
    if parts and (stem := _TWO_SIZES.get(parts[2])):
        country = parts[1] or parts[3] or ("us" if american else None)
        if country is None:
            raise ValueError(
                f"{shown(text)} is one size in the US and another in the UK. "
                f"Write {shown('US ' + text)} or {shown('UK ' + text)}."
            )
        return f"{stem}_{'us' if country == 'us' else 'uk'}"
    found = informal_measure(text)
    return found.code if found else values.measure(text)


def unit_factor(given: str, own: str, *, american: bool) -> Fraction | None:
    """From the unit that a supplier wrote to a field's own. None if it is not plain."""
    factor = conversion_factor(given, own)
    # In a list typed in capitals, these are more likely milli than mega.
    if factor != 1 and given.isupper() and (given in ("MA", "MV") or given == own.upper()):
        return None
    if factor is None:
        _check_prefix(given)
        with suppress(ValueError):
            return conversion_factor(read_unit(given, american=american), read_unit(own))
    return factor


def read_measure(
    text: str, notation: Notation, unit: str | None = None, *, american: bool = False
) -> Content:
    """`unit` is that of a number written alone."""
    parts = _MEASURE.fullmatch(_tidied(text))
    if parts is None or not (parts["unit"] or (unit and parts["number"])):
        raise ValueError(f"{shown(text)} is not a measure. Write it like 750 ml.")
    return _content(text, parts, notation, unit, american)


def read_pack(text: str, notation: Notation, *, american: bool = False) -> Pack:
    written = _tidied(text)
    if boxed := _BOXED.fullmatch(written):
        return Pack((boxed[1],), None)
    if _FRACTION.match(written):
        raise ValueError(
            f"{shown(text)} could be a fraction or a pack. Write it like 0.5 lb or like 1 x 2 lb."
        )
    parts = _MULTIPLIED.fullmatch(written) or _COUNT_LAST.fullmatch(written)
    if parts and parts["unit"].strip() and (parts["number"] or parts["unit"] == "#10"):
        content = _content(text, parts, notation, None, american or "/" in parts["counts"])
        if MEASURES[content.unit].dimension is Dimension.LENGTH:
            raise ValueError(f"{shown(text)} is a size, not a pack. Put it in another column.")
        return Pack(tuple(re.findall("[0-9]+", parts["counts"])), content)
    parts = _MEASURE.fullmatch(written)
    if parts is None or not parts["unit"]:
        raise ValueError(f"{shown(text)} is not a pack. Write it like 6 x 750 ml.")
    return Pack((), _content(text, parts, notation, None, american))


def _check_prefix(text: str) -> None:
    if found := _MEGA_OR_MILLI.search(text):
        raise ValueError(
            f"The M of {shown(found[0])} could be mega or milli. "
            f"Write {shown(found[0].lower())}, or use another unit."
        )


def _tidied(text: str) -> str:
    _check_prefix(text[:200])
    written = " ".join(values.fold(text[:200]).lstrip("'").split()).removesuffix("℮").strip()
    return written if _PLAIN.fullmatch(written) else plainly(written)


def _content(
    text: str, parts: re.Match[str], notation: Notation, unit: str | None, american: bool
) -> Content:
    try:
        quantity = values.number(notation.read(parts["number"] or "1", lenient=True))
        if parts["unit"] or not unit:
            american = american or (unit or "").endswith("_us")
            unit = read_unit(parts["unit"], american=american)
    except ValueError as error:
        raise ValueError(f"In {shown(text)}, {error}") from None
    return Content(quantity, unit)
