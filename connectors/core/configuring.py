"""Creating and changing connections, and opening their connector."""

import json
import secrets
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from typing import Any

import pydantic
from django.core.exceptions import ValidationError
from django.db import transaction

from catalog.documents import values
from catalog.models import Job
from catalog.problems import HubError, shown
from catalog.querying.filters import fields_used
from connectors.core.connector import Connector, Pusher, directions
from connectors.core.context import Context
from connectors.core.engine.pull_rules import GROUPS, Rule
from connectors.core.failures import Misconfigured
from connectors.core.models import CodeMapping, Connection
from connectors.core.models.connections import AUTOMATIC, MANUAL
from connectors.core.readiness import FILTER_FIELD
from connectors.core.secrets import seal
from connectors.core.settings import Settings

COMMON_SETTINGS = (
    "filter",
    "language",
    "schedule",
    "pull_schedule",
    "needs_review",
    "withdrawal_limit",
    "notify",
)
_EDITED = (*COMMON_SETTINGS, "pull_rules", "settings", "sealed_secrets", "sealed_inbox_token")


def configure(connection: Connection, given: Mapping[str, Any]) -> Connection:
    """Save a connection, with the platform's settings in `given` over the stored ones.

    None puts a setting back to its default. Raises ValidationError, by field.
    """
    settings = validated(connection, given)
    connector = connection.app.connector
    with transaction.atomic():
        stored = Connection.objects.filter(pk=connection.pk).first()
        connection.settings = settings.public()
        connection.sealed_secrets = seal(json.dumps(settings.secrets()))
        connection.sealed_inbox_token = connection.sealed_inbox_token or seal(
            secrets.token_urlsafe()
        )
        connection.save(update_fields=_EDITED if stored else None)
        if stored and _account(connector, stored.settings) != _account(
            connector, connection.settings
        ):
            forget_links(connection)
        if stored and stored.pulled_until and not stored.pulled_basis:
            connection.note(pulled_basis=stored.pull_basis())  # Release 0.1.0 kept none.
        if stored and stored.pull_rules != connection.pull_rules:
            connection.note(pushed_revision=None)  # A full pull takes what the old rules left.
        resume(connection)
    return connection


def validated(connection: Connection, given: Mapping[str, Any]) -> Settings:
    """The platform's settings as they would be. It checks the connection's own fields too."""
    connector = connection.app.connector
    try:
        known = connection.secrets()
    except Misconfigured:
        known, connection.sealed_inbox_token = {}, ""
    merged = {**connection.settings, **known, **given}
    errors = _own_errors(connection)
    try:
        settings = connector.settings_class(**{k: v for k, v in merged.items() if v is not None})
    except pydantic.ValidationError as error:
        raise ValidationError(errors | _by_field(error, connector.settings_class)) from None
    if issubclass(connector, Pusher):
        for spec in connector.filters(settings.public()):
            errors |= filter_errors(spec)
    if errors:
        raise ValidationError(errors)
    return settings


def map_code(connection: Connection, kind: str, code: str, remote: str) -> None:
    """An empty `remote` removes the mapping. Raises ValidationError."""
    mapping = CodeMapping(connection=connection, kind=kind, code=code, remote_code=remote)
    mapping.clean_fields(exclude=None if remote else ["remote_code"])
    mapping.clean()
    connection.code_mappings.filter(kind=kind, code=code).delete()
    if remote:
        mapping.save()


def resume(connection: Connection) -> None:
    connection.note(paused=False, trouble="", failures=0, retry_at=None)


def refuse_while_running(connection: Connection) -> None:
    """A run would write the links back as it has read them."""
    if Job.objects.filter(lock=connection.lock, status=Job.Status.RUNNING).exists():
        raise HubError(f"A run is at work on {connection}. Wait for it, or cancel it.")


def forget_links(connection: Connection) -> None:
    """Start again as if the platform held nothing of the hub's."""
    refuse_while_running(connection)
    connection.links.all().delete()
    connection.note(
        planned_revision=None,
        has_pushed=False,
        pushed_revision=None,
        pulled_until=None,
        refused_ids=[],
        memory={},
        standing={},
    )


def connection_named(name: str) -> Connection:
    connection = Connection.objects.filter(name=name).first()
    if connection is None:
        known = ", ".join(Connection.objects.values_list("name", flat=True))
        hint = f"There are: {known}." if known else "Add one with `masterdata connect`."
        raise HubError(f"There is no connection {shown(name)}. {hint}")
    return connection


@contextmanager
def opened(context: Context) -> Iterator[Connector[Any]]:
    connection = context.connection
    connector = connection.app.connector
    try:
        settings = connector.settings_class(**connection.settings, **connection.secrets())
    except pydantic.ValidationError as error:
        fields = _by_field(error, connector.settings_class)
        raise Misconfigured(" ".join(f"{name}: {text}" for name, text in fields.items())) from None
    with closing(context):
        yield connector(context, settings)


def try_login(connection: Connection) -> None:
    with opened(Context(connection)) as connector:
        connector.test()


def _account(connector: type[Connector[Any]], stored: Mapping[str, Any]) -> list[str]:
    fields = connector.settings_class.model_fields
    return [
        str(stored.get(name, fields[name].default)).rstrip("/")
        for name in connector.account_settings
    ]


def _own_errors(connection: Connection) -> dict[str, Any]:
    errors: dict[str, Any] = {}
    try:
        connection.full_clean()
    except ValidationError as error:
        errors = error.message_dict
    if connection.language:
        try:
            connection.language = values.language(connection.language)
        except ValueError as error:
            errors["language"] = str(error)
    ways = directions(connection.app.connector)
    if connection.schedule == AUTOMATIC and "push" not in ways:
        errors["schedule"] = "This platform can only be pulled. Give an interval, such as 1h."
    if connection.pull_schedule == AUTOMATIC:
        errors["pull_schedule"] = "Pulls run at an interval, such as 1h."
    elif connection.pull_schedule != MANUAL and len(ways) < 2:
        errors["pull_schedule"] = "This platform has one direction. Use the schedule."
    for group, rule in connection.pull_rules.items():
        if group not in GROUPS or rule not in list(Rule):
            errors[f"pull.{group}"] = (
                f"The groups are {', '.join(GROUPS)}; the rules are {', '.join(Rule)}."
            )
    return errors | filter_errors(connection.filter)


def filter_errors(spec: Any) -> dict[str, str]:
    try:
        if FILTER_FIELD in fields_used(spec):
            return {"filter": "A connection cannot select its articles by their sync state."}
    except HubError as error:
        return {"filter": str(error)}
    return {}


def _by_field(error: pydantic.ValidationError, settings: type[Settings]) -> dict[str, str]:
    known = ", ".join([*settings.model_fields, *COMMON_SETTINGS])
    words = {
        "missing": "This setting is required.",
        "string_too_short": "This setting is required.",
        "too_short": "This setting is required.",
        "extra_forbidden": f"There is no such setting. There are: {known}.",
    }
    errors = {}
    for detail in error.errors():
        name, *inside = map(str, detail["loc"] or ["__all__"])
        message = detail["msg"].removeprefix("Value error, ").rstrip(".") + "."
        errors[name] = (
            f"{'.'.join(inside)}: {message}" if inside else words.get(detail["type"], message)
        )
    return errors
