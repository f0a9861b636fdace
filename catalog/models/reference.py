"""The base of all reference data: the rows that documents name by code.

Readers keep a snapshot of it (`catalog.reference.snapshot`). Every way of changing a row
therefore takes the catalogue's write lock and replaces the stamp that the snapshots check.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar, Self, TypeVar

from django.core.exceptions import ValidationError
from django.db import models, transaction

from catalog.documents import values
from catalog.models.fields import TranslatedField, validate_code
from catalog.models.state import CatalogState

_Row = TypeVar("_Row", bound=models.Model)


@contextmanager
def changing_reference() -> Iterator[None]:
    with transaction.atomic():
        state = CatalogState.lock()
        yield
        state.touch_reference()


class ReferenceQuerySet(models.QuerySet[_Row]):
    def bulk_create(self, *args: Any, **kwargs: Any) -> list[_Row]:
        with changing_reference():
            return super().bulk_create(*args, **kwargs)

    def update(self, **kwargs: Any) -> int:
        with changing_reference():
            return super().update(**kwargs)

    def delete(self) -> tuple[int, dict[str, int]]:
        with changing_reference():
            return super().delete()

    delete.queryset_only = True  # type: ignore[attr-defined]


class ReferenceModel(models.Model):
    identity: ClassVar[tuple[str, ...]] = ("code",)
    """The fields that documents rely on, which therefore never change."""

    objects: ClassVar[models.Manager[Self]] = ReferenceQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        with changing_reference():
            self._check_identity()
            super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with changing_reference():
            return super().delete(*args, **kwargs)

    def clean(self) -> None:
        super().clean()
        self._check_identity()

    def changed_fields(self, *names: str) -> list[str]:
        """Those of `names` whose value differs from the stored row's."""
        rows = type(self)._base_manager.filter(pk=self.pk)
        stored = rows.values(*names).first() if self.pk and names else None
        return [name for name in names if stored and stored[name] != self.serializable_value(name)]

    def _check_identity(self) -> None:
        for name in self.changed_fields(*self.identity):
            raise ValidationError(
                f"The {name} cannot be changed, because articles and their history refer to it. "
                "Change the name, or add a new entry."
            )


class NamedReference(ReferenceModel):
    code = models.CharField(
        max_length=values.REFERENCE_CODE_LENGTH, unique=True, validators=[validate_code]
    )
    name = TranslatedField()

    class Meta:
        abstract = True
        ordering = ["code"]

    def __str__(self) -> str:
        return self.name_in(None)

    def name_in(self, language: str | None) -> str:
        return values.in_language(self.name, language) or self.code
