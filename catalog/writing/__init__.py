"""The one write path. Every change to an article goes through `write_articles`."""

from catalog.documents.merging import Mode
from catalog.models.history import Source
from catalog.writing.entries import Entry, Origin, Reviser, WriteOptions
from catalog.writing.report import Finding, Outcome, Report, Result
from catalog.writing.writer import Writer, write_articles

__all__ = [
    "Entry",
    "Finding",
    "Mode",
    "Origin",
    "Outcome",
    "Report",
    "Result",
    "Reviser",
    "Source",
    "WriteOptions",
    "Writer",
    "write_articles",
]
