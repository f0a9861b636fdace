"""The parameters of the query strings."""

from collections.abc import Callable
from typing import Any

from rest_framework import serializers

from catalog.documents import values
from catalog.documents.schema import READ_ONLY_KEYS, Document
from catalog.problems import shown

MAX_PAGE_SIZE = 1000


class Cleaned(serializers.CharField):
    """Checked by one of the document's own cleaning functions."""

    def __init__(self, clean: Callable[[Any], Any], help_text: str, **options: Any) -> None:
        self.clean = clean
        super().__init__(help_text=help_text, **{"required": False, **options})

    def to_internal_value(self, data: Any) -> Any:
        try:
            return self.clean(data)
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None


def flag(help_text: str) -> serializers.BooleanField:
    return serializers.BooleanField(default=False, help_text=help_text)


def counter(help_text: str, **options: Any) -> serializers.IntegerField:
    """A number that fits a database's integers."""
    options = {"required": False, "min_value": 0, "max_value": 2**62, **options}
    return serializers.IntegerField(help_text=help_text, **options)


def _field_names(text: str) -> frozenset[str]:
    names = frozenset(filter(None, map(str.strip, text.split(","))))
    for name in sorted(names - {*Document.__annotations__, *READ_ONLY_KEYS}):
        raise ValueError(f"{shown(name)} is not a top-level field of the document.")
    return names | {"code"}


class SupplierQuery(serializers.Serializer):
    as_supplier = Cleaned(
        values.reference_code, "Only this supplier's articles, addressed by its own codes."
    )


class ViewQuery(SupplierQuery):
    resolved = flag("Add what a variant inherits, and derived weights and volumes.")
    fields = Cleaned(_field_names, "Only these top-level fields, separated by commas.")  # type: ignore[assignment]
    language = Cleaned(values.language, "Texts in this language, and names in place of codes.")


class PageQuery(serializers.Serializer):
    page_size = serializers.IntegerField(
        default=100, min_value=1, help_text=f"More than {MAX_PAGE_SIZE:,} counts as that many."
    )
    cursor = serializers.CharField(required=False, help_text="As given in `next`.")

    def validate_page_size(self, size: int) -> int:
        return min(size, MAX_PAGE_SIZE)


class UpsertQuery(serializers.Serializer):
    dry_run = flag("Only report what would happen.")
    create_missing = flag("Create the categories, attributes and other data that it names.")


class WriteQuery(UpsertQuery, SupplierQuery):
    pass
