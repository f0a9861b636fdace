"""The parts of a document that are edited row by row, each as a formset."""

from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any, cast

from django import forms
from django.core.exceptions import ValidationError

from catalog import uploads
from catalog.admin import fields
from catalog.admin.articles.layout import field_for, keys_of
from catalog.admin.uploads import address_of, thumbnail_of
from catalog.documents import values
from catalog.documents.paths import KEYED_LISTS, pruned
from catalog.documents.schema import DEFAULT_PRICE_LIST, Values
from catalog.problems import Path, shown
from catalog.reference.snapshot import Reference

# The keys that come first in a row. The others follow in the schema's order.
_FIRST = {
    "logistics_units": "code quantity contains type gtin orderable",
    "rates": "price_list unit price retail_price valid_from valid_to min_quantity",
}
_LABELS = {
    ("logistics_units", "contains"): "Of",
    ("rates", "per"): "Per measure",
    ("rates", "price_quantity"): "Per quantity",
    ("rates", "min_quantity"): "From quantity",
    ("rates", "recommended_price"): "Recommended",
    ("relations", "code"): "Article's code",
    ("hazard_classes", "name"): "Class",
}


class RowForm(forms.Form):
    """One item of a list in the document."""

    def __init__(
        self, *args: Any, path: Path, reference: Reference, editable: bool, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.fields = self.make_fields(path, reference)
        for field in self.fields.values():
            field.disabled = not editable

    def make_fields(self, path: Path, reference: Reference) -> dict[str, Any]:
        keys = dict.fromkeys([*_FIRST.get(path[0], "").split(), *keys_of(path)])
        made = {key: field_for((*path, key), reference) for key in keys}
        for key, field in made.items():
            field.label = _LABELS.get((path[-1], key), field.label)
        return made

    @property
    def item(self) -> Values | None:
        """None for a row that is empty or removed."""
        given = {key: value for key, value in self.cleaned_data.items() if key != "DELETE"}
        item: Values | None = None if self.cleaned_data.get("DELETE") else pruned(given)
        return item


class RateForm(RowForm):
    def make_fields(self, path: Path, reference: Reference) -> dict[str, Any]:
        lists = {code: f"{row} ({row.currency})" for code, row in reference.price_lists.items()}
        # The default list is created when it is first used.
        choices = {DEFAULT_PRICE_LIST: DEFAULT_PRICE_LIST} | lists
        price_list = fields.ChoiceField(choices.items(), blank=None, label="Price list")
        return super().make_fields(path, reference) | {"price_list": price_list}

    @property
    def item(self) -> Values | None:
        item = super().item
        return item if item and item.keys() != {"price_list"} else None


class AttachmentForm(RowForm):
    def make_fields(self, path: Path, reference: Reference) -> dict[str, Any]:
        made = super().make_fields(path, reference)
        made["file"].widget = forms.HiddenInput()
        upload: Any = forms.FileField(
            required=False,
            label="Or upload a file",
            widget=forms.FileInput({"accept": ",".join(uploads.EXTENSIONS)}),
        )
        upload.width = made["url"].width = "wide"
        made["title"].width = "wide"
        return {"type": made["type"], "url": made["url"], "upload": upload} | made

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if (upload := given.pop("upload", None)) and not given.get("DELETE"):
            try:
                given["file"] = uploads.store_upload(upload)
            except ValidationError as error:
                raise ValidationError({"upload": error}) from None
            if not given.get("type"):
                given["type"] = "picture" if uploads.is_picture(given["file"]) else "other"
            # A browser empties a file input when the form comes back, so the row keeps the name.
            for key in "file", "type":
                self.data[self.add_prefix(key)] = given[key]  # type: ignore[index]
        if given.get("url") and given.get("file") and not upload:
            del given["file"]
        return given

    @property
    def preview(self) -> dict[str, str]:
        """What was typed is linked to only if it is a valid address."""
        attachment: Any = {"type": self["type"].value()}
        try:
            if file := self["file"].value():
                attachment["file"] = values.stored_file(file)
            else:
                attachment["url"] = values.url(self["url"].value())
        except ValueError:
            return {}
        return {
            "address": address_of(attachment),
            "thumbnail": thumbnail_of(attachment),
            "name": PurePosixPath(file).name if file else "Open",
        }


class EtimValueField(fields.TextField):
    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, dict):
            return f"{value.get('from', '')}..{value.get('to', '')}"
        return {"True": "yes", "False": "no"}[str(value)] if isinstance(value, bool) else value

    def clean(self, value: Any) -> Any:
        text = super().clean(self.prepare_value(value))
        start, dots, end = text.partition("..")
        if dots:
            return {"from": start.strip(), "to": end.strip()}
        return {"yes": True, "no": False}.get(text.lower(), text)


