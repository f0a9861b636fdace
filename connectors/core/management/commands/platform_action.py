from argparse import ArgumentParser
from typing import Any

from catalog.management.base import HubCommand
from catalog.management.terminal import finding_line, progress_bar
from catalog.problems import HubError
from connectors.core.configuring import connection_named
from connectors.core.models import Run
from connectors.core.runs import Order, run_now


class Command(HubCommand):
    help = "Do something on a platform that a sync never does, such as deleting products there."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", help="The connection.")
        parser.add_argument("action", help="Such as delete.")
        parser.add_argument("arguments", nargs="+")
        parser.add_argument("--yes", action="store_true", help="Confirm it.")

    def handle(self, *args: Any, **options: Any) -> None:
        connection = connection_named(options["name"])
        action = connection.app.connector.actions.get(options["action"])
        if action and not options["yes"]:
            raise HubError(f"{action.warning}\nNothing was done. To go ahead, add --yes.")
        order = Order(
            Run.Kind.ACTION,
            action=options["action"],
            arguments=options["arguments"],
            wait_seconds=600,
        )
        with progress_bar(options["action"]) as listener:
            report = run_now(connection, order, actor=self.actor, listener=listener)
        self.stdout.write(finding_line(report))
