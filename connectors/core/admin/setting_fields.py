"""The form field for each type of setting."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Literal, get_args, get_origin

from django import forms
from pydantic import SecretStr
from pydantic.fields import FieldInfo

from catalog.admin.specs import described
from catalog.admin.wording import words
from catalog.documents.schema import DEFAULT_PRICE_LIST, MAIN_TREE
from catalog.models import PriceList, SavedFilter
from catalog.reference.snapshot import current_reference
from connectors.core import wire
from connectors.core.configuring import filter_errors
from connectors.core.settings import Names

_KEEP = "keep:"
# These can be named before anything has created them.
_IMPLIED = {"price_list": DEFAULT_PRICE_LIST, "tree": MAIN_TREE}


class Lists:
    """What the fields of one form choose from, read once."""

    def __init__(self) -> None:
        self.reference = current_reference()
        self.saved_filters = list(SavedFilter.objects.values_list("name", flat=True))


class FilterField(forms.ChoiceField):
    """One of the saved filters. A filter that was given as JSON is offered in words."""

    default_error_messages = {"invalid_choice": "That filter has changed or gone. Choose again."}

    def __init__(self, spec: Mapping[str, Any], lists: Lists, **options: Any) -> None:
        choices = {"": "All articles", **{f"saved:{name}": name for name in lists.saved_filters}}
        initial = f"saved:{spec['saved']}" if spec.keys() == {"saved"} else ""
        if spec and not (initial and initial in choices):
            # It names the filter, so that a stale page cannot give a row another row's.
            initial = f"{_KEEP}{wire.dumps(spec)}"
            choices[initial] = described(spec, lists.reference)
        super().__init__(choices=list(choices.items()), initial=initial, required=False, **options)
        self.spec = spec

    def clean(self, value: Any) -> Mapping[str, Any]:
        if not (chosen := super().clean(value)):
            return {}
        spec = self.spec if chosen.startswith(_KEEP) else {"saved": chosen.removeprefix("saved:")}
        if errors := filter_errors(spec):
            raise forms.ValidationError(errors["filter"])
        return spec


def setting_field(
    name: str, info: FieldInfo, stored: Any, lists: Lists, *, is_saved: bool = False
) -> forms.Field:
    """`stored` is None where the setting has its default. A saved secret need not be retyped."""
    default = None if info.is_required() else info.get_default(call_default_factory=True)
    initial = default if stored is None else stored
    texts = {"label": info.title or words(name), "help_text": info.description or ""}
    options: dict[str, Any] = {**texts, "required": info.is_required(), "initial": initial}
    kind = info.annotation
    names = next((mark for mark in info.metadata if isinstance(mark, Names)), None)
    if names and names.kind == "filter":
        return FilterField(initial or {}, lists, **texts)
    if names and not names.several:
        return forms.ChoiceField(choices=_records(names.kind, initial, default, lists), **options)
    if kind is SecretStr:
        attributes = {"autocomplete": "new-password"}
        if is_saved:
            options["required"] = False
            attributes["placeholder"] = "Stored. Type to replace it."
        return forms.CharField(widget=forms.PasswordInput(attributes), **options)
    if kind is bool:
        options["required"] = False
        return forms.BooleanField(**options)
    if kind in (int, Decimal):
        return (forms.IntegerField if kind is int else forms.DecimalField)(**options)
    if get_origin(kind) is Literal:
        return forms.ChoiceField(
            choices=[(each, words(str(each))) for each in get_args(kind)], **options
        )
    if isinstance(initial, dict | list | tuple) or dict in map(get_origin, (kind, *get_args(kind))):
        options["initial"] = wire.dumps(initial, indent=True) if initial else ""
        field: Any = forms.CharField(widget=forms.Textarea({"rows": 3}), **options)
        field.width = "full"
        return field
    field = forms.CharField(**options)
    field.width = "wide" if name.endswith("url") else ""
    return field


def _records(
    kind: str, initial: str | None, default: str | None, lists: Lists
) -> list[tuple[str, str]]:
    """A stored code stays among the choices even if the hub has no such record."""
    choices = {} if default else {"": "Choose one" if default is None else "Not set"}
    choices |= {code: _label(row) for code, row in lists.reference.table(kind).items()}
    for code in filter(None, (_IMPLIED.get(kind), default, initial)):
        choices.setdefault(code, code)
    return list(choices.items())


def _label(row: Any) -> str:
    if not isinstance(row, PriceList):
        return str(row)
    return f"{row} ({row.currency}{f', only for {row.buyer}' if row.buyer else ''})"
