"""What a pulled record does to the stored article."""

from collections.abc import Mapping
from contextlib import suppress
from enum import StrEnum
from typing import Any

from catalog.documents import merging, values
from catalog.documents.diffing import Difference, diff
from catalog.documents.inheritance import inherit
from catalog.documents.merging import Mode
from catalog.documents.packaging import base_quantity, with_derived
from catalog.documents.paths import KEYED_LISTS, keyed, pruned, unkeyed, value_at, with_value
from catalog.documents.schema import Document, Physical, Values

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
_PARTNER = {
    "quantity": "unit",
    "unit": "quantity",
    "per": "price_quantity",
    "price_quantity": "per",
}
_GROUP_OF = {key: group for group, keys in GROUPS.items() for key in keys}


class Rule(StrEnum):
    OVERWRITE = "overwrite"
    FILL = "fill"
    IGNORE = "ignore"


def pulled(
    stored: Document | None,
    now: Values,
    earlier: Values | None,
    rules: Mapping[str, str],
    *,
    only_changes: bool,
) -> Values:
    """The article after a pull, given the platform's values `now` and when they were last seen.

    A value that the platform had and no longer has is cleared; one that it never had stays.
    With `only_changes`, what the platform has not changed is left alone: the hub may know it
    more exactly, or hold an edit that it has yet to send.
    """
    by_rule: dict[str, Values] = {rule: {} for rule in Rule}
    for key, value in now.items():
        by_rule[_rule_for(key, rules)][key] = value
    if stored is None:
        # There is nothing to protect, and no article without these.
        needed = {key: now[key] for key in ("name", "parent", "status") if key in now}
        return needed | by_rule[Rule.FILL] | by_rule[Rule.OVERWRITE]

    result = merging.apply(stored, by_rule[Rule.FILL], Mode.FILL)
    if earlier is None or not only_changes:
        result = merging.apply(result, by_rule[Rule.OVERWRITE])
    fields, given = keyed(result), keyed(now)
    for change in diff(earlier, now) if earlier is not None else ():
        path, value = change.path, change.new
        if _rule_for(path[0], rules) != Rule.OVERWRITE or (value is not None and not only_changes):
            continue
        if path[0] in KEYED_LISTS and value is not None:
            item = value_at(fields, path[:2])
            if item is None:
                path, value = path[:2], value_at(given, path[:2])
            elif len(path) == 2:
                value = {**item, **value}
        fields = with_value(fields, path, value)
        # Half of a measure would be read in the hub's unit, not in the platform's.
        if path[0] in ("content", "rates") and path[-1] in _PARTNER and value_at(given, path[:-1]):
            partner = (*path[:-1], _PARTNER[path[-1]])
            fields = with_value(fields, partner, value_at(given, partner))
    return unkeyed(pruned(_with_true_nesting(fields, given, stored)))


def without_implied(result: Values, stored: Document, parent: Document | None) -> Values:
    """`result`, less what the article already inherits or derives, and so need not state."""
    implied, fields = keyed(with_derived(inherit(stored, parent))), keyed(result)
    changes = diff(stored, result)
    restated = [each for each in changes if _restates(each, value_at(implied, each.path))]
    # Once the packaging really changes, what used to follow from it no longer does.
    repacked = any(each.path[0] in GROUPS["packaging"] for each in changes if each not in restated)
    for change in restated:
        if not (repacked and change.path[0] in GROUPS["packaging"]):
            fields = with_value(fields, change.path, None)
    return unkeyed(pruned(fields))


def _restates(change: Difference, known: Any) -> bool:
    if isinstance(known, dict) and isinstance(change.new, dict):
        return change.old is None and change.new.items() <= known.items()
    return change.old is None and change.new == known


def _with_true_nesting(fields: Values, given: Values, stored: Document) -> Values:
    """Most platforms count a pallet in base units, where the hub may count it in cases."""
    for unit in stored.get("logistics_units", ()):
        path = ("logistics_units", unit["code"])
        theirs, quantity = value_at(given, path), value_at(fields, (*path, "quantity"))
        if "contains" not in unit or not theirs or "contains" in theirs:
            continue
        if quantity == theirs.get("quantity") != unit["quantity"]:
            with suppress(KeyError, ValueError):
                if values.number(quantity) == values.rounded(base_quantity(stored, unit["code"])):
                    fields = with_value(fields, (*path, "quantity"), unit["quantity"])
                    continue
            fields = with_value(fields, (*path, "contains"), None)
    return fields


def _rule_for(key: str, rules: Mapping[str, str]) -> str:
    return rules.get(_GROUP_OF.get(key, ""), Rule.OVERWRITE)
