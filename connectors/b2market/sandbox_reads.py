"""A stored product as the sandbox's lists give it."""

from decimal import Decimal
from typing import Any

import orjson

COMPANY = "sandbox-company"
NAMED = "Called "
"""With an id after it, the name of a rate, a warehouse, a characteristic or a value."""

Row = dict[str, Any]


def as_read(record: Row, *, rate_ids: bool) -> Row:
    """Reads have other names than writes, and no languages, season or pvpr."""
    generic = "productGenericId" not in record
    return {
        **{key: record.get(key) for key in ("id", "idRemote", "sku", "observations")},
        "company": {"id": "co-1", "idRemote": COMPANY} | record.get("company", {}),
        "productReference": None if generic else record["reference"],
        "isGeneric": generic,
        "associateProduct": record.get("productGenericId"),
        "warehouse": record.get("warehouses", []),
        "characteristics": [
            {"characteristic": each["characteristicId"], "value": each["subsetValueId"]}
            for each in record.get("characteristics", ())
        ],
        "rate": [
            {
                "id": rate["rateId"] if rate_ids else f"{record['id']}-{position}",
                "rate": rate["rateId"],
                "price": Decimal(rate["price"]),
                "pvp": Decimal(rate.get("pvp", 0)),
            }
            for position, rate in enumerate(record["rates"])
        ],
        "items": [{"idRemote": each} for each in images_in(record)],
        "blocked": record["blocked"],
        "active": record["active"],
    }


def in_its_own_way(record: Row, *, rate_ids: bool) -> Row:
    """With names for ids, four decimals, its own order, and defaults for what is empty."""
    row = as_read(record, rate_ids=rate_ids)
    return row | {
        "productReference": record["reference"],
        "sku": row["sku"] or "",
        "observations": row["observations"] or None,
        "warehouse": [
            {"id": f"wa-{each['idRemote']}", "name": NAMED + each["idRemote"], **each}
            for each in row["warehouse"][::-1]
        ],
        "characteristics": [
            {key: NAMED + word for key, word in each.items()}
            for each in row["characteristics"][::-1]
        ],
        "rate": [
            each
            | {"rate": NAMED + each["rate"]}
            | {key: orjson.Fragment(f"{each[key]:.4f}") for key in ("price", "pvp")}
            for each in row["rate"][::-1]
        ],
    }


def images_in(row: Row) -> list[str]:
    return [item["itemId"] for item in ([row] if "itemId" in row else row.get("items", ()))]
