"""Running the hub's commands as real processes."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from django.conf import settings
from django.db import connection

MANAGE = Path(__file__).parents[1] / "manage.py"
# Only a failing test waits this long.
PATIENCE = 120


def eventually(check, seconds=PATIENCE):
    """Wait for `check` to give something true, and return that."""
    deadline = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < deadline, f"still {result!r} after {seconds} s"
        time.sleep(0.05)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_listening(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=5):
        return True
    return False


def children_of(process):
    """Their command lines, by process id."""
    listing = subprocess.check_output(["ps", "-Aww", "-o", "pid=,ppid=,args="], text=True)
    rows = [line.split(None, 2) for line in listing.splitlines()]
    return {int(row[0]): row[2] for row in rows if int(row[1]) == process.pid}


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


def shared_with_the_test():
    """The environment in which a process uses the test's own database and files."""
    database = connection.settings_dict
    if connection.vendor == "sqlite":
        url = f"sqlite:///{database['NAME']}"
    else:
        login = f"{quote(database['USER'])}:{quote(database['PASSWORD'])}"
        url = f"postgres://{login}@{database['HOST']}:{database['PORT'] or 5432}/{database['NAME']}"
    return {"DATABASE_URL": url, "HUB_DATA_DIR": str(settings.HUB_DATA_DIR)}


class Hub:
    """Commands run in `folder`, with no settings but those given. Leaving it ends them all."""

    def __init__(self, folder, **environment):
        ours = ("HUB_", "CELERY_", "DATABASE_URL", "DJANGO_")
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.environment = inherited | environment
        self.folder = folder
        self._log = folder / "processes.log"
        self._started = []

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        for process in self._started:
            kill(process)
        print(self.log)

    @property
    def log(self):
        return self._log.read_text() if self._log.exists() else ""

    def run(self, *command, **options):
        return subprocess.run(
            [sys.executable, MANAGE, *map(str, command)],
            cwd=self.folder,
            env=self.environment,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
            **options,
        )

    def start(self, *command):
        return self.start_program(sys.executable, MANAGE, *command)

    def start_program(self, *command):
        with self._log.open("a") as log:
            process = subprocess.Popen(
                list(map(str, command)),
                cwd=self.folder,
                env=self.environment,
                stdout=log,
                stderr=log,
            )
        self._started.append(process)
        return process

    def serve(self, command="serve"):
        """Returns the process and its address, once it has announced that."""
        port = free_port()
        process, address = self.start(command, "--port", port), f"http://127.0.0.1:{port}"
        eventually(lambda: f"{address}/admin/" in self.log or process.poll() is not None)
        assert process.poll() is None, self.log
        return process, address

    def gunicorn(self):
        """Returns its address, once it listens."""
        port = free_port()
        options = ["--config", "python:hub.serving.gunicorn", "--bind", f"127.0.0.1:{port}"]
        self.environment["PYTHONPATH"] = str(MANAGE.parent)
        self.start_program(sys.executable, "-m", "gunicorn", *options)
        eventually(lambda: is_listening(port))
        return f"http://127.0.0.1:{port}"


def kill(process):
    """Kill a process and its children, as a power cut would."""
    if process.poll() is None:
        children = children_of(process)
        process.kill()
        for pid in children:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
    process.wait()
