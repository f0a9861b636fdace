"""Writing a backup while the hub goes on running."""

import json
import shutil
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.core.files.storage import default_storage
from django.db import connection, models, transaction
from django.utils import timezone

from catalog.problems import HubError
from catalog.reading import batched
from connectors.core import secrets
from hub import __version__
from hub.datadir import replacing
from hub.operations import archive

_ROWS_A_LINE = 200


def back_up(target: Path) -> dict[str, Any]:
    """Returns the manifest. An earlier backup at `target` stays until this one is complete."""
    if target.exists() and not _is_backup(target):
        raise HubError(f"{target} exists and is not a backup. Choose another name.")
    if not target.parent.is_dir():
        raise HubError(f"There is no folder {target.parent}. Create it first.")
    with replacing(target) as draft, ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1) as zipped:
        return _write(zipped)


def _is_backup(path: Path) -> bool:
    with suppress(BadZipFile, IsADirectoryError), ZipFile(path) as zipped:
        return zipped.comment == archive.FORMAT.encode()
    return False


def _write(zipped: ZipFile) -> dict[str, Any]:
    manifest = {"version": __version__, "schema": archive.schema(), "made_at": timezone.now()}
    with _snapshot():
        rows = {each._meta.label: _write_table(zipped, each) for each in archive.saved_models()}
    # After the tables: a file is stored before the row that names it.
    files = sum(_write_file(zipped, name) for name in archive.stored_names())
    manifest |= {"rows": rows, "files": files}
    zipped.writestr(archive.KEYS, json.dumps(secrets.keys()))
    zipped.writestr(archive.MANIFEST, json.dumps(manifest, indent=2, default=str))
    zipped.comment = archive.FORMAT.encode()
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    """See the database as it is now, whatever is written meanwhile, and hold up no writer."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                yield
        else:
            # Django's own transaction would take the write lock.
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                connection.connection.rollback()


def _write_table(zipped: ZipFile, model: type[models.Model]) -> int:
    names = [field.attname for field in archive.saved_fields(model)]
    rows = model._base_manager.order_by().values_list(*names).iterator(_ROWS_A_LINE)
    count = 0
    with zipped.open(archive.table_entry(model), "w", force_zip64=True) as entry:
        entry.write(f"{json.dumps(names)}\n".encode())
        for batch in batched(rows, _ROWS_A_LINE):
            entry.write(f"{json.dumps(batch, default=_as_text)}\n".encode())
            count += len(batch)
    return count


def _as_text(value: object) -> str:
    """In the form that the field's `to_python` reads."""
    return b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _write_file(zipped: ZipFile, name: str) -> bool:
    try:
        source = default_storage.open(name)
    except FileNotFoundError:
        return False  # Pruned since it was listed.
    with source, zipped.open(archive.FILES + name, "w", force_zip64=True) as entry:
        shutil.copyfileobj(source, entry)
    return True
