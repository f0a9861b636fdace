"""The production set-up: gunicorn, two workers and a scheduler that share no folder."""

import secrets
from contextlib import ExitStack

import pytest
import requests
from django.db import connection, transaction
from kombu import Connection

from catalog.jobs.presence import present
from catalog.jobs.registry import QUEUES
from catalog.models import CatalogState, Job
from hub.models import Token
from tests.faults.work import ended, price_list, whole_articles
from tests.processes import Hub, eventually, is_listening

pytestmark = [
    pytest.mark.faults,
    pytest.mark.skipif(connection.vendor != "postgresql", reason="needs PostgreSQL"),
]


@pytest.fixture(params=[("redis", 6379), ("amqp", 5672)], ids=["redis", "rabbitmq"])
def broker(request):
    """Queues of the test's own, on a server that may have other users."""
    scheme, port = request.param
    if not is_listening(port):
        pytest.skip(f"needs a broker on port {port}")
    url, prefix = f"{scheme}://127.0.0.1:{port}", f"test-{secrets.token_hex(4)}-"
    yield {"CELERY_BROKER_URL": url, "HUB_QUEUE_PREFIX": prefix}
    with Connection(url) as server:
        for name in (prefix + queue for queue in QUEUES):
            queue = server.SimpleQueue(name).queue
            queue.delete()
            queue.exchange.delete()


@pytest.fixture
def machine(broker, hub, settings):
    """Gives another machine: the same database and broker, but a data folder of its own."""
    shared = {
        "DATABASE_URL": hub.environment["DATABASE_URL"],
        "HUB_SECRET_KEY": settings.SECRET_KEY,
        "HUB_STORAGE": "database",
        "HUB_URL": "https://hub.example.com",
        **broker,
    }
    with ExitStack() as machines:

        def machine(name):
            (folder := hub.folder / name).mkdir()
            return machines.enter_context(Hub(folder, **shared))

        yield machine


def post_price_list(address, token, prefix):
    headers = {
        "Authorization": f"Bearer {token}",
        "Content-Type": "text/csv",
        "Host": "hub.example.com",
        "Prefer": "respond-async",
        "X-Forwarded-Proto": "https",
    }
    url = f"{address}/api/v1/bulk/articles/?create_missing=true"
    return requests.post(url, price_list(1500, prefix), headers=headers, allow_redirects=False)


def test_two_workers_share_the_imports_and_the_result_is_synced(machine, rig):
    address = machine("web").gunicorn()
    machine("scheduler").start("scheduler")
    for name in ("first", "second"):
        machine(name).start("worker", "--threads", 1)
    eventually(lambda: len(present()) == 5)
    tokens = {prefix: Token.issue(name=prefix, scope="write")[1] for prefix in "ABCDEF"}

    # No import can end while the catalogue is locked, so the second needs the other worker.
    CatalogState.current()
    with transaction.atomic():
        CatalogState.lock()
        for prefix, token in tokens.items():
            assert post_price_list(address, token, prefix).status_code == 202
        running = Job.objects.filter(status=Job.Status.RUNNING).exclude(input="")
        eventually(lambda: running.count() == 2)
    imports = [ended(job) for job in Job.objects.exclude(input="")]
    assert [(job.status, job.attempts) for job in imports] == [("done", 1)] * 6
    assert len({job.worker for job in imports}) == 2
    assert whole_articles() == 9000

    rig.connect(schedule="automatic")
    eventually(lambda: len(rig.sandbox.records) == 9000)
