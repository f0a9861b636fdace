import sys
from argparse import ArgumentParser
from typing import Any

from catalog.jobs.registry import QUEUES, Queue
from catalog.management.base import HubCommand
from catalog.problems import HubError
from hub.serving import background, children


class Command(HubCommand):
    help = "Run a Celery worker. Any number may run, on any number of machines."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--queue", choices=QUEUES, help="Work only this queue. Default: both.")
        parser.add_argument("--threads", type=int, help="How many jobs it runs at once.")

    def handle(self, *args: Any, queue: Queue | None, threads: int | None, **options: Any) -> None:
        if threads is not None and threads < 1:
            raise HubError("--threads must be 1 or more.")
        children.end_with_parent()
        sys.exit(background.work([queue] if queue else QUEUES, threads))
