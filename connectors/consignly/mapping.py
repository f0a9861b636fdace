"""A Consignly product's details as an article."""

import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from functools import partial
from typing import Any

from catalog.documents import values
from catalog.documents.schema import Values
from catalog.problems import Problem, Refused, shown
from connectors.consignly.fields import barcodes, is_same_gtin, line, one_of, read, size
from connectors.consignly.packs import Packs
from connectors.consignly.settings import ConsignlySettings
from connectors.core.connector import Subject
from connectors.core.context import Context
from connectors.core.wire import Payload

STATUSES = {1: "active", 2: "inactive"}
_STANDARDS = {1: "nz_ghs7", 2: "au_ghs7", 3: "nz_dg2005", 4: "au_adg"}
_usage = one_of({1: "hidden", 2: "optional", 3: "required"})

Table = dict[str, tuple[str, Callable[[Any], Any]]]
"""For each of the hub's fields, Consignly's and how it is read."""


def _un_number(given: Any) -> str:
    if match := re.fullmatch(r"(?:UN)? ?([0-9]{4})", values.text(given).upper()):
        return match[1]
    raise ValueError(f"{shown(given)} is not a UN number of four digits.")


def _degrees(given: Any) -> str:
    return values.number(re.sub(r"°? ?C?$", "", str(given).strip()).replace("\N{MINUS SIGN}", "-"))


_SIZES = {
    "length_mm": "lengthMM",
    "width_mm": "widthMM",
    "height_mm": "heightMM",
    "volume_m3": "volumeM3",
}
_HANDLING: Table = {
    "serial_tracking": ("serialTrackingMode", one_of({1: "none", 2: "full", 3: "release"})),
    "batch": ("batchUsage", _usage),
    "best_before_date": ("bestBeforeDateUsage", _usage),
    "expiry_date": ("expiryUsage", _usage),
    "packaging_date": ("packagingDateUsage", _usage),
    "production_date": ("productionDateUsage", _usage),
    "sell_by_date": ("sellByDateUsage", _usage),
    "receiving_instructions": ("receiveInstructions", values.text),
    "picking_instructions": ("pickInstructions", values.text),
}
_DANGEROUS_GOODS: Table = {
    "dangerous": ("isDangerousGood", values.boolean),
    "un_number": ("dgUnNumber", _un_number),
    "technical_name": ("dgTechnicalName", line),
    "packing_group": ("dgPackagingGroup", one_of({1: "I", 2: "II", 3: "III"})),
    "hazchem_code": ("dgHazchemEac", line),
    "flash_point_c": ("dgFlashpointDegC", _degrees),
    "marine_pollutant": ("dgMarinePollutant", values.boolean),
    "ph": ("dgPhLevel", values.between(0, 14)),
}
# What Consignly gives for a product about which it was told nothing.
_DEFAULTS = ("hidden", "none", False)
_GENERAL_UNITS = ("each", "ea", "item", "unit")


def to_values(
    product: Payload,
    subject: Subject | None,
    context: Context,
    settings: ConsignlySettings,
    warnings: list[Problem],
) -> Values:
    if product.get("status") not in STATUSES:
        message = "Consignly lists this product, but gave no details with a status. Look there."
        raise Refused(Problem(("status",), message, "no_details"))
    article: Mapping[str, Any] = subject.document if subject else {}
    held = (subject.held if subject else None) or {}

    def section(table: Table, name: str) -> Values:
        found, own = {}, article.get(name, {})
        for ours, (theirs, clean) in table.items():
            value = read(product.get(theirs), clean, (name, ours), warnings)
            before = read(held.get(theirs), clean, (), [])
            is_default = clean not in (values.text, line) and value in _DEFAULTS
            # A default counts for a new article, and where someone has changed back to it.
            if not (subject and is_default and before in (None, value) and own.get(ours) != value):
                found[ours] = value
        return found

    packaging = _packaging(product, held, subject, context, settings, warnings)
    handling = section(_HANDLING, "handling")
    goods = section(_DANGEROUS_GOODS, "dangerous_goods")
    if "dangerous" not in goods and article.get("dangerous_goods", {}).get("dangerous"):
        message = (
            "The hub has this as dangerous goods, and Consignly does not. The hub's flag stays. "
            "Correct the one that is wrong."
        )
        warnings.append(Problem(("dangerous_goods", "dangerous"), message, "not_marked_dangerous"))
    own_classes = article.get("dangerous_goods", {}).get("hazard_classes", ())
    hazard_class = partial(_hazard_class, own=own_classes)
    group = read(_name(product.get("productGroup")), line, ("group_code",), warnings) or ""
    is_own_group = context.codes.out("groups", article.get("group_code", "")) == group
    shipping_name = read(
        product.get("dgProperShippingName"),
        lambda given: values.text(given, 1000),
        ("dangerous_goods", "shipping_name"),
        warnings,
    )
    return {
        "status": STATUSES[product["status"]],
        "name": {context.language: product.get("name")},
        "group_code": article.get("group_code")
        if is_own_group
        else context.codes.back("groups", group),
        **packaging,
        "handling": handling,
        "dangerous_goods": {
            **goods,
            "shipping_name": {context.language: shipping_name},
            "hazard_classes": [
                read(each, hazard_class, ("dangerous_goods", "hazard_classes"), warnings)
                for each in product.get("dgHazardClasses") or ()
            ],
        },
    }


