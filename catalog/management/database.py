"""A command that finds no database, or an older one, brings it up to date."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder


def ensure_database() -> None:
    if _is_migrated():
        return
    with _turn():
        if not _is_migrated():
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


@contextmanager
def _turn() -> Iterator[None]:
    """Commands that start together take turns, on one machine or on several."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(hashtext('masterdata migrate'))")
        # The lock ends with the session.
        with closing(connection):
            yield
    else:
        with closing(sqlite3.connect(settings.HUB_DATA_DIR / "migrate.lock", timeout=600)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield


def _is_migrated() -> bool:
    """By file name, because loading every migration would slow down every command."""
    applied = MigrationRecorder(connection).applied_migrations()
    return all(
        (app.label, file.stem) in applied
        for app in apps.get_app_configs()
        for file in Path(app.path, "migrations").glob("[0-9]*.py")
    )
