"""Deleting old logs and old history. No article's current document is ever touched."""

from collections import Counter
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models import Exists, Max, Min, OuterRef, QuerySet
from django.utils import timezone

from catalog import jobs
from catalog.models import CatalogState, Changeset, Job, Proposal, ReferenceRevision, Revision
from catalog.reading import BATCH_SIZE
from catalog.writing import delistings, sql

_KIND = "prune"


def prune(log_days: int, history_days: int, *, dry_run: bool = False) -> Counter[str]:
    """Delete what is older than so many days, where 0 keeps everything. Returns the counts."""
    now, counts = timezone.now(), Counter[str]()
    logs = [Session.objects.filter(expire_date__lt=now)]
    if log_days:
        logs += _old_logs(now - timedelta(days=log_days))
    for rows in logs:
        counts[str(rows.model._meta.verbose_name_plural)] = _delete(rows, dry_run)
    if history_days:
        before = now - timedelta(days=history_days)
        counts["revisions"] = _prune_history(before, dry_run)
        _delete(_old_changesets(before), dry_run)
    return +counts


def _old_logs(before: datetime) -> list[QuerySet[Any]]:
    return [
        Job.objects.filter(finished_at__lt=before).exclude(status__in=Job.OPEN),
        Proposal.objects.filter(decided_at__lt=before),
    ]


def _delete(rows: QuerySet[Any], dry_run: bool) -> int:
    """In small transactions, so that no writer waits long."""
    if dry_run:
        return rows.count()
    count = 0
    while keys := list(rows.values_list("pk", flat=True)[:100]):
        batch = rows.model.objects.filter(pk__in=keys)
        if rows.model is Job:
            _delete_files(batch)
        batch.delete()
        count += len(keys)
    return count


def _delete_files(old: QuerySet[Job]) -> None:
    for job in old.only("input", "output"):
        # A preview and the import after it read the same upload.
        if job.input and not Job.objects.filter(input=job.input).exclude(pk__in=old).exists():
            job.input.delete(save=False)
        job.output.delete(save=False)


def _prune_history(before: datetime, dry_run: bool) -> int:
    """Keep each article as it was at the cut-off, and all its revisions since."""
    span = Revision.objects.filter(created_at__lt=before).aggregate(
        first=Min("number"), last=Max("number")
    )
    if span["last"] is None:
        return 0
    later = Revision.objects.filter(
        code=OuterRef("code"), version__gt=OuterRef("version"), number__lte=span["last"]
    )
    replaced = Revision.objects.filter(Exists(later))
    if dry_run:
        return replaced.count()
    delistings.carry_past(span["last"])
    count = 0
    for start in range(span["first"], span["last"], BATCH_SIZE):
        batch = replaced.filter(number__range=(start, start + BATCH_SIZE - 1))
        if numbers := list(batch.values_list("number", flat=True)):
            with transaction.atomic():
                state = CatalogState.objects.filter(pruned_through__lt=span["last"])
                state.update(pruned_through=span["last"])
                sql.delete(Revision, "number", numbers)
            count += len(numbers)
    return count


def _old_changesets(before: datetime) -> QuerySet[Changeset]:
    """Those with no revision left. Their history of reference data goes with them."""
    # A proposal that may yet be accepted needs to know what has changed meaning since it was made.
    undecided = Proposal.objects.exclude(status=Proposal.Status.ACCEPTED)
    oldest = undecided.aggregate(oldest=Min("created_at"))["oldest"] or before
    needed = ReferenceRevision.objects.filter(created_at__gte=min(oldest, before))
    old = Changeset.objects.filter(created_at__lt=before, revisions=None)
    return old.exclude(pk__in=needed.values("changeset"))


def queue_daily() -> None:
    since = timezone.now() - timedelta(days=1)
    if not Job.objects.filter(kind=_KIND, created_at__gt=since).exists():
        jobs.enqueue(_KIND, "Prune old logs and history", actor="scheduler", lock=_KIND)


@jobs.job_kind(_KIND)
def _prune_job(running: jobs.Running) -> dict[str, Any]:
    return dict(prune(settings.HUB_KEEP_LOGS_DAYS, settings.HUB_KEEP_HISTORY_DAYS))
