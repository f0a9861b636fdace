"""Judging each mapped column as a whole, and making the reader for the table's rows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from django.conf import settings

from catalog.documents import values
from catalog.files.columns import Column
from catalog.files.evidence import NEEDS_EVIDENCE, Evidence
from catalog.files.fields import Kind
from catalog.files.incoming import Incoming
from catalog.files.mapping import Mapped, same_header
from catalog.files.rows import RowReader
from catalog.files.table import Cell, Table, as_text
from catalog.files.targets import ATTRIBUTE_KINDS, Target
from catalog.models import Attribute
from catalog.reading import batched

_CELLS_AT_ONCE = 20_000


def compile_reader(
    incoming: Incoming, mapped: Sequence[Mapped], table: Table | None = None
) -> RowReader:
    """The reader for these columns and the options' constants. It goes through the table once.

    `table` is one that a format has made of the file's own.
    """
    options = incoming.options
    fixed = [(incoming.headers.target(text), value) for text, value in options.constants.items()]
    replacements = {same_header(header): pairs for header, pairs in options.replacements.items()}
    swaps = [replacements.get(same_header(each.header), {}) for each in mapped]
    american = settings.HUB_CURRENCY == "USD" or any(value.endswith("_us") for _, value in fixed)
    evidence = [
        Evidence(each.target.kind, options.decimal, options.date_order, american) for each in mapped
    ]
    _gather(
        incoming,
        table,
        [row for row in zip(mapped, evidence, swaps, strict=True) if row[1].kind in NEEDS_EVIDENCE],
    )

    columns = []
    for position, (each, shown, pairs) in enumerate(zip(mapped, evidence, swaps, strict=True)):
        target = _decided(incoming, each.target, shown, each.header)
        column = Column(each.header, target, shown, incoming.references.data, pairs, position)
        columns.append((each.index, column))
        _note(incoming, each.header, target, shown)
    constants = []
    for target, value in fixed:
        shown = Evidence(target.kind, None, options.date_order, american)
        shown.see([value])
        if shown.notation.mark is None:
            shown.decimal = options.decimal
        target = _decided(incoming, target, shown, "")
        constants.append((Column("", target, shown, incoming.references.data), value))
    skip = options.on_error == "cell"
    return RowReader(columns, constants, incoming.references, skip_bad_cells=skip)


def _gather(
    incoming: Incoming,
    table: Table | None,
    columns: Sequence[tuple[Mapped, Evidence, Mapping[str, str]]],
) -> None:
    if not columns:
        return
    table = table or incoming.table
    for batch in batched(table.rows(), max(1, _CELLS_AT_ONCE // len(table.headers))):
        incoming.progress(batch[-1][0], None, "Checking the columns")
        for each, evidence, replacements in columns:
            cells: list[Cell] = [row[each.index] for _, row in batch]
            if replacements:
                swap = {old.strip().casefold(): new for old, new in replacements.items()}
                cells = [swap.get(as_text(cell).casefold(), cell) for cell in cells]
            evidence.see(cells)


def _decided(incoming: Incoming, target: Target, evidence: Evidence, header: str) -> Target:
    """Suggests the attribute that a column needs, with the type that its values show."""
    if target.path[0] != "attributes" or len(target.path) == 1:
        return target
    code = target.path[1]
    name = header if header and not header.lower().startswith("attributes.") else code
    kind, unit = (
        (target.attribute_type, "") if target.attribute_type else evidence.proposal(code, name)
    )
    new = Attribute(
        code=code,
        name={settings.HUB_LANGUAGE: values.text(name.replace("\x00", "")[:256])},
        type=kind,
        unit=unit,
    )
    attribute = incoming.references.suggest(new)
    if target.kind is not Kind.UNDECIDED:
        return target
    return replace(target, kind=ATTRIBUTE_KINDS[attribute.type], unit=attribute.unit)


def _note(incoming: Incoming, header: str, target: Target, evidence: Evidence) -> None:
    note = {"column": header, "target": target.text}
    if target.kind in NEEDS_EVIDENCE - {Kind.DATE} and evidence.notation.mark:
        note["decimal"] = evidence.notation.mark
    if target.kind is Kind.DATE and evidence.order:
        note["date_order"] = evidence.order
    incoming.notes.columns.append(note)
