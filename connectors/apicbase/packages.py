"""A customer's packages, read back for the check."""

from contextlib import suppress
from decimal import Decimal
from typing import Any

from connectors.apicbase.mapping import as_string
from connectors.core.wire import Payload


def as_row(package: Payload) -> Payload:
    """In the shape in which it was sent."""
    article = package["article"] if isinstance(package.get("article"), dict) else {}
    return {**package, **{key: article[key] for key in ("name", "brand") if article.get(key)}}


def comparable(row: Payload) -> Payload:
    """What Apicbase gives back of a row, whichever form its package and price have."""
    package = row.get("package_description") or row.get("package_description_str")
    price: Any = row.get("price")
    gtin = row.get("gtin")
    if isinstance(package, dict):
        gtin = package.get("gtin") or gtin
        with suppress(ArithmeticError, AttributeError, KeyError, TypeError, ValueError):
            package = as_string(package)
    with suppress(ArithmeticError, TypeError, ValueError):
        price = Decimal(price)
    return {
        **{key: row.get(key) or None for key in ("name", "brand", "package_type")},
        "price": price,
        "price_type_code": row.get("price_type_code") or 0,
        "package_description": package,
        "gtin": str(gtin).zfill(14) if gtin else None,
    }