class PairForm(RowForm):
    """One entry of a dictionary in the document."""

    def make_fields(self, path: Path, reference: Reference) -> dict[str, Any]:
        made: dict[str, Any] = {"key": fields.TextField(), "value": fields.TextField()}
        if path[0] == "etim":
            made = {"key": fields.TextField(label="Feature"), "value": EtimValueField()}
            hint = "EV000123, 230, 2..4.5, yes, no, not_applicable or unknown"
            made["value"].widget.attrs["placeholder"] = hint
        made["value"].width = "wide"
        return made

    def clean(self) -> dict[str, Any]:
        if not self.errors and (item := self.item) and len(item) == 1:
            self.add_error("value" if "key" in item else "key", "Fill this in, or remove the row.")
        return self.cleaned_data


class Rows(forms.BaseFormSet):
    path: Path
    noun: str

    def filled(self) -> Iterator[tuple[Any, Values]]:
        return ((form, form.item) for form in self.forms if form.item)

    def clean(self) -> None:
        seen = set()
        for index, (form, item) in enumerate(list(self.filled())):
            if (key := self.key_of(item, index)) in seen and key:
                form.add_error(None, f"{shown(key)} is given twice. Change or remove one.")
            seen.add(key)

    def key_of(self, item: Values, index: int) -> str:
        """The step by which a problem's path names the row."""
        if self.form_is_pair:
            return str(item.get("key", ""))
        return KEYED_LISTS[self.prefix](item) if self.prefix in KEYED_LISTS else str(index)

    @property
    def form_is_pair(self) -> bool:
        return issubclass(self.form, PairForm)

    def value(self) -> Any:
        items = [item for _, item in self.filled()]
        return {item["key"]: item["value"] for item in items} if self.form_is_pair else items

    def added(self) -> list[Values]:
        new = self.forms[self.initial_form_count() :]
        return [item for form, item in self.filled() if form in new]

    def show(self, steps: Path, message: str) -> None:
        """Put a problem beside the row and field that the rest of its path names."""
        for index, (form, item) in enumerate(list(self.filled())):
            if steps and steps[0] == (self.key_of(item, index) or str(index)):
                name = steps[1] if len(steps) > 1 else None
                visible = name in form.fields and not form[name].is_hidden
                # Not add_error, which would take the field out of the row's key.
                form.errors.setdefault(name if visible else "__all__", form.error_class()).append(
                    message
                )
                return
        self.non_form_errors().append(message)


_KINDS: dict[str, tuple[type[RowForm], str]] = {
    "logistics_units": (RowForm, "logistics unit"),
    "rates": (RateForm, "rate"),
    "attachments": (AttachmentForm, "picture or document"),
    "dangerous_goods.hazard_classes": (RowForm, "hazard class"),
    "etim.features": (PairForm, "feature"),
    "relations": (RowForm, "related article"),
    "metadata": (PairForm, "entry"),
}


def rows_for(
    name: str, stored: Any, reference: Reference, data: Any, files: Any, *, editable: bool
) -> Rows:
    form, noun = _KINDS[name]
    path = tuple(name.split("."))
    if isinstance(stored, dict):
        stored = [{"key": key, "value": value} for key, value in stored.items()]
    formset = forms.formset_factory(form, Rows, extra=0, can_delete=editable)
    bound = editable and data is not None
    rows = cast(type[Rows], formset)(
        data if bound else None,
        files if bound else None,
        prefix=name,
        initial=stored,
        form_kwargs={
            "path": path,
            "reference": reference,
            "editable": editable,
            "empty_permitted": False,
        },
    )
    rows.path, rows.noun = path, noun
    return rows
