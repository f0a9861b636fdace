"""A setting that is a list of `Settings`, edited row by row."""

from typing import Any, get_args, get_origin

import pydantic
from django import forms
from django.forms.formsets import DEFAULT_MAX_NUM, DELETION_FIELD_NAME, TOTAL_FORM_COUNT
from pydantic.fields import FieldInfo

from catalog.admin.wording import words
from connectors.core.admin.setting_fields import Lists, setting_field
from connectors.core.settings import Settings


def row_class(info: FieldInfo) -> type[Settings] | None:
    """The class of its items, if the setting is a list of `Settings`."""
    if get_origin(info.annotation) is not list:
        return None
    (item,) = get_args(info.annotation)
    return item if isinstance(item, type) and issubclass(item, Settings) else None


class _Row(forms.Form):
    def __init__(
        self, item: type[Settings], stored: dict[str, Any], lists: Lists, **options: Any
    ) -> None:
        super().__init__(label_suffix="", **options)
        self.item = item
        for name, info in item.model_fields.items():
            self.fields[name] = setting_field(name, info, stored.get(name), lists)

    def value(self) -> dict[str, Any]:
        given = {name: self.cleaned_data.get(name) for name in self.item.model_fields}
        return {name: value for name, value in given.items() if value not in (None, "", {})}

    def clean(self) -> None:
        try:
            self.item(**self.value())
        except pydantic.ValidationError as error:
            for detail in error.errors():
                name = str(detail["loc"][0]) if detail["loc"] else None
                if name is None or name not in self.errors:
                    message = detail["msg"].removeprefix("Value error, ").rstrip(".")
                    self.add_error(name, f"{message}.")


class SettingRows(forms.BaseFormSet):
    """Unbound if the request holds no rows at all, so that the stored ones stay."""

    form, renderer = _Row, None
    extra = min_num = 0
    max_num = absolute_max = DEFAULT_MAX_NUM
    can_delete = can_delete_extra = validate_max = True
    can_order = validate_min = False

    def __init__(
        self, name: str, info: FieldInfo, stored: list[dict[str, Any]], lists: Lists, data: Any
    ) -> None:
        is_posted = data is not None and f"{name}-{TOTAL_FORM_COUNT}" in data
        super().__init__(data if is_posted else None, prefix=name, initial=[{} for _ in stored])
        item = row_class(info)
        assert item is not None
        self.item, self.stored, self.lists = item, stored, lists
        self.title, self.help_text = info.title or words(name), info.description or ""
        self.noun = item.model_config.get("title") or "row"

    def get_form_kwargs(self, index: int | None) -> dict[str, Any]:
        stored = self.stored[index] if index is not None and index < len(self.stored) else {}
        return {"item": self.item, "stored": stored, "lists": self.lists}

    def clean(self) -> None:
        """A row's first field names it, if that is required, so no two rows share one."""
        name, info = next(iter(self.item.model_fields.items()))
        seen = set()
        for row in self._kept() if info.is_required() else ():
            if (value := row.cleaned_data.get(name)) in seen:
                row.add_error(name, f"This {self.noun} is listed twice. Keep one.")
            seen |= {value} - {None}

    def values(self) -> list[dict[str, Any]]:
        return [row.value() for row in self._kept()]

    def _kept(self) -> list[_Row]:
        """Neither removed, nor added and left empty."""
        return [
            row for row in self if row.cleaned_data and not row.cleaned_data[DELETION_FIELD_NAME]
        ]
