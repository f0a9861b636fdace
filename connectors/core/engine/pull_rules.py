"""The groups of fields, each of which a pull overwrites, fills or ignores."""

from collections.abc import Mapping
from enum import StrEnum

from catalog.documents.schema import Physical

_IDENTITY = ("parent", "variant_axes", "gtin", "barcode", "brand", "group_code")
_PARTIES = ("supplier", "supplier_code", "manufacturer", "manufacturer_code")
GROUPS: dict[str, tuple[str, ...]] = {
    "status": ("status",),
    "texts": ("name", "description", "seo"),
    "identity": (*_IDENTITY, *_PARTIES),
    "packaging": (
        "base_unit",
        "content",
        "variable_weight",
        "logistics_units",
        *(key for key in Physical.__annotations__ if key not in _IDENTITY),
    ),
    "categories": ("categories", "labels", "season", "warehouses"),
    "attributes": ("attributes", "etim", "metadata"),
    "rates": ("rates",),
    "handling": ("ordering", "handling", "dangerous_goods", "lca"),
    "attachments": ("attachments", "relations"),
}
_GROUP_OF = {key: group for group, keys in GROUPS.items() for key in keys}


class Rule(StrEnum):
    OVERWRITE = "overwrite"
    FILL = "fill"
    IGNORE = "ignore"


def rule_for(key: str, rules: Mapping[str, str]) -> str:
    return rules.get(_GROUP_OF.get(key, ""), Rule.OVERWRITE)
