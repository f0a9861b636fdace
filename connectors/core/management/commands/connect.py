import json
import os
from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from catalog.management.base import HubCommand
from catalog.problems import HubError, shown
from connectors.core.configuring import COMMON_SETTINGS, configure, map_code, try_login
from connectors.core.models import Connection
from connectors.core.registry import platform_named, platforms


class Command(HubCommand):
    help = "Create or update a connection. It contacts nothing unless --test is given."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--platform", help=f"One of: {', '.join(platforms())}.")
        parser.add_argument(
            "--set",
            action="extend",
            nargs="+",
            default=[],
            metavar="KEY=VALUE",
            help="A setting of the platform's, or one of: "
            f"{', '.join(COMMON_SETTINGS)}, pull.GROUP, map.KIND.CODE. "
            "KEY=env:VAR reads the value from the environment; KEY= resets it.",
        )
        parser.add_argument("--test", action="store_true", help="Also try the login.")

    def handle(self, *args: Any, **options: Any) -> None:
        connection = _connection(options["name"], options["platform"])
        is_new = connection.pk is None
        given = dict(map(_pair, options["set"]))
        mappings = {key: given.pop(key) for key in list(given) if key.startswith("map.")}
        try:
            with transaction.atomic():
                configure(connection, _take_common(connection, given))
                for key, remote in mappings.items():
                    kind, _, code = key.removeprefix("map.").partition(".")
                    map_code(connection, kind, code, remote or "")
        except ValidationError as error:
            lines = [
                f"  {name}: {' '.join(texts)}".replace("__all__: ", "")
                for name, texts in error.message_dict.items()
            ]
            raise HubError("\n".join(["The connection was not saved.", *lines])) from None
        done = "Created" if is_new else "Updated"
        self.stdout.write(f"{done} the connection {connection} to {connection.app.verbose_name}.")
        if options["test"]:
            try_login(connection)
            self.stdout.write("The login works.")


def _connection(name: str, platform: str | None) -> Connection:
    connection = Connection.objects.filter(name=name).first()
    if connection is None:
        if not platform:
            raise HubError(f"A new connection needs --platform: {', '.join(platforms())}.")
        return Connection(name=name, platform=platform_named(platform).label)
    if platform and platform_named(platform).label != connection.platform:
        raise HubError(f"{connection} is a connection to {connection.platform}. Use another name.")
    return connection


def _pair(text: str) -> tuple[str, str | None]:
    key, equals, value = text.partition("=")
    if not equals:
        # Not shown, because it may be a secret that lost its key.
        raise HubError("Each --set takes KEY=VALUE, and one has no equals sign.")
    if value.startswith("env:"):
        variable, value = value[4:], os.environ.get(value[4:], "")
        if not value:
            raise HubError(f"{key}: the environment variable {shown(variable)} is not set.")
    return key.strip(), value or None


def _take_common(connection: Connection, given: dict[str, str | None]) -> dict[str, str | None]:
    """Set what every connection has, and return the platform's own settings."""
    rest = {}
    for key, value in given.items():
        if key.startswith("pull."):
            connection.pull_rules[key.removeprefix("pull.")] = value or "overwrite"
        elif key not in COMMON_SETTINGS:
            rest[key] = value
        elif value is None:
            setattr(connection, key, getattr(Connection(), key))
        elif key in ("filter", "needs_review"):
            try:
                setattr(connection, key, json.loads(value, parse_float=str))
            except (ValueError, RecursionError) as error:
                raise ValidationError({key: f"This must be JSON: {error}."}) from None
        else:
            setattr(connection, key, value)
    return rest
