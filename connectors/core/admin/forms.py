"""A connection's form, with the fields of its platform."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import capfirst
from pydantic import SecretStr

from catalog.models.lists import language_name
from catalog.reference.snapshot import current_reference
from connectors.core.admin.setting_fields import FilterField, Lists, setting_field
from connectors.core.admin.setting_rows import SettingRows, row_class
from connectors.core.configuring import configure, validated
from connectors.core.connector import directions
from connectors.core.engine.pull_rules import GROUPS, Rule
from connectors.core.models import Connection
from connectors.core.models.connections import AUTOMATIC, MANUAL

_SCHEDULES = {
    MANUAL: "Only when asked",
    AUTOMATIC: "Each edit, within seconds",
    "15m": "Every 15 minutes",
    "1h": "Every hour",
    "6h": "Every 6 hours",
    "1d": "Every day",
}
_RULES = {Rule.OVERWRITE: "Overwrite", Rule.FILL: "Only fill what is empty", Rule.IGNORE: "Ignore"}


class ConnectionForm(forms.Form):
    def __init__(self, connection: Connection, data: Any = None) -> None:
        super().__init__(data, label_suffix="")
        self.connection = connection
        self.given: dict[str, Any] = {}
        self._platform_fields = connection.app.connector.settings_class.model_fields
        ways, lists = directions(connection.app.connector), Lists()
        account = {} if connection.pk else {"name": self._own("name", help_text="Such as shop-es.")}
        self.rows: dict[str, SettingRows] = {}
        for name, info in self._platform_fields.items():
            stored = connection.settings.get(name)
            if row_class(info):
                self.rows[name] = SettingRows(name, info, stored or [], lists, data)
            else:
                account[name] = setting_field(
                    name, info, stored, lists, is_saved=bool(connection.pk)
                )
        running = {"schedule": self._schedule("schedule", automatic="push" in ways)}
        if "push" in ways:
            running["filter"] = FilterField(
                connection.filter,
                lists,
                label="Articles",
                help_text="Save a filter on the article list to choose it here.",
            )
        if len(ways) == 2:
            running["pull_schedule"] = self._schedule("pull_schedule", automatic=False)
        running["language"] = self._language()
        running |= {name: self._own(name) for name in ("withdrawal_limit", "notify")}
        self._sections = {str(connection.app.verbose_name): account, "Running": running}
        if "pull" in ways:
            rules = {f"pull.{group}": self._rule(group) for group in GROUPS}
            self._sections["What a pull may change"] = {
                **rules,
                "needs_review": self._own("needs_review"),
            }
        for fields in self._sections.values():
            self.fields.update(fields)

    def sections(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [
            (title, [self[name] for name in fields]) for title, fields in self._sections.items()
        ]

    def clean(self) -> None:
        connection = self.connection
        for name, value in self.cleaned_data.items():
            if name in self._platform_fields:
                is_secret = self._platform_fields[name].annotation is SecretStr
                if value not in ("", None) or not is_secret:
                    self.given[name] = None if value == "" else value
            elif name.startswith("pull."):
                connection.pull_rules[name.removeprefix("pull.")] = value
            else:
                setattr(connection, name, value)
        for name, rows in self.rows.items():
            if rows.is_bound and rows.is_valid():
                self.given[name] = rows.values()
            elif rows.is_bound:
                self.add_error(None, f"Nothing was saved. Correct the rows under “{rows.title}”.")
        try:
            validated(connection, self.given)
        except ValidationError as error:
            for name, messages in error.message_dict.items():
                if name in self.rows:
                    self.add_error(None, f"{self.rows[name].title}: {' '.join(messages)}")
                elif name not in self.errors or name not in self.fields:
                    self.add_error(name if name in self.fields else None, messages)

    def save(self) -> Connection:
        return configure(self.connection, self.given)

    def _own(self, name: str, **options: Any) -> forms.Field:
        field: Any = Connection._meta.get_field(name)
        made: forms.Field = field.formfield(initial=getattr(self.connection, name), **options)
        return made

    def _choice(self, name: str, choices: dict[str, str], **options: Any) -> forms.Field:
        value = getattr(self.connection, name)
        choices.setdefault(value, value)
        return forms.ChoiceField(choices=list(choices.items()), initial=value, **options)

    def _schedule(self, name: str, *, automatic: bool) -> forms.Field:
        choices = {key: text for key, text in _SCHEDULES.items() if automatic or key != AUTOMATIC}
        return self._choice(name, choices, label="Push" if automatic else "Pull")

    def _language(self) -> forms.Field:
        languages = {code: language_name(code) for code in current_reference().languages}
        return self._choice("language", {"": "The hub's", **languages}, required=False)

    def _rule(self, group: str) -> forms.Field:
        initial = self.connection.pull_rules.get(group, Rule.OVERWRITE)
        return forms.ChoiceField(
            label=capfirst(group), choices=list(_RULES.items()), initial=initial
        )


class ActionForm(forms.Form):
    arguments = forms.CharField(widget=forms.Textarea({"rows": 5}))
    understood = forms.BooleanField(label="I understand that the hub cannot undo this")
