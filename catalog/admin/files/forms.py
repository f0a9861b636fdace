"""The wizard's forms: how to read a file, and where its columns go."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django import forms

from catalog.admin.fields import CodeField
from catalog.admin.files.targets import Targets
from catalog.admin.wording import words
from catalog.files import limits
from catalog.files.options import ARTICLES, CHOICES, REFERENCE, ImportOptions
from catalog.models import ImportProfile

_DETECTED = ("", "As the file shows")
_SPARE_ROWS = 2
# The first choice of each is what happens by default.
_OPTIONS = {
    "mode": (
        "Stored values",
        {
            "merge": "Update them; a blank cell keeps them",
            "fill": "Keep them; only fill what is empty",
            "replace": "Replace the whole article",
        },
    ),
    "new": ("Unknown articles", {"add": "Add them", "skip": "Skip them"}),
    "on_error": (
        "A value that cannot be read",
        {"row": "Refuse its article", "cell": "Skip only that value", "file": "Import nothing"},
    ),
    "match_on": (
        "Find articles by",
        {"code": "The hub's code", "supplier_code": "The supplier's code", "gtin": "GTIN"},
    ),
    "decimal": ("Decimal mark", {"": _DETECTED[1], ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
    "date_order": (
        "Dates",
        {"": _DETECTED[1], "dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
    ),
}
_REFERENCE_OPTIONS = {
    "mode": (_OPTIONS["mode"][0], _OPTIONS["mode"][1] | {"replace": "Replace them all"}),
    "new": ("Unknown codes", _OPTIONS["new"][1]),
    "on_error": (_OPTIONS["on_error"][0], _OPTIONS["on_error"][1] | {"row": "Refuse its row"}),
}


class UploadForm(forms.Form):
    import_file = forms.FileField(label="File", max_length=255)

    def clean_import_file(self) -> Any:
        file = self.cleaned_data["import_file"]
        if file.size > limits.FILE_BYTES:
            raise forms.ValidationError(
                str(limits.exceeded("The file", limits.FILE_BYTES, "bytes"))
            )
        return file


class ReadingForm(forms.Form):
    """What decides which rows and columns the file has."""

    what = forms.ChoiceField(
        label="It holds",
        required=False,
        choices=[_DETECTED, *((what, words(what.replace("-", " "))) for what in CHOICES["what"])],
    )
    profile = forms.ChoiceField(required=False)
    sheet = forms.ChoiceField(required=False)
    header_row = forms.IntegerField(
        required=False, min_value=0, max_value=limits.ROWS, help_text="0 if there is none."
    )
    encoding = forms.CharField(required=False, max_length=40, help_text="Such as windows-1252.")

    def __init__(self, data: Any, options: ImportOptions, found: dict[str, Any]) -> None:
        profile = {None: "", "": "-"}.get(options.profile, f"={options.profile}")
        super().__init__(data, initial={**options.as_json(), "profile": profile}, label_suffix="")
        asked, offered = found.get("option"), found.get("choices", [])
        names = ImportProfile.objects.values_list("name", flat=True)
        sheets = offered if asked == "sheet" else found.get("sheets") or [options.sheet or ""]
        choices = {
            "profile": [("-", "None"), *((f"={name}", name) for name in names)],
            "sheet": [(name, name) for name in sheets if name],
            "encoding": [(name, name) for name in offered] if asked == "encoding" else None,
        }
        for name, listed in choices.items():
            if listed:
                self.fields[name] = forms.ChoiceField(choices=[_DETECTED, *listed], required=False)
            elif listed is not None:
                del self.fields[name]

    def options(self) -> ImportOptions:
        given: dict[str, Any] = {name: value or None for name, value in self.cleaned_data.items()}
        given["header_row"] = self.cleaned_data["header_row"]
        if given["profile"]:
            given["profile"] = given["profile"][1:]
        return ImportOptions(**given)


class MappingForm(forms.Form):
    """`found` is an inspection's result, and `options` what to start from."""

    def __init__(self, data: Any, found: dict[str, Any], options: ImportOptions, user: Any) -> None:
        super().__init__(data, label_suffix="")
        self.found, self.start = found, options
        self.targets = Targets(found.get("kind") or found["what"])
        self.columns = list(self._columns())
        self.constants = list(self._constants())
        self.replacements = list(self._replacements())
        before = set(self.fields)
        self._add_options(user)
        self.settings = [self[name] for name in self.fields if name not in before]

    def clean(self) -> None:
        if self.found["needs_mapping"] and not self.errors and not self.options().mapping:
            raise forms.ValidationError("No column is read. Choose where at least one goes.")

    def options(self) -> ImportOptions:
        given = self.cleaned_data
        replacements: dict[str, dict[str, str]] = {}
        for column, old, new in ([given[field.name] for field in row] for row in self.replacements):
            if column and old:
                replacements.setdefault(column, {})[old] = new
        chosen: dict[str, Any] = {name: given.get(name) or None for name in _OPTIONS}
        if self.found["what"] in REFERENCE:
            # With a mapping, the headers would no longer say so.
            chosen["what"] = self.found["what"]
        return replace(
            self.start,
            **chosen,
            mapping=[
                (column["header"], given[field.name])
                for column, field in self.columns
                if given[field.name]
            ],
            constants={
                given[target.name]: given[value.name]
                for target, value in self.constants
                if given[target.name] and given[value.name]
            },
            replacements=replacements,
            create_missing=given.get("create_missing", False),
            deactivate_missing=given.get("deactivate_missing") or None,
            change_supplier=given.get("change_supplier", False),
            # The profile has had its say: a column that was unmapped here must stay so.
            profile="",
        )

    def _add(self, name: str, field: forms.Field) -> forms.BoundField:
        self.fields[name] = field
        return self[name]

    def _columns(self) -> Iterator[tuple[dict[str, Any], forms.BoundField]]:
        for column in self.found["columns"]:
            header, suggested = column["header"], column["targets"]
            chosen = [target for name, target in self.start.mapping if name == header]
            for target in (
                chosen if self.start.mapping and self.start.profile == "" else suggested
            ) or [""]:
                new = column["as_new_attribute"] if self.found["what"] == ARTICLES else ""
                field = self.targets.field(f"Where {header} goes", new=new, initial=target)
                field.widget.attrs["data-placeholder"] = "Not read"
                yield column, self._add(f"column-{len(self.fields)}", field)

    def _constants(self) -> Iterator[list[forms.BoundField]]:
        for n, (target, value) in enumerate(
            [*self.start.constants.items(), *[("", "")] * _SPARE_ROWS]
        ):
            text = forms.CharField(label="Value", initial=value, required=False)
            yield [
                self._add(f"constant-{n}", self.targets.field("Field", initial=target)),
                self._add(f"constant-{n}-value", text),
            ]

    def _replacements(self) -> Iterator[list[forms.BoundField]]:
        rows = [
            (name, *pair)
            for name, table in self.start.replacements.items()
            for pair in table.items()
        ]
        names = [
            "",
            *(column["header"] for column in self.found["columns"]),
            *self.start.replacements,
        ]
        choices = [(name, name) for name in dict.fromkeys(names)]
        spare = [("", "", "")] * _SPARE_ROWS if self.found["columns"] else []
        for n, (column, old, new) in enumerate([*rows, *spare]):
            fields = {
                "column": forms.ChoiceField(
                    label="In", choices=choices, initial=column, required=False
                ),
                "old": forms.CharField(label="Read", initial=old, required=False),
                "new": forms.CharField(label="As", initial=new, required=False),
            }
            yield [self._add(f"replace-{n}-{name}", field) for name, field in fields.items()]

    def _add_options(self, user: Any) -> None:
        start = self.start
        offered = _REFERENCE_OPTIONS if self.found["what"] in REFERENCE else _OPTIONS
        for name, (label, choices) in offered.items():
            self.fields[name] = forms.ChoiceField(
                label=label,
                choices=list(choices.items()),
                initial=getattr(start, name),
                required=False,
            )
        if self.found["what"] == ARTICLES:
            self.fields["deactivate_missing"] = CodeField(
                "party",
                self.targets.reference,
                label="It is the full list of",
                help_text="This supplier's other articles turn inactive.",
                initial=start.deactivate_missing,
            )
        if self.found["what"] not in REFERENCE:
            self.fields["change_supplier"] = forms.BooleanField(
                label="Change suppliers",
                help_text="Rows may pass an article from one supplier to another.",
                initial=start.change_supplier,
                required=False,
            )
        if user.has_perms(["catalog.add_importprofile", "catalog.change_importprofile"]):
            self.fields["save_profile"] = forms.CharField(
                label="Remember all this as",
                help_text="The next file with these headers is read the same way.",
                initial=start.save_profile or start.profile,
                max_length=128,
                required=False,
            )
        if user.has_perms(["catalog.add_category", "catalog.add_attribute"]):
            self.fields["create_missing"] = forms.BooleanField(
                label="Create missing categories, attributes and the like",
                initial=start.create_missing is not False,
                required=False,
            )
