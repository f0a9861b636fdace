"""The filter language as JSON Schema, for the API's description of itself."""

from typing import Any

from catalog.querying.conditions import MAX_CONDITIONS, MAX_DEPTH, MAX_VALUES
from catalog.querying.fields import FIELDS
from catalog.querying.kinds import Moment, Text


def filter_schemas(prefix: str = "#/components/schemas/") -> dict[str, dict[str, Any]]:
    """`Filter` and `FilterCondition`, which refer to each other under `prefix`."""
    spec, condition = ({"$ref": prefix + name} for name in ("Filter", "FilterCondition"))
    value = {"anyOf": [{"type": "string"}, {"type": "number"}, {"type": "boolean"}]}
    several = {"anyOf": [value, {"type": "array", "items": value, "maxItems": MAX_VALUES}]}
    operators = {
        **dict.fromkeys(("is", "in", "any", "all", "only", "without"), several),
        **dict.fromkeys((*Text.operators, *Moment.operators), value),
        "empty": {"type": "boolean"},
        "not": condition,
    }
    return {
        "Filter": {
            "type": "object",
            "description": (
                "Every key must hold. A key is `and`, `or`, `not`, or a path such as `name.es`, "
                "`attributes.alcohol` or `rates.default.price`. A path starts with one of: "
                f"{', '.join(sorted(FIELDS))}. At most {MAX_CONDITIONS} conditions, "
                f"nested {MAX_DEPTH} deep."
            ),
            "properties": {
                "and": {"type": "array", "items": spec},
                "or": {"type": "array", "items": spec},
                "not": spec,
                "saved": {"type": "string", "description": "The name of a saved filter."},
                "search": {"type": "string", "description": "Words to search for."},
                "missing": {**several, "description": "Paths, of which one must be empty."},
            },
            "additionalProperties": condition,
            "examples": [{"status": "active", "name": "rio*", "completeness": {"gte": 80}}],
        },
        "FilterCondition": {
            "description": (
                "A value (text may hold the wildcards * and ?), a list of values, null for empty, "
                "or operators that must all hold. For logistics_units, rates, attachments and "
                "relations: a filter that one of them must meet."
            ),
            "anyOf": [
                several,
                {"type": "null"},
                {"type": "object", "properties": operators, "additionalProperties": False},
                spec,
            ],
        },
    }
