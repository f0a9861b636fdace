"""What a record of each kind of reference data holds. The models' fields decide."""

import math
import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models

from catalog.documents import values
from catalog.documents.paths import MAX_DEPTH
from catalog.documents.schema import Values
from catalog.models.fields import TranslatedField
from catalog.problems import shown
from catalog.reference.meanings import MEANING, RELABEL
from catalog.reference.snapshot import KIND_OF, KINDS, OWNERS, Ref, Reference, ref_of

NESTED = {"attribute": "options", "category": "required_attributes"}


@cache
def fields_of(kind: str) -> dict[str, Any]:
    fields = {field.name: field for field in KINDS[kind]._meta.concrete_fields}
    del fields["id"]
    # Only a rename writes these.
    fields.pop("former_codes", None)
    return {"code": fields["code"], **fields}


def record_of(row: Any, reference: Reference) -> Values:
    """Links are codes, and empty fields are left out."""
    ref = ref_of(row)
    record = dict(_stated(ref.kind, row))
    if ref.kind == "attribute":
        options = reference.options(row.code).values()
        record["options"] = [dict(_stated("option", each, OWNERS["option"])) for each in options]
    if ref.kind == "category":
        record["required_attributes"] = sorted(reference.requirements.get(ref, ()))
    return {name: value for name, value in record.items() if value != []}


def state_of(row: Any, reference: Reference) -> Values:
    """The record that history keeps: with former codes, but no options, which have their own."""
    ref = ref_of(row)
    record = dict(_stated(ref.kind, row))
    if ref.kind == "category":
        record["required_attributes"] = sorted(reference.requirements.get(ref, ()))
        record["former_codes"] = row.former_codes
    return {name: value for name, value in record.items() if value != []}


def links_in(ref: Ref, state: Values) -> Iterator[tuple[str, Ref]]:
    """The fields in which a record points to another, and that other."""
    for name, field in fields_of(ref.kind).items():
        if field.is_relation and name in state:
            kind = KIND_OF[field.related_model]
            yield name, Ref(kind, state[name], ref.owner if kind == ref.kind else "")


def row_of(ref: Ref, state: Values, reference: Reference) -> Any:
    """An unsaved row that is exactly as `state_of` found it. Its links are rows of `reference`."""
    links = {name: reference.get(reference.renamed(link)) for name, link in links_in(ref, state)}
    own = {name: value for name, value in state.items() if name != "required_attributes"}
    return KINDS[ref.kind](**own | links)


def _stated(kind: str, row: Any, *left_out: str) -> Iterator[tuple[str, Any]]:
    for name, field in fields_of(kind).items():
        if name not in left_out and (value := getattr(row, name)) not in (None, "", {}):
            yield name, value.code if field.is_relation else value


def cleaned(field: Any, value: Any, stored: Any) -> Any:
    """What a field that is no link holds once `value` is merged in. Raises ValueError."""
    if value is None or value == "":
        value = field.get_default()
    elif isinstance(field, TranslatedField):
        given = value if isinstance(value, dict) else {settings.HUB_LANGUAGE: value}
        texts = {values.language(tag): "" if text is None else text for tag, text in given.items()}
        value = values.translated({**stored, **texts})
    elif isinstance(field, models.JSONField):
        value = _merged_json(stored, _storable(value))
    elif isinstance(field, models.BooleanField):
        value = values.boolean(value)
    elif isinstance(field, models.IntegerField):
        if not re.fullmatch(r"-?[0-9]{1,9}", digits := values.number(value)):
            raise ValueError(f"{shown(value)} is not a whole number of at most nine digits.")
        value = int(digits)
    else:
        value = values.text(value)
    try:
        return field.clean(value, None)
    except ValidationError as error:
        raise ValueError(" ".join(error.messages)) from None


def _merged_json(stored: Any, value: Any) -> Any:
    if isinstance(stored, dict) != isinstance(value, dict):
        raise ValueError(f"Give {'an object' if isinstance(stored, dict) else 'a list'}.")
    if isinstance(value, dict):
        return {key: item for key, item in {**stored, **value}.items() if item is not None}
    return value


def _storable(value: Any, depth: int = 0) -> Any:
    if depth > MAX_DEPTH:
        raise ValueError("It is nested too deeply.")
    if isinstance(value, dict):
        return {values.text(key): _storable(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list):
        return [_storable(item, depth + 1) for item in value]
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, int | float) and abs(value) < 2**53 and math.isfinite(value):
        return value
    return values.scalar_text(value)


def record_schema(kind: str) -> dict[str, Any]:
    """A record as JSON Schema."""
    properties = {name: _field_schema(field) for name, field in fields_of(kind).items()}
    if kind == "attribute":
        option = record_schema("option")
        del option["properties"][OWNERS["option"]]
        option["properties"]["remove"] = {"type": "boolean", "writeOnly": True}
        properties["options"] = {"type": "array", "items": {**option, "required": ["code"]}}
    if kind in MEANING:
        properties[RELABEL] = {
            "type": "boolean",
            "writeOnly": True,
            "description": f"Only the {MEANING[kind][-1]} was wrong: the stored numbers stay.",
        }
    if kind == "category":
        properties["required_attributes"] = {"type": "array", "items": {"type": "string"}}
    return {
        "type": "object",
        "properties": properties,
        "required": ["code", "attribute"] if kind == "option" else ["code"],
        "additionalProperties": False,
    }


def _field_schema(field: Any) -> dict[str, Any]:
    schema: dict[str, Any] = {"type": "string"}
    if isinstance(field, TranslatedField):
        schema = {"type": "object", "additionalProperties": schema}
    elif isinstance(field, models.JSONField):
        is_list = isinstance(field.get_default(), list)
        schema = {"type": "array", "items": schema} if is_list else {"type": "object"}
    elif isinstance(field, models.BooleanField):
        schema = {"type": "boolean"}
    elif isinstance(field, models.IntegerField):
        schema = {"type": "integer"}
    elif field.choices:
        schema["enum"] = [value for value, _ in field.choices]
    elif field.max_length:
        schema["maxLength"] = field.max_length
    return {**schema, "description": str(field.help_text)} if field.help_text else schema
