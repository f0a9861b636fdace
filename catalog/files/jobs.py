"""Imports and exports as background jobs. Their files go through Django's storage."""

import tempfile
from typing import Any

from django.core.files import File

from catalog.files.exporting import ExportOptions, export_file
from catalog.files.importing import import_file
from catalog.files.options import ImportOptions
from catalog.jobs import Running, enqueue, job_kind
from catalog.models import Job
from catalog.writing import Origin, Source


def enqueue_import(
    file: "File[Any] | str", options: ImportOptions, actor: str, source: Source = Source.IMPORT
) -> Job:
    """`file` is an upload, or the storage name of an earlier job's input."""
    name = (file if isinstance(file, str) else file.name or "upload").rpartition("/")[2]
    title = f"{'Preview' if options.dry_run else 'Import'} of {name}"
    arguments = {"options": options.as_json(), "name": name, "source": source.value}
    return enqueue("import", title, arguments, actor=actor, input=file)


def enqueue_export(options: ExportOptions, actor: str) -> Job:
    title = f"Export of {options.what.replace('-', ' ')}"
    return enqueue("export", title, {"options": options.as_json()}, actor=actor)


@job_kind("import")
def run_import(running: Running) -> dict[str, Any]:
    job = running.job
    options = ImportOptions.from_json(job.arguments["options"])
    name = job.arguments["name"]
    origin = Origin(Source(job.arguments["source"]), job.actor, name, job=job)
    with job.input.open("rb") as file, tempfile.TemporaryFile() as refused:
        report = import_file(
            file, options, origin, name=name, progress=running.progress, refused=refused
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
