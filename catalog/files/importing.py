"""Importing a file: unpack it, read it, map its columns, and hand the entries to the write path."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO

from catalog.documents.merging import Mode
from catalog.files import profiles
from catalog.files.deactivating import FullList
from catalog.files.entries import entries_of, mapped_columns
from catalog.files.fields import Kind
from catalog.files.formats import FORMATS, by_content, recognise
from catalog.files.incoming import Format, Incoming, Progress, no_progress
from catalog.files.mapping import Mapped
from catalog.files.matching import matched
from catalog.files.options import ARTICLES, REFERENCE, ImportOptions
from catalog.files.preview import Preview
from catalog.files.reactivating import Returns
from catalog.files.reference.headers import is_record_header
from catalog.files.reference.kinds import read_records, recognise_reference
from catalog.files.reference.writing import write_records
from catalog.files.refused import RefusedRows
from catalog.files.report import ImportReport
from catalog.files.revising import FileReviser
from catalog.files.table import Table
from catalog.files.takeovers import TakeoverCheck
from catalog.files.unpacking import unpacked
from catalog.problems import HubError
from catalog.rights import Rights
from catalog.writing import Entry, Origin, Outcome, Reviser, WriteOptions, Writer
from catalog.writing.old_codes import following_renames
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
    rights: Rights | None = None,
    sender: str | None = None,
    refused: IO[bytes] | None = None,
    refused_format: str = "",
) -> ImportReport:
    """Import a file, or with `options.dry_run` preview it. It is read to its end before any write.

    `adapt` sees the entries before they are written, and then answers for their codes.
    `reviser` takes the place of the mode. `refused` gets the refused rows, if there are any.
    `sender` is the supplier that the file comes from, whatever its rows say.
    """
    with opened(file, options, name) as incoming, closing(RefusedRows()) as refusals:
        incoming.progress = progress
        if incoming.options.needs_review:
            origin = replace(origin, needs_review=True)
        what, known = what_it_holds(incoming)
        observers = [each for each in (observer, refusals if refused else None) if each]
        if what in REFERENCE:
            report = _write_reference(incoming, what, origin, observers)
        else:
            rights = rights or Rights()
            report = _write(incoming, known, origin, observers, adapt, reviser, rights, sender)
        if refused and report.failed:
            report.refused_format = refusals.write(refused, incoming, refused_format)
        if options.save_profile:
            _save_profile(options.save_profile, incoming, report)
        return report


@contextmanager
def opened(file: Path | str | IO[bytes], options: ImportOptions, name: str) -> Iterator[Incoming]:
    """The unpacked file, with its profile's options."""
    if options.save_profile is not None:
        profiles.check_name(options.save_profile)
    with unpacked(file, name) as upload:
        incoming = Incoming(upload, options, References(create_missing=False))
        own_headers = (each.own_header for each in FORMATS if each.own_header)
        incoming.format_headers = (*own_headers, is_record_header)
        if upload.wrappers:
            incoming.notes.detected["packed in"] = " in ".join(reversed(upload.wrappers))
        incoming = profiles.with_profile(incoming)
        incoming.references.create_missing = incoming.options.for_writer().create_missing
        yield incoming


def what_it_holds(incoming: Incoming) -> tuple[str, Format | None]:
    """What the rows are, and the other system whose file it is."""
    options = incoming.options
    what = options.what
    if what in (None, *REFERENCE) and not options.mapping and not by_content(incoming.upload):
        found = recognise_reference(incoming)
        if what not in (None, found) and (system := incoming.notes.detected.get("system")):
            raise HubError(f"The file holds {system}. Import it as {found}, not as {what}.")
        what = what or found
    known = recognise(incoming) if what in (None, ARTICLES) and not options.mapping else None
    if known:
        incoming.notes.detected["system"] = known.name
    return what or ARTICLES, known


