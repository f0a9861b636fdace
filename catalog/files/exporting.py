"""Exporting articles, or one of their sections, in constant memory."""

import os
import pickle
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import IO, Any

from django.db.models import QuerySet

from catalog.documents.paths import keyed, pruned, unkeyed, value_at, with_value
from catalog.documents.schema import MAIN_TREE, Document, Values
from catalog.files.cells.escaping import escaped_for_workbook
from catalog.files.fields import PART_FIELDS, Kind
from catalog.files.flattening import Cells, Flattener
from catalog.files.incoming import Progress, no_progress
from catalog.files.layout import Layout, exportable
from catalog.files.options import ARTICLES, PARTS
from catalog.files.reference.kinds import DUMPS
from catalog.files.targets import FROM_ROW, find_target
from catalog.files.templates import template
from catalog.files.writers import Rows, write_csv, write_json_lines, write_workbook
from catalog.models import Article
from catalog.problems import HubError, shown
from catalog.querying.filters import select_articles
from catalog.reading import document_batches
from catalog.reference.snapshot import Reference, current_reference

FORMATS = ("csv", "xlsx", "jsonl")
_TEXT_KINDS = (Kind.IDENTIFIER, Kind.GTIN, Kind.TEXT, Kind.TRANSLATED, Kind.LIST, Kind.PACK)


@dataclass(frozen=True)
class ExportOptions:
    """Plain JSON values."""

    format: str = "csv"
    what: str = ARTICLES
    filter: dict[str, Any] | None = None
    columns: list[str] = field(default_factory=list)
    """Targets, or sections such as `rates`. Without any: every column that has a value."""
    template: str = ""
    """A category's code: write no articles, but the columns that it asks for."""
    byte_order_mark: bool = True

    def __post_init__(self) -> None:
        if self.format not in FORMATS:
            raise HubError(
                f"{shown(self.format)} is not a format that can be written. "
                "End the file's name in .csv, .xlsx or .jsonl, or give --format."
            )
        if self.template and self.format == "jsonl":
            raise HubError("A template is a CSV or an XLSX file.")

    @classmethod
    def from_json(cls, given: Mapping[str, Any]) -> "ExportOptions":
        return cls(**given)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


def export_file(
    file: Path | str | IO[bytes],
    options: ExportOptions,
    *,
    articles: QuerySet[Article] | None = None,
    progress: Progress = no_progress,
) -> int:
    """Write those of `articles`, or of all, that the filter selects. Returns the number of rows."""
    count = 0

    def counted(rows: Iterable[Any]) -> Iterator[Any]:
        nonlocal count
        for count, row in enumerate(rows, 1):
            if count % 2000 == 0:
                progress(count, None, "Writing")
            yield row

    reference = current_reference()
    headers: Sequence[str]
    rows: Rows
    with _opened(file) as stream:
        choices: dict[int, list[str]] = {}
        if options.template:
            (headers, choices), rows = template(options.template, reference), []
        elif options.what in DUMPS:
            if options.filter or options.columns:
                raise HubError(f"An export of {options.what} has no filter and all its columns.")
            headers, rows = DUMPS[options.what]()
        else:
            batches = _read(select_articles(options.filter, articles), progress)
            if options.what in PARTS:
                headers, rows = _parts(batches, PARTS[options.what], options.columns, reference)
            elif options.format == "jsonl":
                write_json_lines(stream, counted(_documents(batches, options.columns, reference)))
                return count
            else:
                headers, rows = _articles(batches, options.columns, reference)
        _write_table(stream, options, headers, counted(rows), reference, choices)
    return count


def _write_table(
    stream: IO[bytes],
    options: ExportOptions,
    headers: Sequence[str],
    rows: Rows,
    reference: Reference,
    choices: dict[int, list[str]],
) -> None:
    if options.format == "csv":
        write_csv(stream, headers, rows, mark=options.byte_order_mark)
    elif options.format == "xlsx":
        targets = (find_target(header, reference) for header in headers)
        texts = [index for index, each in enumerate(targets) if each and each.kind in _TEXT_KINDS]
        write_workbook(stream, headers, rows, text_columns=texts, choices=choices)
    else:
        # These are read back as a table's cells, in which some texts have a meaning.
        cells = ([escaped_for_workbook(v) if type(v) is str else v for v in row] for row in rows)
        pairs = (zip(headers, row, strict=True) for row in cells)
        write_json_lines(
            stream, ({key: each for key, each in row if each not in (None, "")} for row in pairs)
        )


