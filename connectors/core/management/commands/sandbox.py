import shlex
import signal
import threading
from argparse import ArgumentParser
from typing import Any

from catalog.management.base import HubCommand
from catalog.problems import HubError
from connectors.core.registry import platform_named, platforms


class Command(HubCommand):
    help = "Serve a stand-in for one platform on this machine, until Ctrl-C."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("platform", help=f"One of: {', '.join(platforms())}.")
        parser.add_argument("--port", type=int, default=0, help="By default, any free port.")
        parser.add_argument(
            "--no-echo",
            action="store_true",
            help="Answer as a real platform may: in its own number format and order, with names "
            "for ids and defaults for what was left out.",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        platform, port = platform_named(options["platform"]), options["port"]
        try:
            sandbox = platform.sandbox(port)
        except (OSError, OverflowError) as error:
            raise HubError(f"Port {port} cannot be used ({error}). Choose another.") from None
        sandbox.echo = not options["no_echo"]
        stop = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stop.set())
        command = [
            "masterdata",
            "connect",
            f"{platform.label}-sandbox",
            "--platform",
            platform.label,
        ]
        for key, value in sandbox.connection_settings().items():
            command += ["--set", f"{key}={value}"]
        sandbox.stock()
        with sandbox:
            self.stdout.write(
                f"The {platform.verbose_name} sandbox shows what it holds at {sandbox.url}/"
            )
            self.stdout.write(f"Connect to it with:\n\n{shlex.join(command)}\n")
            self.stdout.flush()
            while not stop.wait(0.2):
                pass
