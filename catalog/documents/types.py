"""The value types of the schema: each has its cleaning function and its JSON Schema."""

import re
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from pydantic import AfterValidator, ConfigDict, PlainValidator, WithJsonSchema, with_config

from catalog.documents import values
from catalog.problems import shown

closed = with_config(ConfigDict(extra="forbid"))

_DECIMAL = {"type": "string", "format": "decimal"}
_TEXTS = {"type": "object", "additionalProperties": {"type": "string"}}


def _cleaned(clean: Callable[[Any], Any]) -> PlainValidator:
    # Pydantic passes its own second argument to a function that could take one.
    return PlainValidator(lambda value: clean(value))


def _string(**schema: Any) -> WithJsonSchema:
    return WithJsonSchema({"type": "string", **schema})


def matching(pattern: str, example: str) -> PlainValidator:
    expression = re.compile(pattern)

    def clean(value: object) -> str:
        written = values.text(value)
        if not expression.fullmatch(written):
            raise ValueError(f"{shown(written)} is not of the form {example}.")
        return written

    return PlainValidator(clean, json_schema_input_type=str)


as_set = AfterValidator(lambda items: sorted(set(items)))
in_key_order = AfterValidator(lambda mapping: dict(sorted(mapping.items())))

Code = Annotated[str, _cleaned(values.code), _string(maxLength=values.CODE_LENGTH)]
ReferenceCode = Annotated[
    str, _cleaned(values.reference_code), _string(maxLength=values.REFERENCE_CODE_LENGTH)
]
ReferenceCodes = Annotated[list[ReferenceCode], as_set]
Key = Annotated[str, _cleaned(values.key), _string(maxLength=values.REFERENCE_CODE_LENGTH)]
Line = Annotated[str, _cleaned(partial(values.text, limit=256)), _string(maxLength=256)]
Text = Annotated[str, _cleaned(values.text), _string(maxLength=values.TEXT_LENGTH)]
ScalarText = Annotated[str, _cleaned(values.scalar_text), _string()]
Name = Annotated[
    dict[str, str], _cleaned(partial(values.translated, limit=1000)), WithJsonSchema(_TEXTS)
]
Translated = Annotated[dict[str, str], _cleaned(values.translated), WithJsonSchema(_TEXTS)]
Language = Annotated[str, _cleaned(values.language), _string()]
Number = Annotated[str, _cleaned(values.number), WithJsonSchema(_DECIMAL)]
Amount = Annotated[str, _cleaned(values.amount), WithJsonSchema(_DECIMAL)]
Positive = Annotated[str, _cleaned(values.positive), WithJsonSchema(_DECIMAL)]
Percent = Annotated[str, _cleaned(values.between(0, 100)), WithJsonSchema(_DECIMAL)]
Acidity = Annotated[str, _cleaned(values.between(0, 14)), WithJsonSchema(_DECIMAL)]
Flag = Annotated[bool, _cleaned(values.boolean), WithJsonSchema({"type": "boolean"})]
Day = Annotated[str, _cleaned(values.day), _string(format="date")]
Gtin = Annotated[str, _cleaned(values.gtin), _string(pattern="^([0-9]{8}|[0-9]{12,14})$")]
MeasureCode = Annotated[str, _cleaned(values.measure), _string(examples=["kg"])]
Url = Annotated[str, _cleaned(values.url), _string(maxLength=2000)]
StoredFile = Annotated[str, _cleaned(values.stored_file), _string()]
