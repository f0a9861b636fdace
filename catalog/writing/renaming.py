"""Giving an article or a category another code."""

from collections.abc import Callable

from catalog.documents.merging import Mode
from catalog.models import Changeset
from catalog.problems import HubError
from catalog.writing.entries import Origin, Reviser
from catalog.writing.report import Report
from catalog.writing.writer import Observer, Progress


def undo_rename(
    changeset: Changeset,
    origin: Origin,
    *,
    dry_run: bool,
    guard: Callable[[Reviser], Mode | Reviser],
    observer: Observer | None,
    progress: Progress | None,
) -> Report:
    raise HubError(f"{changeset} is a rename, which this version cannot undo.")
