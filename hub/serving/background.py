"""A worker, which runs jobs, and the scheduler, which finds the jobs that are due."""

import logging
import time
from collections.abc import Sequence
from itertools import count

from django.db import Error as DatabaseError
from django.db import connection

from catalog import jobs
from catalog.jobs.presence import present_as
from catalog.jobs.queue import wake_all_again
from catalog.jobs.registry import Queue
from catalog.jobs.waking import queue_name
from catalog.models import Process
from hub.operations import pruning

SWEEP_SECONDS = 1
_SWEEPS_BETWEEN_CHORES = 600
# Imports keep a processor busy. Syncs mostly wait, and one platform must not hold up another.
THREADS: dict[Queue, int] = {"imports": 2, "syncs": 16}

logger = logging.getLogger(__name__)


def work(queues: Sequence[Queue], threads: int | None = None) -> int:
    """Run a Celery worker until it is told to stop, and return its exit status."""
    from hub.celery import app

    worker = app.Worker(
        queues=[queue_name(queue) for queue in queues],
        pool="threads",
        concurrency=threads or sum(THREADS[queue] for queue in queues),
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    with present_as(*queues):
        wake_all_again()
        connection.close()
        worker.start()
    return worker.exitcode or 0


def schedule() -> None:
    """Sweep until interrupted.

    It sweeps here rather than through a queue, where sweeps would wait behind long jobs, pile up
    without a worker and stop with the broker.
    """
    with present_as(Process.SCHEDULER):
        for sweeps in count(1):
            try:
                jobs.sweep()
                if sweeps % _SWEEPS_BETWEEN_CHORES == 0:
                    pruning.queue_daily()
            except DatabaseError as error:
                logger.warning("The scheduler cannot use the database: %s", error)
                connection.close()
                time.sleep(5)
            time.sleep(SWEEP_SECONDS)
