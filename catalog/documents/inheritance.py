"""What a variant takes from its parent."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, cast

from catalog.documents import packaging
from catalog.documents.rate_inheritance import inherited_rates
from catalog.documents.schema import BASE_UNIT, Document, Values
from catalog.documents.validation import sort_parts
from catalog.measures import convert, convertible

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
# A variant that has a picture of its own still inherits the data sheet.
INHERITED_BY_TYPE = ("attachments", "relations")
PICTURES = ("picture", "main_picture")

_SIDES = ("length_mm", "width_mm", "height_mm")
_WEIGHTS = ("net_weight_kg", "gross_weight_kg")
MEASURED = (*_WEIGHTS, *_SIDES, "volume_m3", "units_per_pallet")
"""These hold only for the content that the parent has."""
UNSETTLES = {
    "net_weight_kg": _WEIGHTS,
    "gross_weight_kg": ("gross_weight_kg",),
    **dict.fromkeys(_SIDES, ("volume_m3",)),
}
"""Where a variant states one of these otherwise, the parent's measures that no longer hold."""


def inherit(variant: Document, parent: Document | None) -> Document:
    """The variant with all that it does not state filled in. Neither argument is changed."""
    if parent is None:
        return variant
    resized = _is_resized(variant, parent)
    unfit = set(MEASURED) if resized else _unsettled(variant, parent)
    result: Values = dict(variant)
    for key, value in cast("Values", parent).items():
        if key in OWN_KEYS or key in unfit or key in ("logistics_units", "rates"):
            continue
        if key not in result:
            result[key] = value
        elif key in INHERITED_BY_KEY:
            result[key] = {**value, **result[key]}
        elif key in INHERITED_BY_TYPE:
            stated = {link_kind(link) for link in result[key]}
            result[key] = [*result[key], *(link for link in value if link_kind(link) not in stated)]
    if variant["status"] == "active":
        result["status"] = parent["status"]

    document = cast("Document", result)
    if "logistics_units" in parent:
        unfit_in_packs = unfit if resized else unfit.intersection(_WEIGHTS)
        result["logistics_units"] = _inherited_units(variant, parent, unfit_in_packs)
    if rates := inherited_rates(document, parent, resized=resized):
        result["rates"] = rates
    else:
        result.pop("rates", None)
    sort_parts(document)
    return document


def link_kind(link: Mapping[str, Any]) -> str:
    """A main picture is a picture too."""
    return "picture" if link["type"] in PICTURES else link["type"]


def _is_resized(variant: Document, parent: Document) -> bool:
    own, theirs = variant.get("content"), parent.get("content")
    if own and not theirs and "net_weight_kg" in parent and convertible(own["unit"], "kg"):
        theirs = {"quantity": parent["net_weight_kg"], "unit": "kg"}
    if not own or not theirs or own == theirs:
        return False
    if not convertible(own["unit"], theirs["unit"]):
        return True
    return convert(own["quantity"], own["unit"], theirs["unit"]) != Fraction(theirs["quantity"])


def _unsettled(own: Mapping[str, Any], parents: Mapping[str, Any]) -> set[str]:
    return {
        measure
        for key, measures in UNSETTLES.items()
        if key in own and key in parents and own[key] != parents[key]
        for measure in measures
    }


def _inherited_units(variant: Document, parent: Document, unfit: set[str]) -> list[Values]:
    parents = {unit["code"]: unit for unit in parent["logistics_units"]}
    own = {unit["code"]: unit for unit in variant.get("logistics_units", ())}
    packed = cast("Document", {"logistics_units": list((parents | own).values())})
    units = []
    for code in parents | own:
        theirs, stated = cast("Values", parents.get(code, {})), cast("Values", own.get(code, {}))
        if stated and any(theirs.get(key) != stated.get(key) for key in ("quantity", "contains")):
            theirs = {}
        left_out = {*OWN_KEYS, *unfit, *_unsettled(stated, theirs)}
        if own and _base_units(packed, code) != _base_units(parent, code):
            # A pack inside it holds another quantity.
            left_out.update(MEASURED, ["pieces"])
        units.append({key: theirs[key] for key in theirs if key not in left_out} | stated)
    return units


def _base_units(document: Document, unit: str) -> Fraction | None:
    return packaging.contents(document, unit).get(BASE_UNIT)
