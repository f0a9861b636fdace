"""WooCommerce's product CSV: a row for each product and for each variation."""

import html
import re
from collections.abc import Iterator
from contextlib import closing

from catalog.documents.schema import DEFAULT_PRICE_LIST, MAIN_TREE
from catalog.documents.values import translated
from catalog.files.cells.addresses import split_addresses
from catalog.files.formats.shop_articles import ShopArticle, ShopAttributes, entries_from
from catalog.files.formats.shop_rows import (
    Given,
    ShopRow,
    ShopRows,
    code_in,
    shop_rows,
    variant_code,
)
from catalog.files.formats.woocommerce_headers import (
    MEASURES,
    META,
    field_of,
    is_attribute_header,
    recognises,
    unit_in,
)
from catalog.files.incoming import Format, Incoming
from catalog.files.targets import find_target
from catalog.models import PriceList
from catalog.problems import Problem, shown
from catalog.writing import Entry

_TARGETS = {"gtin": "gtin", "price": "rates.default.price", "cost": "rates.default.cost"}
_SALE_TARGETS = {
    "sale_price": "rates.sale[from=none].price",
    "sale_from": "rates.sale[from=none].valid_from",
    "sale_to": "rates.sale[from=none].valid_to",
}
_RELATIONS = ("consists_of", "upsell", "cross_sell")
# Published, private (or for a variation, disabled), draft and pending review.
_STATUSES = {"1": "active", "0": "inactive", "-1": "draft", "2": "draft"}
_PLAIN_TYPES = {"simple", "variable", "variation", "grouped"}
_BY_ID = "id:"
_COMMA = re.compile(r"(?<!\\),")
_LINE_BREAK = re.compile(r"(\\\\n)|\r?\\n")
_ENTITY = re.compile(r"&#?\w+;")

Stated = dict[str, list[str]]
"""A row's values by attribute. A variation that suits any value of an attribute has none."""


def _entries(incoming: Incoming) -> Iterator[Entry]:
    regular = incoming.references.data.price_lists.get(DEFAULT_PRICE_LIST)
    if regular and "rates.sale.currency" not in incoming.options.constants:
        sale = PriceList(code="sale", name=translated("sale"), currency=regular.currency)
        incoming.references.suggest(sale)
    with closing(ShopRows()) as rows:
        products = _Products(incoming, rows)
        yield from entries_from(incoming, products.articles(), products.attributes)


