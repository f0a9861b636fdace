"""What an article may hold that B2Market does not get. A run says each kind once."""

from collections.abc import Iterator

from catalog.documents.schema import BASE_UNIT
from catalog.problems import Problem
from connectors.b2market.kept import kept_in
from connectors.b2market.settings import B2MarketSettings
from connectors.core.connector import Subject
from connectors.core.wire import Payload

UNLISTED = {
    "images": Problem(
        ("attachments",),
        "A picture is not sent, because B2Market is not known to hold one with its file name. "
        "Upload it there and push with --full, or map it to an image there.",
        "picture_not_there",
    ),
    "seasons": Problem(
        ("season",),
        "The season is not sent, because B2Market has none with its code. Create it there and "
        "push with --full, or map it.",
        "season_not_there",
    ),
    "languages": Problem(
        ("name",),
        "A translation is not sent, because B2Market lacks its language. Add that there and push "
        "with --full, or map it.",
        "language_not_there",
    ),
}
UNMAPPED_PICTURE = Problem(
    ("attachments",),
    "A picture with no mapping is not sent, because unmapped_images is omit. Map it to send it.",
    "picture_not_mapped",
)
FURTHER_PICTURES = Problem(
    ("attachments",),
    "Only one picture is sent: B2Market takes more on a variant only.",
    "further_pictures_not_sent",
)
INHERITED_PRICE = Problem(
    ("rates",),
    "A price that the variant inherits is not sent, because on B2Market only its generic "
    "has it. Give the variant a rate of its own to send one.",
    "inherited_price_not_sent",
)
_TIERS = Problem(
    ("rates",),
    "Quantity tiers are not sent: B2Market holds one price in each rate, for one base unit.",
    "tiers_not_sent",
)
_PACK_PRICES = Problem(
    ("rates",),
    "Pack prices are not sent: B2Market holds one price in each rate, for one base unit.",
    "pack_prices_not_sent",
)
_WITHOUT_PRICE = Problem(
    ("rates",),
    "A retail or recommended price is not sent in a price list that gives no price: B2Market "
    "needs one in each rate. Add the price.",
    "retail_price_not_sent",
)
_OTHER_ATTRIBUTES = Problem(
    ("attributes",),
    "Attributes that do not tell the variants apart are not sent. Make one an axis of the parent "
    "to send it as a characteristic.",
    "other_attributes_not_sent",
)
_REFERENCE = Problem(
    ("metadata", "b2market_reference"),
    "A variant's new reference is not sent: B2Market takes one only on creation. Change it there.",
    "reference_not_sent",
)
_ON_VARIANTS_ONLY = {
    key: Problem(
        (key,),
        f"B2Market takes {words} on a variant only, so an article without variants goes without.",
        f"{key}_not_sent",
    )
    for key, words in (
        ("season", "a season"),
        ("warehouses", "warehouses"),
        ("attributes", "attributes"),
    )
}


def of(subject: Subject, product: Payload, settings: B2MarketSettings) -> Iterator[Problem]:
    article, retailed, priced = subject.document, set[str](), set[str]()
    for rate in article.get("rates", ()):
        if not settings.sends("price_lists", code := rate["price_list"]):
            continue
        if rate.keys() & {"retail_price", "recommended_price"}:
            retailed.add(code)
        if "price" not in rate or rate.get("on_request"):
            continue
        priced.add(code)
        if rate.get("unit", BASE_UNIT) != BASE_UNIT:
            yield _PACK_PRICES
        elif float(rate.get("min_quantity", 0)) > 1:
            yield _TIERS
    if retailed - priced and not subject.has_variants:
        yield _WITHOUT_PRICE
    if "reference" in kept_in(product):
        yield _REFERENCE
    if "parent" in article:
        if len(article.get("attributes", ())) > len(product["characteristics"]):
            yield _OTHER_ATTRIBUTES
    elif not subject.has_variants:
        yield from (problem for key, problem in _ON_VARIANTS_ONLY.items() if key in article)
