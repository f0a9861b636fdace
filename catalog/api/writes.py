"""A caller's write: the one write path, within what the caller may change."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from io import BytesIO
from typing import Any

from catalog.api import suppliers
from catalog.api.access import Access
from catalog.api.entries import as_list
from catalog.api.exact_json import parse_json
from catalog.files.importing import import_file
from catalog.files.incoming import Progress, no_progress
from catalog.files.options import ARTICLES, ImportOptions
from catalog.files.revising import FileReviser
from catalog.files.takeovers import warn_of_takeover
from catalog.models import Job
from catalog.problems import Problem, Refused
from catalog.writing import Entry, Mode, Origin, Report, Reviser, Source, write_articles
from catalog.writing.old_codes import following_renames

BULK_TITLE = "Bulk write"


class Write:
    """`query` holds the names of `ImportOptions`, and `map` and `set` as pairs."""

    def __init__(
        self, access: Access, query: Mapping[str, Any], title: str, job: Job | None = None
    ) -> None:
        for name in "create_missing", "profile":
            if query.get(name) and not access.is_trusted:
                message = f"A token that is bound to a supplier, or needs review, has no {name}."
                raise Refused(Problem((name,), message, "forbidden"))
        self.access = access
        self.origin = Origin(Source.API, access.actor, title, job, needs_review=access.needs_review)
        given = {name: query[name] for name in query.keys() - {"as_supplier", "map", "set"}}
        self.options = ImportOptions(
            # Left open, the headers would choose a profile, or even reference data to write.
            **{"what": ARTICLES, "profile": "", **given},
            mapping=[(column, target) for column, target in query.get("map", ())],
            constants=dict(query.get("set", ())),
        )

    def body(self, content: bytes, *, csv: bool, progress: Progress = no_progress) -> Report:
        if not csv:
            entries = (Entry(each, row) for row, each in enumerate(json_documents(content), 1))
            return self.entries(entries, progress)
        report = import_file(
            BytesIO(content),
            self.options,
            self.origin,
            name="articles.csv",
            progress=progress,
            sender=self.access.supplier,
            adapt=self._addressed if self.access.by_supplier_code else None,
            reviser=self._guarded(FileReviser(self.options.for_writer().mode, self.options.section))
            if self.access.supplier
            else None,
        )
        return self._told(report)

    def entries(self, entries: Iterable[Entry], progress: Progress = no_progress) -> Report:
        options = self.options.for_writer()
        if not self.access.supplier:
            entries = following_renames(entries, options.entry_mode)
        checks = () if self.options.change_supplier else (warn_of_takeover,)
        report = write_articles(
            self._addressed(entries) if self.access.by_supplier_code else entries,
            self.origin,
            replace(options, mode=self._guarded(options.mode), checks=checks),
            progress=lambda done, total: progress(done, total, "Writing"),
        )
        return self._told(report)

    def _guarded(self, mode: Mode | Reviser) -> Any:
        return suppliers.own_articles_only(self.access, mode) if self.access.supplier else mode

    def _addressed(self, entries: Iterable[Entry]) -> Iterable[Entry]:
        return suppliers.with_hub_codes(self.access, entries)

    def _told(self, report: Report) -> Report:
        return suppliers.without_foreign_codes(report) if self.access.is_bound else report


def json_documents(content: bytes) -> list[Any]:
    return as_list(parse_json(content))
