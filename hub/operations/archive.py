"""The layout of a backup: a ZIP file of a manifest, keys, tables and stored files."""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.apps.registry import Apps
from django.core.files.storage import default_storage
from django.db import connection, models
from django.db.migrations.loader import MigrationLoader

FORMAT = "masterdata-hub backup 1"
MANIFEST = "manifest.json"
KEYS = "keys.json"
FILES = "files/"

# Stored files travel as files, whichever storage holds them. The others describe the moment.
_LEFT_OUT = ("storage", "sessions", "axes", "catalog.Process")


def saved_models(registry: Apps = apps) -> list[type[models.Model]]:
    return [
        model
        for model in registry.get_models(include_auto_created=True)
        if model._meta.managed
        and not model._meta.proxy
        and {model._meta.app_label, model._meta.label}.isdisjoint(_LEFT_OUT)
    ]


def saved_fields(model: type[models.Model]) -> list["models.Field[Any, Any]"]:
    return [field for field in model._meta.concrete_fields if not field.generated]


def table_entry(model: type[models.Model]) -> str:
    """Its first line names the columns, and each further line is a JSON array of rows."""
    return f"tables/{model._meta.label_lower}.jsonl"


def schema() -> list[str]:
    """The last migration of each app whose tables are saved."""
    saved = {model._meta.app_label for model in saved_models()}
    leaves = MigrationLoader(connection).graph.leaf_nodes()
    return sorted(f"{app}.{name}" for app, name in leaves if app in saved)


def stored_names(folder: str = "") -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    yield from (folder + name for name in files)
    for name in folders:
        yield from stored_names(f"{folder}{name}/")


def contents(manifest: dict[str, Any]) -> str:
    articles, revisions = (manifest["rows"][f"catalog.{name}"] for name in ("Article", "Revision"))
    return f"{articles:,} articles, {revisions:,} revisions and {manifest['files']:,} files"
