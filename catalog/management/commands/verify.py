import sys
from dataclasses import asdict
from typing import Any

from catalog.management.base import SOME_FAILED, HubCommand
from catalog.management.terminal import finding_line
from catalog.models import Article
from catalog.writing.verify import verify


class Command(HubCommand):
    help = "Check that the tables and the documents agree."

    def handle(self, *args: Any, **options: Any) -> None:
        found = 0
        for finding in verify():
            found += 1
            self.stdout.write(finding_line(asdict(finding)))
        if found:
            self.stdout.write(f"{found:,} disagreements.")
            sys.exit(SOME_FAILED)
        self.stdout.write(
            f"The tables and documents of {Article.objects.count():,} articles agree."
        )
