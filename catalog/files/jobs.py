"""Imports and exports as background jobs. Their files go through Django's storage."""

import tempfile
from dataclasses import asdict
from typing import Any

from django.core.files import File

from catalog.files.exporting import ExportOptions, export_file
from catalog.files.importing import import_file
from catalog.files.inspecting import inspect_file
from catalog.files.options import ImportOptions, Question
from catalog.jobs import Running, enqueue, job_kind
from catalog.models import Job
from catalog.problems import printable
from catalog.rights import Rights
from catalog.writing import Origin, Source


def enqueue_import(
    file: "File[Any] | str",
    options: ImportOptions,
    actor: str,
    source: Source = Source.IMPORT,
    *,
    name: str = "",
    rights: Rights | None = None,
    wizard: dict[str, Any] | None = None,
) -> Job:
    """`file` is an upload, or the storage name of an earlier job's input.

    `wizard` is kept for the admin, to lead from one step to the next.
    """
    name = name or (file if isinstance(file, str) else file.name or "upload").rpartition("/")[2]
    title = f"{'Preview' if options.dry_run else 'Import'} of {name}"
    arguments = {
        "options": options.as_json(),
        "name": name,
        "source": source.value,
        "rights": (rights or Rights()).as_json(),
        "wizard": wizard or {},
    }
    return enqueue("import", title, arguments, actor=actor, input=file)


def enqueue_inspection(
    file: "File[Any] | str", options: ImportOptions, actor: str, name: str
) -> Job:
    arguments = {"options": options.as_json(), "name": name}
    return enqueue("inspect", f"Upload of {name}", arguments, actor=actor, input=file)


def enqueue_export(options: ExportOptions, actor: str) -> Job:
    title = f"Export of {options.what.replace('-', ' ')}"
    return enqueue("export", title, {"options": options.as_json()}, actor=actor)


@job_kind("inspect")
def run_inspection(running: Running) -> dict[str, Any]:
    job = running.job
    options = ImportOptions.from_json(job.arguments["options"])
    with job.input.open("rb") as file:
        try:
            inspection = inspect_file(file, options, name=job.arguments["name"])
        except Question as question:
            return {
                "question": str(question),
                "option": question.option,
                "choices": question.choices,
            }
    found = {**asdict(inspection), "options": inspection.options.as_json()}
    # A cell may hold a NUL, which PostgreSQL cannot keep.
    for column in found["columns"]:
        column["examples"] = [printable(example, 100) for example in column["examples"]]
    return found


@job_kind("import")
def run_import(running: Running) -> dict[str, Any]:
    job = running.job
    options = ImportOptions.from_json(job.arguments["options"])
    name = job.arguments["name"]
    rights, source = Rights(**job.arguments["rights"]), Source(job.arguments["source"])
    origin = Origin(source, job.actor, name, job=job, needs_review=rights.needs_review)
    with job.input.open("rb") as file, tempfile.TemporaryFile() as refused:
        report = import_file(
            file,
            options,
            origin,
            name=name,
            progress=running.progress,
            refused=refused,
            rights=rights,
        )
        if report.refused_format:
            job.output.save(f"refused-rows.{report.refused_format}", File(refused), save=False)
    return report.as_json()


@job_kind("export")
def run_export(running: Running) -> dict[str, Any]:
    options = ExportOptions.from_json(running.job.arguments["options"])
    with tempfile.TemporaryFile() as file:
        rows = export_file(file, options, progress=running.progress)
        running.job.output.save(f"{options.what}.{options.format}", File(file), save=False)
    return {"rows": rows}
