"""Curation as background jobs."""

from dataclasses import asdict
from typing import Any

from catalog import jobs
from catalog.curation.bulk import BulkEdit
from catalog.curation.review import Selection, accept
from catalog.models import Job
from catalog.rights import Rights
from catalog.writing import Origin, Source


def start_bulk_edit(edit: BulkEdit, title: str, actor: str, rights: Rights) -> Job:
    arguments = {"edit": edit.as_json(), "rights": rights.as_json()}
    return jobs.enqueue("bulk_edit", title, arguments, actor=actor)


@jobs.job_kind("bulk_edit")
def _bulk_edit(running: jobs.Running) -> dict[str, Any]:
    job = running.job
    rights = Rights(**job.arguments["rights"])
    origin = Origin(Source.BULK_EDIT, job.actor, job.title, job, needs_review=rights.needs_review)
    return BulkEdit.from_json(job.arguments["edit"]).run(origin, rights, running.progress).as_json()


def start_accepting(selection: Selection, title: str, actor: str, rights: Rights) -> Job:
    arguments = {"selection": asdict(selection), "rights": rights.as_json()}
    return jobs.enqueue("accept_proposals", title, arguments, actor=actor)


@jobs.job_kind("accept_proposals")
def _accept_proposals(running: jobs.Running) -> dict[str, Any]:
    job = running.job
    origin = Origin(Source.REVIEW, job.actor, job.title, job)
    selection, rights = Selection(**job.arguments["selection"]), Rights(**job.arguments["rights"])
    return accept(selection, origin, rights, progress=running.progress).as_json()
