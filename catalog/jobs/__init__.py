"""Background work. The database owns each job's state; Celery only wakes a worker.

An app declares its kinds of job and its periodic duties in modules that its `tasks.py` imports.
"""

from catalog.jobs.queue import cancel, enqueue, enqueue_if_idle, sweep
from catalog.jobs.registry import every_sweep, job_kind
from catalog.jobs.running import Busy, Cancelled, Later, Running, run, run_here, stopping

__all__ = [
    "Busy",
    "Cancelled",
    "Later",
    "Running",
    "cancel",
    "enqueue",
    "enqueue_if_idle",
    "every_sweep",
    "job_kind",
    "run",
    "run_here",
    "stopping",
    "sweep",
]
