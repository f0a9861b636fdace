"""The canonical form of each kind of value. A bad value raises ValueError with a message."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from urllib.parse import urlsplit

from django.conf import settings

from catalog.measures import find_measure
from catalog.problems import shown

# SQLite keeps decimals as doubles, which give back 15 digits exactly.
SIGNIFICANT_DIGITS = 15
WHOLE_DIGITS = 12
DECIMAL_PLACES = 12

CODE_LENGTH = 256
REFERENCE_CODE_LENGTH = 128
TEXT_LENGTH = 100_000

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_CONTROL = re.compile("[\x00-\x1f\x7f]")
_CANONICAL_NUMBER = re.compile(r"(0|[1-9][0-9]{0,8})(\.[0-9]{0,5}[1-9])?")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,4})?")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_LANGUAGE = re.compile(r"([A-Za-z]{2,3})(?:[-_]([A-Za-z]{2}|[A-Za-z]{4}))?")
_KEY_MARKS = re.compile(r"[.\[\]]")
_UNACCENTED = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "æ": "ae", "œ": "oe", "ı": "i"})
_ROUNDED = Context(prec=SIGNIFICANT_DIGITS, rounding=ROUND_HALF_UP)


def text(value: object, limit: int = TEXT_LENGTH) -> str:
    if type(value) is str and len(value) <= limit and value.isascii() and value.isprintable():
        return value.strip()
    if type(value) is int:
        value = str(value)
    if not isinstance(value, str):
        raise ValueError(f"{shown(value)} is not text.")
    if _UNSTORABLE.search(value):
        raise ValueError(f"{shown(value)} holds a NUL or a broken character. Remove it.")
    # Some systems write é as two characters, which must not make another code or name.
    value = unicodedata.normalize("NFC", value).strip()
    if "\r" in value:
        value = value.replace("\r\n", "\n").replace("\r", "\n")
    if len(value) > limit:
        raise ValueError(f"The text has {len(value):,} characters; at most {limit:,} fit.")
    return value


def code(value: object, limit: int = CODE_LENGTH) -> str:
    cleaned = "" if value is None else text(value, limit)
    if not cleaned:
        raise ValueError("The code is missing.")
    if not cleaned.isprintable() and _CONTROL.search(cleaned):
        raise ValueError(f"The code {shown(cleaned)} holds a line break or a control character.")
    return cleaned


def reference_code(value: object) -> str:
    return code(value, REFERENCE_CODE_LENGTH)


def key(value: object) -> str:
    """A code that is also part of a field's path: an attribute, price list, tree or unit."""
    if type(value) is str and value.isidentifier() and len(value) <= REFERENCE_CODE_LENGTH:
        return value
    cleaned = reference_code(value)
    if _KEY_MARKS.search(cleaned):
        raise ValueError(f"The code {shown(cleaned)} must not hold a dot or a square bracket.")
    return cleaned


def plain(number: Decimal) -> str:
    """No exponent and no trailing zeros."""
    digits = format(number, "f")
    if "." in digits:
        digits = digits.rstrip("0").rstrip(".")
    return "0" if digits == "-0" else digits


def rounded(number: Decimal | Fraction) -> str:
    """A computed number, rounded only as far as a document needs."""
    if isinstance(number, Fraction):
        number = _ROUNDED.divide(Decimal(number.numerator), Decimal(number.denominator))
    number = _ROUNDED.plus(number)
    if int(number.as_tuple().exponent) < -DECIMAL_PLACES:
        number = number.quantize(Decimal(1).scaleb(-DECIMAL_PLACES), context=_ROUNDED)
    return plain(number)


def number(value: object) -> str:
    if type(value) is str and _CANONICAL_NUMBER.fullmatch(value):
        return value
    written = str(value).strip() if type(value) in (str, int, float, Decimal) else ""
    if not _NUMBER.fullmatch(written):
        raise ValueError(f"{shown(value)} is not a number. Write it like 1234.5.")
    digits = plain(Decimal(written))
    whole, _, places = digits.lstrip("-").partition(".")
    if len(whole) > WHOLE_DIGITS:
        raise ValueError(f"{shown(value)} is too large: at most {WHOLE_DIGITS} whole digits fit.")
    if len(places) > DECIMAL_PLACES or len((whole + places).lstrip("0")) > SIGNIFICANT_DIGITS:
        raise ValueError(
            f"{shown(value)} has too many digits. Round it to {SIGNIFICANT_DIGITS} digits, "
            f"with at most {DECIMAL_PLACES} after the point."
        )
    return digits