@contextmanager
def _opened(file: Path | str | IO[bytes]) -> Iterator[IO[bytes]]:
    """A file that is already there is replaced only by a whole export."""
    if not isinstance(file, Path | str):
        yield file
        return
    path = Path(file).resolve()
    is_special = path.exists() and not path.is_file()
    partial = path if is_special else path.with_name(f".{path.name[:100]}.{os.getpid()}.part")
    try:
        with partial.open("wb") as stream:
            yield stream
        partial.replace(path)
    except OSError as error:
        raise HubError(f"{file} cannot be written: {error.strerror}.") from None
    finally:
        if not is_special:
            partial.unlink(missing_ok=True)


def _read(articles: QuerySet[Article], progress: Progress) -> Iterator[list[Document]]:
    done, total = 0, articles.count()
    for batch in document_batches(articles):
        yield batch
        progress(done := done + len(batch), total, "Reading")


def _documents(
    batches: Iterable[list[Document]], columns: Sequence[str], reference: Reference
) -> Iterator[Mapping[str, Any]]:
    paths = [
        tuple(step for step in target.path if step != FROM_ROW)
        for target in (exportable(column, reference) for column in ("code", *columns))
    ]
    paths = [("categories", path[1]) if path[0] == "category" else path for path in paths]
    for batch in batches:
        for document in batch:
            yield _chosen(document, paths) if columns else document


def _chosen(document: Document, paths: list[tuple[str, ...]]) -> Values:
    whole, result = keyed(document), dict[str, Any]()
    for path in paths:
        if path[0] == "rates" and len(path) == 3:
            # A rate means nothing without its list, unit and dates, so it is given whole.
            for key, rate in whole.get("rates", {}).items():
                if key.partition("[")[0] == path[1].partition("[")[0]:
                    result = with_value(result, ("rates", key), rate)
        else:
            path = path[:2] if path[0] in PART_FIELDS else path
            result = with_value(result, path, value_at(whole, path))
    return unkeyed(pruned(result))


def _articles(
    batches: Iterable[list[Document]], columns: Sequence[str], reference: Reference
) -> tuple[Sequence[str], Rows]:
    """The columns are known only at the end, so the cells wait on disk until then."""
    flattener, layout = Flattener(reference), Layout(reference)
    trees = {
        name: name.partition(".")[2] or MAIN_TREE
        for name in layout.names(
            [each for each in columns if each.lower().partition(".")[0] == "category"]
        )
        if name.startswith("category")
    }
    waiting = tempfile.TemporaryFile()  # noqa: SIM115 (the rows close it)
    sizes = 0
    for batch in batches:
        cells = [flattener.cells(document) for document in batch]
        for document, each in zip(batch, cells, strict=True):
            layout.see(each)
            each.update(
                (name, flattener.category_paths(document, tree)) for name, tree in trees.items()
            )
        pickle.dump(cells, waiting)
        sizes += 1
    names = layout.names(columns)

    def rows() -> Iterator[list[Any]]:
        with waiting:
            waiting.seek(0)
            for _ in range(sizes):
                yield from (list(map(each.get, names)) for each in pickle.load(waiting))

    return [layout.header(name) for name in names], rows()


def _parts(
    batches: Iterable[list[Document]], section: str, columns: Sequence[str], reference: Reference
) -> tuple[Sequence[str], Rows]:
    """A row for each logistics unit or rate. `code` is the article's, and `unit` the unit's."""
    flattener = Flattener(reference)
    known = ["code", *("unit" if name == "code" else name for name in PART_FIELDS[section])]
    if unknown := [column for column in columns if column not in known]:
        raise HubError(f"There is no column {shown(unknown[0])}. There are {', '.join(known)}.")
    names = list(dict.fromkeys(["code", *columns])) if columns else known

    def rows() -> Iterator[list[Any]]:
        for batch in batches:
            for document in batch:
                for item in document.get(section, ()):  # type: ignore[attr-defined]
                    cells: Cells = {"unit": item.get("code"), **dict(flattener.part(section, item))}
                    cells["code"] = document["code"]
                    yield list(map(cells.get, names))

    return names, rows()
