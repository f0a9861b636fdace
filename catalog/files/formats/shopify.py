"""Shopify's product CSV: a row for each variant or picture, tied together by the handle."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from decimal import Decimal

from catalog.documents.schema import MAIN_TREE
from catalog.files.cells.numbers import unmistakable
from catalog.files.cells.words import read_flag
from catalog.files.formats.shop_articles import ShopArticle, ShopAttributes, entries_from
from catalog.files.formats.shop_rows import (
    Given,
    ShopRow,
    ShopRows,
    code_in,
    shop_rows,
    variant_code,
    words_in,
)
from catalog.files.incoming import Format, Incoming
from catalog.files.synonyms import plain_header
from catalog.files.table import REASON_HEADER
from catalog.problems import Problem, shown
from catalog.reading import documents_by_code
from catalog.writing import Entry, Finding

_OPTIONS = (1, 2, 3)
_SIZES = ("length", "width", "height")
# Each field's header in older exports, and then in newer ones.
_HEADERS = {
    "handle": "Handle, URL handle",
    "title": "Title",
    "body": "Body (HTML), Description",
    "vendor": "Vendor",
    "category": "Standardized Product Type, Standard Product Type, Product category",
    "type": "Custom Product Type, Type",
    "collection": "Collection",
    "tags": "Tags",
    "published": "Published, Published on online store",
    "status": "Status",
    "seo_title": "SEO Title",
    "seo_description": "SEO Description",
    "picture": "Image Src, Product image URL",
    "position": "Image Position",
    "alt": "Image Alt Text",
    "sku": "Variant SKU, SKU",
    "barcode": "Variant Barcode, Barcode, Variant Barcodes, Barcodes",
    "grams": "Variant Grams, Weight value (grams)",
    "price": "Variant Price, Price",
    "compare_at": "Variant Compare At Price, Compare-at price",
    "cost": "Cost per item",
    "variant_picture": "Variant Image, Variant image URL",
    "mpn": "Google Shopping / MPN, Google Shopping / Manufacturer part number (MPN)",
    "content": "Unit price total measure",
    "content_unit": "Unit price total measure unit",
    "size_unit": "Packed product dimension unit",
    **{size: f"Packed product {size}" for size in _SIZES},
    **{f"name{n}": f"Option{n} Name" for n in _OPTIONS},
    **{f"value{n}": f"Option{n} Value" for n in _OPTIONS},
}
_FIELDS = {plain_header(h): name for name, each in _HEADERS.items() for h in each.split(",")}
_OWN_HEADER = re.compile(
    r"urlhandle|bodyhtml|imagesrc|option[123](name|value)|variant(sku|price|barcode)"
)
_MARKET = re.compile(r"(price|compare.at.price) / (.+)", re.IGNORECASE)
_METAFIELD = re.compile(r"(?:(.*) \()?(product|variant)\.metafields\.([^.]+)\.([^.()]+)\)?")
_BARCODE_TYPE = re.compile(r"^'?[A-Za-z][A-Za-z0-9_-]{1,9}:\s*")

_PRODUCT_TARGETS = {
    "title": "name",
    "body": "description",
    "vendor": "brand",
    "status": "status",
    "handle": "seo.url",
    "seo_title": "seo.title",
    "seo_description": "seo.description",
}
_TREES = {"type": MAIN_TREE, "category": "shopify", "collection": "collections"}
_VARIANT_TARGETS = {
    "grams": "net_weight_kg[g]",
    "price": "rates.default.price",
    "compare_at": "rates.default.recommended_price",
    "cost": "rates.default.cost",
    "mpn": "manufacturer_code",
}
_SHOWS_A_VARIANT = {"sku", "barcode", "price", "grams", *(f"value{n}" for n in _OPTIONS)}
_NO_OPTION = "Default Title"


def _is_own_header(header: str) -> bool:
    return _OWN_HEADER.fullmatch(plain_header(header)) is not None


def _recognises(headers: Sequence[str]) -> bool:
    fields = (_FIELDS.get(plain_header(header)) for header in headers)
    return "handle" in fields and any(map(_is_own_header, headers))


def _entries(incoming: Incoming) -> Iterator[Entry]:
    with closing(ShopRows()) as rows:
        products = _Products(incoming, rows)
        yield from entries_from(incoming, products.articles(), products.attributes)


class _Products:
    def __init__(self, incoming: Incoming, rows: ShopRows) -> None:
        self._incoming, self._rows = incoming, rows
        self.attributes = ShopAttributes(incoming)
        self._fields: dict[str, str] = {}
        self._variant_targets = dict(_VARIANT_TARGETS)
        self._metafields: dict[str, re.Match[str]] = {}
        self._unknown_markets: dict[str, str] = {}
        for header in incoming.table.headers:
            self._place(header)
        if "status" in self._fields.values():
            # Beside a status, this column is only about one sales channel.
            self._fields = {h: name for h, name in self._fields.items() if name != "published"}

    def _place(self, header: str) -> None:
        if name := _FIELDS.get(plain_header(header)):
            self._fields[header] = name
        elif metafield := _METAFIELD.fullmatch(header):
            self._fields[header], self._metafields[header] = header, metafield
        elif (market := _MARKET.fullmatch(header)) and (code := "-".join(words_in(market[2]))):
            amount = "price" if market[1].lower() == "price" else "recommended_price"
            constants = self._incoming.options.constants
            if (
                code in self._incoming.references.data.price_lists
                or f"rates.{code}.currency" in constants
            ):
                self._fields[header] = header
                self._variant_targets[header] = f"rates.{code}.{amount}"
            else:
                self._unknown_markets[header] = code

    def articles(self) -> Iterator[ShopArticle]:
        for row in shop_rows(self._incoming, self._fields):
            # Shopify makes a missing handle from the title.
            handle = row.code("handle") or "-".join(words_in(row.text("title")))
            self._rows.add(row, handle)
            options, sku = _options(row), row.code("sku")
            if sku:
                self._rows.claim(sku, variant_code(handle, options))
            if options or (not sku and _is_variant(row)):
                self._rows.claim(handle, handle)
        self._ask_for_currencies()
        for handle, rows in self._rows.families():
            for family in [rows] if handle else [[row] for row in rows]:
                yield from self._family(handle, family)

    def _ask_for_currencies(self) -> None:
        notes = self._incoming.notes
        markets = self._unknown_markets
        for code in dict.fromkeys(markets[each] for each in notes.not_kept if each in markets):
            message = (
                f"The file does not name the currency of the market {shown(code)}, so its prices "
                f"are left out. Create a price list with that code, or set rates.{code}.currency, "
                "and import again."
            )
            notes.warnings.append(Finding(None, "", f"rates.{code}", message, "currency"))

    def _family(self, handle: str, rows: list[ShopRow]) -> Iterator[ShopArticle]:
        rows.sort(key=lambda row: "title" not in row.fields)
        whole = ShopRow(
            rows[0].number,
            {name: given for row in reversed(rows) for name, given in row.fields.items()},
            rows[0].problem,
        )
        product = self._product(handle, whole, rows)
        variants = [row for row in rows if _is_variant(row)]
        is_parent = any(map(_options, variants)) or len({row.code("sku") for row in variants}) > 1
        # A file of refused rows may hold only some of a stored parent's pictures.
        if REASON_HEADER not in self._incoming.table.headers or not documents_by_code([handle]):
            product.put_pictures(_gallery(rows, "" if is_parent else whole.text("variant_picture")))
        if is_parent:
            product.cells["code"] = Given("Handle", handle)
            axes = self._axes(handle, whole)
            if axes:
                product.ready["variant_axes"] = list(dict.fromkeys(axes.values()))
            yield product
            yield from (self._variant(handle, row, axes) for row in variants)
            others = [row for row in rows[1:] if not _is_variant(row)]
            code = handle
        else:
            product.cells |= ShopArticle.of(whole, self._variant_targets).cells
            code = self._fill(product, whole, handle)
            yield product
            others = rows[1:]
        # So that a refused product takes the rows of its pictures along.
        for row in others:
            article = ShopArticle.of(row, {})
            article.ready["code"] = code
            yield article

    def _product(self, handle: str, whole: ShopRow, rows: list[ShopRow]) -> ShopArticle:
        product, fields = ShopArticle.of(whole, _PRODUCT_TARGETS), whole.fields
        if other := next(
            (r for r in rows if r.text("title") not in ("", whole.text("title"))), None
        ):
            message = (
                f"Rows {whole.number} and {other.number} have the same handle and different "
                "titles. Give each product a handle of its own."
            )
            product.errors.append(Problem(("name",), message, "contradiction"))
        if whole.text("status").lower() == "unlisted":
            product.put("status", fields["status"], "active")
        elif published := fields.get("published"):
            try:
                product.put("status", published, "active" if read_flag(published.text) else "draft")
            except ValueError as error:
                message = f"Column {shown(published.header)}: {error}"
                product.errors.append(Problem(("status",), message, "unreadable"))
        product.put_labels(fields.get("tags"), _items(whole.text("tags"), ","))
        product.categories = {
            tree: [whole.text(name)] for name, tree in _TREES.items() if name in fields
        }
        self._put_metafields(product, whole, "product")
        return product

    def _axes(self, handle: str, whole: ShopRow) -> dict[int, str]:
        """Only a product's first row names its options. Without it, the stored parent does."""
        names = {n: whole.text(f"name{n}") for n in _OPTIONS if f"name{n}" in whole.fields}
        if not names and (stored := documents_by_code([handle]).get(handle)):
            names = dict(zip(_OPTIONS, stored.get("variant_axes", ()), strict=False))
        axes = {n: self.attributes.code(name) for n, name in names.items()}
        self.attributes.axes.update(axes.values())
        return axes

    def _variant(self, handle: str, row: ShopRow, axes: dict[int, str]) -> ShopArticle:
        variant = ShopArticle.of(row, self._variant_targets)
        variant.cells["parent"] = Given("Handle", handle)
        self._fill(variant, row, handle and variant_code(handle, _options(row) or [_NO_OPTION]))
        for n in _OPTIONS:
            if (value := row.text(f"value{n}")) and n in axes:
                variant.attributes[axes[n]] = [value]
            elif value:
                message = f"The option value {shown(value)} has no name. Fill in Option{n} Name."
                variant.errors.append(Problem(("attributes",), message, "required"))
        if address := row.text("variant_picture"):
            variant.put_pictures([(address, "")])
        return variant

    def _fill(self, article: ShopArticle, row: ShopRow, fallback: str) -> str:
        """What a variant states, and a product that has none. Returns the code."""
        code, fields = row.code("sku"), row.fields
        if code and not self._rows.is_shared(code):
            article.cells["code"] = fields["sku"]
        else:
            if code:
                message = (
                    f"The SKU {shown(code)} is not this article's alone, so it is not its code."
                )
                article.warnings.append(Problem(("code",), message, "shared_sku"))
                article.put("metadata.sku", fields["sku"], code)
            article.cells["code"] = Given("Handle", code := fallback)
        if barcode := fields.get("barcode"):
            self._put_barcode(article, barcode)
        if not row.text("compare_at").strip("0.,"):
            article.cells.pop(_VARIANT_TARGETS["compare_at"], None)
        _put_measure(article, "content", row, "content", "content_unit")
        for size in _SIZES:
            _put_measure(article, f"{size}_mm", row, size, "size_unit")
        self._put_metafields(article, row, "variant")
        return code

    def _put_barcode(self, article: ShopArticle, given: Given) -> None:
        """Newer exports list several, each with or without its type: `ean:…; upc:…`."""
        if isinstance(given.cell, Decimal):
            article.cells["gtin"] = given
        elif barcodes := [_BARCODE_TYPE.sub("", each) for each in _items(given.cell, ";")]:
            article.put("gtin", given, barcodes[0])
            article.put("metadata.other_barcodes", given, "; ".join(map(code_in, barcodes[1:])))

    def _put_metafields(self, article: ShopArticle, row: ShopRow, owner: str) -> None:
        for header, parts in self._metafields.items():
            label, whose, namespace, key = parts.groups()
            if whose != owner or not (text := row.text(header)):
                continue
            if namespace == "custom":
                code = self.attributes.code(key, label)
            else:
                code = self.attributes.code(f"{namespace} {key}", f"{label or key} ({namespace})")
            # Those of Shopify's own taxonomy are lists.
            if texts := _items(text, ";") if namespace == "shopify" else [text]:
                article.attributes[code] = texts


