"""A caller's write: the one write path, within what the caller may change."""

from collections.abc import Iterable, Mapping
from typing import Any

from catalog.api import suppliers
from catalog.api.access import Access
from catalog.api.entries import as_list
from catalog.api.exact_json import parse_json
from catalog.models import Job
from catalog.problems import Problem, Refused
from catalog.writing import Entry, Mode, Origin, Report, Source, WriteOptions, write_articles
from catalog.writing.writer import Progress


class Write:
    def __init__(
        self, access: Access, query: Mapping[str, Any], title: str, job: Job | None = None
    ) -> None:
        if query["create_missing"] and not access.is_trusted:
            message = "A token that is bound to a supplier, or needs review, cannot do this."
            raise Refused(Problem(("create_missing",), message, "forbidden"))
        self.access = access
        self.origin = Origin(Source.API, access.actor, title, job, needs_review=access.needs_review)
        mode = Mode(query["mode"])
        self.options = WriteOptions(
            mode=suppliers.own_articles_only(access, mode) if access.supplier else mode,
            new=query.get("new", "add"),
            on_error=query.get("on_error", "row"),
            create_missing=query["create_missing"],
            dry_run=query["dry_run"],
        )

    def entries(self, entries: Iterable[Entry], progress: Progress | None = None) -> Report:
        entries = self._addressed(entries)
        return self._told(write_articles(entries, self.origin, self.options, progress=progress))

    def _addressed(self, entries: Iterable[Entry]) -> Iterable[Entry]:
        if self.access.by_supplier_code:
            return suppliers.with_hub_codes(self.access, entries)
        return entries

    def _told(self, report: Report) -> Report:
        return suppliers.without_foreign_codes(report) if self.access.is_bound else report


def json_entries(content: bytes) -> list[Entry]:
    """An entry's `row` is its place in the array, counted from 1."""
    return [Entry(values, row) for row, values in enumerate(as_list(parse_json(content)), 1)]
