"""Progress and reports for people at a terminal."""

import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from catalog.jobs.running import Listener

_COUNTS = (
    "created",
    "updated",
    "removed",
    "withdrawn",
    "unchanged",
    "skipped",
    "proposed",
    "blocked",
    "failed",
    "pending",
)
_ALWAYS_SHOWN = ("created", "updated", "unchanged", "failed")
_FINDINGS_SHOWN = 15


@contextmanager
def progress_bar(title: str) -> Iterator[Listener]:
    """Draws on standard error, and only if that is a terminal."""
    if not sys.stderr.isatty():
        yield lambda stage, done, total: None
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=None)
        yield lambda stage, done, total: bar.update(
            task, description=stage or title, completed=done, total=total
        )


def summary(report: Mapping[str, Any]) -> Iterator[str]:
    for kind in ("warnings", "errors"):
        findings = report.get(kind, [])
        if findings:
            yield f"{kind.capitalize()}:"
        for finding in findings[:_FINDINGS_SHOWN]:
            yield f"  {finding_line(finding)}"
        if len(findings) > _FINDINGS_SHOWN:
            yield f"  … and {len(findings) - _FINDINGS_SHOWN:,} more; --json lists them."
    if kinds := Counter(ref["kind"] for ref in report.get("created_reference", ())):
        listed = ", ".join(f"{kind.replace('_', ' ')} ({count:,})" for kind, count in kinds.items())
        yield f"New reference data: {listed}."
    if actions := Counter(each["action"] for each in report.get("changed_reference", ())):
        listed = ", ".join(f"{count:,} {action}" for action, count in actions.items())
        yield f"Reference data: {listed}."
    counts = ", ".join(
        f"{report[name]:,} {name}"
        for name in _COUNTS
        if report.get(name) or (name in _ALWAYS_SHOWN and name in report)
    )
    yield f"Dry run, nothing was written: {counts}." if report.get("dry_run") else f"{counts}."
    if changeset := report.get("changeset"):
        yield f"Changeset {changeset}. To take it back: masterdata undo {changeset}"


def finding_line(finding: Mapping[str, Any]) -> str:
    row = f"Row {finding['row']}" if finding.get("row") else ""
    place = ", ".join(filter(None, (row, finding.get("code"), finding.get("field"))))
    line = f"{place}: {finding['message']}" if place else finding["message"]
    # Text from a file or a platform must not steer the terminal.
    return "".join(letter if letter.isprintable() else " " for letter in line)
