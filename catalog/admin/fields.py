"""Form fields that give values as a document holds them, and None or "" for an empty one.

They judge little themselves. The write path does, so a form refuses what an import would.
"""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.http import urlencode

from catalog.admin.widgets import Menu, Parts, Picker, TextBox, Translations
from catalog.admin.wording import field_name, name_of
from catalog.documents import values
from catalog.documents.attributes import AttributeType
from catalog.measures import MEASURES
from catalog.models import Attribute
from catalog.models.fields import cleaned
from catalog.reference.snapshot import Ref, Reference

# A list of up to this many choices is sent with the page. A longer one is searched.
SHORT_LIST = 20


class TextField(forms.CharField):
    widget: Any = TextBox

    def __init__(self, *, required: bool = False, **kwargs: Any) -> None:
        super().__init__(required=required, **kwargs)

    def to_python(self, value: Any) -> str:
        text: str = cleaned(values.text, super().to_python(value))
        return text


class LongTextField(TextField):
    widget = forms.Textarea({"rows": 3})


class NumberField(TextField):
    # Not type=number, which changes under the scroll wheel and drops what it cannot read.
    widget = forms.TextInput({"inputmode": "decimal"})


class DayField(TextField):
    widget = forms.DateInput({"type": "date"})


class ChoiceField(TextField):
    def __init__(self, choices: Iterable[Any], *, blank: str | None = "", **kwargs: Any) -> None:
        first = [] if blank is None else [("", blank)]
        super().__init__(widget=Menu(choices=[*first, *choices]), **kwargs)


class FlagField(ChoiceField):
    """Yes, no, or not stated."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__([("true", "Yes"), ("false", "No")], **kwargs)

    def prepare_value(self, value: Any) -> Any:
        return str(value).lower() if isinstance(value, bool) else value

    def clean(self, value: Any) -> bool | None:
        return {"true": True, "false": False}.get(super().clean(self.prepare_value(value)))


class MeasureField(ChoiceField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(((code, each.name) for code, each in MEASURES.items()), **kwargs)


class WordsField(TextField):
    """A list of short codes, separated by commas or spaces."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return re.findall(r"[^\s,;]+", super().clean(self.prepare_value(value)))


class LinesField(TextField):
    """A list of texts, one a line."""

    widget = forms.Textarea({"rows": 2})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        lines = super().clean(self.prepare_value(value)).split("\n")
        return [line.strip() for line in lines if line.strip()]


class PartsField(forms.Field):
    def __init__(self, *, required: bool = False, **kwargs: Any) -> None:
        super().__init__(required=required, **kwargs)

    def to_python(self, value: Any) -> dict[str, str]:
        parts = {key: cleaned(values.text, text) for key, text in (value or {}).items()}
        return {key: text for key, text in parts.items() if text}

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(initial or {}, data)

    def get_bound_field(self, form: forms.BaseForm, field_name: str) -> forms.BoundField:
        bound = super().get_bound_field(form, field_name)
        self.widget.title = bound.label
        return bound


class TranslatedField(PartsField):
    """Text by language."""

    def __init__(self, languages: Sequence[str], *, long: bool = False, **kwargs: Any) -> None:
        super().__init__(widget=Translations(languages, long=long), **kwargs)


class RangeField(PartsField):
    widget = Parts(NumberField.widget, ("from", "to"))


def picker(kind: str, owner: str, reference: Reference, *, multiple: bool = False) -> Picker:
    url = f"{reverse('admin:catalog_choices', args=[kind])}?{urlencode({'owner': owner})}"
    return Picker(url, lambda code: name_of(Ref(kind, code, owner), reference), multiple=multiple)


class CodeField(TextField):
    """The code of a row of reference data (`snapshot.KINDS`), or of an `article`.

    `owner` is an option's attribute or a category's tree.
    """

    def __init__(
        self,
        kind: str,
        reference: Reference,
        owner: str = "",
        *,
        searched: bool = False,
        **kwargs: Any,
    ) -> None:
        rows = reference.table(kind, owner)
        if searched or kind == "article" or len(rows) > SHORT_LIST:
            widget: forms.Widget = picker(kind, owner, reference)
        else:
            names = [(code, name_of(Ref(kind, code, owner), reference)) for code in rows]
            widget = Menu(choices=[("", ""), *names])
        super().__init__(widget=widget, **kwargs)


class CodesField(forms.Field):
    """Several codes, as `CodeField` takes one."""

    def __init__(self, kind: str, reference: Reference, owner: str = "", **kwargs: Any) -> None:
        kwargs.setdefault("required", False)
        super().__init__(widget=picker(kind, owner, reference, multiple=True), **kwargs)

    def to_python(self, value: Any) -> list[str]:
        return [cleaned(values.text, code) for code in value or () if code]


def attribute_field(attribute: Attribute, reference: Reference, **kwargs: Any) -> forms.Field:
    """The right field for an attribute's type."""
    name = field_name(("attributes", attribute.code), reference)
    kwargs.setdefault("label", f"{name} ({attribute.unit})" if attribute.unit else name)
    match attribute.type:
        case AttributeType.TRANSLATED_TEXT:
            return TranslatedField(reference.languages, **kwargs)
        case AttributeType.NUMBER:
            return NumberField(**kwargs)
        case AttributeType.RANGE:
            return RangeField(**kwargs)
        case AttributeType.BOOLEAN:
            return FlagField(**kwargs)
        case AttributeType.DATE:
            return DayField(**kwargs)
        case AttributeType.SELECT:
            return CodeField("option", reference, attribute.code, **kwargs)
        case AttributeType.MULTI_SELECT:
            return CodesField("option", reference, attribute.code, **kwargs)
    return TextField(**kwargs)
