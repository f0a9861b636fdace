"""A reference as Consentio gives it, in the shape in which it can be posted again."""

from contextlib import suppress
from decimal import Decimal
from typing import Any

from catalog.documents import values
from connectors.core.wire import Payload, dumps

# Consentio wants these left out, so a real zero cannot be sent.
SENTINELS = ("", "0", "NULL", "---", "_")
_TEXTS = ("code", "name", "status", "organic", "description", "group_code")


def postable(given: Payload) -> Payload:
    """Without ids and nulls, and with text for numbers. Twice is the same as once."""
    record: Payload = {key: as_text(given.get(key)) for key in _TEXTS}
    record["organic"] = "true" if record["organic"].lower() == "true" else "false"
    record["status"] = "active" if record["status"] == "active" else "inactive"
    metadata = given.get("metadata")
    collections = {
        "product_kinds": [
            {"code": as_text(each.get("code")), "name": as_text(each.get("name") or each["code"])}
            for each in objects(given.get("product_kinds"))
            if as_text(each.get("code"))
        ],
        "attributes": [
            {"attribute": as_text(each.get("attribute")), "value": as_text(each["value"])}
            for each in objects(given.get("attributes"))
            if as_text(each.get("value"))
        ],
        "logistics_units": [_unit(each) for each in objects(given.get("logistics_units"))],
        "metadata": {key: value for key, value in metadata.items() if as_text(value).strip()}
        if isinstance(metadata, dict)
        else {},
    }
    return record | {key: value for key, value in collections.items() if value}


def objects(items: Any) -> list[Payload]:
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def as_text(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else dumps(value)


def without_sentinels(fields: Payload) -> Payload:
    return {key: value for key, value in fields.items() if value not in SENTINELS}


def _unit(given: Payload) -> Payload:
    optional = {
        "box_type_code": as_text(given.get("box_type_code")).strip(),
        "units_per_pallet": _number(given.get("units_per_pallet")),
    }
    return {
        "code": as_text(given.get("code")),
        "net_weight": _number(given.get("net_weight")) or "0",
        "pieces_per_unit": _number(given.get("pieces_per_unit")) or "0",
        **without_sentinels(optional),
    }


def _number(given: Any) -> str:
    """As the hub writes it. Anything that is not a number stays as it is."""
    text = as_text(given)
    with suppress(ArithmeticError, ValueError):
        number = Decimal(text.replace(",", "."))
        if number.is_finite() and abs(number.adjusted()) < 100:
            return values.rounded(number)
    return text
