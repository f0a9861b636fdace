from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from catalog.management.base import HubCommand
from catalog.problems import HubError
from hub.operations.pruning import prune

_MOST_DAYS = 36500


class Command(HubCommand):
    help = "Delete old logs and history. The scheduler does this every day."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--log-days",
            type=int,
            default=settings.HUB_KEEP_LOGS_DAYS,
            help="Keep jobs, their files and runs this long; 0 is for ever. Default: %(default)s.",
        )
        parser.add_argument(
            "--history-days",
            type=int,
            default=settings.HUB_KEEP_HISTORY_DAYS,
            help="Keep replaced revisions this long; 0 is for ever. Default: %(default)s.",
        )
        parser.add_argument("--dry-run", action="store_true", help="Only count what would go.")

    def handle(self, *args: Any, dry_run: bool, **options: Any) -> None:
        days = options["log_days"], options["history_days"]
        if not all(0 <= each <= _MOST_DAYS for each in days):
            raise HubError(f"Give a number of days from 0 to {_MOST_DAYS}.")
        counts = prune(*days, dry_run=dry_run)
        listed = ", ".join(f"{name} ({count:,})" for name, count in counts.items())
        self.stdout.write(f"{'Would delete' if dry_run else 'Deleted'} {listed or 'nothing'}.")
