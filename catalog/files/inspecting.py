"""A look at a file before it is imported: what it is, and where its columns could go."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import IO

from django.utils.text import slugify

from catalog.documents.values import fold
from catalog.files.guessing import guess_targets
from catalog.files.importing import opened, what_it_holds
from catalog.files.incoming import Incoming
from catalog.files.mapping import Mapped
from catalog.files.naming import description_that_names
from catalog.files.options import REFERENCE, ImportOptions
from catalog.files.profiles import without_missing_columns
from catalog.files.reference.cells import find_columns
from catalog.files.reference.kinds import kind_of
from catalog.files.suggesting import suggested_columns
from catalog.files.table import REASON_HEADER, as_text, unnamed

_SAMPLE_CELLS = 50_000
_SAMPLE_ROWS = 500
_EXAMPLES = 5


@dataclass(frozen=True)
class ColumnView:
    header: str
    examples: list[str]
    targets: list[str]
    """None, one, or in a mapping that was given, several."""
    because: str
    """`mapping`, `header` or `values`; empty without a target."""
    as_new_attribute: str
    """The target that would keep the column as an attribute of its own."""


@dataclass(frozen=True)
class Inspection:
    options: ImportOptions
    """As given, with what the profile adds."""
    detected: dict[str, str]
    what: str
    needs_mapping: bool
    """False for documents and other systems' files, which have no `columns`."""
    kind: str = ""
    """In a file of reference data: the kind of record that a row is."""
    sheets: list[str] = field(default_factory=list)
    columns: list[ColumnView] = field(default_factory=list)

    @property
    def mapping(self) -> list[tuple[str, str]]:
        return [(column.header, target) for column in self.columns for target in column.targets]


def inspect_file(
    file: Path | str | IO[bytes], options: ImportOptions | None = None, *, name: str = ""
) -> Inspection:
    """Writes nothing. Raises `Question` where the user must first choose a sheet or an encoding."""
    with opened(file, options or ImportOptions(), name) as whole:
        incoming = without_missing_columns(whole)
        what, _ = what_it_holds(incoming)
        inspection = Inspection(incoming.options, incoming.notes.detected, what, False)
        if what in REFERENCE:
            inspection = replace(inspection, kind=kind_of(incoming, what))
        is_known = "system" in incoming.notes.detected
        if is_known or (not inspection.kind and incoming.holds_documents):
            return inspection
        columns = _columns(incoming, inspection.kind)
        return replace(
            inspection, needs_mapping=True, sheets=incoming.table.sheets, columns=columns
        )


def _columns(incoming: Incoming, kind: str) -> list[ColumnView]:
    headers, given = incoming.table.headers, incoming.options.mapping
    count = min(_SAMPLE_ROWS, _SAMPLE_CELLS // len(headers))
    samples: dict[int, list[str]] = {index: [] for index in range(len(headers))}
    for _, cells in islice(incoming.table.rows(), count):
        for texts, cell in zip(samples.values(), cells, strict=False):
            if text := as_text(cell)[:200]:
                texts.append(text)
    mapped: list[Mapped] = []
    belied: Collection[int] = ()
    targets: dict[int, list[str]] = {}
    if kind:
        pairs = [(index, column.header) for index, column in find_columns(incoming, kind)]
    else:
        known = incoming.headers
        mapped, belied = (known.given(headers, given), {}) if given else suggested_columns(incoming)
        if not given and (naming := description_that_names(incoming, mapped)):
            mapped[mapped.index(naming)] = naming._replace(target=known.target("name"))
        pairs = [(each.index, each.target.text) for each in mapped]
    for index, target in pairs:
        targets.setdefault(index, []).append(target)
    guessed: dict[int, str] = {}
    if not given and not kind and not incoming.options.section:
        taken = {".".join(filter(None, each.target.path)) for each in mapped}
        taken |= {each.target.path[0] for each in mapped}
        free = {
            index: texts
            for index, texts in samples.items()
            if index not in targets and index not in belied and headers[index] != REASON_HEADER
        }
        guessed = guess_targets(free, taken)
    return [
        ColumnView(
            header,
            list(dict.fromkeys(samples[index]))[:_EXAMPLES],
            [guessed[index]] if index in guessed else targets.get(index, []),
            "values"
            if index in guessed
            else ""
            if index not in targets
            else "mapping"
            if given
            else "header",
            f"attributes.{_attribute_code(header) or index + 1}",
        )
        for index, header in _in_path_order(headers, pairs)
        if header != REASON_HEADER and (header != unnamed(index) or samples[index])
    ]


def _in_path_order(headers: list[str], pairs: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """The page's order becomes the mapping's, so columns that share a target change places."""
    sharing: dict[str, list[int]] = {}
    for index, target in pairs:
        sharing.setdefault(target, []).append(index)
    order = list(range(len(headers)))
    for indexes in sharing.values():
        places = sorted(map(order.index, dict.fromkeys(indexes)))
        for place, index in zip(places, dict.fromkeys(indexes), strict=True):
            order[place] = index
    return ((index, headers[index]) for index in order)


def _attribute_code(header: str) -> str:
    return slugify(fold(header), allow_unicode=True).replace("-", "_")[:100]
