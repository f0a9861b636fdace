import errno
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from catalog import jobs
from catalog.jobs import leases, registry
from catalog.models import Job
from catalog.problems import HubError

pytestmark = pytest.mark.django_db


@pytest.fixture
def queue(monkeypatch):
    """Queues a job that does the given work."""

    def queue(work=lambda running: {}, **fields):
        monkeypatch.setitem(registry._kinds, "test", registry.Kind(work, "imports"))
        return jobs.enqueue("test", "A test", **fields)

    return queue


def after_running(job):
    jobs.run(job.pk)
    return now_is(job)


def after_a_sweep(job):
    jobs.sweep()
    return now_is(job)


def now_is(job):
    return Job.objects.get(pk=job.pk)


def change(job, **fields):
    Job.objects.filter(pk=job.pk).update(**fields)


def ago(**time):
    return timezone.now() - timedelta(**time)


def raising(error):
    def work(running):
        raise error

    return work


def test_a_job_that_is_delivered_twice_runs_once(queue):
    runs = []
    job = queue(lambda running: runs.append(1) or {"rows": 3})
    jobs.run(job.pk)
    job = after_running(job)
    assert (job.status, job.result, runs) == ("done", {"rows": 3}, [1])


def test_a_job_does_not_run_before_it_is_due(queue):
    assert after_running(queue(due_at=ago(hours=-1))).status == "queued"


def test_jobs_that_share_a_lock_take_turns(queue):
    first, second = queue(lock="shop"), queue(lock="shop")
    leases.claim(first.pk)
    assert after_running(second).status == "queued"
    assert after_a_sweep(second).woken_at is None
    with pytest.raises(jobs.Busy):
        jobs.run_here("test", "Another", lock="shop")
    change(first, status="done")
    assert after_a_sweep(second).woken_at is not None
    assert after_running(second).status == "done"


def test_a_job_that_will_be_tried_again_keeps_its_place_at_its_lock(queue):
    first, second, unrelated = queue(lock="shop", due_at=ago(hours=-1)), queue(lock="shop"), queue()
    assert after_running(second).status == "queued"
    assert after_a_sweep(second).woken_at is None
    assert after_running(unrelated).status == "done"
    change(first, due_at=ago(seconds=1))
    assert [after_running(job).status for job in (first, second)] == ["done", "done"]


def test_a_command_does_not_wait_for_jobs_that_no_worker_has_taken(queue):
    queue(lock="shop")
    assert jobs.run_here("test", "Another", lock="shop").status == "done"


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (HubError("The file is empty."), "The file is empty."),
        (ValueError("key=hunter2"), "An unexpected ValueError stopped the job. See the log."),
        (
            OSError(errno.ENOSPC, "No space left on device"),
            "The disk is full. What was saved before is safe. Free some space and try again.",
        ),
    ],
)
def test_a_failed_job_says_why(queue, error, message):
    job = after_running(queue(raising(error)))
    assert (job.status, job.error) == ("failed", message)


@pytest.mark.django_db(transaction=True)
def test_a_result_that_cannot_be_stored_fails_the_job(queue):
    assert after_running(queue(lambda running: {"set": {1}})).status == "failed"


def test_a_job_of_an_unknown_kind_fails_instead_of_waiting_for_ever():
    job = after_running(jobs.enqueue("gone", "From another version"))
    assert job.error == "This version of the hub has no job of the kind gone."


def test_a_job_that_loses_the_database_is_tried_five_times(queue):
    job, statuses = queue(raising(OperationalError("gone"))), []
    for _ in range(5):
        change(job, due_at=ago(seconds=1))
        statuses.append(after_running(job).status)
    assert statuses == ["queued", "queued", "queued", "queued", "failed"]


def test_a_queued_job_is_cancelled_at_once(queue):
    job = queue()
    jobs.cancel(job)
    assert after_running(job).status == "cancelled"


@pytest.mark.parametrize(
    "step", [lambda running: running.progress(1), raising(jobs.Later(timedelta(hours=1)))]
)
def test_a_running_job_is_cancelled_at_its_next_step(queue, step):
    def work(running):
        jobs.cancel(running.job)
        step(running)
        return {}

    assert after_running(queue(work)).status == "cancelled"


def test_a_stopping_worker_hands_its_job_back(queue):
    def work(running):
        jobs.stopping.set()
        running.progress(1)

    try:
        job = after_running(queue(work))
    finally:
        jobs.stopping.clear()
    assert (job.status, job.attempts) == ("queued", 0)


@pytest.mark.parametrize(
    ("fields", "status"),
    [
        ({"lease_until": ago(hours=-24)}, "running"),
        ({}, "queued"),
        ({"attempts": 5}, "failed"),
        ({"foreground": True}, "failed"),
        ({"cancel_requested": True}, "cancelled"),
    ],
)
def test_the_sweep_frees_a_job_whose_lease_has_run_out(queue, fields, status):
    job = leases.claim(queue().pk)
    change(job, **{"worker": "elsewhere:1", "lease_until": ago(seconds=1), **fields})
    assert after_a_sweep(job).status == status


def test_an_attempt_that_was_taken_over_stops_and_leaves_the_job_alone(queue):
    def work(running):
        change(running.job, lease_until=ago(seconds=1))
        leases.release_abandoned()
        leases.claim(running.job.pk)
        running.progress(7)
        return {}

    job = after_running(queue(work))
    assert (job.status, job.attempts, job.done) == ("running", 2, 0)


@pytest.mark.parametrize(
    ("due", "woken", "again"),
    [(20, 20, False), (40, 40, True), (400, 100, False), (400, 250, True), (9000, 700, True)],
)
def test_a_lost_wake_up_is_repeated_ever_less_often(queue, due, woken, again):
    job = queue(due_at=ago(seconds=due), woken_at=ago(seconds=woken))
    assert (after_a_sweep(job).woken_at > job.woken_at) is again


def test_a_failing_duty_does_not_stop_the_sweep(queue, monkeypatch):
    registry.duties()
    monkeypatch.setattr(registry, "_duties", [lambda: 1 / 0])
    assert after_a_sweep(queue()).woken_at is not None
