"""One form for each kind of bulk edit. Each turns what was typed into a `BulkEdit`."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms

from catalog.admin import fields
from catalog.admin.articles.layout import TABS, field_for, paths_of
from catalog.admin.wording import field_name, value_text, words
from catalog.curation.bulk import BulkEdit, FieldEdit
from catalog.curation.repricing import Repricing
from catalog.documents import values
from catalog.documents.attributes import AttributeType
from catalog.documents.schema import RATE_AMOUNTS, Values
from catalog.models.fields import cleaned
from catalog.problems import Path
from catalog.reference.snapshot import Reference

_NEVER_IN_BULK = ("code", "status", "former_codes", "variant_axes")
_ROUNDINGS = [
    ("step 0.01", "To the nearest 0.01"),
    ("step 0.05", "To the nearest 0.05"),
    ("step 0.1", "To the nearest 0.10"),
    ("step 1", "To a whole amount"),
    ("step 0.0001", "To four decimals"),
    ("ending 0.99", "Up, to end in .99"),
    ("ending 0.95", "Up, to end in .95"),
    ("ending 0.9", "Up, to end in .90"),
]


class EditForm(forms.Form):
    label: str
    help: str
    permission = "catalog.change_article"

    def __init__(self, data: Any, reference: Reference, target: str) -> None:
        super().__init__(data)
        self.reference, self.target = reference, target
        self.fields.update(self.own_fields())

    def chooser(self) -> forms.Field | None:
        """Asks for `target`, where the form's fields depend on it."""
        return None

    def own_fields(self) -> dict[str, forms.Field]:
        raise NotImplementedError

    def edits(self) -> Iterator[FieldEdit]:
        raise NotImplementedError

    def edit(self, spec: Values) -> BulkEdit:
        return BulkEdit(spec, tuple(self.edits()))

    def title(self) -> str:
        """The changeset's."""
        return "; ".join(map(self._described, self.edits()))

    def _described(self, edit: FieldEdit) -> str:
        name = field_name(edit.path, self.reference)
        value = value_text(edit.path, edit.value, self.reference)
        if edit.action == "set":
            return f"Clear {name}" if edit.value is None else f"Set {name} to {value}"
        return f"{name}: {edit.action} {value}"


class PricesForm(EditForm):
    label = "Prices"
    help = "Rates that hold on the start day or later are changed. Past rates stay as they were."
    permission = "catalog.change_rate"

    def own_fields(self) -> dict[str, forms.Field]:
        lists = [
            (code, f"{row} ({row.currency})") for code, row in self.reference.price_lists.items()
        ]
        kinds = [("percent", "Per cent"), ("amount", "An amount, on each rate")]
        return {
            "value": fields.NumberField(
                label="Change by", required=True, help_text="Such as 3, or -10 to lower them."
            ),
            "kind": fields.ChoiceField(kinds, blank=None, initial="percent", label="As"),
            "rounding": fields.ChoiceField(
                [*_ROUNDINGS, ("", "None")], blank=None, initial="step 0.01"
            ),
            "start": fields.DayField(
                label="From", help_text="If empty, the present rates are changed."
            ),
            "price_list": fields.ChoiceField(lists, blank="All"),
            "amount": fields.ChoiceField(
                [(name, words(name)) for name in RATE_AMOUNTS],
                blank=None,
                initial="price",
                label="Which amount",
            ),
        }

    def clean_value(self) -> str:
        number: str = cleaned(values.number, self.cleaned_data["value"].removesuffix("%"))
        return number

    def clean_start(self) -> str:
        start: str = self.cleaned_data["start"] and cleaned(values.day, self.cleaned_data["start"])
        if start and start < "1900":
            raise forms.ValidationError("Give the year with four digits, such as 2026.")
        return start

    def clean(self) -> None:
        for name in ("kind", "rounding", "price_list", "amount"):
            menu: Any = self.fields[name].widget
            if name in self.cleaned_data and self.cleaned_data[name] not in dict(menu.choices):
                self.add_error(name, "Choose one from the list.")

    def edit(self, spec: Values) -> BulkEdit:
        data = self.cleaned_data
        how = {data["kind"]: data["value"], "start": data["start"]}
        if data["rounding"]:
            how.update([data["rounding"].split()])
        repricing = Repricing(fields=(data["amount"],), price_list=data["price_list"], **how)
        return BulkEdit(spec, repricing=repricing)

    def title(self) -> str:
        data = self.cleaned_data
        change = Decimal(data["value"])
        parts = [
            "Lower" if change < 0 else "Raise",
            f"{words(data['amount']).lower()}s",
            data["price_list"] and f"in {self.reference.price_lists[data['price_list']]}",
            f"by {values.plain(abs(change))}{'%' if data['kind'] == 'percent' else ''}",
            data["start"] and f"from {data['start']}",
        ]
        return " ".join(filter(None, parts))


