"""A process dies, or is stopped, in the middle of its work."""

import pytest

from catalog import jobs
from catalog.models import Article, Changeset, Revision
from catalog.writing.verify import verify
from connectors.core.runs import Order, queue_run
from connectors.webhooks.models import Delivery, Webhook
from tests.builders import put
from tests.connectors.webhooks.conftest import Receiver
from tests.faults.work import ROWS, ended, price_list, queue_import, whole_articles
from tests.processes import PATIENCE, eventually, kill

pytestmark = pytest.mark.faults


@pytest.fixture
def worker(hub):
    hub.start("scheduler")
    return hub.start("worker")


def test_a_killed_import_resumes_in_its_own_changeset(hub, worker):
    job = queue_import()
    eventually(Article.objects.exists)
    kill(worker)
    assert 0 < whole_articles() < ROWS
    hub.start("worker")
    job = ended(job)
    assert (job.status, job.attempts, job.result["created"]) == ("done", 2, ROWS)
    assert (whole_articles(), Changeset.objects.count()) == (ROWS, 1)


def test_a_killed_import_command_leaves_whole_articles_and_can_run_again(hub):
    (hub.folder / "list.csv").write_bytes(price_list())
    command = hub.start("import_catalog", "list.csv")
    eventually(Article.objects.exists)
    kill(command)
    assert 0 < whole_articles() < ROWS
    assert hub.run("import_catalog", "list.csv").returncode == 0
    assert whole_articles() == ROWS


def test_a_worker_that_is_told_to_stop_hands_its_import_back(worker):
    job = queue_import()
    eventually(Article.objects.exists)
    worker.terminate()
    assert worker.wait(PATIENCE) == 0
    job.refresh_from_db()
    assert (job.status, job.attempts) == ("queued", 0)


def test_a_running_import_can_be_cancelled(worker):
    # A job looks for a cancellation twice a second, so this one must last several seconds.
    rows = 5 * ROWS
    job = queue_import(rows)
    eventually(Article.objects.exists)
    jobs.cancel(job)
    assert ended(job).status == "cancelled"
    assert 0 < whole_articles() < rows


def test_a_sync_killed_before_the_reply_ends_with_each_article_there_once(hub, worker, rig, stall):
    names = {f"A{n}": f"Apple {n}" for n in range(1200)}
    put(*(rig.article(code, name) for code, name in names.items()))
    second_batch_is_written = stall(rig.sandbox, rig.writes, nth=2)
    run = queue_run(rig.connection)
    assert second_batch_is_written.wait(PATIENCE)
    kill(worker)
    assert rig.connection.links.filter(state="synced").count() == 500
    hub.start("worker")
    assert ended(run.job).status == "done"
    assert rig.offered() == names
    assert rig.connection.links.filter(state="synced").count() == 1200
    sent = [each.json()["references"] for each in rig.sandbox.requests if b"Apple" in each.body]
    assert list(map(len, sent)) == [500, 500, 500, 200]


def test_a_killed_pull_resumes_to_the_same_result(hub, worker, rig):
    for n in range(ROWS):
        rig.seed(f"A{n}", f"Apple {n}")
    run = queue_run(rig.connection, Order("pull"))
    eventually(Article.objects.exists)
    kill(worker)
    assert 0 < Article.objects.count() < ROWS
    hub.start("worker")
    assert ended(run.job).status == "done"
    counts = [each.count() for each in (Article.objects, Revision.objects, rig.connection.links)]
    assert (counts, Changeset.objects.count(), list(verify())) == ([ROWS] * 3, 1, [])


def test_a_delivery_killed_before_the_reply_is_sent_again_under_the_same_id(hub):
    hub.environment["HUB_WEBHOOKS_ALLOW_PRIVATE"] = "true"
    hub.start("scheduler")
    worker = hub.start("worker")

    class KillFirst(list):
        def append(self, request):
            if not self:
                kill(worker)
            super().append(request)

    with Receiver() as receiver:
        receiver.requests = KillFirst()
        Webhook(name="erp", url=receiver.url).start()
        put({"code": "A", "name": "Apple"})
        eventually(lambda: receiver.requests)
        hub.start("worker")
        eventually(Delivery.objects.exclude(delivered_at=None).exists)
    first, second = ((headers["webhook-id"], body) for headers, body in receiver.requests)
    assert (first, Delivery.objects.count()) == (second, 1)
