"""What ties a product to others: its categories, family, groups, model and associations."""

import json
from collections.abc import Iterator
from functools import partial
from itertools import zip_longest
from typing import Any

from catalog.documents.schema import MAIN_TREE, Values
from catalog.files.cells.escaping import CLEAR
from catalog.files.cells.words import list_text
from catalog.files.formats.akeneo.conventions import FAMILIES, NOTES, Cells, codes_in
from catalog.files.formats.akeneo.headers import ASSOCIATION
from catalog.files.formats.akeneo.sources import Source, copied
from catalog.files.formats.akeneo.structure import trees_of
from catalog.files.formats.akeneo.survey import Survey
from catalog.files.targets import LINK_TYPES
from catalog.reference.snapshot import Reference

_RELATIONS = {name.upper(): name for name in LINK_TYPES["relations"]} | {
    "X_SELL": "cross_sell",
    "SUBSTITUTION": "similar",
    "PACK": "consists_of",
    "ACCESSORIES": "accessory",
    "SPARE_PARTS": "spare_part",
}


def notes_of(category: Any) -> Values:
    notes = category.metadata.get(NOTES) if category else None
    return notes if isinstance(notes, dict) else {}


def category_sources(survey: Survey, reference: Reference) -> Iterator[Source]:
    """A cell lists all of a product's categories, so it also empties the trees that it omits."""
    trees = trees_of(reference)

    def cell(tree: str, row: Cells) -> str:
        listed = codes_in(row.get("categories", ""))
        own = [code for code in listed if trees.get(code, MAIN_TREE) == tree]
        return list_text(own) if own else CLEAR if listed else ""

    for tree in sorted({trees.get(code, MAIN_TREE) for code in survey.categories}):
        yield Source("categories", f"categories.{tree}", partial(cell, tree))


def product_sources(survey: Survey) -> Iterator[Source]:
    def parent(is_missing: bool, row: Cells) -> str:
        code = row.get("parent", "")
        return code if (code in survey.missing_parents) == is_missing else ""

    yield copied("enabled", "status")
    yield copied("family", f"categories.{FAMILIES}")
    yield copied("groups", "labels")
    if survey.parents - survey.missing_parents:
        yield Source("parent", "parent", partial(parent, False))
    if survey.missing_parents:
        yield Source("parent", "group_code", partial(parent, True))


def model_sources(survey: Survey, reference: Reference) -> Iterator[Source]:
    """The hub has one level of variants, so the model just above the products is their parent.

    A root with models below it is a draft, and they name it as their group.
    """
    variants = {
        code.partition(".")[2]: category
        for code, category in reference.categories(FAMILIES).items()
        if "axes" in notes_of(category)
    }

    def family(row: Cells) -> str:
        return str(getattr(variants.get(row.get("family_variant", "")), "code", ""))

    def axes(row: Cells) -> str:
        codes = notes_of(variants.get(row.get("family_variant", ""))).get("axes", [])
        # On the rest of their axes alone, two variants could look the same.
        is_usable = reference.mirrors.keys().isdisjoint(codes)
        return list_text(codes) if is_usable and row.get("code") not in survey.roots else ""

    yield copied("parent", "group_code")
    yield copied("family_variant", "metadata.akeneo_family_variant")
    if survey.roots:
        yield Source("code", "status", lambda row: "draft" * (row.get("code") in survey.roots))
    if survey.family_variants & variants.keys():
        yield Source("family_variant", f"categories.{FAMILIES}", family)
        yield Source("family_variant", "variant_axes", axes)


def association_sources(survey: Survey, not_kept: list[str]) -> Iterator[Source]:
    columns = []
    for header in sorted(survey.first_values):
        if not (parts := ASSOCIATION.fullmatch(header)) or parts[3]:
            continue
        if parts[2] == "groups":
            not_kept.append(f"associations with groups ({header})")
            continue
        counts = f"{header.replace('-product_uuids', '-products')}-quantity"
        kind = _RELATIONS.get(parts[1].upper(), "consists_of" * (counts in survey.first_values))
        if not kind:
            not_kept.append(f"the association type {parts[1]} (its relations are “other”)")
        columns.append((header, counts, kind or "other"))
    if lost := sum(not code for code in survey.codes.values()):
        not_kept.append(f"associations with uuids that neither the file nor the hub has ({lost:,})")
    if columns:
        yield Source("associations", "relations", partial(_relations, columns, survey.codes))


def _relations(columns: list[tuple[str, str, str]], codes: dict[str, str], row: Cells) -> str:
    """By type, so that the article's relations of other types stay."""
    relations: dict[str, list[Values]] = {}
    for header, counts, kind in columns:
        named = codes_in(row.get(header, ""))
        for name, count in zip_longest(named, row.get(counts, "").split("|")[: len(named)]):
            if code := codes.get(name, name):
                quantity = {"quantity": count} if count else {}
                relations.setdefault(kind, []).append({"code": code, **quantity})
    return json.dumps(relations) if relations else ""
