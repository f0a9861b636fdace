"""Files of reference data, by what `--what` calls them: knowing one, and reading its records."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice

from catalog.documents.attributes import AttributeType
from catalog.documents.schema import Values
from catalog.files.formats.akeneo import structure
from catalog.files.incoming import Incoming
from catalog.files.options import ATTRIBUTES, CATEGORIES
from catalog.files.reference import taxonomy
from catalog.files.reference.categories import placed
from catalog.files.reference.cells import constants_of, find_columns, read_rows
from catalog.files.reference.dumping import dump_records
from catalog.files.reference.headers import PATH, RecordColumn, column_for
from catalog.files.reference.rows import RecordRow, RecordRows
from catalog.files.table import Table
from catalog.files.writers import Rows
from catalog.problems import HubError, shown
from catalog.reference.snapshot import KINDS

DUMPS: dict[str, Callable[[], tuple[Sequence[str], Rows]]] = {
    CATEGORIES: partial(dump_records, "category"),
    ATTRIBUTES: partial(dump_records, "attribute"),
}
# An article file has codes, names, parents and categories too, but none of these.
_TELLING = {
    CATEGORIES: ("category", {"tree", "required_attributes", "path", "category_code"}),
    ATTRIBUTES: ("attribute", {"options", "importance", "attribute_code", "data_type"}),
}


def recognise_reference(incoming: Incoming) -> str | None:
    """What the file holds, if that is plainly reference data. Notes whose file it is."""
    if system := taxonomy.system_of(incoming.upload):
        incoming.notes.detected["system"] = system
        return CATEGORIES
    headers = _headers(incoming)
    if isinstance(incoming.content, Table) and (found := structure.file_of(headers)):
        incoming.notes.detected["system"] = f"Akeneo {found.name}"
        return CATEGORIES if found.kind == "category" else ATTRIBUTES
    written = {"_".join(header.lower().split()) for header in headers}
    for what, (kind, telling) in _TELLING.items():
        if written & telling and all(column_for(header, kind) for header in headers):
            return what
    return None


def kind_of(incoming: Incoming, what: str) -> str:
    """The kind of record that a plain table's rows are."""
    if what == CATEGORIES:
        return "category"
    given = [target for _, target in incoming.options.mapping] or incoming.table.headers
    fields = {column.field for each in given if (column := column_for(each, "option"))}
    return "option" if {"attribute", "code"} <= fields else "attribute"


def read_records(incoming: Incoming, what: str) -> RecordRows:
    language, constants = None, Values()
    if "system" not in incoming.notes.detected:
        records = _from_columns(incoming, kind_of(incoming, what))
    elif system := taxonomy.system_of(incoming.upload):
        rows, language = taxonomy.read_taxonomy(incoming)
        records, constants = RecordRows("category", rows), {"tree": taxonomy.TREES[system]}
    else:
        records = structure.read_structure(incoming)
    if incoming.options.constants:
        constants |= constants_of(incoming, records.kind)
    for row in records.rows:
        row.values = constants | row.values
    if records.kind == "category":
        records.rows = placed(records.rows, language)
    return records


def read_list_of(incoming: Incoming, kind: str) -> RecordRows:
    """A plain table of records of any one kind, as the admin's lists export them."""
    records = _from_columns(incoming, kind)
    if kind == "category":
        records.rows = placed(records.rows)
    return records


def _headers(incoming: Incoming) -> list[str]:
    if isinstance(content := incoming.content, Table):
        return content.named_headers
    return [key for _, each in islice(content, 1) if isinstance(each, dict) for key in each]


def _from_columns(incoming: Incoming, kind: str) -> RecordRows:
    columns = find_columns(incoming, kind)
    fields = {column.field for _, column in columns}
    by_name = kind == "category" and "name" in fields and not fields & {"code", "parent", PATH}
    if by_name:
        # Names alone are paths, if only of one level.
        first = next(place for place, (_, column) in enumerate(columns) if column.field == "name")
        columns[first] = columns[first][0], RecordColumn(PATH)
    elif not fields & {"code", PATH}:
        listed = ", ".join(map(shown, incoming.table.headers[:40]))
        needed = "code or path" if kind == "category" else "code"
        raise HubError(
            f"No column holds the {KINDS[kind]._meta.verbose_name}'s {needed}. "
            f"The file has {listed}. Head one with code, or map it, as in --map 'Number=code'."
        )
    rows = list(read_rows(incoming, kind, columns))
    for row in rows:
        if kind == "attribute":
            _propose_type(row)
        elif PATH in fields and "name" in row.values and "code" not in row.values:
            row.values.setdefault(PATH, ())
    return RecordRows(kind, rows)


def _propose_type(row: RecordRow) -> None:
    if row.values.get("options"):
        row.defaults["type"] = AttributeType.SELECT.value
    elif row.values.get("unit"):
        row.defaults["type"] = AttributeType.NUMBER.value
