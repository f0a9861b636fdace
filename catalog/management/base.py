"""What all the hub's commands share: the database, errors, progress and the exit status."""

import getpass
import json
import sqlite3
import sys
from argparse import ArgumentParser
from collections.abc import Mapping
from typing import Any, NoReturn

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import InterfaceError, OperationalError

from catalog.jobs.faults import DISK_FULL, is_disk_full
from catalog.management.database import ensure_database
from catalog.management.terminal import summary
from catalog.problems import HubError

SOME_FAILED = 3


class HubCommand(BaseCommand):
    """Exits with 0 when all is done, 3 when some articles were not, and 1 if it could not run."""

    requires_system_checks: list[str] = []
    needs_database = True

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        if parser.called_from_command_line:

            def error(message: str) -> NoReturn:
                parser.exit(1, f"{parser.prog}: {message}\nSee {parser.prog} --help.\n")

            parser.error = error  # type: ignore[method-assign]
        return parser

    def execute(self, *args: Any, **options: Any) -> Any:
        # A path may be any bytes. All else is stored or looked up as text.
        if _is_garbled([value for name, value in options.items() if name != "file"]):
            raise CommandError(
                f"An argument is not {sys.getfilesystemencoding().upper()} text. "
                "Set LANG to the encoding of the terminal or script."
            )
        try:
            if self.needs_database:
                ensure_database()
            return super().execute(*args, **options)
        except HubError as error:
            raise CommandError(str(error)) from error
        except (OperationalError, InterfaceError, sqlite3.OperationalError, OSError) as error:
            raise CommandError(_message(error)) from error
        except KeyboardInterrupt:
            raise CommandError("Stopped. Every article is whole; run it again to go on.") from None

    @staticmethod
    def add_report_arguments(parser: ArgumentParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="Only show what would happen.")
        parser.add_argument("--json", action="store_true", help="Print the report as JSON.")

    @property
    def actor(self) -> str:
        try:
            return f"{getpass.getuser()} (command line)"
        except (KeyError, OSError):
            return "command line"

    def report(
        self, report: Mapping[str, Any], *, as_json: bool, notes: list[str] | None = None
    ) -> None:
        """Print a write's or a run's report, and leave with the status that it calls for."""
        if as_json:
            self.stdout.write(json.dumps(report))
        else:
            self.stdout.write("\n".join([*(notes or ()), *summary(report)]))
        if report.get("failed") or report.get("blocked"):
            sys.exit(SOME_FAILED)


def _is_garbled(value: object) -> bool:
    """Python hands over the bytes that it could not decode as lone surrogates."""
    if isinstance(value, list | tuple):
        return any(map(_is_garbled, value))
    return isinstance(value, str) and any("\udc80" <= letter <= "\udcff" for letter in value)


def _message(error: Exception) -> str:
    if is_disk_full(error):
        return DISK_FULL
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}."
    return f"The database cannot be used: {error}".strip()
