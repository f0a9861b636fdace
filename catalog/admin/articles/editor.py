"""The article page's forms: from a document to fields, and from what was typed to a document."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django import forms

from catalog.admin.articles.layout import TABS, Card, field_for, paths_of
from catalog.admin.articles.rows import Rows, rows_for
from catalog.admin.fields import attribute_field
from catalog.admin.widgets import Translations
from catalog.admin.wording import field_name, value_text
from catalog.documents import merging
from catalog.documents.attributes import AttributeType
from catalog.documents.diffing import diff
from catalog.documents.inheritance import inherit
from catalog.documents.paths import pruned, rate_key, value_at, with_value
from catalog.documents.rate_placing import place_rates
from catalog.documents.schema import Document, Values
from catalog.documents.validation import validate
from catalog.documents.values import in_language
from catalog.models import Attribute
from catalog.problems import Path, Problem, Refused
from catalog.reference.snapshot import Reference
from catalog.rights import Rights

_ATTRIBUTE_WIDTHS: dict[str, str] = {
    AttributeType.TRANSLATED_TEXT: "full",
    AttributeType.MULTI_SELECT: "wide",
    AttributeType.RANGE: "wide",
}


@dataclass
class Panel:
    """A card with its fields."""

    card: Card
    fields: list[forms.BoundField] = field(default_factory=list)
    rows: Rows | None = None
    inherited: list[tuple[str, str]] = field(default_factory=list)
    """The names and values of what the parent adds to the rows."""

    @property
    def error_count(self) -> int:
        in_rows = self.rows.total_error_count() if self.rows is not None else 0
        return in_rows + sum(bool(each.errors) for each in self.fields)

    @property
    def is_open(self) -> bool:
        has_rows = self.rows is not None and self.rows.total_form_count() > 0
        return bool(has_rows or self.error_count or any(map(_says_something, self.fields)))


def _says_something(bound: forms.BoundField) -> bool:
    return pruned(bound.value()) is not None or hasattr(bound.field, "inherited")


class Editor:
    """Edits `base`. A key that has no field here, or that is not the person's to edit, stays."""

    def __init__(
        self,
        base: Document,
        parent: Document | None,
        reference: Reference,
        rights: Rights,
        *,
        is_new: bool = False,
        data: Any = None,
        files: Any = None,
    ) -> None:
        self.base, self.parent, self.reference = base, parent, reference
        self.inherited = inherit(base, parent)
        self.axes = parent.get("variant_axes", []) if parent else []
        self.can_edit_content = rights.add if is_new else rights.content
        self.form = forms.Form(data, auto_id="id_%s", use_required_attribute=False)
        self.paths: dict[str, Path] = {}
        self.rows: list[Rows] = []
        self.tabs: dict[str, list[Panel]] = {}
        for tab, cards in TABS.items():
            editable = rights.prices if tab == "rates" else self.can_edit_content
            self.tabs[tab] = [self._panel(card, data, files, editable=editable) for card in cards]
        self.form.fields["code"].disabled = not is_new
        self.tabs["attributes"] = self._attribute_panels(data.getlist("shown") if data else ())

    def is_valid(self) -> bool:
        results = [self.form.is_valid(), *(rows.is_valid() for rows in self.rows if rows.is_bound)]
        return all(results)

    def document(self) -> Values:
        """What was typed. The forms must be valid."""
        result: Values = dict(self.base)
        for name, path in self.paths.items():
            if not self.form.fields[name].disabled:
                result = with_value(result, path, self.form.cleaned_data[name])
        for rows in self.rows:
            if rows.is_bound:
                result = with_value(result, rows.path, rows.value())
        typed: Values = pruned(result) or {}
        added = next(
            (rows.added() for rows in self.rows if rows.prefix == "rates" and rows.is_bound), []
        )
        return self._with_placed_rates(typed, added) if added and self.base["code"] else typed

    def _with_placed_rates(self, typed: Values, added: list[Values]) -> Values:
        """A new row goes where a file's price would, and takes over the terms that it leaves empty.

        What is wrong is left as it was typed, for the write path to name.
        """
        keys = set(map(rate_key, added))
        kept = [rate for rate in typed["rates"] if rate_key(rate) not in keys]
        patch = {"rates": [{"valid_from": None, **rate, "open_ended": True} for rate in added]}
        try:
            stored = validate(merging.apply(None, {**typed, "rates": kept}))
            patch = place_rates(stored, self.parent, patch, [], spare_promotions=True)
            return merging.apply(stored, patch) if patch["rates"] else typed
        except Refused:
            return typed

    def show(self, problems: Iterable[Problem]) -> None:
        """Put each of the write path's problems beside its field."""
        for problem in problems:
            path, message = problem.path, problem.message
            if problem.reason == "required" and message.startswith(problem.field):
                message = "Fill this in."
            rows = next(
                (r for r in self.rows if path[: len(r.path)] == r.path and r.is_bound), None
            )
            name = next((n for n, p in self.paths.items() if path[: len(p)] == p), None)
            if rows is not None:
                rows.show(path[len(rows.path) :], message)
            elif name:
                self.form.add_error(name, message)
            else:
                where = f"{field_name(path, self.reference)}: " if path else ""
                self.form.add_error(None, where + problem.message)

    def add_attribute(self, attribute: Attribute) -> forms.BoundField:
        made: Any = attribute_field(attribute, self.reference)
        made.width = _ATTRIBUTE_WIDTHS.get(attribute.type, "")
        made.attribute = attribute
        return self._add(("attributes", attribute.code), made)

    def _panel(self, card: Card, data: Any, files: Any, *, editable: bool) -> Panel:
        paths = paths_of(card, self.reference)
        panel = Panel(card, [self._add(path, field_for(path, self.reference)) for path in paths])
        if card.rows:
            stored = value_at(self.base, tuple(card.rows.split(".")))
            panel.rows = rows_for(card.rows, stored, self.reference, data, files, editable=editable)
            self.rows.append(panel.rows)
            panel.inherited = [
                (
                    field_name(each.path, self.reference),
                    value_text(each.path, each.new, self.reference),
                )
                for each in diff(self.base, self.inherited)
                if each.path[: len(panel.rows.path)] == panel.rows.path
            ]
        return panel

    def _add(self, path: Path, made: Any) -> forms.BoundField:
        name, own = ".".join(path), value_at(self.base, path)
        made.initial, made.disabled = own, not self.can_edit_content
        inherited = value_at(self.inherited, path)
        if inherited != own:
            if isinstance(made.widget, Translations):
                made.widget.placeholders = inherited
                inherited = in_language(
                    {k: v for k, v in inherited.items() if k not in (own or ())}
                )
            made.inherited = value_text(path, inherited, self.reference)
        self.form.fields[name], self.paths[name] = made, path
        return self.form[name]

    def _attribute_panels(self, shown: Iterable[str]) -> list[Panel]:
        """Only the attributes that concern this article: a catalogue may have thousands."""
        required = self.reference.required_attributes(self.inherited)
        codes = {*self.inherited.get("attributes", ()), *required, *self.axes, *shown}
        groups = {
            group.pk: Panel(Card(str(group)))
            for group in self.reference.table("attribute_group").values()
        }
        groups[None] = Panel(Card("Other attributes" if groups else "Attributes"))
        for code, attribute in self.reference.attributes.items():
            if code in codes and attribute.type != AttributeType.REFERENCE:
                bound: Any = self.add_attribute(attribute)
                notes = ("required" * (code in required), "variant axis" * (code in self.axes))
                bound.field.note = ", ".join(filter(None, notes))
                groups[attribute.group_id].fields.append(bound)
        return [panel for panel in groups.values() if panel.fields]