def stocked_pack(product: Payload, article: Mapping[str, Any]) -> str | None:
    """The article's logistics unit that Consignly stocks as its item, if the GTIN says so."""
    marks = product.get("gtin"), product.get("barcode")
    for unit in (article, *article.get("logistics_units", ())):
        if any(is_same_gtin(mark, unit.get("gtin")) for mark in marks):
            return None if unit is article else str(unit["code"])
    return None


def _packaging(
    product: Payload,
    held: Payload,
    subject: Subject | None,
    context: Context,
    settings: ConsignlySettings,
    warnings: list[Problem],
) -> Values:
    article: Mapping[str, Any] = subject.document if subject else {}
    if pack := stocked_pack(product, article):
        message = (
            f"Consignly's item has the GTIN of the unit {shown(pack)}, so its sizes, weight and "
            "conversions are not the article's and were left out. If it is the base unit, "
            "correct the GTIN."
        )
        warnings.append(Problem(("logistics_units", pack), message, "pack_is_stocked"))
        return {}
    table = _SIZES | {f"{settings.weight}_weight_kg": "weightKG"}
    sizes = {
        ours: read(product.get(theirs), size, (ours,), warnings) for ours, theirs in table.items()
    }
    for side in ("length_mm", "width_mm", "height_mm"):
        # Consignly has whole millimetres.
        if (
            sizes[side]
            and side in article
            and abs(Decimal(sizes[side]) - Decimal(article[side])) <= Decimal("0.5")
        ):
            sizes[side] = article[side] if "." not in sizes[side] else sizes[side]
    if subject and product.get("isVolumeAutoCalculated") and sizes["length_mm"]:
        # The hub works this out too, so it replaces only a volume that came from Consignly.
        pulled = sizes["volume_m3"], read(held.get("volumeM3"), size, (), [])
        if subject.own.get("volume_m3", "") not in pulled:
            del sizes["volume_m3"]
    packs = Packs(product, held, subject.document if subject else None, context.codes)
    return {
        "base_unit": _base_unit(product, held, article.get("base_unit", ""), warnings),
        **barcodes(product, held, article, (), warnings),
        **sizes,
        "logistics_units": packs.as_values(warnings),
    }


def _base_unit(product: Payload, held: Payload, own: str, warnings: list[Problem]) -> str | None:
    name, before = (_name(p.get("productUnitType") or p.get("unitType")) for p in (product, held))
    # "Each" is true of a bottle too.
    is_general = name.lower() in _GENERAL_UNITS and before in ("", name)
    if own and (is_general or name.lower() == own.lower()):
        return own if name.lower() == own.lower() else None
    text: str | None = read(name, line, ("base_unit",), warnings)
    return text


def _hazard_class(given: Payload, own: Iterable[Values]) -> Values:
    hazard = given.get("dgHazardClass") or {}
    standard = given.get("dgStandard") or hazard.get("dgStandard")
    if not (standard and _name(hazard)):
        raise ValueError("A hazard class has no name or no standard.")
    standard, name = _STANDARDS.get(standard, str(standard)), line(_name(hazard))
    spellings = (each["name"] for each in own if each["standard"] == standard)
    return {
        "standard": standard,
        "name": next((each for each in spellings if each.lower() == name.lower()), name),
        "category": line(_name(given.get("dgHazardCategory"))),
    }


def _name(named: Payload | None) -> str:
    return str((named or {}).get("name") or "")
