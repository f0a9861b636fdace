"""Telling the workers, through Celery's broker, that jobs are waiting."""

import logging
import threading
from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.module_loading import import_string

from catalog.jobs.registry import Queue, kind_named
from catalog.models import Job

TASK_NAME = "hub.run_job"
PATIENCE_SECONDS = 2

logger = logging.getLogger(__name__)
_broker_is_down = threading.Event()


def queue_name(queue: Queue) -> str:
    return f"{settings.HUB_QUEUE_PREFIX}{queue}"


def wake(jobs: Sequence[Job]) -> None:
    """Never fails for the broker's sake: the jobs are stored, so the sweep tries again."""
    if not jobs:
        return
    app = import_string(settings.HUB_CELERY_APP)
    rows = Job.objects.filter(pk__in=[job.pk for job in jobs])
    rows.update(woken_at=timezone.now())
    unsent = {job.pk: queue_name(kind_named(job.kind).queue) for job in jobs}
    # In a thread, because no time-out covers every way in which a broker can hang.
    sender = threading.Thread(target=_send, args=(app, unsent), name="wake", daemon=True)
    sender.start()
    sender.join(PATIENCE_SECONDS)
    rows.filter(pk__in=list(unsent)).update(woken_at=None)


def _send(app: Any, unsent: dict[int, str]) -> None:
    limits = dict.fromkeys(
        ("socket_connect_timeout", "socket_timeout", "read_timeout", "write_timeout"), 5
    )
    try:
        with app.connection_for_write(transport_options={**limits, "max_retries": 0}) as broker:
            for job_id, queue in list(unsent.items()):
                app.send_task(TASK_NAME, [job_id], queue=queue, connection=broker, retry=False)
                del unsent[job_id]
    except Exception as error:
        # Each broker has errors of its own, and their text may hold its password.
        if not _broker_is_down.is_set():
            logger.warning(
                "The broker cannot be reached (%s). Jobs wait in the database until it is back.",
                type(error).__name__,
            )
        _broker_is_down.set()
    else:
        _broker_is_down.clear()
