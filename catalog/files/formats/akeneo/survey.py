"""A first pass over a product file, for what no single row can tell."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from catalog.files.formats.akeneo.conventions import Cells, codes_in
from catalog.files.incoming import Incoming
from catalog.models import Article
from catalog.reading import batched, document_batches

UUID = "akeneo_uuid"
"""The key in an article's metadata."""


@dataclass
class Survey:
    first_values: Cells = field(default_factory=dict)
    """Of each column that has any."""
    categories: set[str] = field(default_factory=set)
    family_variants: set[str] = field(default_factory=set)
    parents: set[str] = field(default_factory=set)
    roots: dict[str, Cells] = field(default_factory=dict)
    """In a file of product models: the rows of those that have others below them."""
    missing_parents: set[str] = field(default_factory=set)
    codes: dict[str, str] = field(default_factory=dict)
    """For the uuids that associations name. Empty for one that is not known."""


def survey(incoming: Incoming, identifier: str, *, of_models: bool) -> Survey:
    found = Survey()
    links = [header for header in incoming.table.headers if header.endswith("-product_uuids")]
    for row in _rows(incoming):
        for header in row.keys() - found.first_values.keys():
            found.first_values[header] = row[header]
        found.categories.update(codes_in(row.get("categories", "")))
        found.family_variants.update(codes_in(row.get("family_variant", "")))
        found.parents.update(codes_in(row.get("parent", "")))
        for header in links:
            found.codes |= dict.fromkeys(codes_in(row.get(header, "")), "")
    if found.codes or (of_models and found.parents):
        for row in _rows(incoming):
            code = row.get(identifier) or row.get("uuid", "")
            if row.get("uuid") in found.codes:
                found.codes[row["uuid"]] = code
            if of_models and code in found.parents:
                found.roots[code] = row
    if not of_models:
        found.missing_parents = found.parents - _stored(found.parents)
    if not all(found.codes.values()):
        _find_stored_uuids(found.codes)
    return found


def _rows(incoming: Incoming) -> Iterator[Cells]:
    for count, (_, row) in enumerate(incoming.table.records()):
        if count % 2000 == 0:
            incoming.progress(count, None, "Checking the columns")
        yield row


def _stored(codes: set[str]) -> set[str]:
    return {
        code
        for batch in batched(code for code in codes if code.isprintable())
        for code in Article.objects.filter(code__in=batch).values_list("code", flat=True)
    }


def _find_stored_uuids(codes: dict[str, str]) -> None:
    for batch in document_batches():
        for document in batch:
            if codes.get(uuid := document.get("metadata", {}).get(UUID, "")) == "":
                codes[uuid] = document["code"]
