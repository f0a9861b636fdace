"""Choosing where a column goes."""

from typing import Any

from django import forms
from django.http import HttpRequest, JsonResponse
from django.urls import reverse
from django.utils.http import urlencode

from catalog.admin.pages import AdminPage, page
from catalog.admin.widgets import Picker
from catalog.documents.values import fold
from catalog.files.choices import record_choices, target_choices
from catalog.files.options import PARTS
from catalog.files.reference.headers import RECORD_KINDS
from catalog.files.targets import find_target
from catalog.reference.snapshot import current_reference

_SHOWN_IN_A_GROUP = 60


class Targets:
    """The targets of one kind of file, or of reference record, with their labels."""

    def __init__(self, what: str = "") -> None:
        self.what = what
        self.reference = current_reference()
        self.groups = (
            record_choices(self.reference, what)
            if what in RECORD_KINDS
            else target_choices(self.reference, PARTS.get(what))
        )
        self._labels = {
            target: label if group in ("", "Article", "Categories") else f"{group}: {label}"
            for group, choices in self.groups.items()
            for target, label in choices
        }

    def label_of(self, target: str) -> str:
        section, _, code = target.partition(".")
        if section == "attributes" and code.partition(".")[0] not in self.reference.attributes:
            return f"New attribute: {code}"
        return self._labels.get(target, target)

    def field(self, label: str, *, new: str = "", multiple: bool = False, **options: Any) -> Any:
        """`new` is a target to offer first."""
        url = f"{reverse('admin:catalog_targets')}?{urlencode({'what': self.what, 'new': new})}"
        widget = Picker(url, self.label_of, multiple=multiple)
        kind = forms.Field if multiple else forms.CharField
        return kind(label=label, widget=widget, required=False, **options)


@page("catalog/targets/", "catalog_targets")
class TargetChoices(AdminPage):
    permission_required = "catalog.view_article"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> JsonResponse:
        targets, term = Targets(request.GET.get("what", "")), request.GET.get("term", "").strip()
        new = request.GET.get("new", "")
        groups = {"": [(new, targets.label_of(new))] if new else [], **targets.groups}
        results: list[dict[str, Any]] = []
        for group, choices in groups.items():
            found = [
                {"id": target, "text": targets.label_of(target)}
                for target, label in choices
                if all(word in fold(f"{group} {label} {target}") for word in fold(term).split())
            ][:_SHOWN_IN_A_GROUP]
            results += [{"text": group, "children": found}] if group and found else found
        # Any path is a target, also of a price list or a unit that does not exist yet.
        if not results and "." in term and find_target(term, targets.reference):
            results.append({"id": term, "text": targets.label_of(term)})
        return JsonResponse({"results": results})