def _is_variant(row: ShopRow) -> bool:
    return not _SHOWS_A_VARIANT.isdisjoint(row.fields)


def _options(row: ShopRow) -> list[str]:
    options = [row.text(f"value{n}") for n in _OPTIONS if f"value{n}" in row.fields]
    return [] if options == [_NO_OPTION] else options


def _items(text: str, separator: str) -> list[str]:
    return list(filter(None, map(str.strip, text.split(separator))))


def _gallery(rows: list[ShopRow], extra: str) -> list[tuple[str, str]]:
    def place(row: ShopRow) -> tuple[int, int, str]:
        position = row.text("position")
        return not position, len(position), position

    pictures: dict[str, str] = {}
    for row in sorted(rows, key=place):
        if address := row.text("picture"):
            pictures.setdefault(address, row.text("alt"))
    if extra:
        pictures.setdefault(extra, "")
    return list(pictures.items())


def _put_measure(article: ShopArticle, target: str, row: ShopRow, name: str, unit: str) -> None:
    given, written = row.fields.get(name), row.text(unit)
    if given and written:
        number = unmistakable(given.text) if isinstance(given.cell, Decimal) else given.text
        article.put(target, given, f"{number} {'piece' if written.lower() == 'item' else written}")
    elif given:
        message = f"Column {shown(given.header)}: {shown(given.text)} has no unit. Add one."
        article.unreadable.append(Problem((target,), message, "unreadable"))


SHOPIFY = Format(
    "Shopify", _entries, by_headers=_recognises, own_header=_is_own_header, as_columns=True
)
