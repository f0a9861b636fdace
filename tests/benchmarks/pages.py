"""Requests to the hub through its whole Django stack, in a process of their own.

python -m tests.benchmarks.pages read|time TOKEN
"""

import json
import os
import statistics
import sys
import time
from urllib.parse import urlencode

import django
import orjson
from django.test import Client

from tests.benchmarks.catalogue import code

COUNTING = "A worker's count for the dashboard"


def fetch(client, url):
    response = client.get(url)
    assert response.status_code == 200, (url, response.status_code)
    return response.content


def read_every_page(client, url):
    """Returns the number of articles, and the seconds that a running server took to answer."""
    fetch(client, url)
    count = seconds = 0
    while url:
        started = time.perf_counter()
        content = fetch(client, url)
        seconds += time.perf_counter() - started
        page = orjson.loads(content)
        count, url = count + len(page["results"]), page["next"]
    return {"articles": count, "seconds": seconds}


def median_seconds(work, *arguments):
    """Of seven calls, after one to warm up."""
    times = []
    for _ in range(8):
        started = time.perf_counter()
        work(*arguments)
        times.append(time.perf_counter() - started)
    return statistics.median(times[1:])


def time_pages(client):
    from django.contrib.auth.models import User

    from catalog import jobs
    from catalog.models import Article
    from catalog.querying.search_index import update_index
    from hub import totals

    update_index()  # A running hub's scheduler does this soon after an import.
    counting = median_seconds(jobs.run_here, totals.KIND, "Count the catalogue")
    client.force_login(
        User.objects.get_or_create(username="bench", is_staff=True, is_superuser=True)[0]
    )
    deep = "/api/v1/articles/?page_size=1000&fields=code"
    for _ in range(Article.objects.count() * 9 // 10_000):
        deep = orjson.loads(fetch(client, deep))["next"]
    articles = "/admin/catalog/article/"
    chosen = json.dumps({"category": "olive-range-3", "attributes.origin": "ES"})
    pages = {
        "Article list": articles,
        "Search for one article": f"{articles}?q={code(777)}",
        "Search for two common words": f"{articles}?q=golden+pear",
        "Search for one common word": f"{articles}?q=pear",
        "Filter by category and attribute": f"{articles}?{urlencode({'filter': chosen})}",
        "Dashboard": "/admin/",
        "API page, nine tenths in": deep.replace("fields=code", "").replace("=1000", "=100"),
    }
    seconds = {name: median_seconds(fetch, client, url) for name, url in pages.items()}
    return {**seconds, COUNTING: counting}


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "hub.settings"
    django.setup()
    hub = Client(SERVER_NAME="localhost", headers={"Authorization": f"Bearer {sys.argv[2]}"})
    reading = sys.argv[1] == "read"
    print(
        json.dumps(
            read_every_page(hub, "/api/v1/articles/?page_size=1000") if reading else time_pages(hub)
        )
    )
