import os
import signal
import socket

import pytest
import requests

from catalog import jobs
from catalog.jobs.presence import present
from catalog.models import Job
from tests.processes import PATIENCE, Hub, children_of, eventually, is_alive, shared_with_the_test

pytestmark = pytest.mark.slow


@pytest.fixture
def hub(transactional_db, tmp_path):
    with Hub(tmp_path, **shared_with_the_test()) as hub:
        yield hub


def all_roles_are_present():
    return {process.role for process in present()} == {"imports", "syncs", "scheduler"}


def test_serve_runs_jobs_restarts_a_dead_worker_and_stops_everything(hub):
    server, address = hub.serve()
    assert requests.get(f"{address}/healthz").json() == {"status": "ok"}
    assert requests.get(f"{address}/static/unfold/css/styles.css").status_code == 200
    assert "masterdata createsuperuser" in hub.log
    eventually(all_roles_are_present)
    assert len(hub.log.splitlines()) == 2

    [worker] = [pid for pid, line in children_of(server).items() if line.endswith("imports")]
    os.kill(worker, signal.SIGKILL)
    job = jobs.enqueue("rescore", "Recalculate")
    eventually(lambda: f"Job {job.pk} (Recalculate): Done in" in hub.log)
    assert Job.objects.get(pk=job.pk).status == "done"
    assert "`worker --queue imports` ended with status -9" in hub.log

    children = children_of(server)
    server.terminate()
    assert server.wait(PATIENCE) == 0
    assert [is_alive(pid) for pid in children] == [False, False, False]
    assert "Traceback" not in hub.log


def test_a_killed_server_leaves_no_orphan(hub):
    server, _ = hub.serve()
    eventually(all_roles_are_present)
    children = children_of(server)
    assert len(children) == 3
    server.kill()
    eventually(lambda: not any(map(is_alive, children)))


def test_a_port_in_use_gets_a_clear_message(hub):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = hub.run("serve", "--port", port)
    assert (done.returncode, done.stderr) == (
        1,
        f"CommandError: Port {port} is in use. Stop what is using it, or choose another with "
        "--port.\n",
    )
