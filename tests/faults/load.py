"""A bounded load run on this machine: `DATABASE_URL=postgres://… python -m tests.faults.load`.

It starts gunicorn, a worker and the scheduler on an empty database. Twenty clients then read and
write the same articles for a minute. It fails on any 5xx, or any acknowledged write that is gone.
"""

import os
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import requests

from tests.processes import PATIENCE, Hub

MOST_ROUNDS = 5000


def session(token):
    client = requests.Session()
    client.headers["Authorization"] = f"Bearer {token}"
    return client


def hammer(api, token, codes, clients, keep_going):
    """Returns how often each status came, and the acknowledged writes that are not there."""

    def client(number):
        statuses, acknowledged, chance = Counter(), [], random.Random(number)
        with session(token) as http:
            for turn in range(MOST_ROUNDS):
                if not keep_going():
                    break
                code, key = chance.choice(codes), f"{number}-{turn}"
                article = f"{api}/articles/{code}/"
                write = http.patch(article, json={"metadata": {key: "x"}}, timeout=PATIENCE)
                if write.ok:
                    acknowledged.append((code, key))
                reads = (article, f"{api}/articles/?page_size=20")
                replies = [write, *(http.get(url, timeout=PATIENCE) for url in reads)]
                statuses.update(reply.status_code for reply in replies)
        return statuses, acknowledged

    with ThreadPoolExecutor(clients) as pool:
        statuses, acknowledged = zip(*pool.map(client, range(clients)), strict=True)
    with session(token) as http:
        kept = {
            code: http.get(f"{api}/articles/{code}/").json().get("metadata", {}) for code in codes
        }
    lost = [(code, key) for writes in acknowledged for code, key in writes if key not in kept[code]]
    return sum(statuses, Counter()), lost


def main(seconds=60):
    database = os.environ.get("DATABASE_URL") or sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder, Hub(Path(folder), DATABASE_URL=database) as hub:
        if "of 0 articles" not in (check := hub.run("verify")).stdout:
            sys.exit(check.stderr or "The load run needs an empty database.")
        hub.environment["HUB_API_REQUESTS_PER_MINUTE"] = "1000000"
        token = hub.run("token", "load", "--scope", "write").stdout.strip()
        api = f"{hub.gunicorn()}/api/v1"
        hub.start("worker")
        hub.start("scheduler")
        codes = [f"LOAD-{number}" for number in range(200)]
        articles = [{"code": code, "name": code} for code in codes]
        session(token).post(f"{api}/bulk/articles/", json=articles).raise_for_status()
        end = time.monotonic() + seconds
        statuses, lost = hammer(api, token, codes, 20, lambda: time.monotonic() < end)
        sound = hub.run("verify").returncode == 0
    print(f"{statuses.total():,} requests in {seconds} s, a third of them writes: {dict(statuses)}")
    print(f"{len(lost)} acknowledged writes lost; verify {'passes' if sound else 'fails'}.")
    return int(bool(lost) or set(statuses) != {200} or not sound)


if __name__ == "__main__":
    sys.exit(main())
