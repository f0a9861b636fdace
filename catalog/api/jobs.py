"""A bulk write that a worker does after the call has been answered."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from django.core.files.base import ContentFile

from catalog import jobs
from catalog.api.access import Access
from catalog.api.writes import BULK_TITLE, Write
from catalog.models import Job


def queue_bulk_write(access: Access, query: Mapping[str, Any], content: bytes, *, csv: bool) -> Job:
    return jobs.enqueue(
        "bulk_write",
        BULK_TITLE,
        {"access": asdict(access), "query": dict(query), "csv": csv},
        actor=access.actor,
        input=ContentFile(content, "articles.csv" if csv else "articles.json"),
        # One caller's writes run one at a time and in order, so that its last word stands.
        lock=f"bulk write of {access.actor}"[-128:],
    )


@jobs.job_kind("bulk_write")
def _bulk_write(running: jobs.Running) -> dict[str, Any]:
    job = running.job
    write = Write(Access(**job.arguments["access"]), job.arguments["query"], job.title, job)
    with job.input.open("rb") as file:
        return write.body(
            file.read(), csv=job.arguments["csv"], progress=running.progress
        ).as_json()
