"""The article list's filters. Each control stands for a piece of the filter language."""

from collections.abc import Callable, Iterator
from typing import Any

from django import forms
from django.http import HttpRequest

from catalog.admin import extensions, fields
from catalog.admin.extensions import ListFilter, Spec
from catalog.admin.widgets import Parts
from catalog.documents.attributes import CHOICE_TYPES, AttributeType
from catalog.documents.schema import MAIN_TREE
from catalog.models import Article, Attribute
from catalog.models.lists import language_name
from catalog.reference.snapshot import Reference

_COMPLETENESS = {
    "complete": ("Complete", {"completeness": 100}),
    "incomplete": ("Not complete", {"completeness": {"lt": 100}}),
    "low": ("Under 50%", {"completeness": {"lt": 50}}),
}
_FAMILY: dict[str, tuple[str, Spec]] = {
    "no-variants": ("Leave variants out", {"parent": None}),
    "parents": ("Parents only", {"variants": {"empty": False}}),
    "variants": ("Variants only", {"parent": {"empty": False}}),
}
_CHANGED = {
    period: (f"In the last {period}", {"updated_at": {"last": period}})
    for period in ("24 hours", "7 days", "30 days")
}
_MISSING = {
    "description": "Description",
    "categories": "Category",
    "rates": "Rates",
    "gtin": "GTIN",
    "attachments": "Pictures and documents",
    "brand": "Brand",
    "supplier": "Supplier",
    "content": "Content",
    "net_weight_kg": "Net weight",
    "logistics_units": "Logistics units",
}


class FilterForm(forms.Form):
    def __init__(self, request: HttpRequest, reference: Reference) -> None:
        super().__init__(request.GET, auto_id="filter_%s")
        self.specs: dict[str, Callable[[Any], Spec]] = {}
        self.main: list[forms.BoundField] = []
        self.more: list[forms.BoundField] = []
        self._add_main(reference)
        self._add_more(reference)
        for each in extensions.filters:
            if request.user.has_perm(each.permission):
                self._add_extension(each)
        for code in dict.fromkeys(request.GET.getlist("attribute")):
            if attribute := reference.attributes.get(code):
                self._add_attribute(attribute, reference)
        self.fields["q"], self.specs["q"] = fields.TextField(), lambda words: {"search": words}

    @property
    def uses_more(self) -> bool:
        return any(each.value() or each.name.startswith("attributes.") for each in self.more)

    def chosen(self) -> Iterator[tuple[str, Spec]]:
        """Each control that is set, with its filter. The form must have been validated."""
        for name, value in self.cleaned_data.items():
            if value or value is False or name.startswith("attributes."):
                yield name, self.specs[name](value)

    def _add(
        self,
        place: list[forms.BoundField],
        name: str,
        field: forms.Field,
        spec: Callable[[Any], Spec] | str,
    ) -> None:
        self.fields[name] = field
        self.specs[name] = (lambda value: {spec: value}) if isinstance(spec, str) else spec
        place.append(self[name])

    def _add_table(
        self, place: list[forms.BoundField], name: str, label: str, table: dict[str, Any]
    ) -> None:
        choices = [("", ""), *((value, words) for value, (words, _) in table.items())]
        field = forms.ChoiceField(choices=choices, label=label, required=False)
        self._add(place, name, field, lambda value: table[value][1])

    def _add_main(self, reference: Reference) -> None:
        category = fields.CodeField("category", reference, MAIN_TREE, searched=True)
        missing = _MISSING | {
            f"{key}.{language}": f"{key.title()} ({language_name(language)})"
            for language in reference.languages[1:]
            for key in ("name", "description")
        }
        self._add(self.main, "category", category, "category")
        self._add(self.main, "supplier", fields.CodeField("party", reference), "supplier")
        self._add(self.main, "label", fields.CodeField("label", reference), "labels")
        self._add(self.main, "status", fields.ChoiceField(Article.Status.choices), "status")
        self._add_table(self.main, "completeness", "Completeness", _COMPLETENESS)
        self._add(self.main, "missing", fields.ChoiceField(missing.items()), "missing")

    def _add_more(self, reference: Reference) -> None:
        for code, tree in reference.trees.items():
            if code != MAIN_TREE:
                field = fields.CodeField("category", reference, code, label=str(tree))
                self._add(self.more, f"categories.{code}", field, f"categories.{code}")
        self._add(self.more, "manufacturer", fields.CodeField("party", reference), "manufacturer")
        self._add_table(self.more, "family", "Variants", _FAMILY)
        self._add_table(self.more, "changed", "Changed", _CHANGED)

    def _add_extension(self, extension: ListFilter) -> None:
        if choices := extension.choices():
            field = forms.ChoiceField(
                choices=[("", ""), *choices], label=extension.label, required=False
            )
            self._add(self.main, extension.key, field, extension.spec)

    def _add_attribute(self, attribute: Attribute, reference: Reference) -> None:
        """With no value given, it selects the articles that have any."""
        field: Any
        if attribute.type in CHOICE_TYPES:
            field = fields.CodesField("option", reference, attribute.code)
        elif attribute.type in (AttributeType.NUMBER, AttributeType.RANGE):
            field = fields.RangeField()
        elif attribute.type == AttributeType.DATE:
            field = fields.RangeField(widget=Parts(fields.DayField.widget, ("from", "to")))
        elif attribute.type == AttributeType.BOOLEAN:
            field = fields.FlagField()
        else:
            field = fields.TextField()
        field.label, field.width, field.attribute = str(attribute), "wide", attribute
        name = f"attributes.{attribute.code}"

        def spec(value: Any) -> Spec:
            if not value and value is not False:
                return {name: {"empty": False}}
            is_text = isinstance(value, str) and attribute.type != AttributeType.REFERENCE
            return {name: {"contains": value} if is_text else value}

        self._add(self.more, name, field, spec)
