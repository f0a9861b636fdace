"""A file on its way in: what each stage, and each format, is given."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from catalog.files import readers
from catalog.files.mapping import Headers, same_header
from catalog.files.options import ImportOptions
from catalog.files.readers.records import Records
from catalog.files.table import Table
from catalog.files.unpacking import Upload
from catalog.writing import Entry, Finding
from catalog.writing.references import References

Progress = Callable[[int, int | None, str], None]
"""Told how much is done, of how much, and the stage. It may raise to stop the work."""


def no_progress(done: int, total: int | None, stage: str) -> None:
    pass


@dataclass
class Notes:
    """What the report says about the file, beside what became of its articles."""

    detected: dict[str, str] = field(default_factory=dict)
    columns: list[dict[str, str]] = field(default_factory=list)
    """Each column that was read, with its target, decimal mark and date order."""
    unread_columns: list[str] = field(default_factory=list)
    not_kept: list[str] = field(default_factory=list)
    """What another system's file holds that the hub has no place for."""
    warnings: list[Finding] = field(default_factory=list)


@dataclass
class Incoming:
    upload: Upload
    options: ImportOptions
    references: References
    """Takes suggestions of reference data, which is created if a stored article needs it."""
    progress: Progress = no_progress
    notes: Notes = field(default_factory=Notes)

    @cached_property
    def headers(self) -> Headers:
        return Headers(self.references.data, self.options.section)

    @cached_property
    def content(self) -> Table | Records:
        mapped = {same_header(column) for column, _ in self.options.mapping}
        known = (lambda text: same_header(text) in mapped) if mapped else self.headers.knows
        content = readers.read(self.upload, self.options, known)
        self.notes.detected |= content.detected
        return content

    @cached_property
    def table(self) -> Table:
        content = self.content
        return content if isinstance(content, Table) else content.table(self.upload.folder)


@dataclass(frozen=True)
class Format:
    """Another system's file, which needs no mapping. It is known by its content or its headers."""

    name: str
    entries: Callable[[Incoming], Iterable[Entry]]
    by_content: Callable[[Upload], bool] | None = None
    by_headers: Callable[[Sequence[str]], bool] | None = None
