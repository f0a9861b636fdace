"""Taking the database back to an earlier release's tables, and forward again with their rows."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.apps import apps
from django.apps.registry import Apps
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.core.management.commands import migrate
from django.db import connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from catalog.problems import HubError, shown


@contextmanager
def earlier_tables(schema: list[tuple[str, str]]) -> Iterator[Apps]:
    """New tables as these migrations leave them, and their models. Leaving runs the later ones.

    The tables are dropped rather than migrated backwards, which a migration need not allow. Use
    it in a transaction that was begun with the constraint checks disabled, as SQLite requires.
    """
    with _reported():
        dropped = _drop_tables()
        state = MigrationExecutor(connection, _settle_constraints).migrate(schema)
    yield state.apps
    ContentType.objects.clear_cache()
    with _reported():
        call_command(_Migrate(), verbosity=0, interactive=False, skip_checks=True)
    for name in sorted(dropped - set(connection.introspection.table_names(include_views=True))):
        raise HubError(
            f"{shown(name)} in the database is named like the hub's tables, but is not one of "
            "them, and would be lost. Nothing was changed. Rename it, and restore again."
        )


@contextmanager
def _reported() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise HubError(
            "The backup could not be migrated to this version. Nothing was changed: "
            f"{type(error).__name__}: {error}"
        ) from error


def _drop_tables() -> set[str]:
    """The models' tables, and what migrations made by hand under an app's name, such as search."""
    of_models = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    applied = MigrationRecorder(connection).migration_qs
    prefixes = tuple({f"{app}_" for app in applied.values_list("app", flat=True)})
    with connection.cursor() as cursor:
        found = {
            table.name: "VIEW" if table.type == "v" else "TABLE"
            for table in connection.introspection.get_table_list(cursor)
            if table.name in of_models or table.name.startswith(prefixes)
        }
        for kind in "VIEW", "TABLE":
            # Sorted, a full-text table goes before the tables that it keeps its data in.
            names = [connection.ops.quote_name(n) for n in sorted(found) if found[n] == kind]
            if connection.vendor == "postgresql" and names:
                # All at once and without CASCADE, which would take an operator's own views along.
                names = [", ".join(names)]
            for name in names:
                cursor.execute(f"DROP {kind} IF EXISTS {name}")
    applied.delete()
    return set(found)


def _settle_constraints(
    action: str, migration: Migration | None = None, fake: bool | None = False
) -> None:
    """PostgreSQL alters no table with checks pending, which a commit would otherwise have run."""
    if action == "apply_start" and migration and connection.vendor == "postgresql":
        connection.check_constraints()
        if not migration.atomic:
            with connection.cursor() as cursor:
                cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")


class _Migrate(migrate.Command):
    """The whole command, because its signals bring the content types, permissions and roles."""

    migration_progress_callback = staticmethod(_settle_constraints)
