"""The simple lists of reference data."""

from functools import lru_cache

from babel import Locale, UnknownLocaleError
from django.db import models

from catalog.documents import values
from catalog.models.fields import cleaned, metadata_field
from catalog.models.reference import NamedReference, ReferenceModel


class Label(NamedReference):
    metadata = metadata_field()


class Warehouse(NamedReference):
    pass


class Season(NamedReference):
    pass


class Language(ReferenceModel):
    """A language that the catalogue is kept in, beside the hub's own."""

    code = models.CharField(max_length=8, unique=True, help_text="Such as es or pt-BR.")

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return language_name(self.code)

    def clean(self) -> None:
        if self.code:
            self.code = cleaned(values.language, self.code)
        super().clean()


@lru_cache(maxsize=256)
def language_name(code: str) -> str:
    try:
        return Locale.parse(code, sep="-").english_name or code
    except (UnknownLocaleError, ValueError):
        return code
