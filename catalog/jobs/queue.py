"""Putting jobs in the queue, and the sweep that makes sure that none is forgotten."""

import logging
from datetime import timedelta
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from catalog.jobs import leases
from catalog.jobs.registry import duties, kind_named
from catalog.models import Job

# A job still queued this long after its wake-up is woken again: the broker may have lost it.
REWAKE_AFTER = timedelta(seconds=30)

logger = logging.getLogger(__name__)


def enqueue(kind: str, title: str, arguments: dict[str, Any] | None = None, **fields: Any) -> Job:
    """Store a job. `fields` are the model's: `actor`, `lock`, `input`, `due_at`."""
    job = Job.objects.create(kind=kind, title=title[:256], arguments=arguments or {}, **fields)
    if job.due_at <= timezone.now():
        transaction.on_commit(partial(_wake, job))
    return job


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
        except Exception:
            logger.exception("The periodic duty %s failed.", duty.__qualname__)
    now = timezone.now()
    held_locks = Job.objects.filter(status=Job.Status.RUNNING).exclude(lock="").values("lock")
    waiting = (
        Job.objects.filter(status=Job.Status.QUEUED, due_at__lte=now)
        .filter(Q(woken_at=None) | Q(woken_at__lt=now - REWAKE_AFTER))
        .exclude(lock__in=held_locks)
    )
    for job in waiting.order_by("due_at")[:100]:
        _wake(job)


def _wake(job: Job) -> None:
    # Imported here because Celery is slow to load, and most commands never queue a job.
    from catalog.tasks import run_job

    row = Job.objects.filter(pk=job.pk)
    row.update(woken_at=timezone.now())
    try:
        run_job.apply_async([job.pk], queue=kind_named(job.kind).queue, retry=False)
    except Exception as error:
        # Each broker has errors of its own. The job is stored, so the sweep tries again.
        logger.warning("Job %s: no worker could be woken (%s).", job.pk, type(error).__name__)
        row.update(woken_at=None)
