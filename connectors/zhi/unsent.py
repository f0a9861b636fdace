"""What an article holds that ZHI has a field for, and does not get."""

import re
from collections.abc import Iterator
from typing import Any

from catalog.documents.paths import rate_key
from catalog.documents.rates import VAT, tier_of
from catalog.documents.schema import Document
from catalog.problems import Problem
from connectors.zhi import forms, prices
from connectors.zhi.terms import Terms

# By reason: the field, and what a run says.
_KINDS = {
    "tiers_not_sent": (
        "rates",
        "ZHI has no quantity tiers, so prices from a minimum quantity are not sent. "
        "An article's only price is, if its minimum order reaches that quantity.",
    ),
    "price_lists_not_sent": (
        "rates",
        "Prices in a list that is for a buyer, or has no territories, are not sent. "
        "To send one such list, name it in price_list or net_price_list.",
    ),
    "pack_prices_not_sent": (
        "rates",
        "A pack's price is not sent where its list also prices a smaller unit.",
    ),
    "vat_not_sent": (
        "rates",
        "VAT in a rate without a price is not sent. Give it in the rate that has the price.",
    ),
    "net_amounts_not_sent": (
        "rates",
        "A rate of a net list is sent only if it has a price. Give it one.",
    ),
    "hazard_classes_not_sent": (
        "dangerous_goods.hazard_classes",
        "ZHI's hazard classes are ADR's. Those of other standards are not sent.",
    ),
    "divisions_not_sent": (
        "dangerous_goods.hazard_classes",
        "ZHI has no divisions of class 1, so a class such as 1.4 is sent as 1. "
        "Give the division in the attribute zhi_hazard_label.",
    ),
    "statement_letters_not_sent": (
        "dangerous_goods.hazard_statements",
        "ZHI's hazard statements end in a digit, so one such as H360FD is sent as H360.",
    ),
    "technical_name_not_sent": (
        "dangerous_goods.technical_name",
        "The technical name is not sent. For ZHI, give it in the attribute zhi_hazard_trigger.",
    ),
    "marine_pollutant_not_sent": (
        "dangerous_goods.marine_pollutant",
        "That it is a marine pollutant is not sent. "
        "For ZHI, set the attribute zhi_environmental_hazards.",
    ),
    "uploads_not_sent": (
        "attachments",
        "Uploaded files are not sent, because ZHI takes only addresses. "
        "Publish them, and set files_url.",
    ),
    "languages_not_sent": (
        "name",
        "ZHI has one text for each two-letter language. Texts for a second region of a language, "
        "or in a language with a longer code, are not sent.",
    ),
    "supplier_code_not_sent": (
        "supplier_code",
        "With as_supplier, ZHI takes the article's own code as the supplier's, "
        "so supplier_code is not sent.",
    ),
}
_PROBLEMS = {
    reason: Problem(tuple(path.split(".")), message, reason)
    for reason, (path, message) in _KINDS.items()
}


def kinds(article: Document, offers: list[prices.Offer], terms: Terms) -> list[Problem]:
    reasons = {*_of_rates(article, offers, terms), *_of_goods(article), *_of_rest(article, terms)}
    return [_PROBLEMS[reason] for reason in sorted(reasons)]


def _of_rates(article: Document, offers: list[prices.Offer], terms: Terms) -> Iterator[str]:
    sent = {rate_key(rate) for offer in offers for rate in (offer.rate, offer.twin) if rate}
    for rate in article.get("rates", ()):
        code = rate["price_list"]
        if rate_key(rate) in sent:
            continue
        if not prices.is_priced(rate):
            others = (offer.rate for offer in offers if offer.rate["price_list"] == code)
            if VAT in rate and any(VAT not in each for each in others):
                yield "vat_not_sent"
        elif not prices.is_sent(code, terms):
            yield "price_lists_not_sent"
        elif tier_of(rate) > 1:
            yield "tiers_not_sent"
        elif prices.is_net(code, terms) and "price" not in rate:
            yield "net_amounts_not_sent"
        elif "unit" in rate:
            yield "pack_prices_not_sent"


def _of_goods(article: Document) -> Iterator[str]:
    goods, attributes = article.get("dangerous_goods", {}), article.get("attributes", {})
    for each in goods.get("hazard_classes", ()):
        if not forms.is_adr(each):
            yield "hazard_classes_not_sent"
        elif forms.class_code(each["name"]) != each["name"]:
            yield "divisions_not_sent"
    if any(re.search("[0-9][A-Za-z]", each) for each in goods.get("hazard_statements", ())):
        yield "statement_letters_not_sent"
    if "technical_name" in goods and "zhi_hazard_trigger" not in attributes:
        yield "technical_name_not_sent"
    if goods.get("marine_pollutant") and "zhi_environmental_hazards" not in attributes:
        yield "marine_pollutant_not_sent"


def _of_rest(article: Document, terms: Terms) -> Iterator[str]:
    if not all(map(terms.address_of, article.get("attachments", ()))):
        yield "uploads_not_sent"
    if terms.settings.as_supplier and article.get("supplier_code") not in (None, article["code"]):
        yield "supplier_code_not_sent"
    texts: list[Any] = [
        article.get("name"),
        article.get("description"),
        article.get("dangerous_goods", {}).get("shipping_name"),
        *article.get("seo", {}).values(),
        *(each.get("title") for each in article.get("attachments", ())),
        *article.get("attributes", {}).values(),
    ]
    for each in texts:
        if isinstance(each, dict) and "from" not in each and len(forms.sent_tags(each)) < len(each):
            yield "languages_not_sent"
