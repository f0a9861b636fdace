"""An xChange file, one product at a time.

JSON keys have no order, so the languages, the currency and a supplier's name may follow the
products. The file is therefore read twice: for its outline, and then for them.
"""

import re
from collections.abc import Iterator
from typing import Any

from catalog.files import limits
from catalog.files.formats.standards.nodes import Node
from catalog.files.incoming import Incoming, Progress
from catalog.files.readers.encoding import detect_encoding
from catalog.files.readers.records import JsonStream
from catalog.files.readers.text import TextFile
from catalog.files.unpacking import Upload

_START = re.compile(r'\s*\{\s*"')
_SUPPLIERS = re.compile(r'"Supplier"\s*:\s*[\[{]')
_OWN_KEY = re.compile(r'"(SchemaVersion|CatalogueId|ProductIdentification|TradeItem)"\s*:')
_PRODUCTS_A_REPORT = 2000


def is_xchange(upload: Upload) -> bool:
    start = upload.start
    return bool(_START.match(start) and _SUPPLIERS.search(start) and _OWN_KEY.search(start))


def as_text(incoming: Incoming) -> TextFile:
    upload = incoming.upload
    return TextFile(
        upload.path, detect_encoding(upload.path, upload.head, incoming.options.encoding)
    )


def outline(text: TextFile, progress: Progress) -> tuple[Node, list[Node]]:
    """The catalogue without its suppliers, and the suppliers without their products."""
    header: dict[str, Any] = {}
    suppliers: list[dict[str, Any]] = []
    for count, _ in enumerate(_walk(text, header, suppliers)):
        if count % _PRODUCTS_A_REPORT == 0:
            progress(0, None, "Reading")
    return Node.of_json("", header), [Node.of_json("Supplier", each) for each in suppliers]


def products(text: TextFile) -> Iterator[tuple[int, Node]]:
    """Each with its supplier's place in the outline."""
    suppliers: list[dict[str, Any]] = []
    for product in _walk(text, {}, suppliers):
        yield len(suppliers) - 1, Node.of_json("Product", product)


def _walk(text: TextFile, header: dict[str, Any], suppliers: list[dict[str, Any]]) -> Iterator[Any]:
    with text.open() as file:
        stream = JsonStream(file)
        try:
            for _ in _items_of("Supplier", stream, header):
                if len(suppliers) >= limits.COLUMNS:
                    raise limits.exceeded("The file", limits.COLUMNS, "suppliers")
                suppliers.append({})
                for _ in _items_of("Product", stream, suppliers[-1]):
                    if (product := stream.value()) is not None:
                        yield product
        except RecursionError:
            raise limits.deep_nesting() from None
        stream.end()


def _items_of(wanted: str, stream: JsonStream, others: dict[str, Any]) -> Iterator[None]:
    """Stops before each item of one of an object's lists, and keeps the object's other members."""
    for key in stream.members():
        if key == wanted:
            yield from stream.places()
        elif len(others) < limits.COLUMNS:
            others[key] = stream.value()
        else:
            raise limits.exceeded("An object in the file", limits.COLUMNS, "keys")