def scalar_text(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    return number(value) if isinstance(value, float | Decimal) else text(value)


def amount(value: object) -> str:
    digits = number(value)
    if digits[0] == "-":
        raise ValueError(f"{digits} must not be negative.")
    return digits


def positive(value: object) -> str:
    digits = number(value)
    if digits[0] == "-" or digits == "0":
        raise ValueError(f"{digits} must be more than zero. Leave it empty if it is not known.")
    return digits


def between(low: int, high: int) -> Callable[[object], str]:
    def clean(value: object) -> str:
        digits = number(value)
        if not low <= Decimal(digits) <= high:
            raise ValueError(f"{digits} must be between {low} and {high}.")
        return digits

    return clean


def number_range(value: object) -> dict[str, str]:
    if isinstance(value, list) and len(value) == 2:
        value = {"from": value[0], "to": value[1]}
    if not isinstance(value, dict) or not value or value.keys() - {"from", "to"}:
        raise ValueError(f'{shown(value)} is not a range. Give "from", "to" or both.')
    ends = {end: number(value[end]) for end in ("from", "to") if end in value}
    if len(ends) == 2 and Decimal(ends["from"]) > Decimal(ends["to"]):
        raise ValueError(f"The range starts at {ends['from']}, above its end, {ends['to']}.")
    return ends


def boolean(value: object) -> bool:
    if isinstance(value, bool):
        return value
    if value in ("true", "false"):
        return value == "true"
    raise ValueError(f"{shown(value)} is neither true nor false.")


def day(value: object) -> str:
    if isinstance(value, date) and not isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, str) and _DATE.fullmatch(value):
        try:
            return date.fromisoformat(value).isoformat()
        except ValueError:
            pass
    raise ValueError(f"{shown(value)} is not a date. Write it like 2026-01-31.")


def gtin(value: object) -> str:
    digits = text(value)
    if not (digits.isascii() and digits.isdigit() and len(digits) in (8, 12, 13, 14)):
        raise ValueError(f"{shown(digits)} is not a GTIN of 8, 12, 13 or 14 digits.")
    if not digits.strip("0"):
        raise ValueError("A GTIN cannot be all zeros. Leave it empty if it is not known.")
    # Not the library's, which takes several times as long and is asked twice for each row.
    check = str(-(3 * sum(map(int, digits[-2::-2])) + sum(map(int, digits[-3::-2]))) % 10)
    if check != digits[-1]:
        raise ValueError(f"The GTIN {digits} has a wrong check digit: it would end in {check}.")
    return digits


def padded_gtin(digits: str) -> str:
    """The form in which GTINs are compared."""
    return digits.zfill(14) if digits else ""


def measure(value: object) -> str:
    found = find_measure(text(value))
    if found is None:
        raise ValueError(f"{shown(value)} is not a unit of measure, such as g, kg, ml, l or piece.")
    return found.code


def language(value: object) -> str:
    if type(value) is str and len(value) == 2 and value.isascii() and value.isalpha():
        return value.lower()
    match = _LANGUAGE.fullmatch(value) if isinstance(value, str) else None
    if match is None:
        raise ValueError(f"{shown(value)} is not a language code, such as en or pt-BR.")
    base, region = match.groups()
    if not region:
        return base.lower()
    return f"{base.lower()}-{region.upper() if len(region) == 2 else region.title()}"


def translated(value: object, limit: int = TEXT_LENGTH) -> dict[str, str]:
    """Text by language. Plain text is in the hub's language."""
    if not isinstance(value, dict):
        value = {settings.HUB_LANGUAGE: value}
    texts = {language(tag): text(words, limit) for tag, words in value.items()}
    return {tag: words for tag, words in sorted(texts.items()) if words}


def in_language(texts: Mapping[str, str] | None, wanted: str | None = None) -> str:
    """The wanted language or one of its regions; else the hub's language; else any."""
    if not texts:
        return ""
    for tag in filter(None, (wanted, settings.HUB_LANGUAGE)):
        if tag in texts:
            return texts[tag]
        for other, words in texts.items():
            if other.partition("-")[0] == tag.partition("-")[0]:
                return words
    return texts[min(texts)]


def url(value: object) -> str:
    address = code(value, 2000)
    parts = urlsplit(address)
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise ValueError(f"{shown(address)} is not a web address that starts with https://.")
    return address


def stored_file(value: object) -> str:
    """The storage name of an uploaded attachment. It cannot point at any other stored file."""
    name = code(value)
    if not name.startswith("attachments/") or ".." in name.split("/") or "\\" in name:
        raise ValueError(f"{shown(name)} is not an uploaded attachment.")
    return name


def fold(words: str) -> str:
    """Without case and accents, for searching and matching."""
    if words.isascii():
        return words.lower()
    letters = unicodedata.normalize("NFKD", words).casefold().translate(_UNACCENTED)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
