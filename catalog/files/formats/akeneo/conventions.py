"""Where Akeneo's ideas live in the hub. Its structure files and its product files share this."""

from collections import Counter
from collections.abc import Mapping

from django.conf import settings

from catalog.documents.schema import DEFAULT_PRICE_LIST
from catalog.files.synonyms import SYNONYMS, plain_header
from catalog.problems import HubError, shown
from catalog.reference.snapshot import Reference

FAMILIES = "families"
"""The tree whose categories are the families, with their family variants below them."""
NOTES = "akeneo"
"""The key in a category's or an attribute's metadata."""
MAIN_CHANNEL = "ecommerce"

Cells = dict[str, str]
"""A row's cells that are not blank, by header."""

# Akeneo has no fields of its own for these, so an attribute's code and type must show them.
_BUILT_IN = {
    "name": ("text",),
    "description": ("text", "textarea"),
    "brand": ("text",),
    "gtin": ("text", "identifier"),
    "manufacturer_code": ("text", "identifier"),
    "supplier_code": ("text", "identifier"),
    **dict.fromkeys(("net_weight_kg", "gross_weight_kg"), ("metric",)),
    **dict.fromkeys(("length_mm", "width_mm", "height_mm"), ("metric",)),
}


def built_in_fields(types: Mapping[str, str], reference: Reference) -> dict[str, str]:
    """The field that each of these attributes is, if any. One that the hub has stays as it is."""
    stored = reference.attributes
    fields = {code: stored[code].field for code in types if code in stored and stored[code].field}
    meanings = (
        (*SYNONYMS[None].get(plain_header(code), ("", 0))[::-1], code)
        for code in types
        if code not in stored
    )
    for _, field, code in sorted(meanings):
        if types[code] in _BUILT_IN.get(field, ()) and field not in fields.values():
            fields[code] = field
    return fields


def price_list_for(code: str, channel: str, currency: str, reference: Reference) -> str:
    """`price-EUR` is the default list if that is in euros, and `msrp-web-USD` is `msrp-web-usd`."""
    is_the_price = SYNONYMS[None].get(plain_header(code), ("",))[0] == "rates.price"
    parts = [code * (not is_the_price), channel * (channel != MAIN_CHANNEL)]
    if not any(parts) and currency == default_currency(reference):
        return DEFAULT_PRICE_LIST
    return "-".join(filter(None, [*parts, currency.lower()]))


def default_currency(reference: Reference) -> str:
    default = reference.price_lists.get(DEFAULT_PRICE_LIST)
    return default.currency if default else settings.HUB_CURRENCY


def check_unique(headers: list[str]) -> None:
    for header, count in Counter(headers).most_common(1):
        if count > 1:
            raise HubError(f"{count} columns have the header {shown(header)}. Keep one of them.")


def codes_in(text: str) -> list[str]:
    return [code.strip() for code in text.split(",") if code.strip()]
