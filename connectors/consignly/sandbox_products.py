"""Products in Consignly's shape, for its sandbox. All of them are made up."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any
from uuid import NAMESPACE_OID, uuid5

from stdnum import ean

_NULLS = (
    *("lengthMM", "widthMM", "heightMM", "barcode", "gtin", "receiveInstructions"),
    *("pickInstructions", "dgProperShippingName", "dgTechnicalName", "dgPackagingGroup"),
    *("dgUnNumber", "dgHazchemEac", "dgFlashpointDegC", "dgMarinePollutant", "dgPhLevel"),
)
_USAGES = ("batch", "bestBeforeDate", "expiry", "packagingDate", "productionDate", "sellByDate")
ITEM, VIRTUAL_PALLET = "Each", "Virtual pallet"

# Code, name, group, millimetres, kilograms, and how many of each unit the next one holds.
_STOCK: list[tuple[str, str, str, tuple[int, int, int], str, dict[str, int]]] = [
    ("SAN", "Hand sanitiser, 500 ml", "Hygiene", (70, 70, 190), "0.48", {"Inner": 6, "Carton": 4}),
    ("BLE", "Bleach, 5 l", "Cleaning", (190, 130, 290), "5.9", {"Carton": 3}),
    ("OVN", "Oven cleaner, 1 l", "Cleaning", (85, 85, 260), "1.18", {"Carton": 12}),
    ("GAS", "Butane cartridge, 220 g", "Kitchen", (68, 68, 200), "0.33", {"Pack": 4, "Carton": 7}),
    ("GLV", "Nitrile gloves, 100", "Hygiene", (220, 120, 65), "0.45", {"Carton": 10}),
    ("NAP", "Paper napkins, 200", "Tableware", (170, 170, 110), "0.52", {"Carton": 16}),
    ("CUP", "Paper cups, 50", "Tableware", (80, 80, 380), "0.41", {"Inner": 5, "Carton": 4}),
    ("FOI", "Kitchen foil, 75 m", "Kitchen", (460, 60, 60), "1.1", {"Carton": 6}),
    ("OIL", "Frying oil, 10 l", "Pantry", (230, 200, 310), "9.6", {"Layer": 20}),
    ("TEA", "Black tea, 25 bags", "Pantry", (130, 65, 75), "0.07", {"Tray": 6, "Outer": 8}),
    ("THM", "Probe thermometer", "Equipment", (210, 60, 30), "0.12", {"Carton": 40}),
    ("SCL", "Bench scale, 15 kg", "Equipment", (360, 300, 140), "3.4", {}),
]
# UN number, shipping name, packing group and hazard class.
_HAZARDS = {
    "SAN": ("1170", "Ethanol solution", 2, "3"),
    "BLE": ("1791", "Hypochlorite solution", 3, "8"),
    "OVN": ("1824", "Sodium hydroxide solution", 2, "8"),
    "GAS": ("2037", "Gas cartridges", None, "2.1"),
}
_PARTICULARS: dict[str, dict[str, Any]] = {
    "SAN": {"dgFlashpointDegC": "17.5", "batchUsage": 3, "expiryUsage": 3},
    "BLE": {"dgPhLevel": Decimal("12.5"), "dgMarinePollutant": True},
    "OVN": {"dgHazchemEac": "2R", "pickInstructions": "Never pack it with food."},
    "OIL": {"bestBeforeDateUsage": 3, "receiveInstructions": "Refuse any drum that leaks."},
    "TEA": {"bestBeforeDateUsage": 3, "batchUsage": 2},
    "THM": {"isSerialRequired": True, "serialTrackingMode": 3},
    "SCL": {"isSerialRequired": True, "serialTrackingMode": 2, "status": 2},
}


def identifier(name: str) -> str:
    return str(uuid5(NAMESPACE_OID, name))


def product(code: str, name: str | None, group: str = "General", **fields: Any) -> dict[str, Any]:
    return {
        "id": identifier(f"product {code}"),
        "status": 1,
        "code": code,
        "name": name,
        "unitType": _unit_type(ITEM),
        "productUnitType": _unit_type(ITEM),
        "productGroup": _named(group),
        "isVolumeAutoCalculated": False,
        "volumeM3": 0,
        "weightKG": 0,
        "isSerialRequired": False,
        "serialTrackingMode": 1,
        "isDangerousGood": False,
        "dgHazardClasses": [],
        "unitConversions": [],
        **dict.fromkeys(_NULLS),
        **{f"{usage}Usage": 1 for usage in _USAGES},
        **fields,
    }


def conversion(inner: str, outer: str, rate: Any, items: Any, **fields: Any) -> dict[str, Any]:
    """One `outer` holds `rate` of `inner`, which is `items` stocked items."""
    metric_types = {ITEM: 1, VIRTUAL_PALLET: 2}
    return {
        "inputMetricType": metric_types.get(inner, 3),
        "inputUnitType": _unit_type(inner),
        "outputMetricType": metric_types.get(outer, 3),
        "outputUnitType": _unit_type(outer),
        "conversionRate": rate,
        "itemConversionRate": items,
        "barcode": None,
        "gtin": None,
        **fields,
    }


def stocked() -> Iterator[dict[str, Any]]:
    for serial, (code, name, group, (length, width, height), weight, packs) in enumerate(_STOCK):
        # GS1 keeps this range for use inside a company, so it names no real product.
        digits = f"2009{serial:08}"
        volume = Decimal(length * width * height) / 10**9
        yield product(
            f"WH-{code}",
            name,
            group,
            lengthMM=length,
            widthMM=width,
            heightMM=height,
            isVolumeAutoCalculated=True,
            volumeM3=volume,
            weightKG=Decimal(weight),
            gtin=digits + ean.calc_check_digit(digits),
            unitConversions=_nested(packs, volume),
            **(_dangerous(*_HAZARDS[code]) if code in _HAZARDS else {}),
            **_PARTICULARS.get(code, {}),
        )


def _nested(packs: dict[str, int], volume: Decimal) -> list[dict[str, Any]]:
    """Outermost first, with a pallet of about one cubic metre."""
    conversions, items = list[dict[str, Any]](), 1
    for inner, outer in pairwise([ITEM, *packs, VIRTUAL_PALLET]):
        rate = packs.get(outer) or int(1 / (volume * items))
        items *= rate
        conversions.insert(0, conversion(inner, outer, rate, items))
    return conversions


def _dangerous(number: str, name: str, group: int | None, hazard: str) -> dict[str, Any]:
    hazard_class = {**_named(hazard), "dgStandard": 4}
    return {
        "isDangerousGood": True,
        "dgUnNumber": number,
        "dgProperShippingName": name,
        "dgPackagingGroup": group,
        "dgHazardClasses": [
            {"dgStandard": 4, "dgHazardClass": hazard_class, "dgHazardCategory": None}
        ],
    }


def _named(name: str) -> dict[str, Any]:
    return {"id": identifier(name), "name": name}


def _unit_type(name: str) -> dict[str, Any] | None:
    return None if name == VIRTUAL_PALLET else {**_named(name), "status": 1}