class _ValueForm(EditForm):
    """Sets or clears the one field that `target` names."""

    path: Path = ()

    def value_field(self) -> forms.Field | None:
        """Sets `path` too, if `target` is known."""
        raise NotImplementedError

    def own_fields(self) -> dict[str, forms.Field]:
        field: Any = self.value_field()
        if field is None:
            return {}
        field.label = "New value"
        field.width = "full" if isinstance(field, fields.TranslatedField) else "wide"
        unit = {"unit": fields.MeasureField()} if self.path == ("content",) else {}
        clear: Any = forms.BooleanField(label="Clear it instead", required=False)
        clear.width = "full"
        return {"value": field, **unit, "clear": clear}

    def clean(self) -> None:
        given = self.cleaned_data.get("value") not in (None, "", [], {})
        if not self.errors and given == self.cleaned_data["clear"]:
            self.add_error("value", "Either give a value, or tick “Clear it instead”.")

    def edits(self) -> Iterator[FieldEdit]:
        value = self.cleaned_data["value"]
        if self.cleaned_data["clear"]:
            yield FieldEdit("set", self.path)
        elif isinstance(self.fields["value"], fields.TranslatedField):
            # A language that is left empty keeps its texts.
            yield from (FieldEdit("set", (*self.path, tag), text) for tag, text in value.items())
        elif "unit" in self.fields:
            yield FieldEdit(
                "set", self.path, {"quantity": value, "unit": self.cleaned_data["unit"]}
            )
        else:
            yield FieldEdit("set", self.path, value)


class FieldForm(_ValueForm):
    label = "A field"
    help = "Every article gets the same value, in place of what it has."

    def _paths(self) -> dict[str, dict[str, Path]]:
        """By card of the article page, and then by name."""
        return {
            card.title: {
                ".".join(path): path
                for each in paths_of(card, self.reference)
                if (path := each[:1] if each[0] == "content" else each)[0] not in _NEVER_IN_BULK
            }
            for cards in TABS.values()
            for card in cards
        }

    def chooser(self) -> forms.Field:
        groups = [
            (title, [(name, field_name(path, self.reference)) for name, path in paths.items()])
            for title, paths in self._paths().items()
            if paths
        ]
        return fields.ChoiceField(groups, blank="Choose…", label="Field")

    def value_field(self) -> forms.Field | None:
        for paths in self._paths().values():
            self.path = paths.get(self.target, self.path)
        if self.path == ("content",):
            return fields.NumberField()
        return field_for(self.path, self.reference) if self.path else None


class AttributeForm(_ValueForm):
    label = "An attribute"
    help = FieldForm.help

    def chooser(self) -> forms.Field:
        return fields.CodeField("attribute", self.reference, label="Attribute")

    def value_field(self) -> forms.Field | None:
        attribute = self.reference.attributes.get(self.target)
        if attribute is None:
            return None
        self.path = ("attributes", attribute.code)
        if attribute.type == AttributeType.REFERENCE:
            self.help = "This attribute shows a built-in field. Change that under “A field”."
            return None
        unit = attribute.unit and f"In {attribute.unit}."
        return fields.attribute_field(attribute, self.reference, help_text=unit)


class SetsForm(EditForm):
    label = "Categories and labels"
    help = "Each article keeps the others that it has."

    def _targets(self) -> Iterator[tuple[Any, Path]]:
        trees = [("categories", tree) for tree in self.reference.trees]
        for path in (*trees, ("labels",), ("warehouses",)):
            yield from (("add", path), ("remove", path))

    def own_fields(self) -> dict[str, forms.Field]:
        result = {}
        for action, path in self._targets():
            field: Any = field_for(path, self.reference)
            field.label, field.width = f"{field.label} to {action}", "wide"
            result[".".join((action, *path))] = field
        return result

    def clean(self) -> None:
        if not self.errors and not any(self.cleaned_data.values()):
            raise forms.ValidationError("Choose something to add or to remove.")

    def edits(self) -> Iterator[FieldEdit]:
        for action, path in self._targets():
            if codes := self.cleaned_data[".".join((action, *path))]:
                yield FieldEdit(action, path, codes)


class StatusForm(EditForm):
    label = "Status"
    help = "A variant is only as active as its parent."

    def own_fields(self) -> dict[str, forms.Field]:
        field: Any = field_for(("status",), self.reference)
        field.label, field.width, field.required = "New status", "wide", True
        return {"value": field}

    def edits(self) -> Iterator[FieldEdit]:
        yield FieldEdit("set", ("status",), self.cleaned_data["value"])


FORMS: dict[str, type[EditForm]] = {
    "field": FieldForm,
    "attribute": AttributeForm,
    "sets": SetsForm,
    "status": StatusForm,
    "prices": PricesForm,
}
