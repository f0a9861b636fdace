"""Akeneo's files of attributes, options, attribute groups, categories and families."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from catalog.documents.attributes import AttributeType
from catalog.documents.schema import Values
from catalog.files.formats.akeneo.conventions import (
    FAMILIES,
    NOTES,
    Cells,
    built_in_fields,
    check_unique,
    codes_in,
    default_currency,
    price_list_for,
)
from catalog.files.formats.akeneo.units import symbol_of
from catalog.files.incoming import Incoming
from catalog.files.locales import LOCALE, languages_of
from catalog.files.reference.rows import RecordRow, RecordRows
from catalog.problems import HubError, Problem, shown
from catalog.reference.snapshot import Reference
from catalog.reference.trees import MAX_LEVELS

Reader = Callable[[list[Cells], Incoming], Iterator[Values]]

_LABEL = re.compile(rf"label-({LOCALE})")
_TYPE_PREFIX = re.compile(r"^(pim_catalog|pim|akeneo)_")
_TYPES = {
    **dict.fromkeys(("number", "metric"), AttributeType.NUMBER),
    "boolean": AttributeType.BOOLEAN,
    "date": AttributeType.DATE,
    **dict.fromkeys(
        ("simpleselect", "reference_data_simpleselect", "reference_entity"), AttributeType.SELECT
    ),
    **dict.fromkeys(
        ("multiselect", "reference_data_multiselect", "reference_entity_collection"),
        AttributeType.MULTI_SELECT,
    ),
    **dict.fromkeys(
        ("identifier", "image", "file", "table", "assets_collection", "asset_collection"),
        AttributeType.TEXT,
    ),
    **dict.fromkeys(("text", "textarea", "product_link"), AttributeType.TEXT),
    "price_collection": AttributeType.REFERENCE,
}


@dataclass(frozen=True)
class StructureFile:
    name: str
    kind: str
    shown_by: str
    """Headers that only this file has, beside its codes."""
    reads: str
    read: Reader


def _attributes(rows: list[Cells], incoming: Incoming) -> Iterator[Values]:
    reference = incoming.references.data
    types = {row.get("code", ""): _TYPE_PREFIX.sub("", row.get("type", "")) for row in rows}
    fields = built_in_fields(types, reference)
    identifiers = [row for row in rows if types[row.get("code", "")] == "identifier"]
    if identifiers and not any(each.field == "code" for each in reference.attributes.values()):
        main = min(identifiers, key=lambda row: (not _is_main(row), row.get("code") != "sku"))
        fields[main.get("code", "")] = "code"
    for row in rows:
        code = row.get("code", "")
        record = _stated(group=row.get("group"))
        if kind := types[code]:
            record |= _typed(row, kind, fields.get(code, ""), reference)
        yield record


def _is_main(row: Cells) -> bool:
    return "1" in (row.get("main_identifier"), row.get("is_main_identifier"))


def _typed(row: Cells, kind: str, field: str, reference: Reference) -> Values:
    code = row.get("code", "")
    if kind not in _TYPES:
        message = f"{shown(row['type'])} is not a type of Akeneo's, such as pim_catalog_text."
        return {"type": Problem(("type",), message)}
    record: Values = {"type": _TYPES[kind].value, "metadata": {NOTES: {"type": kind}}}
    if kind == "price_collection":
        field = f"rates.{price_list_for(code, '', default_currency(reference), reference)}.price"
    stored = reference.attributes.get(code)
    if field:
        record |= {"type": AttributeType.REFERENCE.value, "field": field}
    elif _TYPES[kind] is AttributeType.TEXT and row.get("localizable") == "1":
        record["type"] = AttributeType.TRANSLATED_TEXT.value
    # Stored values count in the stored unit, and Akeneo's are converted to it as they come.
    elif "default_metric_unit" in row and not (stored and stored.unit):
        record["unit"] = symbol_of(row["default_metric_unit"])
    return record


def _options(rows: list[Cells], incoming: Incoming) -> Iterator[Values]:
    return (_stated(attribute=row.get("attribute")) for row in rows)


def _groups(rows: list[Cells], incoming: Incoming) -> Iterator[Values]:
    return ({} for _ in rows)


def _categories(rows: list[Cells], incoming: Incoming) -> Iterator[Values]:
    """Each root gives its code to a tree. It is a category too, since products may lie in it."""
    parents = {row.get("code", ""): row.get("parent", "") for row in rows}
    trees = trees_of(incoming.references.data)
    for row in rows:
        code = row.get("code", "")
        for _ in range(MAX_LEVELS):
            code = parents.get(code) or code
        tree = incoming.options.constants.get("tree") or trees.get(code, code)
        record = {"tree": tree, "parent": row.get("parent", "")}
        yield record | {"metadata": {NOTES: {"type": "category"}}}


def trees_of(reference: Reference) -> dict[str, str]:
    """The tree of each category code. In Akeneo a code is unique over all trees."""
    found = [
        (NOTES in category.metadata, code, tree)
        for tree in reference.trees
        if tree != FAMILIES
        for code, category in reference.categories(tree).items()
    ]
    return {code: tree for _, code, tree in sorted(found)}


def _families(rows: list[Cells], incoming: Incoming) -> Iterator[Values]:
    """The hub has one completeness, so a family requires what any of its channels does."""
    states_them = any(header.startswith("requirements-") for header in incoming.table.headers)
    for row in rows:
        notes = _stated(type="family", label=row.get("attribute_as_label"))
        record: Values = {"tree": FAMILIES, "metadata": {NOTES: notes}}
        if states_them:
            listed = (text for header, text in row.items() if header.startswith("requirements-"))
            record["required_attributes"] = codes_in(",".join(listed))
        yield record


def _family_variants(rows: list[Cells], incoming: Incoming) -> Iterator[Values]:
    for row in rows:
        levels = [row[header] for header in sorted(row) if header.startswith("variant-axes_")]
        notes = {"type": "family_variant", "axes": codes_in(",".join(levels))}
        record = {"tree": FAMILIES, "parent": row.get("family"), "metadata": {NOTES: notes}}
        # A family variant may have the code of a family.
        if "code" in row:
            record["code"] = f"{row.get('family', '')}.{row['code']}"
        yield record


def _stated(**values: str | None) -> Values:
    return {name: value for name, value in values.items() if value}


_FILES = (
    StructureFile(
        "family variants", "category", "variant-axes_1", "family|variant-axes_.+", _family_variants
    ),
    StructureFile(
        "families",
        "category",
        "attribute_as_label|requirements-.+",
        "attribute_as_label|requirements-.+",
        _families,
    ),
    StructureFile(
        "attributes",
        "attribute",
        "type",
        "type|group|localizable|scopable|metric_family|default_metric_unit|(is_)?main_identifier",
        _attributes,
    ),
    StructureFile("options", "option", "attribute", "attribute", _options),
    StructureFile("categories", "category", "parent", "parent", _categories),
    StructureFile("attribute groups", "attribute_group", "sort_order", "", _groups),
)
_ONLY_IN_AKENEO = re.compile(
    rf"{_LABEL.pattern}|variant-axes_1|attribute_as_label|requirements-.+|localizable|scopable"
)
_PRODUCT_HEADERS = {"family_variant", "categories", "enabled", "sku", "uuid"}
_WITHOUT_A_PLACE = {"is_two_way": "association types", "currencies": "channels"}


def file_of(headers: Sequence[str]) -> StructureFile | None:
    if "code" not in headers or _PRODUCT_HEADERS.intersection(headers):
        return None
    if not any(map(_ONLY_IN_AKENEO.fullmatch, headers)):
        return None
    for header in _WITHOUT_A_PLACE.keys() & headers:
        raise HubError(
            f"The hub has no place for Akeneo's {_WITHOUT_A_PLACE[header]}, and reads its "
            "products without them. Leave this file out."
        )
    fitting = (each for each in _FILES if any(re.fullmatch(each.shown_by, h) for h in headers))
    return next(fitting, None)


def read_structure(incoming: Incoming) -> RecordRows:
    table = incoming.table
    check_unique(table.named_headers)
    file = file_of(table.named_headers)
    assert file is not None
    locales = {header: label[1] for header in table.headers if (label := _LABEL.fullmatch(header))}
    languages = languages_of(locales.values(), incoming.references.data)
    rows = [RecordRow.of(table, row) for row in table.rows()]
    texts = [cells for _, cells in table.records()]
    for row, given, record in zip(rows, texts, file.read(texts, incoming), strict=True):
        row.values = _stated(code=given.get("code"), position=given.get("sort_order"))
        if name := {languages[locales[header]]: given[header] for header in locales.keys() & given}:
            row.values["name"] = name
        for field, value in record.items():
            if isinstance(value, Problem):
                row.errors.append(value)
            else:
                row.values[field] = value
    filled = {header for given in texts for header in given}
    kept = re.compile(f"code|sort_order|{_LABEL.pattern}|{file.reads}")
    incoming.notes.not_kept += [
        header for header in table.named_headers if header in filled and not kept.fullmatch(header)
    ]
    if any(header.startswith("requirements-") for header in filled):
        incoming.notes.not_kept.append("which channel requires an attribute")
    return RecordRows(file.kind, rows)
