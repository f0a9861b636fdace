"""Running one job, in a worker or in the command that asked for it."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from datetime import timedelta
from typing import Any

from django.db import InterfaceError, OperationalError, connection, transaction
from django.utils import timezone

from catalog.jobs import leases, presence
from catalog.jobs.faults import explained, is_disk_full
from catalog.jobs.registry import kind_named
from catalog.models import Job
from catalog.problems import HubError

logger = logging.getLogger(__name__)

Listener = Callable[[str, int, int | None], None]
"""Told the stage, how much is done, and of how much."""

stopping = threading.Event()
"""Set by a worker that is shutting down. Its jobs go back to the queue at their next step."""

current_job: ContextVar[Job | None] = ContextVar("current_job", default=None)

_SAVE_PROGRESS_SECONDS = 0.5
_RETRY_DELAY = timedelta(seconds=5)


class Cancelled(HubError):
    """Someone has cancelled the job, or another process has taken it over."""


class Busy(HubError):
    """Another job holds the lock."""


class Later(Exception):
    """Raised by a job to be run again after `delay`, without holding a worker until then."""

    def __init__(self, delay: timedelta) -> None:
        self.delay = delay


class Running:
    """What a job's function is given."""

    def __init__(self, job: Job, listener: Listener | None = None) -> None:
        self.job = job
        self._listener = listener
        self._saved_at = 0.0

    def progress(self, done: int, total: int | None = None, stage: str | None = None) -> None:
        """Report progress. Raises Cancelled if the job should stop, so call it between steps."""
        if stopping.is_set():
            raise Later(timedelta())
        job = self.job
        stage = stage and stage[:64]
        new_stage = stage is not None and stage != job.stage
        job.done, job.total, job.stage = done, total, job.stage if stage is None else stage
        if self._listener:
            self._listener(job.stage, done, total)
        if new_stage or time.monotonic() - self._saved_at >= _SAVE_PROGRESS_SECONDS:
            self._saved_at = time.monotonic()
            row = leases.held(job).filter(cancel_requested=False)
            if not row.update(done=done, total=total, stage=job.stage):
                raise Cancelled("The job was cancelled.")


def run(job_id: int) -> None:
    """What a worker does when it is woken. Being woken twice, or too early, does no harm."""
    job = None if stopping.is_set() else leases.claim(job_id)
    if job is None:
        # If its lock was held, the next sweep after that is free wakes it.
        Job.objects.filter(pk=job_id, status=Job.Status.QUEUED).update(woken_at=None)
        return
    outer, started = current_job.set(job), time.monotonic()
    try:
        _perform(job, None)
    except (HubError, OperationalError, InterfaceError) as error:
        logger.warning("%s", error)
    except Exception:
        logger.exception("It failed.")
    else:
        if job.status == Job.Status.DONE:
            logger.info("Done in %.1f s.", time.monotonic() - started)
    finally:
        current_job.reset(outer)


def run_here(
    kind: str,
    title: str,
    arguments: dict[str, Any] | None = None,
    *,
    listener: Listener | None = None,
    wait_seconds: float = 0,
    **fields: Any,
) -> Job:
    """Run a new job in this process and return it, done. Its errors are raised.

    If another job holds its lock for longer than `wait_seconds`, Busy is raised.
    """
    deadline = time.monotonic() + wait_seconds
    while True:
        leases.release_abandoned()
        with transaction.atomic():
            new = Job.objects.create(
                kind=kind, title=title[:256], arguments=arguments or {}, foreground=True, **fields
            )
            job = leases.claim(new.pk)
            transaction.set_rollback(job is None)
        if job:
            _perform(job, listener)
            return job
        if time.monotonic() >= deadline:
            raise Busy(f"{title} cannot start, because another run is still at work. Try later.")
        time.sleep(0.25)


def _perform(job: Job, listener: Listener | None) -> None:
    try:
        with presence.heartbeat(lambda: leases.renew(job)):
            result = _work(job, listener)
        _finish(job, Job.Status.DONE, result=result)
    except Later as later:
        _requeue(job, later.delay, attempts=0)
    except (Cancelled, KeyboardInterrupt):
        _finish(job, Job.Status.CANCELLED)
        raise
    except HubError as error:
        _finish(job, Job.Status.FAILED, error=str(error))
        raise
    except Exception as error:
        lost_database = isinstance(error, OperationalError | InterfaceError)
        if lost_database and not connection.in_atomic_block:
            connection.close()
        may_retry = not job.foreground and job.attempts < leases.MAX_ATTEMPTS
        # Where even this cannot be stored, the lease runs out and the sweep takes over.
        with suppress(OperationalError, InterfaceError):
            if lost_database and may_retry and not is_disk_full(error):
                _requeue(job, _RETRY_DELAY, attempts=job.attempts)
            else:
                # Its text could hold anything, secrets included, so that goes to the log alone.
                unknown = f"An unexpected {type(error).__name__} stopped the job. See the log."
                _finish(job, Job.Status.FAILED, error=explained(error) or unknown)
        raise


def _work(job: Job, listener: Listener | None) -> dict[str, Any]:
    running = Running(job, listener)
    while True:
        try:
            return kind_named(job.kind).work(running)
        except Later as later:
            if not job.foreground:
                raise
            time.sleep(later.delay.total_seconds())
            running.progress(job.done, job.total)


def _requeue(job: Job, delay: timedelta, *, attempts: int) -> None:
    now, row = timezone.now(), leases.held(job)
    if not row.filter(cancel_requested=False).update(
        status=Job.Status.QUEUED, due_at=now + delay, woken_at=None, attempts=attempts
    ):
        row.update(status=Job.Status.CANCELLED, finished_at=now)


def _finish(job: Job, status: Job.Status, **fields: Any) -> None:
    fields.update(status=status, finished_at=timezone.now(), done=job.done, total=job.total)
    leases.held(job).update(output=job.output.name or "", **fields)
    for name, value in fields.items():
        setattr(job, name, value)
