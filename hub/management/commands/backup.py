from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from catalog.management.base import HubCommand
from hub.operations.archive import contents
from hub.operations.backup import back_up


class Command(HubCommand):
    help = "Save the database, the stored files and the encryption key. The hub may be running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="The ZIP file to write.")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        self.stdout.write(f"Saved {contents(back_up(file))} in {file}.")
        self.stdout.write("It holds the key to the connections' secrets, so keep it private.")
