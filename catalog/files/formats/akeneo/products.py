"""Akeneo's products and product models.

The file is turned, a row at a time, into a table with the hub's own columns. That is then read
as any other, with the same rules for values, errors and new attributes.
"""

from collections.abc import Iterator
from functools import partial

from catalog.files.compiling import compile_reader
from catalog.files.formats.akeneo import links
from catalog.files.formats.akeneo.conventions import FAMILIES, Cells, check_unique
from catalog.files.formats.akeneo.headers import (
    ASSOCIATION,
    PROPERTIES,
    is_own_header,
    is_product_file,
    value_header,
)
from catalog.files.formats.akeneo.sources import Source, copied
from catalog.files.formats.akeneo.structure import trees_of
from catalog.files.formats.akeneo.survey import UUID, Survey, survey
from catalog.files.formats.akeneo.values import ValueColumns
from catalog.files.incoming import Format, Incoming
from catalog.files.mapping import Mapped
from catalog.files.rows import too_many_cells
from catalog.files.table import Row, Table
from catalog.files.targets import parse_target
from catalog.problems import HubError, Problem, shown
from catalog.reference.snapshot import Reference
from catalog.writing import Entry, Finding

_MEDIA = {"image": "picture", "file": "other"}
_STAMPS = ("created", "updated")
_ADDRESS = ("https://", "http://")
# A model below a root takes the root's values, but not what describes the root itself.
_NOT_INHERITED = ("code", "parent")


def entries(incoming: Incoming) -> Iterator[Entry]:
    table, reference = incoming.table, incoming.references.data
    check_unique(table.named_headers)
    of_models = {"code", "family_variant"} <= set(table.headers) and "family" not in table.headers
    identifier = "code" if of_models else _identifier(table.named_headers, reference)
    found = survey(incoming, identifier, of_models=of_models)
    headers = [
        each
        for each in map(value_header, table.named_headers)
        if each and each.header not in (identifier, *_STAMPS)
    ]
    values = ValueColumns(incoming, headers, found)
    _note(incoming, found, values, {identifier, *(each.header for each in headers)})
    optional = [
        copied("uuid", f"metadata.{UUID}"),
        *(links.model_sources(found, reference) if of_models else links.product_sources(found)),
    ]
    sources = [
        Source(identifier, "code", lambda row: row.get(identifier) or row.get("uuid", "")),
        *(each for each in optional if each.header in found.first_values),
        *links.category_sources(found, reference),
        *links.association_sources(found, incoming.notes.not_kept),
        *_media_sources(values, incoming.notes.not_kept),
        *values.sources(),
    ]
    yield from _read(incoming, sources, found, _labels(values, reference))


def _identifier(headers: list[str], reference: Reference) -> str:
    """Each Akeneo names it as it likes, and exports it before the other values."""
    named = [code for code, path in reference.mirrors.items() if path == ("code",)]
    first = [header for header in headers if header != "uuid"][:1]
    candidates = [*named, "sku", "identifier", *(each for each in first if each not in PROPERTIES)]
    for header in [*candidates, "uuid"]:
        if header in headers and "-" not in header:
            return header
    raise HubError("No column holds the product's identifier. Export it, or name its column sku.")


def _labels(values: ValueColumns, reference: Reference) -> dict[str, str]:
    """For each family that is not labelled by the name: the attribute that labels it."""
    labels = {}
    for code, family in reference.categories(FAMILIES).items():
        label = links.notes_of(family.parent or family).get("label")
        if isinstance(label, str) and (label in values.by_code or label in reference.mirrors):
            labels[code] = label
    return labels


def _media_sources(values: ValueColumns, not_kept: list[str]) -> Iterator[Source]:
    """A file's path stays as the attribute's text. Only a web address can be an attachment."""
    kinds = {code: _MEDIA.get(values.akeneo_type(code)) for code in values.by_code}
    not_kept += [f"the files of {code} (their paths are)" for code, kind in kinds.items() if kind]

    def cell(headers: list[str], row: Cells) -> str:
        return "|".join(row[each] for each in headers if row.get(each, "").startswith(_ADDRESS))

    for kind in _MEDIA.values():
        codes = [code for code in kinds if kinds[code] == kind]
        if headers := [each.header for code in codes for each in values.by_code[code]]:
            yield Source(", ".join(codes), f"attachments.{kind}", partial(cell, headers))


def _note(incoming: Incoming, found: Survey, values: ValueColumns, read: set[str]) -> None:
    reference, notes = incoming.references.data, incoming.notes
    notes.not_kept += [
        header
        for header in incoming.table.named_headers
        if header in found.first_values
        and header not in read | PROPERTIES
        and not ASSOCIATION.fullmatch(header)
    ]
    lacking = {
        "attributes": (values.unknown, "Their types are proposed from their values."),
        "categories": (
            found.categories - trees_of(reference).keys(),
            "They go to the top of the main tree.",
        ),
        "product models": (
            found.missing_parents,
            "Their products stand alone, with the model as their group code.",
        ),
    }
    for what, (codes, outcome) in lacking.items():
        if codes:
            message = (
                f"The hub lacks {len(codes):,} of the file's {what}, such as {shown(min(codes))}. "
                f"{outcome} It is better to import Akeneo's {what} first."
            )
            notes.warnings.append(Finding.of(Problem((), message, "out_of_order")))


def _read(
    incoming: Incoming, sources: list[Source], found: Survey, labels: dict[str, str]
) -> Iterator[Entry]:
    table, reference = incoming.table, incoming.references.data
    view = Table(partial(_rows, table, sources, found), 0, [each.header for each in sources])
    mapped = [
        Mapped(index, each.header, parse_target(each.target, reference))
        for index, each in enumerate(sources)
    ]
    names = [each.index for each in mapped if each.target.path[0] == "name"]
    reader = compile_reader(incoming, mapped, view)
    for (number, cells), (_, own) in zip(_rows(table, sources, found), table.rows(), strict=True):
        entry = reader.entry(cells, number)
        if labels and not any(cells[index] for index in names):
            _name_by_label(entry, labels, reference)
        problem = too_many_cells(table, own)
        yield entry._replace(errors=(problem,)) if problem else entry


def _rows(table: Table, sources: list[Source], found: Survey) -> Iterator[Row]:
    for number, row in table.records():
        if root := found.roots.get(row.get("parent", "")):
            row = {h: text for h, text in root.items() if h not in _NOT_INHERITED} | row
        yield number, [source.cell(row) for source in sources]


def _name_by_label(entry: Entry, labels: dict[str, str], reference: Reference) -> None:
    given = entry.values
    for family in given.get("categories", {}).get(FAMILIES) or ():
        label = labels.get(family, "")
        path = reference.mirrors.get(label)
        name = given.get(path[0]) if path else given.get("attributes", {}).get(label)
        if name and isinstance(name, str | dict):
            given["name"] = name


AKENEO = Format(
    "Akeneo", entries, by_headers=is_product_file, own_header=is_own_header, as_columns=True
)
