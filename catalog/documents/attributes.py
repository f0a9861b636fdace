"""The types of attribute, and the form that each takes in a document."""

from collections.abc import Callable
from typing import Any

from django.db.models import TextChoices

from catalog.documents import values


class AttributeType(TextChoices):
    TEXT = "text"
    TRANSLATED_TEXT = "translated_text", "Translated text"
    NUMBER = "number"
    RANGE = "range"
    BOOLEAN = "boolean", "Yes/no"
    DATE = "date"
    SELECT = "select"
    MULTI_SELECT = "multi_select", "Multi-select"
    REFERENCE = "reference", "Built-in field"


CHOICE_TYPES = (AttributeType.SELECT, AttributeType.MULTI_SELECT)


def _options(value: object) -> list[str]:
    chosen = value if isinstance(value, list) else [value]
    return sorted({values.reference_code(option) for option in chosen})


def _no_value(value: object) -> None:
    raise ValueError("This attribute shows a built-in field. Set that field instead.")


CLEANERS: dict[str, Callable[[Any], Any]] = {
    AttributeType.TEXT: values.scalar_text,
    AttributeType.TRANSLATED_TEXT: values.translated,
    AttributeType.NUMBER: values.number,
    AttributeType.RANGE: values.number_range,
    AttributeType.BOOLEAN: values.boolean,
    AttributeType.DATE: values.day,
    AttributeType.SELECT: values.reference_code,
    AttributeType.MULTI_SELECT: _options,
    AttributeType.REFERENCE: _no_value,
}


def type_of(value: object) -> AttributeType:
    """The type for a new attribute of which only one value is known. Text when in doubt."""
    if isinstance(value, bool):
        return AttributeType.BOOLEAN
    if isinstance(value, list):
        return AttributeType.MULTI_SELECT
    if isinstance(value, dict):
        is_range = value.keys() <= {"from", "to"}
        return AttributeType.RANGE if is_range else AttributeType.TRANSLATED_TEXT
    return AttributeType.TEXT
