"""A Consignly product's details as an article."""

import re
from collections.abc import Callable
from typing import Any

from catalog.documents import values
from catalog.documents.schema import Values
from catalog.problems import Problem, Refused, shown
from connectors.consignly.conversions import Conversions
from connectors.consignly.fields import barcodes, one_of, read, size
from connectors.consignly.settings import ConsignlySettings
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


_SIZES: Table = {
    "length_mm": ("lengthMM", size),
    "width_mm": ("widthMM", size),
    "height_mm": ("heightMM", size),
    "volume_m3": ("volumeM3", size),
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
    "technical_name": ("dgTechnicalName", values.text),
    "packing_group": ("dgPackagingGroup", one_of({1: "I", 2: "II", 3: "III"})),
    "hazchem_code": ("dgHazchemEac", values.text),
    "flash_point_c": ("dgFlashpointDegC", _degrees),
    "marine_pollutant": ("dgMarinePollutant", values.boolean),
    "ph": ("dgPhLevel", values.between(0, 14)),
}


def to_values(
    product: Payload, context: Context, settings: ConsignlySettings, warnings: list[Problem]
) -> Values:
    def section(table: Table, *path: str) -> Values:
        return {
            ours: read(product.get(theirs), clean, (*path, ours), warnings)
            for ours, (theirs, clean) in table.items()
        }

    if product.get("status") not in STATUSES:
        message = "Consignly lists this product, but gave no details with a status. Look there."
        raise Refused(Problem(("status",), message, "no_details"))
    conversions = Conversions(product, context.codes)
    warnings += conversions.warnings
    return {
        "status": STATUSES[product["status"]],
        "name": {context.language: product.get("name")},
        "base_unit": _name(product.get("productUnitType") or product.get("unitType")),
        "group_code": context.codes.back("groups", _name(product.get("productGroup"))),
        **barcodes(product, (), warnings),
        **section(_SIZES | {f"{settings.weight}_weight_kg": ("weightKG", size)}),
        "logistics_units": sorted(conversions.units, key=lambda unit: unit["code"]),
        "handling": section(_HANDLING, "handling"),
        "dangerous_goods": {
            **section(_DANGEROUS_GOODS, "dangerous_goods"),
            "shipping_name": {context.language: product.get("dgProperShippingName")},
            "hazard_classes": [
                read(each, _hazard_class, ("dangerous_goods", "hazard_classes"), warnings)
                for each in product.get("dgHazardClasses") or ()
            ],
        },
    }


def _hazard_class(given: Payload) -> Values:
    hazard = given.get("dgHazardClass") or {}
    standard = given.get("dgStandard") or hazard.get("dgStandard")
    if not (standard and _name(hazard)):
        raise ValueError("A hazard class has no name or no standard.")
    return {
        "standard": _STANDARDS.get(standard, str(standard)),
        "name": _name(hazard),
        "category": _name(given.get("dgHazardCategory")),
    }


def _name(named: Payload | None) -> str:
    return str((named or {}).get("name") or "")
