from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User

from catalog.management.base import HubCommand
from hub.serving import server


class Command(HubCommand):
    help = "Run the whole hub: the web server, the workers and the scheduler."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="Default: 127.0.0.1.")
        parser.add_argument("--port", type=int, default=8000, help="Default: 8000.")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        with server.listen(host, port) as listener:
            server.serve(listener, lambda: self.announce(host, server.address(host, listener)))

    def announce(self, host: str, address: str) -> None:
        self.stdout.write(f"Masterdata Hub is running at {address}/admin/ (Ctrl-C stops it).")
        if host in server.EVERYWHERE:
            self.stdout.write("To reach it under another name, add that to HUB_ALLOWED_HOSTS.")
        if not User.objects.filter(is_staff=True, is_active=True).exists():
            self.stdout.write(
                "There is no login yet. In another terminal, in this folder, run: "
                "masterdata createsuperuser"
            )
        self.stdout.flush()
