"""Timing whole commands, start-up included."""

import json
import os
import shlex
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import psycopg

ROOT = Path(__file__).resolve().parents[2]


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    @property
    def json(self):
        return json.loads(self.output)


def measure(*arguments, env=None):
    command = [sys.executable, *map(str, arguments)]
    started = time.perf_counter()
    process = subprocess.Popen(command, cwd=ROOT, env=env, stdout=subprocess.PIPE, text=True)
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    if status:
        raise SystemExit(f"{shlex.join(command)} failed:\n{output[:2000]}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"  {seconds:7.2f} s {megabytes:4.0f} MB  {' '.join(command[1:4])[:90]}", file=sys.stderr)
    return Measured(seconds, megabytes, output.strip())


class Hub:
    """An empty hub in a folder of its own."""

    def __init__(self, folder, database_url=""):
        self.env = {**os.environ, "HUB_DATA_DIR": str(folder), "DATABASE_URL": database_url}
        self.token = self("token", "bench", "--scope", "read").output

    def __call__(self, *arguments):
        return measure("manage.py", *arguments, env=self.env)

    def pages(self, what):
        return measure("-m", "tests.benchmarks.pages", what, self.token, env=self.env)

    @contextmanager
    def connected(self):
        """To a Consentio sandbox, in another process so that its memory is not counted."""
        command = [sys.executable, "manage.py", "sandbox", "consentio"]
        with subprocess.Popen(
            command, cwd=ROOT, env=self.env, stdout=subprocess.PIPE, text=True
        ) as sandbox:
            try:
                line = next(
                    line for line in sandbox.stdout if line.startswith("masterdata connect")
                )
                _, _, name, *settings = shlex.split(line)
                self("connect", name, *settings, "--set", "requests_per_minute=100000")
                yield name
            finally:
                sandbox.terminate()


@contextmanager
def scratch_database(server_url):
    name = f"hub_bench_{uuid.uuid4().hex[:8]}"
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{server_url.rpartition('/')[0]}/{name}"
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")
