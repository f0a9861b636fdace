"""How the background work is doing."""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Count, Min, Q, QuerySet
from django.utils import timezone

from catalog.jobs import presence
from catalog.jobs.registry import QUEUES, kind_named
from catalog.models import Job, Process

_LONG_WAIT_SECONDS = 15 * 60


@dataclass
class QueueStatus:
    name: str
    workers: int
    waiting: int = 0
    running: int = 0
    failed: int = 0
    """In the last day."""
    wait_seconds: int = 0
    """Of the job that has waited longest."""


@dataclass(frozen=True)
class Status:
    processes: list[Process]
    schedulers: int
    queues: list[QueueStatus]

    @property
    def troubles(self) -> list[str]:
        found = []
        if not self.schedulers:
            found.append("No scheduler is running, so nothing is synced automatically.")
        for queue in self.queues:
            if not queue.workers:
                found.append(f"No worker is running for {queue.name}, so they wait.")
            elif queue.wait_seconds > _LONG_WAIT_SECONDS:
                found.append(f"The {queue.name} are behind. Check the broker, or add a worker.")
        return found


def recent_failures() -> QuerySet[Job]:
    since = timezone.now() - timedelta(days=1)
    return Job.objects.filter(status=Job.Status.FAILED, finished_at__gte=since)


def current_status() -> Status:
    now = timezone.now()
    processes = presence.present()
    roles = Counter(process.role for process in processes)
    queues = {name: QueueStatus(name, roles[name]) for name in QUEUES}
    due = Q(status=Job.Status.QUEUED, due_at__lte=now)
    kinds = (
        (Job.objects.filter(status__in=Job.OPEN) | recent_failures())
        .values("kind")
        .annotate(
            waiting=Count("pk", filter=due),
            running=Count("pk", filter=Q(status=Job.Status.RUNNING)),
            failed=Count("pk", filter=Q(status=Job.Status.FAILED)),
            oldest=Min("due_at", filter=due),
        )
    )
    for kind in kinds:
        queue = queues[kind_named(kind["kind"]).queue]
        queue.waiting += kind["waiting"]
        queue.running += kind["running"]
        queue.failed += kind["failed"]
        waited = now - (kind["oldest"] or now)
        queue.wait_seconds = max(queue.wait_seconds, int(waited.total_seconds()))
    return Status(processes, roles[Process.SCHEDULER], list(queues.values()))
