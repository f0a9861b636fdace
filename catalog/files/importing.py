"""Importing a file: unpack it, read it, map its columns, and hand the entries to the write path."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import IO

from catalog.documents.paths import keyed, unkeyed
from catalog.files.compiling import compile_reader
from catalog.files.fields import Kind
from catalog.files.formats import recognise
from catalog.files.incoming import Format, Incoming, Progress, no_progress
from catalog.files.mapping import Mapped
from catalog.files.options import ARTICLES, ImportOptions
from catalog.files.readers.records import Records
from catalog.files.reference import REFERENCE_FILES, reference_file
from catalog.files.report import ImportReport
from catalog.files.revising import FileReviser
from catalog.files.table import first_rows, unnamed
from catalog.files.unpacking import unpacked
from catalog.problems import HubError, Problem, Refused, shown
from catalog.writing import Entry, Origin, Reviser, WriteOptions, Writer
from catalog.writing.references import References
from catalog.writing.writer import Observer

Adapter = Callable[[Iterable[Entry]], Iterable[Entry]]


def import_file(
    file: Path | str | IO[bytes],
    options: ImportOptions,
    origin: Origin,
    *,
    name: str = "",
    observer: Observer | None = None,
    progress: Progress = no_progress,
    adapt: Adapter | None = None,
    reviser: Reviser | None = None,
) -> ImportReport:
    """Import a file, or with `options.dry_run` preview it. HubError means that nothing was written.

    `adapt` sees the entries before they are written, and then answers for their codes.
    `reviser` takes the place of the mode.
    """
    with unpacked(file, name) as upload:
        references = References(create_missing=options.for_writer().create_missing)
        incoming = Incoming(upload, options, references, progress)
        if upload.wrappers:
            incoming.notes.detected["packed in"] = " in ".join(reversed(upload.wrappers))
        if what := _reference_data(incoming):
            return ImportReport.of(reference_file(what).load(incoming, origin), incoming.notes)

        known = None if options.mapping or options.section else recognise(incoming)
        is_table = not known and not _holds_documents(incoming)
        mapped = _mapped(incoming, needs_code=adapt is None) if is_table else []
        writer = Writer(origin, _write_options(incoming, mapped, reviser))
        incoming.references = writer.references
        entries = _counted(_entries(incoming, known, mapped), progress)
        report = writer.write(
            adapt(entries) if adapt else entries,
            observer=observer,
            progress=lambda done, total: progress(
                done, total, "Checking" if options.dry_run else "Writing"
            ),
        )
        return ImportReport.of(report, incoming.notes)


def _reference_data(incoming: Incoming) -> str | None:
    options = incoming.options
    if options.what or options.mapping:
        return None if options.section or options.what in (None, ARTICLES) else options.what
    return next((what for what, each in REFERENCE_FILES.items() if each.recognises(incoming)), None)


def _write_options(
    incoming: Incoming, mapped: list[Mapped], reviser: Reviser | None
) -> WriteOptions:
    options = incoming.options
    write = options.for_writer()
    mode = reviser or write.mode
    targets = [each.target for each in mapped] + [*map(incoming.headers.target, options.constants)]
    if options.section or any(target.kind is Kind.LINKS for target in targets):
        mode = FileReviser(mode, options.section)
    return replace(write, mode=mode)


def _entries(incoming: Incoming, known: Format | None, mapped: list[Mapped]) -> Iterable[Entry]:
    if mapped:
        return compile_reader(incoming, mapped).entries(incoming.table)
    if known:
        incoming.notes.detected["system"] = known.name
    entries = known.entries(incoming) if known else _documents(incoming.content)
    if incoming.options.constants:
        return _with_constants(entries, compile_reader(incoming, []).entry([], None))
    return entries


def _mapped(incoming: Incoming, *, needs_code: bool) -> list[Mapped]:
    options, table = incoming.options, incoming.table
    if options.mapping:
        mapped = incoming.headers.given(table.headers, options.mapping)
    else:
        mapped = incoming.headers.suggest(table.headers)
    key = options.match_on or "code"
    if not mapped or (needs_code and all(each.target.path != (key,) for each in mapped)):
        listed = ", ".join(map(shown, table.headers[:40]))
        raise HubError(
            f"No column holds the article's {key.replace('_', ' ')}. The file has {listed}. "
            f"Map one to {key}, as in --map 'Item={key}'."
        )
    read = {each.index for each in mapped}
    start = first_rows(table.rows())
    incoming.notes.unread_columns = [
        header
        for index, header in enumerate(table.headers)
        if index not in read
        and (header != unnamed(index) or any(cells[index] != "" for _, cells in start))
    ]
    return mapped


def _holds_documents(incoming: Incoming) -> bool:
    """Whether it is JSON in the hub's own form, rather than objects whose keys need mapping."""
    options = incoming.options
    if options.mapping or options.section or not isinstance(incoming.content, Records):
        return False
    start = [record for _, (_, record) in zip(range(100), incoming.content, strict=False)]
    objects = [record for record in start if isinstance(record, dict)]
    return not objects or any("code" in record for record in objects)


def _documents(records: Records) -> Iterator[Entry]:
    for row, record in records:
        yield (
            Entry({}, row, errors=(replace(record, path=("code",)),))
            if isinstance(record, Problem)
            else Entry(record, row)
        )


def _with_constants(entries: Iterable[Entry], constants: Entry) -> Iterator[Entry]:
    """A constant stands where an entry has no value of its own."""
    for entry in entries:
        try:
            if isinstance(entry.values, dict):
                entry = entry._replace(values=_filled(entry.values, constants.values))
        except Refused as refusal:
            entry = entry._replace(errors=(*entry.errors, *refusal.problems))
        yield entry


def _filled(values: dict, constants: dict) -> dict:
    def fill(own: object, given: object) -> object:
        if isinstance(own, dict) and isinstance(given, dict):
            return {**given, **{key: fill(value, given.get(key)) for key, value in own.items()}}
        return own

    return unkeyed(fill(keyed(values), keyed(constants)))


def _counted(entries: Iterable[Entry], progress: Progress) -> Iterator[Entry]:
    for count, entry in enumerate(entries):
        if count % 2000 == 0:
            progress(count, None, "Reading")
        yield entry
