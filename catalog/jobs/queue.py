"""Putting jobs in the queue, and the sweep that makes sure that none is forgotten."""

import logging
from datetime import timedelta
from typing import Any

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, Q
from django.utils import timezone

from catalog.jobs import leases
from catalog.jobs.registry import duties
from catalog.jobs.waking import wake
from catalog.models import Job

# A job still queued after its wake-up is woken again, as the broker may have lost that. The pause
# doubles each time, so that wake-ups do not pile up behind a long job.
SHORTEST_PAUSE = timedelta(seconds=30)
LONGEST_PAUSE = timedelta(minutes=10)

logger = logging.getLogger(__name__)


def enqueue(kind: str, title: str, arguments: dict[str, Any] | None = None, **fields: Any) -> Job:
    """Store a job. `fields` are the model's: `actor`, `lock`, `input`, `due_at`."""
    job = Job.objects.create(kind=kind, title=title[:256], arguments=arguments or {}, **fields)
    if job.due_at <= timezone.now():
        transaction.on_commit(lambda: wake([job]), robust=True)
    return job


def enqueue_if_idle(
    kind: str, title: str, arguments: dict[str, Any] | None = None, *, lock: str, **fields: Any
) -> None:
    """Store a job, unless one with this lock is queued or running."""
    if not Job.objects.filter(lock=lock, status__in=Job.OPEN).exists():
        enqueue(kind, title, arguments, lock=lock, **fields)


def cancel(job: Job) -> None:
    """A queued job ends at once; a running one at its next report of progress."""
    row = Job.objects.filter(pk=job.pk)
    row.filter(status__in=Job.OPEN).update(cancel_requested=True)
    row.filter(status=Job.Status.QUEUED).update(
        status=Job.Status.CANCELLED, finished_at=timezone.now()
    )


def sweep() -> None:
    """Free abandoned jobs, let each app queue what is due, and wake what is waiting."""
    leases.release_abandoned()
    for duty in duties():
        try:
            duty()
        except (OperationalError, InterfaceError):
            raise
        except Exception:
            logger.exception("The periodic duty %s failed.", duty.__qualname__)
    now = timezone.now()
    held_locks = Job.objects.filter(status=Job.Status.RUNNING).exclude(lock="").values("lock")
    pause_is_over = Q(woken_at__lt=now - LONGEST_PAUSE) | (
        Q(woken_at__lt=now - SHORTEST_PAUSE) & Q(woken_at__lt=now - (F("woken_at") - F("due_at")))
    )
    waiting = (
        leases.next_in_line().filter(Q(woken_at=None) | pause_is_over).exclude(lock__in=held_locks)
    )
    wake(list(waiting.order_by("due_at")[:100]))


def wake_all_again() -> None:
    """For a worker that starts: the one before it may have died with wake-ups in hand."""
    Job.objects.filter(status=Job.Status.QUEUED).update(woken_at=None)
