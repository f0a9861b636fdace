"""The headers of a product file: `description-en_US-print`, `price-EUR`, `X_SELL-products`."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from babel.numbers import is_currency

from catalog.files.locales import LOCALE

PROPERTIES = frozenset(
    {"uuid", "categories", "enabled", "family", "family_variant", "groups", "parent"}
)
ASSOCIATION = re.compile(r"(\w+)-(products|product_uuids|product_models|groups)(-quantity)?")
_VALUE = re.compile(rf"(\w+)(?:-({LOCALE}))?(?:-(\w+))??(?:-([A-Z]{{3}}|unit))?")


class ValueHeader(NamedTuple):
    header: str
    code: str
    locale: str
    channel: str
    currency: str
    is_unit: bool


def value_header(header: str) -> ValueHeader | None:
    if header in PROPERTIES or ASSOCIATION.fullmatch(header):
        return None
    if not (parts := _VALUE.fullmatch(header)):
        return None
    code, locale, channel, last = parts.groups("")
    if last and last != "unit" and not is_currency(last):
        if channel:
            return None
        channel, last = last, ""
    return ValueHeader(header, code, locale, channel, last * (last != "unit"), last == "unit")


def is_own_header(text: str) -> bool:
    parts = value_header(text)
    return text in PROPERTIES or bool(ASSOCIATION.fullmatch(text) or (parts and parts.locale))


def is_product_file(headers: Sequence[str]) -> bool:
    """A supplier's list may have a `family` or a `price-EUR`, so one such sign is not enough."""
    if {"code", "family_variant"} <= set(headers):
        return True
    values = [each for each in map(value_header, headers) if each]
    properties = PROPERTIES.intersection(headers)
    has_links = any(map(ASSOCIATION.fullmatch, headers))
    has_locales = any(each.locale for each in values)
    has_units = any(each.currency or each.is_unit for each in values)
    if (has_links or has_locales) and (properties or {"sku", "identifier"}.intersection(headers)):
        return True
    signs = len(properties - {"parent"}) + has_units
    return signs >= 3 and not any("." in header for header in headers)
