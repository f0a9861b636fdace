"""Where each part of a document lies in the tables."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import orjson
from django.db import models

from catalog.completeness import completeness
from catalog.documents import schema, sections
from catalog.documents.attributes import AttributeType
from catalog.documents.schema import Document
from catalog.documents.values import fold, in_language, padded_gtin
from catalog.models import (
    Article,
    ArticleCategory,
    ArticleLabel,
    ArticleWarehouse,
    Attachment,
    AttributeValue,
    FormerCode,
    LogisticsUnit,
    Rate,
    Relation,
    VariantAxis,
)
from catalog.reference.snapshot import Reference

Columns = Mapping[str, Any]

_SET_ONCE = ("id", "article_id", "created_at")


@dataclass(frozen=True)
class Layout:
    """Turns values by column into a row. Keys that are not columns are passed over."""

    model: type[models.Model]
    columns: tuple[str, ...]

    @cached_property
    def _empty(self) -> list[Any]:
        fields = {field.attname: field for field in self.model._meta.concrete_fields}
        return [None if fields[name].null else fields[name].get_default() for name in self.columns]

    @cached_property
    def _json(self) -> list[int]:
        fields = {field.attname: field for field in self.model._meta.concrete_fields}
        return [
            index
            for index, name in enumerate(self.columns)
            if isinstance(fields[name], models.JSONField)
        ]

    def row(self, values: Columns) -> list[Any]:
        row = list(map(values.get, self.columns, self._empty))
        for index in self._json:
            if row[index] is not None:
                row[index] = orjson.dumps(row[index]).decode()
        return row


def _layout(model: type[models.Model]) -> Layout:
    names = (field.attname for field in model._meta.concrete_fields)
    return Layout(model, tuple(name for name in names if name not in _SET_ONCE))


SEARCH = Layout(
    Article, ("display_name", "search_text", "completeness", "completeness_by_language")
)
ARTICLE = _layout(Article)


def article_columns(document: Document, reference: Reference) -> dict[str, Any]:
    """All but the parent, the search columns and the bookkeeping."""
    columns: dict[str, Any] = dict(document)
    columns["gtin14"] = padded_gtin(document.get("gtin", ""))
    if content := document.get("content"):
        columns["content_quantity"], columns["content_unit"] = content["quantity"], content["unit"]
    for key, kind in ("supplier", "party"), ("manufacturer", "party"), ("season", "season"):
        if key in columns:
            columns[f"{key}_id"] = reference.table(kind)[columns[key]].pk
    return columns


def search_columns(inherited: Document, reference: Reference) -> dict[str, Any]:
    """What lists show, search and sort by. These include what a variant inherits."""
    names = inherited.get("name", {})
    words = [inherited["code"], *names.values(), *inherited.get("former_codes", ())]
    words += [
        str(inherited.get(key, "")) for key in ("brand", "supplier_code", "manufacturer_code")
    ]
    packs: list[schema.Physical] = [inherited, *inherited.get("logistics_units", ())]
    for pack in packs:
        words += (padded_gtin(pack.get("gtin", "")), pack.get("barcode", ""))
    scores = {tag: found.score for tag, found in completeness(inherited, reference).items()}
    return {
        "display_name": in_language(names)[:256],
        "search_text": fold(" ".join(filter(None, words))),
        "completeness": next(iter(scores.values())),
        "completeness_by_language": scores,
    }


@dataclass(frozen=True)
class Part:
    """One key of the document that has a table of its own."""

    key: str
    layout: Layout
    rows: Callable[[Any, Reference], Iterator[Columns]]


def _units(units: list[schema.LogisticsUnit], reference: Reference) -> Iterator[Columns]:
    for unit in units:
        yield {**unit, "gtin14": padded_gtin(unit["gtin"])} if "gtin" in unit else unit


def _rates(rates: list[schema.Rate], reference: Reference) -> Iterator[Columns]:
    for rate in rates:
        yield {**rate, "price_list_id": reference.price_lists[rate["price_list"]].pk}


def _categories(trees: dict[str, list[str]], reference: Reference) -> Iterator[Columns]:
    for tree, codes in trees.items():
        for code in codes:
            yield {"category_id": reference.categories(tree)[code].pk}


_VALUE_COLUMNS: dict[str, str] = {
    AttributeType.TEXT: "text",
    AttributeType.TRANSLATED_TEXT: "translations",
    AttributeType.NUMBER: "number",
    AttributeType.BOOLEAN: "boolean",
    AttributeType.DATE: "date",
}


def _attributes(values: dict[str, Any], reference: Reference) -> Iterator[Columns]:
    attributes = reference.attributes
    for code, value in values.items():
        attribute = attributes[code]
        if column := _VALUE_COLUMNS.get(attribute.type):
            yield {"attribute_id": attribute.pk, column: value}
        elif attribute.type == AttributeType.RANGE:
            ends = {"number": value.get("from"), "number_to": value.get("to")}
            yield {"attribute_id": attribute.pk, **ends}
        else:
            for position, option in enumerate(value if isinstance(value, list) else [value]):
                option_id = reference.options(code)[option].pk
                yield {"attribute_id": attribute.pk, "position": position, "option_id": option_id}


def _links(kind: str) -> Callable[[list[str], Reference], Iterator[Columns]]:
    def rows(codes: list[str], reference: Reference) -> Iterator[Columns]:
        for position, code in enumerate(codes):
            yield {f"{kind}_id": reference.table(kind)[code].pk, "position": position}

    return rows


def _in_order(items: list[sections.Attachment], reference: Reference) -> Iterator[Columns]:
    for position, item in enumerate(items):
        yield {**item, "position": position}


def _codes(codes: list[str], reference: Reference) -> Iterator[Columns]:
    for code in codes:
        yield {"code": code}


PARTS = [
    Part("logistics_units", _layout(LogisticsUnit), _units),
    Part("rates", _layout(Rate), _rates),
    Part("categories", _layout(ArticleCategory), _categories),
    Part("attributes", _layout(AttributeValue), _attributes),
    Part("labels", _layout(ArticleLabel), _links("label")),
    Part("warehouses", _layout(ArticleWarehouse), _links("warehouse")),
    Part("variant_axes", _layout(VariantAxis), _links("attribute")),
    Part("attachments", _layout(Attachment), _in_order),
    Part("relations", _layout(Relation), _in_order),
    Part("former_codes", _layout(FormerCode), _codes),
]
