"""Model fields and constraints for the document's kinds of value."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from catalog.documents import values


def decimal_field(verbose_name: str | None = None, *, required: bool = False) -> Any:
    return models.DecimalField(
        verbose_name,
        max_digits=values.WHOLE_DIGITS + values.DECIMAL_PLACES,
        decimal_places=values.DECIMAL_PLACES,
        null=not required,
        blank=not required,
    )


def metadata_field() -> Any:
    return models.JSONField(
        default=dict, blank=True, help_text="What another system knows about it, kept as it came."
    )


def all_above_zero(name: str, *fields: str, or_zero: bool = False) -> models.CheckConstraint:
    lookup = "gte" if or_zero else "gt"
    condition = models.Q(**{f"{field}__{lookup}": 0 for field in fields})
    return models.CheckConstraint(condition=condition, name=name)


def cleaned(clean: Callable[[Any], Any], value: Any) -> Any:
    """Apply one of the document's cleaning functions where Django expects a validator."""
    try:
        return clean(value)
    except ValueError as error:
        # Django formats a message that has parameters only, so a % in a value is safe.
        raise ValidationError(str(error), code="invalid") from None


def validate_code(value: str) -> None:
    cleaned(values.reference_code, value)


def validate_key(value: str) -> None:
    cleaned(values.key, value)


def validate_url(value: str) -> None:
    cleaned(values.url, value)


class TranslatedField(models.JSONField):
    """Text by language, such as `{"en": "Wine", "es": "Vino"}`."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs.setdefault("default", dict)
        kwargs.setdefault("blank", True)
        super().__init__(*args, **kwargs)

    def to_python(self, value: Any) -> Any:
        return cleaned(values.translated, value or {})
