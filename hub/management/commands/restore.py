from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from catalog.management.base import HubCommand
from hub.operations.archive import contents
from hub.operations.restore import restore


class Command(HubCommand):
    help = "Fill this hub from a backup, made on SQLite or PostgreSQL. Stop the hub first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="A file that `backup` wrote.")
        parser.add_argument("--overwrite", action="store_true", help="Replace the hub's data.")

    def handle(self, *args: Any, file: Path, overwrite: bool, **options: Any) -> None:
        manifest = restore(file, overwrite=overwrite)
        self.stdout.write(f"Restored {contents(manifest)}, as of {manifest['made_at'][:16]} UTC.")
