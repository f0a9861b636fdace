"""Putting a backup in the place of a hub's data, all of it or none."""

import json
import re
import zlib
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.apps import apps
from django.apps.registry import Apps
from django.contrib.auth.models import User
from django.contrib.contenttypes.models import ContentType
from django.contrib.sessions.models import Session
from django.core.exceptions import SuspiciousFileOperation
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connections, models, transaction
from django.db.migrations.loader import MigrationLoader

from catalog.jobs import presence
from catalog.models import Attribute, Category, Changeset, Job
from catalog.problems import HubError
from catalog.writing import sql
from connectors.core.models import Connection
from connectors.core.secrets import reseal_all
from hub import __version__
from hub.models import Token
from hub.operations import archive
from hub.operations.upgrading import earlier_tables

# Rows of these show that someone has worked with a hub.
_SIGNS_OF_USE = (Changeset, User, Connection, Token, Category, Attribute)
_DAMAGE = (BadZipFile, EOFError, KeyError, SuspiciousFileOperation, ValueError, zlib.error)


def restore(source: Path, *, overwrite: bool = False) -> dict[str, Any]:
    """Returns the backup's manifest. An earlier release's rows go through the migrations."""
    try:
        with ZipFile(source) as zipped:
            if zipped.comment != archive.FORMAT.encode():
                raise BadZipFile
            manifest: dict[str, Any] = json.loads(zipped.read(archive.MANIFEST))
            schema = _known_schema(manifest)
            _check_hub(overwrite)
            # Now, because a stored file that has been replaced cannot be rolled back.
            if zipped.testzip():
                raise BadZipFile
            is_current = manifest["schema"] == archive.schema()
            # In this order, because SQLite ignores the switch once a transaction has begun.
            with connections["default"].constraint_checks_disabled(), transaction.atomic():
                with nullcontext(apps) if is_current else earlier_tables(schema) as its_apps:
                    _replace_tables(zipped, its_apps)
                # A session names its user by an id that may now be another person's.
                Session.objects.all().delete()
                # Whoever ran these is not working on this hub. The next sweep takes them back.
                Job.objects.filter(status=Job.Status.RUNNING).update(lease_until=None)
                # This hub keeps its own keys, which its other machines may share.
                reseal_all(json.loads(zipped.read(archive.KEYS)), strict=False)
                _replace_files(zipped)
    except _DAMAGE as error:
        raise HubError(f"{source} is not a backup, or is damaged. Nothing was changed.") from error
    except (DataError, IntegrityError) as error:
        raise HubError(f"This database refuses the backup. Nothing was changed: {error}") from error
    finally:
        ContentType.objects.clear_cache()
    return manifest


def _known_schema(manifest: dict[str, Any]) -> list[tuple[str, str]]:
    """The backup's last migrations, if this version has them all."""
    version = manifest["version"]
    schema = [(app, name) for app, name in (each.split(".") for each in manifest["schema"])]
    unknown = set(schema) - MigrationLoader(None).graph.nodes.keys()
    if _numbers(version) > _numbers(__version__) or unknown or not schema:
        tables = "".join(f", with the migration {app}.{name}" for app, name in sorted(unknown)[:1])
        raise HubError(
            f"The backup is newer than this hub, or has other apps: it is of version {version}"
            f"{tables}, and this is {__version__}. Nothing was changed. "
            "Restore it with the version that made it, or a later one."
        )
    return schema


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


def _check_hub(overwrite: bool) -> None:
    if presence.present():
        raise HubError("The hub is running. Stop it, with its workers, and restore again.")
    if not overwrite and any(model.objects.exists() for model in _SIGNS_OF_USE):
        raise HubError("This hub holds data. Add --overwrite to replace all of it with the backup.")


def _replace_tables(zipped: ZipFile, its_apps: Apps) -> None:
    saved, database = archive.saved_models(its_apps), connections["default"]
    tables = [model._meta.db_table for model in saved]
    # PostgreSQL empties no table with checks pending, as on the rows that a migration has added.
    if database.vendor == "postgresql":
        database.check_constraints()
    database.ops.execute_sql_flush(database.ops.sql_flush(no_style(), tables))
    for model in saved:
        _read_table(zipped, model)
    with database.cursor() as cursor:
        for statement in database.ops.sequence_reset_sql(no_style(), saved):
            cursor.execute(statement)
    database.check_constraints()


def _read_table(zipped: ZipFile, model: type[models.Model]) -> None:
    by_name = {field.attname: field for field in archive.saved_fields(model)}
    with zipped.open(archive.table_entry(model)) as entry:
        fields = [by_name[name] for name in json.loads(entry.readline())]
        readers = [_reader(field) for field in fields]
        for line in entry:
            rows = [
                [read(value) for read, value in zip(readers, row, strict=True)]
                for row in json.loads(line)
            ]
            sql.insert(model, [str(field.column) for field in fields], rows)


def _reader(field: "models.Field[Any, Any]") -> Callable[[Any], Any]:
    """From a value in the backup to what the database takes."""
    database = connections["default"]
    is_json = isinstance(field, models.JSONField)

    def read(value: Any) -> Any:
        if value is None:
            return None
        return field.get_db_prep_save(value if is_json else field.to_python(value), database)

    return read


def _replace_files(zipped: ZipFile) -> None:
    for entry in zipped.namelist():
        if entry.startswith(archive.FILES):
            name = entry.removeprefix(archive.FILES)
            default_storage.delete(name)
            with zipped.open(entry) as content:
                default_storage.save(name, File(content))
