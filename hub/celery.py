"""The Celery app. It is loaded by a worker, or on queueing a job, and never at start-up."""

import os
import warnings

import django
from celery import Celery, signals
from celery.exceptions import SecurityWarning
from django.apps import apps
from django.db import connections

if not apps.ready:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "hub.settings")
    django.setup()

from catalog import jobs
from catalog.jobs.waking import TASK_NAME

# Celery's Django fix-up would put the current folder first on the import path.
app = Celery("hub", fixups=[])
app.config_from_object("django.conf:settings", namespace="CELERY")
# It warns against running as root because a message may carry code. Ours carry a job's number.
warnings.filterwarnings("ignore", category=SecurityWarning)


@app.task(name=TASK_NAME)
def run_job(job_id: int) -> None:
    try:
        jobs.run(job_id)
    finally:
        connections.close_all()


@signals.setup_logging.connect
def keep_the_hubs_logging(**kwargs: object) -> None:
    """Celery leaves logging alone when this signal has a receiver."""


@signals.worker_shutting_down.connect
def hand_jobs_back(**kwargs: object) -> None:
    jobs.stopping.set()
