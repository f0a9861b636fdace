"""A file's entries for the write path: from its columns, its documents, or its format."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from catalog.documents.paths import keyed, unkeyed
from catalog.documents.rate_book import PLACE
from catalog.documents.schema import Values
from catalog.files.compiling import compile_reader
from catalog.files.fields import Kind
from catalog.files.incoming import Format, Incoming
from catalog.files.mapping import Mapped, same_header
from catalog.files.naming import description_that_names
from catalog.files.profiles import check_columns
from catalog.files.readers.encoding import garbled_word
from catalog.files.readers.records import Records
from catalog.files.suggesting import suggested_columns
from catalog.files.table import REASON_HEADER, Row, first_rows, unnamed
from catalog.files.vat_amounts import vat_amounts
from catalog.problems import HubError, Path, Problem, Refused, shown
from catalog.writing import Entry, Finding

_ROWS_A_REPORT = 2000


def mapped_columns(incoming: Incoming, *, needs_key: bool) -> list[Mapped]:
    """The columns to read. The others are noted for the report."""
    options, table = incoming.options, incoming.table
    if options.mapping:
        check_columns(incoming)
        mapped = incoming.headers.given(table.headers, options.mapping)
        belied = vat_amounts(incoming, mapped)
        mapped = [
            each
            for each in mapped
            if each.index not in belied or each.target.kind is not Kind.PERCENT
        ]
    else:
        mapped, belied = suggested_columns(incoming)
        mapped = _with_name(incoming, mapped)
    incoming.notes.warnings += map(Finding.of, belied.values())
    key = options.match_on or "code"
    if not mapped or (needs_key and all(each.target.path != (key,) for each in mapped)):
        listed = ", ".join(map(shown, table.headers[:40]))
        raise HubError(
            f"No column holds the article's {key.replace('_', ' ')}. The file has {listed}. "
            f"Map one to {key}, as in --map 'Item={key}'."
        )
    read, start = {each.index for each in mapped}, first_rows(table.rows())
    incoming.notes.unread_columns = [
        header
        for index, header in enumerate(table.headers)
        if index not in read
        and header != REASON_HEADER
        and (header != unnamed(index) or any(cells[index] != "" for _, cells in start))
    ]
    only_codes = all(
        each.target.path in ((key,), ("code",)) or _only_names_a_rate(each.target.path)
        for each in mapped
    )
    # A supplier's bare list of its own codes makes those that it had dropped active again.
    is_bare_list = (key == "supplier_code" or not needs_key) and not incoming.notes.unread_columns
    if only_codes and not (options.constants or options.deactivate_missing or is_bare_list):
        raise _only_codes(incoming)
    incoming.notes.warnings += [Finding.of(each) for each in _doubts(incoming, mapped, start)]
    return mapped


def _only_names_a_rate(path: Path) -> bool:
    return path[0] == "rates" and path[-1] in (*PLACE, "valid_from", "currency")


def _only_codes(incoming: Incoming) -> HubError:
    notes = incoming.notes
    unread = ", ".join(map(shown, notes.unread_columns[:40]))
    remedy = (
        f"Not read: {unread}. Map the columns, as in --map 'Item=code' --map 'Text=name'."
        if unread
        else "Add a column, or give a value for all rows (--set)."
    )
    causes = (each.message for each in notes.warnings)
    return HubError(
        " ".join(["Only codes would be read, so nothing would change.", remedy, *causes])
    )


def _with_name(incoming: Incoming, mapped: list[Mapped]) -> list[Mapped]:
    naming = description_that_names(incoming, mapped)
    if naming and same_header(naming.header) == "description":
        # A target's own name always means that target.
        message = (
            f"No column holds the name, which new articles need. If {shown(naming.header)} does, "
            f"map the columns, as in --map '{naming.header}=name'."
        )
        incoming.notes.warnings.append(Finding.of(Problem(("name",), message, "no_name_column")))
        return mapped
    name = incoming.headers.target("name")
    return [each._replace(target=name) if each is naming else each for each in mapped]


def _doubts(incoming: Incoming, mapped: list[Mapped], start: list[Row]) -> Iterator[Problem]:
    read = {same_header(each.header) for each in mapped}
    for column in incoming.options.replacements:
        if same_header(column) not in read:
            message = f"No column {shown(column)} is read, so its replacements do nothing."
            yield Problem((), message, "unused_replacement")
    cells = (str(cells[each.index]) for _, cells in start for each in mapped)
    if garbled := garbled_word(" ".join(cells)):
        message = (
            f"The file holds {shown(garbled[0])} where it may mean {shown(garbled[1])}: it was "
            "opened in the wrong encoding and saved again. Ask for a new copy."
        )
        yield Problem((), message, "garbled")


def entries_of(incoming: Incoming, known: Format | None, mapped: list[Mapped]) -> Iterator[Entry]:
    entries: Iterable[Entry]
    if known:
        entries = known.entries(incoming)
    elif isinstance(incoming.content, Records) and not mapped:
        entries = _documents(incoming.content)
    else:
        entries = compile_reader(incoming, mapped).entries(incoming.table)
    if incoming.options.constants and not mapped and not (known and known.as_columns):
        constants = compile_reader(incoming, []).entry([], None).values
        entries = (_with_constants(entry, constants) for entry in entries)
    for count, entry in enumerate(entries):
        if count % _ROWS_A_REPORT == 0:
            incoming.progress(count, None, "Reading")
        yield entry


def _documents(records: Records) -> Iterator[Entry]:
    for row, record in records:
        if isinstance(record, Problem):
            yield Entry({}, row, errors=(replace(record, path=("code",)),))
            continue
        if isinstance(record, dict):
            record.pop(REASON_HEADER, None)
        yield Entry(record, row)


def _with_constants(entry: Entry, constants: Values) -> Entry:
    """A constant stands where an entry has no value of its own."""
    if not isinstance(entry.values, dict) or entry.errors:
        return entry
    try:
        return entry._replace(values=unkeyed(_filled(keyed(entry.values), keyed(constants))))
    except Refused as refusal:
        return entry._replace(errors=refusal.problems)


def _filled(own: Any, given: Any) -> Any:
    if isinstance(own, dict) and isinstance(given, dict):
        return {**given, **{key: _filled(value, given.get(key)) for key, value in own.items()}}
    return own
