"""Other systems' files, recognised with no mapping."""

from catalog.files.formats.akeneo.products import AKENEO
from catalog.files.formats.bmecat import BMECAT
from catalog.files.formats.etim_xchange import ETIM_XCHANGE
from catalog.files.formats.shopify import SHOPIFY
from catalog.files.formats.woocommerce import WOOCOMMERCE
from catalog.files.incoming import Format, Incoming
from catalog.files.table import Table
from catalog.files.unpacking import Upload

FORMATS: list[Format] = [SHOPIFY, WOOCOMMERCE, AKENEO, BMECAT, ETIM_XCHANGE]


def by_content(upload: Upload) -> Format | None:
    return next((each for each in FORMATS if each.by_content and each.by_content(upload)), None)


def recognise(incoming: Incoming) -> Format | None:
    """By the first bytes before any reader has seen the file, and then by the headers."""
    if known := by_content(incoming.upload):
        return known
    if isinstance(table := incoming.content, Table):
        for each in FORMATS:
            if each.by_headers and each.by_headers(table.headers):
                return each
    return None