class _Products:
    def __init__(self, incoming: Incoming, rows: ShopRows) -> None:
        self._incoming, self._rows = incoming, rows
        self.attributes = ShopAttributes(incoming)
        self._fields: dict[str, str] = {}
        self._targets = dict(_TARGETS)
        self._not_kept: dict[str, None] = {}
        for header in incoming.table.headers:
            self._place(header)

    def _place(self, header: str) -> None:
        name = field_of(header)
        if name in MEASURES or name.startswith(META):
            is_measure = name in MEASURES
            target = (
                f"{MEASURES[name]}[{unit_in(header)}]"
                if is_measure
                else f"metadata.{name.removeprefix(META)}"
            )
            # A weight or a size with no known unit has no target.
            if target in self._targets.values() or not find_target(
                target, self._incoming.references.data
            ):
                return
            name = header
            self._targets[name] = target
        if name:
            self._fields[header] = name

    def articles(self) -> Iterator[ShopArticle]:
        for row in shop_rows(self._incoming, self._fields):
            code = _own_code(row)
            if code and "id" in row.fields:
                self._rows.add_alias(_BY_ID + row.code("id"), code)
            self._rows.add(row, _parent(row) or code)
        for family, rows in self._rows.families():
            yield from self._family(self._code_of(family), rows)
        self._incoming.notes.not_kept += self._not_kept

    def _code_of(self, reference: str) -> str:
        """Other products are named by their SKU, or as `id:12`."""
        if not reference.startswith(_BY_ID):
            return reference
        number = reference.removeprefix(_BY_ID).strip()
        return self._rows.code_of(_BY_ID + number) or _code_for_id(number)

    def _family(self, code: str, rows: list[ShopRow]) -> Iterator[ShopArticle]:
        variations = [(row, self._stated(row)) for row in rows if _parent(row)]
        axes = [name for _, stated in variations for name, given in stated.items() if given]
        self.attributes.axes.update(name for _, stated in variations for name in stated)
        for row in rows:
            if not _parent(row):
                yield self._product(row, axes)
        for row, stated in variations:
            variation = self._article(row, stated)
            variation.put("parent", row.fields["parent"], code)
            if not _own_code(row):
                options = [", ".join(stated[name]) for name in sorted(stated) if stated[name]]
                variation.cells["code"] = Given("SKU", variant_code(code, options or ["any"]))
            yield variation

    def _product(self, row: ShopRow, axes: list[str]) -> ShopArticle:
        stated = self._stated(row)
        types = row.text("type").lower()
        if "variable" in types and not axes:
            # Without its variations, nothing tells which of its lists are their axes.
            for name in [name for name, given in stated.items() if len(given) > 1]:
                self._not_kept[f"{self.attributes.names[name]} of products without variations"] = (
                    None
                )
                del stated[name]
        product = self._article(row, {n: given for n, given in stated.items() if n not in axes})
        if axes:
            product.ready["variant_axes"] = list(
                dict.fromkeys([*(n for n in stated if n in axes), *axes])
            )
        if "variation" in types:
            message = "The variation names no parent. Fill in its parent's SKU."
            product.errors.append(Problem(("parent",), message, "required"))
        return product

    def _article(self, row: ShopRow, stated: Stated) -> ShopArticle:
        fields = row.fields
        targets = self._targets | _SALE_TARGETS if "sale_price" in fields else self._targets
        article = ShopArticle.of(row, targets)
        code = _own_code(row)
        article.cells["code"] = (
            fields["sku"] if code and code == row.code("sku") else Given("SKU", code)
        )
        article.put("name", fields.get("name"), _decoded(row.text("name")))
        self._put_texts(article, row)
        if published := fields.get("published"):
            article.put("status", published, _STATUSES.get(published.text, published.text))
        article.put("brand", fields.get("brands"), ", ".join(_items(row, "brands")))
        article.put_labels(fields.get("tags"), _items(row, "tags"))
        article.categories[MAIN_TREE] = _items(row, "categories")
        article.attributes |= {name: given for name, given in stated.items() if given}
        article.put_pictures([(address, "") for address in _images(row)])
        if "url" in fields:
            article.put_page(row.text("url"))
        for kind in _RELATIONS:
            if related := [self._code_of(code_in(each)) for each in _items(row, kind)]:
                article.ready.setdefault("relations", {})[kind] = related
        self._note_losses(row)
        return article

    def _note_losses(self, row: ShopRow) -> None:
        fields = row.fields
        if "id" in fields and "sku" in fields:
            self._not_kept[f"{fields['id'].header} beside a SKU"] = None
        if "parent" in fields and not _parent(row):
            self._not_kept[f"{fields['parent'].header} of what is no variation"] = None
        for kind in _items(row, "type"):
            if kind.lower() not in _PLAIN_TYPES:
                self._not_kept[f"The type {shown(kind)}"] = None

    def _put_texts(self, article: ShopArticle, row: ShopRow) -> None:
        article.put("description", row.fields.get("description"), _prose(row.text("description")))
        if text := _prose(row.text("short_description")).strip():
            code = self.attributes.code("Short description")
            self.attributes.translated.add(code)
            article.attributes[code] = [text]

    def _stated(self, row: ShopRow) -> Stated:
        stated: Stated = {}
        for field, given in row.fields.items():
            part, _, number = field.partition(" ")
            if part == "name" and number:
                code = self.attributes.code(_decoded(given.text))
                # A variation has one value, whose commas a spreadsheet may have put there.
                items = _items(row, f"values {number}", whole=bool(_parent(row)))
                stated[code] = list(dict.fromkeys([*stated.get(code, ()), *items]))
            elif part == "values" and f"name {number}" not in row.fields:
                self._not_kept[f"{given.header} without a name"] = None
        return stated


def _parent(row: ShopRow) -> str:
    is_variation = "type" not in row.fields or "variation" in row.text("type").lower()
    return row.code("parent") if is_variation else ""


def _own_code(row: ShopRow) -> str:
    """Some exports repeat the parent's SKU on a variation that has none."""
    sku = row.code("sku")
    if sku and sku != _parent(row):
        return sku
    return _code_for_id(row.code("id")) if "id" in row.fields else ""


def _code_for_id(number: str) -> str:
    return f"woo-{number}"


def _items(row: ShopRow, field: str, *, whole: bool = False) -> list[str]:
    text = row.text(field)
    items = (item.replace("\\,", ",").strip() for item in ([text] if whole else _COMMA.split(text)))
    return [_decoded(item) for item in items if item]


def _images(row: ShopRow) -> list[str]:
    """The exporter separates them with a comma and a space. A bare comma may be an address's."""
    pieces = re.split(r"(?<!\\),\s", row.text("images"))
    texts = (_decoded(each.replace("\\,", ",")).replace("|", "%7C") for each in pieces)
    return [address for text in texts for address in split_addresses(text)]


def _prose(text: str) -> str:
    """The exporter escapes a line break with a backslash, and that escape with another."""
    return _LINE_BREAK.sub(lambda found: "\\n" if found[1] else "\n", text)


def _decoded(text: str) -> str:
    """WordPress stores `&` as `&amp;`."""
    return _ENTITY.sub(lambda found: html.unescape(found[0]), text)


WOOCOMMERCE = Format(
    "WooCommerce", _entries, by_headers=recognises, own_header=is_attribute_header, as_columns=True
)