def _write_reference(
    incoming: Incoming, what: str, origin: Origin, observers: list[Observer]
) -> ImportReport:
    options = incoming.options
    if origin.needs_review:
        raise HubError(f"Changes to {what} cannot wait for review, as this import asks.")
    if options.deactivate_missing or options.match_on not in (None, "code"):
        raise HubError(f"A file of {what} is matched on its codes, and deactivates nothing.")
    incoming.progress(0, None, "Reading")
    records, preview = read_records(incoming, what), Preview(of_articles=False)
    incoming.progress(0, len(records.rows), "Checking" if options.dry_run else "Writing")
    written = write_records(records, options, origin, _all(observers, preview, options))
    report = ImportReport.of(written, incoming.notes)
    report.what, report.changes = what, preview.changes
    return report


def _all(observers: list[Observer], preview: Preview, options: ImportOptions) -> Observer:
    if options.dry_run:
        observers = [*observers, preview]

    def observe(outcomes: list[Outcome]) -> None:
        for each in observers:
            each(outcomes)

    return observe


def _write(
    incoming: Incoming,
    known: Format | None,
    origin: Origin,
    observers: list[Observer],
    adapt: Adapter | None,
    reviser: Reviser | None,
    rights: Rights,
    sender: str | None,
) -> ImportReport:
    options, progress = incoming.options, incoming.progress
    is_table = not known and not incoming.holds_documents
    mapped = mapped_columns(incoming, needs_key=adapt is None) if is_table else []
    write = _write_options(incoming, known, mapped, reviser)
    returns = Returns(options, sender, may_edit=rights.content)
    writer = Writer(origin, replace(write, mode=rights.guard(returns.around(write.mode))))
    incoming.references = writer.references
    reference = writer.references.data
    full_list = FullList(options, origin, reference) if options.deactivate_missing else None

    entries: Iterable[Entry] = entries_of(incoming, known, mapped)
    # A supplier's token must not learn where another supplier's old code leads.
    if not sender:
        entries = following_renames(entries, write.entry_mode)
    if options.match_on and options.match_on != "code":
        whose = options.deactivate_missing
        entries = matched(entries, options.match_on, whose, skip_new=options.new == "skip")
    if adapt:
        entries = adapt(entries)
    if full_list:
        entries, observers = full_list.completed(entries), [full_list.observe, *observers]
    if not options.section:
        entries, observers = returns.completed(entries), [returns.observe, *observers]

    preview = Preview()
    observe = _all(observers, preview, options)
    stage = "Checking" if options.dry_run else "Writing"
    written = writer.write(
        entries, observer=observe, progress=lambda done, total: progress(done, total, stage)
    )
    report = ImportReport.of(written, incoming.notes)
    report.warnings[:0], report.changes = preview.suspicious, preview.changes
    report.reactivated = returns.count
    if full_list and not (options.on_error == "file" and report.failed):
        report.deactivated = full_list.missing
    return report


def _write_options(
    incoming: Incoming, known: Format | None, mapped: list[Mapped], reviser: Reviser | None
) -> WriteOptions:
    options = incoming.options
    write = options.for_writer()
    mode = reviser or write.mode
    targets = [each.target for each in mapped] + [*map(incoming.headers.target, options.constants)]
    has_links = any(target.kind is Kind.LINKS for target in targets)
    if options.section or options.deactivate_missing or has_links or (known and known.as_columns):
        mode = FileReviser(mode, options.section)
    if known and known.reviser:
        mode = known.reviser(mode, Mode(options.mode or Mode.MERGE))
    return replace(write, mode=mode, checks=(*write.checks, _takeovers(incoming, known, mapped)))


def _takeovers(incoming: Incoming, known: Format | None, mapped: list[Mapped]) -> TakeoverCheck:
    options, path = incoming.options, ("supplier",)
    constants = {incoming.headers.target(text).path: v for text, v in options.constants.items()}
    is_documents = not known and not mapped
    has_column = is_documents or any(each.target.path == path for each in mapped)
    return TakeoverCheck(options, constants.get(path, "").strip(), has_column=has_column)


def _save_profile(name: str, incoming: Incoming, report: ImportReport) -> None:
    content = incoming.read_so_far
    is_table = isinstance(content, Table) or bool(report.columns)
    # Passing articles on is asked for each time, or next week's list would do it unseen.
    options = replace(incoming.options, change_supplier=None)
    if not options.mapping and "system" not in report.detected:
        options = replace(options, mapping=[(c["column"], c["target"]) for c in report.columns])
    profiles.save_profile(name, options, incoming.table.headers if is_table else [])
