import socket

import pytest
from kombu import Connection

from catalog import jobs
from catalog.models import Job
from tests.processes import free_port


def test_a_damaged_message_does_not_stop_the_queue(tmp_path):
    options = {"data_folder_in": str(tmp_path), "data_folder_out": str(tmp_path)}
    (tmp_path / "0_empty.imports.msg").touch()
    with Connection(transport="hub.broker:Transport", transport_options=options) as broker:
        queue = broker.SimpleQueue("imports", no_ack=True)
        for number in (1, 2):
            broker.Producer().publish(number, routing_key="imports")
        assert [queue.get_nowait().payload for _ in range(2)] == [1, 2]
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("scheme", ["redis", "amqp"])
def test_a_job_is_stored_while_the_broker_is_down(transactional_db, monkeypatch, scheme):
    monkeypatch.setenv("CELERY_BROKER_URL", f"{scheme}://127.0.0.1:{free_port()}")
    jobs.enqueue("rescore", "Recalculate")
    assert list(Job.objects.values_list("status", "woken_at")) == [("queued", None)]


def test_a_broker_that_never_answers_does_not_hang_the_caller(transactional_db, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("CELERY_BROKER_URL", f"redis://127.0.0.1:{silent.getsockname()[1]}")
        jobs.enqueue("rescore", "Recalculate")
    assert list(Job.objects.values_list("status", "woken_at")) == [("queued", None)]
