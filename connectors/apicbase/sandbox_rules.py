"""What Apicbase documents of an assortment file, for its sandbox."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from stdnum import ean

UNITS = {
    *("\N{GREEK SMALL LETTER MU}g", "mg", "g", "kg", "tonne", "oz", "lb"),
    *(f"{kind} ton" for kind in ("metric", "short", "long")),
    *(f"cubic_{side}" for side in ("centimeter", "decimeter", "foot", "inch", "meter")),
    *(f"{unit} ({land})" for unit in ("cup", "fl oz", "gal", "pt") for land in ("UK", "US")),
    *("cubic_milliliter", "l", "qt (UK)", "tbsp (UK)", "tsp (UK)", "DZ", "#10", "piece"),
}
_LENGTHS = {"third_party_id": 50, "shared_id": 50, "package_type": 50, "name": 300, "brand": 150}
_TEXTS = (*_LENGTHS, "supplier_outlet_id", "description", "gtin", "price_unit", "lead_time")
_NUMBER = (int, Decimal)
_TYPES: dict[str, tuple[type, ...]] = {
    **dict.fromkeys((*_TEXTS, "package_description_str"), (str,)),
    **dict.fromkeys(("orderable", "weighted"), (bool,)),
    **dict.fromkeys(("price_type_code", "order_multiplier"), (int,)),
    **dict.fromkeys(("package_description", "portion_info", "nutrition_info"), (dict,)),
    "order_packaging_options": (list,),
    "price": _NUMBER,
}
_OWN_UNITS = {
    "mg": ("g", 1000),
    "g": ("kg", 1000),
    "metric ton": ("tonne", 1),
    "cubic_centimeter": ("l", 1000),
    "cubic_decimeter": ("l", 1),
}
_DURATION = re.compile(r"([0-9]+ )?([0-9]+:){0,2}[0-9]+(\.[0-9]{1,6})?")
_STRING_FORM = re.compile(r"([0-9]+(\.[0-9]+)? x )*[0-9]+(\.[0-9]+)? [^ ].*")


def file_faults(rows: Any) -> Iterator[str]:
    """Only the first is of use: each test relies on those before it."""
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        yield "The file must hold an array of objects."
    for index, row in enumerate(rows):
        yield from (f"Row {index}: {fault}." for fault in _row_faults(row))
    if len({row["third_party_id"] for row in rows}) < len(rows):
        yield "A third_party_id is repeated."


def as_synced(row: dict[str, Any]) -> dict[str, Any]:
    """An unknown unit becomes a piece and a bad GTIN is dropped, both without a word."""
    level = row.get("package_description") or _parsed(row["package_description_str"], row)
    level = _understood(level)
    return {"orderable": True, **row, "package_description": level, "gtin": level.get("gtin")}


def restated(row: dict[str, Any]) -> dict[str, Any]:
    """A synced row as a database gives it: fixed decimals, its own units, and blanks."""
    level = _restated(row["package_description"])
    own = {"price": f"{row['price']:.3f}", "package_description": level, "gtin": level["gtin"]}
    return {"brand": "", "package_type": "", **row, **own}


def _restated(level: dict[str, Any]) -> dict[str, Any]:
    gtin = level["gtin"].zfill(14) if level.get("gtin") else None
    inner = _restated(level["package"]) if "package" in level else None
    unit, size = _OWN_UNITS.get(level.get("unit_name", ""), (level.get("unit_name"), 1))
    quantity = f"{Decimal(level['quantity']) / size:.9f}"
    return {"quantity": quantity, "unit_name": unit, "package": inner, "gtin": gtin}


def _row_faults(row: dict[str, Any]) -> Iterator[str]:
    for name, value in row.items():
        if type(value) not in _TYPES.get(name, ()):
            yield f"{name} is unknown or of the wrong type"
    for name in ("third_party_id", "name", "price", "price_type_code"):
        if row.get(name, "") == "":
            yield f"{name} is required"
    for name, length in _LENGTHS.items():
        if len(row.get(name, "")) > length:
            yield f"{name} has more than {length} characters"
    if row["price"] * 1000 % 1:
        yield "price has more than 3 decimals"
    if row["price_type_code"] != ("price_unit" in row) or row.get("price_unit", "l") not in UNITS:
        yield "price_type_code is 1 with a supported price_unit, or 0 without one"
    if not _DURATION.fullmatch(row.get("lead_time", "0")):
        yield "lead_time is not a duration"
    if "package_description" in row:
        if "gtin" in row:
            yield "gtin goes only with package_description_str"
        yield from _level_faults(row["package_description"])
    elif not _STRING_FORM.fullmatch(row.get("package_description_str", "")):
        yield "package_description, or its string in the agreed pattern, is required"


def _level_faults(level: Any) -> Iterator[str]:
    if not isinstance(level, dict) or type(level.get("quantity")) not in _NUMBER:
        yield "each package needs a quantity"
    if level["quantity"] <= 0 or level["quantity"] * 10**6 % 1:
        yield "a quantity is above zero, with at most 6 decimals"
    if "gtin" in level and not re.fullmatch(r"[0-9]{8}|[0-9]{12,14}", str(level["gtin"])):
        yield "a gtin has 8, 12, 13 or 14 digits"
    if "package" in level:
        yield from _level_faults(level["package"])
    elif not isinstance(level.get("unit_name"), str):
        yield "the innermost package needs a unit_name"


def _parsed(text: str, row: dict[str, Any]) -> dict[str, Any]:
    *counts, content = text.split(" x ")
    quantity, _, unit = content.partition(" ")
    level = {"quantity": Decimal(quantity), "unit_name": unit}
    for count in reversed(counts):
        level = {"quantity": Decimal(count), "package": level}
    return {**level, "gtin": row.get("gtin", "")}


def _understood(level: dict[str, Any]) -> dict[str, Any]:
    kept = {key: value for key, value in level.items() if key != "gtin" or ean.is_valid(str(value))}
    if "package" in level:
        return {**kept, "package": _understood(level["package"])}
    return kept if level["unit_name"] in UNITS else {**kept, "unit_name": "piece"}
