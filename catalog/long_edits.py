"""The jobs for edits in the admin that are too large to wait for."""

from typing import Any

from catalog import jobs
from catalog.models import Changeset
from catalog.reference.attributes import change_type, merge_option
from catalog.rights import Rights
from catalog.writing import Origin, Report, Source
from catalog.writing.undo import undo


@jobs.job_kind("undo")
def undo_job(running: jobs.Running) -> dict[str, Any]:
    job, arguments = running.job, running.job.arguments
    rights = Rights(**arguments["rights"])
    report = undo(
        Changeset.objects.get(pk=arguments["changeset"]),
        job.actor,
        dry_run=arguments["dry_run"],
        force=arguments["force"],
        guard=rights.guard,
        permits=rights.permits,
        job=job,
        progress=running.progress,
    )
    return report.as_json()


def rewrite_attribute(change: dict[str, Any], origin: Origin) -> Report:
    """Convert an attribute to a `type`, or merge an `option` of it `into` another."""
    code, dry_run = change["attribute"], change["dry_run"]
    if "type" in change:
        return change_type(code, change["type"], origin, dry_run=dry_run)
    return merge_option(code, change["option"], change["into"] or None, origin, dry_run=dry_run)


@jobs.job_kind("rewrite_attribute")
def rewrite_attribute_job(running: jobs.Running) -> dict[str, Any]:
    job = running.job
    origin = Origin(Source.ADMIN, job.actor, job.title, job)
    return rewrite_attribute(job.arguments, origin).as_json()
