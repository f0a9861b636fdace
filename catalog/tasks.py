"""The Celery tasks, and the modules that declare the catalogue's jobs and duties."""

from celery import shared_task

import catalog.curation.jobs
import catalog.files.jobs
import catalog.writing.rescoring  # noqa: F401
from catalog import jobs


@shared_task(name="hub.run_job", ignore_result=True)
def run_job(job_id: int) -> None:
    jobs.run(job_id)


@shared_task(name="hub.sweep", ignore_result=True)
def sweep() -> None:
    jobs.sweep()
