"""ETIM xChange 1.x and 2.0. Each trade item is an article, with what its product states."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import partial

from catalog.files.formats.etim_xchange import parsing
from catalog.files.formats.etim_xchange.items import read_item
from catalog.files.formats.etim_xchange.products import BY_PRODUCT, read_product
from catalog.files.formats.standards.catalogue import Catalogue
from catalog.files.formats.standards.conventions import Conventions
from catalog.files.formats.standards.draft import Draft, check_parts
from catalog.files.formats.standards.nodes import Node
from catalog.files.formats.standards.revising import CatalogueReviser
from catalog.files.incoming import Format, Incoming
from catalog.problems import printable
from catalog.writing import Entry


def _entries(incoming: Incoming) -> Iterator[Entry]:
    text = parsing.as_text(incoming)
    header, suppliers = parsing.outline(text, incoming.progress)
    incoming.notes.detected |= {"format": "JSON", "encoding": text.encoding}
    if version := header.get("SchemaVersion"):
        incoming.notes.detected["version"] = printable(version, 100)
    conventions = Conventions.of(incoming, header.texts("Language"))
    currency = header.get("CurrencyCode")
    with (
        (incoming.upload.folder / "drafts").open("w+b") as spool,
        closing(sqlite3.connect("")) as items,
    ):
        items.execute("CREATE TABLE item (product BLOB, code BLOB, PRIMARY KEY (product, code))")
        catalogue = Catalogue(incoming, spool)
        if header.get("CatalogueType").upper() == "CHANGE":
            catalogue.holds_only_changes()
        codes = [_supplier(each, catalogue) for each in suppliers]
        for row, (place, product) in enumerate(parsing.products(text), 1):
            check_parts(product.all("TradeItem"), "trade items", row)
            for item in product.all("TradeItem") or [Node()]:
                draft = Draft(conventions, row)
                draft.put("supplier", codes[place])
                read_product(draft, product, catalogue)
                read_item(draft, item, product, currency)
                pair = [_key(draft.values.get(key, "")) for key in ("manufacturer_code", "code")]
                items.execute("INSERT OR IGNORE INTO item VALUES (?, ?)", pair)
                catalogue.add(draft)
            catalogue.leave_out(product.unread())
        for node in *suppliers, header:
            catalogue.leave_out(node.unread())
        yield from catalogue.entries(partial(_relate_to_items, items))


def _supplier(node: Node, catalogue: Catalogue) -> str:
    return catalogue.party(
        "supplier",
        node.get("SupplierName"),
        gln=node.get("SupplierIdGln"),
        duns=node.get("SupplierIdDuns"),
        vat_id=node.get("SupplierVatNo"),
    )


def _relate_to_items(items: sqlite3.Connection, draft: Draft) -> None:
    """A relation to a product is one to each of its items, if the file holds them."""
    relations = []
    for relation in draft.values.get("relations", ()):
        codes = [relation["code"]]
        if relation.pop(BY_PRODUCT, False):
            found = items.execute("SELECT code FROM item WHERE product = ?", [_key(codes[0])])
            codes = [code.decode(errors="surrogatepass") for (code,) in found] or codes
        relations += [{**relation, "code": code} for code in codes]
    draft.put("relations", relations)


def _key(text: str) -> bytes:
    """JSON can hold half a character, which the write path reports and SQLite cannot take."""
    return text.encode(errors="surrogatepass")


ETIM_XCHANGE = Format(
    "ETIM xChange", _entries, by_content=parsing.is_xchange, reviser=CatalogueReviser
)
