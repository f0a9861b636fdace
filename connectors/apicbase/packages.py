"""A customer's packages, read back for the check."""

import re
from contextlib import suppress
from decimal import Context, Decimal
from typing import Any

from catalog.documents.values import plain
from catalog.measures import convert, convertible, informal_measure
from connectors.apicbase import units
from connectors.apicbase.contents import as_string
from connectors.core.wire import Payload

_MEASURES = {name: code for code, name in units.NAMES.items()} | {"metric ton": "t"}
_DESCRIPTION = re.compile(r"((?:[\d.]{1,30}\s*[x\N{MULTIPLICATION SIGN}*/]\s*)*)([\d.]{1,30})(.+)")
# An ounce has no short form in grams, so a platform that converts must round.
_SIGNIFICANT = Context(prec=6)


def as_row(package: Payload) -> Payload:
    """In the shape in which it was sent."""
    article = package["article"] if isinstance(package.get("article"), dict) else {}
    return {**package, **{key: article[key] for key in ("name", "brand") if article.get(key)}}


def is_outlet(read: object, ours: str) -> bool:
    """An outlet is sent as text and read as a number, which says nothing of one with letters."""
    if not ours or read in (None, "") or (isinstance(read, int) and not ours.isdecimal()):
        return True
    return str(read).lstrip("0") == ours.lstrip("0")


def comparable(row: Payload) -> Payload:
    """What Apicbase gives back of a row, whichever form its package and numbers have."""
    package = row.get("package_description") or row.get("package_description_str")
    price: Any = row.get("price")
    gtin = (package.get("gtin") if isinstance(package, dict) else None) or row.get("gtin")
    with suppress(ArithmeticError, AttributeError, KeyError, TypeError, ValueError):
        package = _normal(as_string(package) if isinstance(package, dict) else package)
    with suppress(ArithmeticError, TypeError, ValueError):
        price = Decimal(price)
    return {
        **{
            key: " ".join(str(row.get(key) or "").split()) or None
            for key in ("name", "brand", "package_type")
        },
        "price": price,
        "price_type_code": row.get("price_type_code") or 0,
        "package_description": package,
        "gtin": str(gtin).zfill(14) if gtin else None,
    }


def _normal(description: Any) -> Any:
    """In grams or millilitres, and without the levels that hold just one."""
    if not (parts := _DESCRIPTION.fullmatch(description.strip())):
        return description
    counts = [Decimal(each) for each in re.findall(r"[\d.]+", parts[1])]
    quantity, name = Decimal(parts[2]), parts[3].strip()
    if measure := informal_measure(_MEASURES.get(name, name)):
        name = next((u for u in ("g", "ml") if convertible(measure.code, u)), measure.code)
        exact = convert(quantity, measure.code, name)
        quantity = _SIGNIFICANT.divide(exact.numerator, exact.denominator)
    return " x ".join([*(plain(each) for each in counts if each != 1), f"{plain(quantity)} {name}"])
