"""The `masterdata` console script, which is also `manage.py`."""

import gc
import io
import os
import sys

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import OperationalError

# Django's own commands that expect a database. The hub's commands see to it themselves.
_NEED_DATABASE = {
    "changepassword",
    "clearsessions",
    "createsuperuser",
    "dbshell",
    "dumpdata",
    "loaddata",
    "runserver",
    "shell",
}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "hub.settings")
    # A batch of documents is many small containers and no cycles. At Python's own threshold,
    # looking through them for garbage takes a fifth of an import's time.
    gc.set_threshold(100_000)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A letter that the terminal lacks must not cost the report of work that is done.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        # Left to Django, wrong settings would surface as an unknown command.
        django.setup()
        if _NEED_DATABASE.intersection(sys.argv[1:2]):
            from catalog.management.database import ensure_database

            ensure_database()
        execute_from_command_line(sys.argv)
    except ImproperlyConfigured as error:
        sys.exit(f"The hub's settings are wrong: {error}")
    except OperationalError as error:
        sys.exit(f"The database cannot be used: {error}")
