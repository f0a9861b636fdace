from argparse import ArgumentParser
from typing import Any

from catalog.management.base import HubCommand
from catalog.problems import HubError
from connectors.core.models import Connection
from connectors.core.runs import run_now
from hub.demo import loading
from hub.demo.access import USERNAME, demo_access
from hub.demo.connections import SUFFIX, connected_sandboxes
from hub.serving import server

_HOST = "127.0.0.1"


class Command(HubCommand):
    help = "Run the hub with a sample catalogue and a sandbox of every platform."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="Default: 8000.")

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        if not loading.is_loaded() and Connection.objects.exclude(name__endswith=SUFFIX).exists():
            raise HubError(
                "This hub has connections of its own, which would be sent the sample articles. "
                "Run the demo in another folder, or with another HUB_DATA_DIR."
            )
        with server.listen(_HOST, port) as listener:
            self.say("Preparing the sample catalogue and the sandboxes.\n\n")
            loading.load_sample_catalogue()
            with connected_sandboxes() as sandboxes:
                for connection, sandbox in sandboxes.items():
                    title = f"{connection.app.verbose_name} sandbox"
                    self.say(f"  {title:<24} {sandbox.url}/  {_first_run(connection)}")
                server.serve(listener, lambda: self.announce(server.address(_HOST, listener)))

    def announce(self, address: str) -> None:
        access = demo_access()
        password = access.password or f"as you set it, or: masterdata changepassword {USERNAME}"
        self.say(
            f"\nMasterdata Hub is running at {address}/admin/ (Ctrl-C stops it).\n\n"
            f"  Username:  {USERNAME}\n"
            f"  Password:  {password}\n"
            f"  API token: {access.token}\n"
            f"  API docs:  {address}/api/v1/docs/\n\n"
            "Edit an article, and see the change arrive in the sandboxes.\n\n"
        )

    def say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()


def _first_run(connection: Connection) -> str:
    try:
        report = run_now(connection, actor=loading.ACTOR)
    except HubError as error:
        return str(error)
    counts = ("created", "updated", "unchanged", "blocked", "failed", "pending")
    return ", ".join(f"{report[name]} {name}" for name in counts if report.get(name))
