"""The broker, the database, the disk or a platform fails while the hub runs."""

import os
import resource
import shutil
import signal
from datetime import timedelta

import pytest
import requests
from django.db import connection
from django.db.models import F

from catalog.jobs import waking
from catalog.jobs.faults import DISK_FULL
from catalog.jobs.presence import present
from catalog.models import Article, Job
from connectors.core.configuring import configure
from connectors.core.models import Connection
from tests.builders import put, stored
from tests.connectors.rigs import rig_for
from tests.faults.work import ROWS, ended, price_list, queue_import, whole_articles
from tests.processes import PATIENCE, eventually, free_port, is_listening, kill

pytestmark = pytest.mark.faults

on_postgresql = pytest.mark.skipif(connection.vendor != "postgresql", reason="needs PostgreSQL")
on_sqlite = pytest.mark.skipif(
    connection.vendor != "sqlite" or not hasattr(resource, "prlimit"), reason="needs SQLite, Linux"
)


@pytest.fixture
def start_redis(hub, monkeypatch):
    """A server of the test's own, because the test kills it."""
    if not shutil.which("redis-server"):
        pytest.skip("needs redis-server")
    port = free_port()
    hub.environment["CELERY_BROKER_URL"] = f"redis://127.0.0.1:{port}"
    monkeypatch.setenv("CELERY_BROKER_URL", hub.environment["CELERY_BROKER_URL"])

    def start():
        server = hub.start_program(
            "redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""
        )
        eventually(lambda: is_listening(port))
        return server

    return start


def api(address, token, method, route, **options):
    headers = {"Authorization": f"Bearer {token}", **options.pop("headers", {})}
    url = f"{address}/api/v1/{route}"
    return requests.request(method, url, headers=headers, timeout=PATIENCE, **options)


def test_an_edit_made_while_the_broker_is_down_is_sent_once_it_is_back(
    hub, rig, token, start_redis
):
    redis = start_redis()
    put(rig.article("A", "Apple"))
    rig.connect(schedule="automatic")
    _, address = hub.serve()
    eventually(lambda: rig.offered() == {"A": "Apple"})
    kill(redis)
    assert api(address, token, "PATCH", "articles/A/", json={"name": "Pear"}).status_code == 200
    later = {"json": [rig.article("B", "Plum")], "headers": {"Prefer": "respond-async"}}
    assert api(address, token, "POST", "bulk/articles/", **later).status_code == 202
    start_redis()
    eventually(lambda: rig.offered() == {"A": "Pear", "B": "Plum"})


def test_a_job_runs_although_the_broker_has_lost_its_queue(hub, start_redis):
    redis = start_redis()
    worker = hub.start("worker")
    hub.start("scheduler")
    ended(queue_import(1))
    os.kill(worker.pid, signal.SIGSTOP)
    # A stopped worker's last request for a message would still be answered.
    kill(redis)
    redis = start_redis()
    waking.wake([job := queue_import(5, "B")])
    eventually(lambda: Job.objects.get(pk=job.pk).woken_at)
    kill(redis)
    start_redis()
    os.kill(worker.pid, signal.SIGCONT)
    minute = timedelta(minutes=1)
    Job.objects.update(due_at=F("due_at") - minute, woken_at=F("woken_at") - minute)
    assert ended(job).status == "done"


def test_a_task_that_is_delivered_many_times_runs_once(hub, start_redis):
    start_redis()
    job = queue_import(3000)
    for _ in range(6):
        waking.wake([job])
    hub.start("worker")
    hub.start("worker")
    assert (ended(job).attempts, whole_articles()) == (1, 3000)


@on_postgresql
def test_work_goes_on_after_the_database_drops_every_connection(hub, token):
    _, address = hub.serve()
    eventually(lambda: len(present()) == 3)
    for _ in range(16):
        assert api(address, token, "GET", "articles/").status_code == 200
    job = queue_import()
    eventually(Article.objects.exists)
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity "
            "WHERE datname = current_database() AND pid <> pg_backend_pid() "
            "AND backend_type = 'client backend'"
        )
    assert api(address, token, "GET", "articles/A0/").status_code == 200
    job = ended(job)
    assert (job.status, job.attempts, whole_articles()) == ("done", 2, ROWS)


def test_a_platform_that_hangs_holds_up_only_its_own_connection(hub, rig, stall):
    put(rig.article("A", "Apple"))
    rig.connect(schedule="automatic")
    is_hanging = stall(rig.sandbox, rig.writes)
    hub.serve()
    assert is_hanging.wait(PATIENCE)
    other = rig_for("consentio")
    with other.sandbox:
        second = Connection(name="other", platform="consentio", schedule="automatic")
        configure(second, other.sandbox.connection_settings())
        eventually(lambda: other.offered() == {"A": "Apple"})
    assert ended(queue_import(5)).status == "done"
    assert [run.job.status for run in rig.connection.runs.all()] == ["running"]
    assert len([each for each in rig.sandbox.requests if b"Apple" in each.body]) == 1


@on_sqlite
def test_an_import_onto_a_full_disk_says_so_and_leaves_a_sound_database(hub):
    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3_000_000, 3_000_000))

    (hub.folder / "list.csv").write_bytes(price_list())
    done = hub.run("import_catalog", "list.csv", preexec_fn=fill_the_disk)
    assert (done.returncode, done.stderr) == (1, f"CommandError: {DISK_FULL}\n")
    assert whole_articles() < ROWS
    assert connection.cursor().execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    assert hub.run("import_catalog", "list.csv").returncode == 0
    assert whole_articles() == ROWS


@on_sqlite
def test_a_write_onto_a_full_disk_is_refused_and_works_once_there_is_room(hub, token):
    def write(name):
        return api(address, token, "PUT", "articles/A/", json={"name": name})

    server, address = hub.serve()
    assert write("Apple").status_code == 201
    limits = resource.prlimit(server.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (1, limits[1]))
    refused = write("Pear")
    assert (refused.status_code, DISK_FULL in refused.text) == (503, True)
    assert stored("A")["name"] == {"en": "Apple"}
    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, limits)
    assert write("Pear").status_code == 200
