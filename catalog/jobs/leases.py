"""A running job is leased to one process. A lease that nobody renews frees the job."""

import logging
from datetime import timedelta

from django.db import IntegrityError, transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone

from catalog.jobs import presence
from catalog.models import Job

LEASE = timedelta(seconds=90)
MAX_ATTEMPTS = 5

logger = logging.getLogger(__name__)


def next_in_line() -> QuerySet[Job]:
    """The jobs that are due, with no earlier job waiting for the same lock.

    A command's own job goes ahead of those, as there may be no worker to run them.
    """
    earlier = Job.objects.filter(status__in=Job.OPEN, lock=OuterRef("lock"), pk__lt=OuterRef("pk"))
    due = Job.objects.filter(status=Job.Status.QUEUED, due_at__lte=timezone.now())
    return due.filter(Q(lock="") | Q(foreground=True) | ~Exists(earlier))


def claim(job_id: int) -> Job | None:
    """Take a job. None if it is not next in line, or another holds it or its lock."""
    now, due = timezone.now(), next_in_line().filter(pk=job_id)
    try:
        with transaction.atomic():
            taken = due.update(
                status=Job.Status.RUNNING,
                attempts=F("attempts") + 1,
                worker=presence.this_process(),
                lease_until=now + LEASE,
                started_at=now,
            )
            return Job.objects.get(pk=job_id) if taken else None
    except IntegrityError:
        return None


def held(job: Job) -> QuerySet[Job]:
    """The job's row, as long as this attempt still holds it."""
    return Job.objects.filter(pk=job.pk, status=Job.Status.RUNNING, started_at=job.started_at)


def renew(job: Job) -> None:
    held(job).update(lease_until=timezone.now() + LEASE)


def release_abandoned() -> None:
    """Requeue the jobs whose process has died, or end them if that would not help."""
    now = timezone.now()
    for job in Job.objects.filter(status=Job.Status.RUNNING):
        if job.lease_until and job.lease_until > now and not presence.is_known_dead(job.worker):
            continue
        logger.warning("Job %s: abandoned by %s.", job.pk, job.worker)
        row = held(job).filter(lease_until=job.lease_until)
        if job.cancel_requested:
            row.update(status=Job.Status.CANCELLED, finished_at=now)
        elif job.foreground or job.attempts >= MAX_ATTEMPTS:
            error = "The process that ran this job stopped before it was done. Start it again."
            row.update(status=Job.Status.FAILED, error=error, finished_at=now)
        else:
            row.update(status=Job.Status.QUEUED, due_at=now, woken_at=None)
