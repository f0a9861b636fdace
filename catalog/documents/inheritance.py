"""What a variant takes from its parent."""

from typing import Any, cast

from catalog.documents.schema import Document
from catalog.documents.validation import sort_parts

# These identify one article, or one of its packs, and would be wrong on another.
OWN_KEYS = frozenset(
    {"gtin", "barcode", "supplier_code", "manufacturer_code", "variant_axes", "former_codes"}
)
# A variant that states one language, attribute or tree still inherits the others.
INHERITED_BY_KEY = frozenset(
    {
        "name",
        "description",
        "attributes",
        "categories",
        "ordering",
        "handling",
        "dangerous_goods",
        "seo",
        "metadata",
    }
)


def inherit(variant: Document, parent: Document | None) -> Document:
    """The variant with all that it does not state filled in. Neither argument is changed."""
    if parent is None:
        return variant
    result: dict[str, Any] = dict(variant)
    for key, value in cast("dict[str, Any]", parent).items():
        if key in OWN_KEYS or key in ("logistics_units", "rates"):
            continue
        if key not in result:
            result[key] = value
        elif key in INHERITED_BY_KEY:
            result[key] = {**value, **result[key]}
    if variant["status"] == "active":
        result["status"] = parent["status"]

    units = {
        unit["code"]: {key: value for key, value in unit.items() if key not in OWN_KEYS}
        for unit in parent.get("logistics_units", ())
    }
    for unit in variant.get("logistics_units", ()):
        inherited = units.get(unit["code"], {})
        # The parent's weights and sizes hold only for a pack of the same contents.
        same = all(inherited.get(key) == unit.get(key) for key in ("quantity", "contains"))
        units[unit["code"]] = {**inherited, **unit} if same else dict(unit)
    stated = {(rate["price_list"], rate.get("unit")) for rate in variant.get("rates", ())}
    rates = [r for r in parent.get("rates", ()) if (r["price_list"], r.get("unit")) not in stated]
    rates += variant.get("rates", ())
    if units:
        result["logistics_units"] = list(units.values())
    if rates:
        result["rates"] = rates
    document = cast("Document", result)
    sort_parts(document)
    return document
