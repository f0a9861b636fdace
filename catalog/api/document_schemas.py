"""Documents and reference records in JSON Schema: as they are read, and as they may be written."""

from typing import Any

from catalog.documents.validation import document_adapter
from catalog.reference.records import record_schema
from catalog.reference.snapshot import KINDS

Schema = dict[str, Any]

REF = "#/components/schemas/{model}"

_TEXT: Schema = {"type": "string"}
_STAMPS = {
    "version": {"type": "integer", "readOnly": True},
    "created_at": {"type": "string", "format": "date-time", "readOnly": True},
    "updated_at": {"type": "string", "format": "date-time", "readOnly": True},
    "warnings": {
        "type": "array",
        "items": {"type": "object"},
        "readOnly": True,
        "description": "In the reply to a write that gave any, as in a report.",
    },
}
_REMOVE = {"type": "boolean", "description": "Delete this one instead of merging it."}
_OPEN_ENDED = {
    "type": "boolean",
    "description": "As in a file: land on the rate in force, or take over its terms.",
}


def document_schemas() -> dict[str, Schema]:
    document = document_adapter().json_schema(ref_template=REF)
    parts: dict[str, Schema] = document.pop("$defs")
    # `fields` may leave out anything but the code.
    article = _extended({**document, "title": "Article", "required": ["code"]}, _STAMPS)
    records = {model.__name__: record_schema(kind) for kind, model in KINDS.items()}
    read = {**parts, **records, "Article": article}
    written = {f"{name}Input": _as_input(schema) for name, schema in read.items()}
    written["ArticleInput"].pop("required")
    written["LogisticsUnitInput"] = _extended(
        {**written["LogisticsUnitInput"], "required": ["code"]}, {"remove": _REMOVE}
    )
    written["RateInput"] = _extended(
        written["RateInput"], {"remove": _REMOVE, "open_ended": _OPEN_ENDED}
    )
    shown = {"anyOf": [{"$ref": REF.format(model=name)} for name in ("Article", "LabelledArticle")]}
    listed = {
        f"Listed{name}": _extended(parts[name], {"article": _TEXT, **extra})
        for name, extra in (("LogisticsUnit", {}), ("Rate", {"currency": _TEXT}))
    }
    return {
        **read,
        **written,
        **listed,
        "LabelledArticle": _labelled(article),
        "ShownArticle": shown,
    }


def _extended(schema: Schema, properties: Schema) -> Schema:
    return {**schema, "properties": schema["properties"] | properties}


def _as_input(schema: Schema) -> Schema:
    """A request may give null to clear, a number for a decimal, and plain text for a name."""
    result = {key: value for key, value in schema.items() if key != "title"}
    if "$ref" in schema:
        result["$ref"] += "Input"
    if "items" in schema:
        result["items"] = _as_input(schema["items"])
    if "properties" in schema:
        required = schema.get("required", ())
        result["properties"] = {
            name: _as_input(each) if name in required else _or_null(_as_input(each))
            for name, each in schema["properties"].items()
        }
    if schema.get("format") == "decimal":
        result["type"] = ["string", "number"]
    if schema.get("additionalProperties") == _TEXT:
        result["additionalProperties"] = _or_null(_TEXT)
        if "propertyNames" not in schema:
            result["type"] = ["object", "string"]
    return result


def _or_null(schema: Schema) -> Schema:
    return schema if schema.get("readOnly") else {"anyOf": [schema, {"type": "null"}]}


def _labelled(article: Schema) -> Schema:
    attribute = {
        "type": "object",
        "properties": {"label": _TEXT, "value": {}, "unit": _TEXT},
        "required": ["label", "value"],
    }
    changed = {
        "name": _TEXT,
        "description": _TEXT,
        "attributes": {"type": "object", "additionalProperties": attribute},
        "attachments": {"type": "array", "items": {"type": "object"}},
        "dangerous_goods": {"type": "object"},
        "seo": {"type": "object"},
        "rates": {"type": "array", "items": {"type": "object"}},
        **dict.fromkeys(("supplier", "manufacturer", "season"), _TEXT),
        **{key: {"type": "array", "items": _TEXT} for key in ("labels", "warehouses")},
        "categories": {"type": "object", "additionalProperties": {"type": "array", "items": _TEXT}},
    }
    description = "With `language`: each text in that language, and names in place of codes."
    return _extended({**article, "title": "LabelledArticle", "description": description}, changed)
