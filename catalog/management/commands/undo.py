from argparse import ArgumentParser
from typing import Any

from catalog.management.base import HubCommand
from catalog.management.terminal import progress_bar
from catalog.models import Changeset
from catalog.problems import HubError
from catalog.writing.undo import undo


class Command(HubCommand):
    help = "Revert a changeset, as a new changeset."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("changeset", type=int, help="Its number, as the report gave it.")
        parser.add_argument(
            "--force", action="store_true", help="Also overwrite fields that were edited since."
        )
        self.add_report_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        changeset = Changeset.objects.filter(pk=options["changeset"]).first()
        if changeset is None:
            raise HubError(f"There is no changeset {options['changeset']}.")
        with progress_bar("Undoing") as show:
            report = undo(
                changeset,
                self.actor,
                dry_run=options["dry_run"],
                force=options["force"],
                progress=lambda done, total: show("", done, total),
            )
        self.report(report.as_json(), as_json=options["json"])
