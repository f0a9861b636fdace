"""The article list's columns."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from babel.numbers import format_currency
from django.contrib.humanize.templatetags.humanize import naturaltime
from django.utils import timezone
from django.utils.html import format_html

from catalog.admin.wording import field_name, value_text, words
from catalog.documents.paths import value_at
from catalog.documents.rates import in_force, rates_for
from catalog.documents.schema import BASE_UNIT, DEFAULT_PRICE_LIST, MAIN_TREE, Document
from catalog.models import Article
from catalog.problems import Path
from catalog.reference.snapshot import Reference

STATUS_TONES = {"active": "good", "draft": "warn", "inactive": ""}


class Row(NamedTuple):
    article: Article
    document: Document
    """With what it inherits."""
    reference: Reference


@dataclass(frozen=True)
class Column:
    label: str
    cell: Callable[[Row], Any]
    sort: str = ""
    style: str = ""


def _status(row: Row) -> str:
    status = row.document["status"]
    return format_html('<span class="hub-badge {}">{}</span>', STATUS_TONES[status], words(status))


def _completeness(row: Row) -> str:
    meter = (
        '<span class="hub-score"><meter aria-hidden="true" value="{0}" max="100" low="50" '
        'high="99" optimum="100"></meter>{0}%</span>'
    )
    return format_html(meter, row.article.completeness)


def _category(row: Row) -> str:
    categories = row.reference.categories()
    codes = row.document.get("categories", {}).get(MAIN_TREE, ())
    return ", ".join(str(categories.get(code, code)) for code in codes)


def _price(row: Row) -> str:
    """Today's price in the default list, of the smallest unit that has one."""
    document, today = row.document, timezone.localdate()
    for unit in BASE_UNIT, *(each["code"] for each in document.get("logistics_units", ())):
        own = rates_for(document.get("rates", ()), DEFAULT_PRICE_LIST, unit)
        rate = in_force(own, "price", today.isoformat())
        if rate and rate.get("on_request"):
            return "On request"
        if rate and "price" in rate:
            currency = row.reference.price_lists[DEFAULT_PRICE_LIST].currency
            amount = format_currency(
                Decimal(rate["price"]), currency, locale="en", decimal_quantization=False
            )
            per = f"{rate.get('price_quantity', '')} {rate.get('per') or rate.get('unit', '')}"
            return f"{amount} / {per.strip()}" if per.strip() else amount
    return ""


def _field(path: Path, label: str = "", style: str = "") -> Column:
    def cell(row: Row) -> str:
        value = value_at(row.document, path)
        if isinstance(value, dict) and row.reference.languages[0] in value:
            value = value[row.reference.languages[0]]
        return value_text(path, value, row.reference)[:120]

    return Column(label or words(path[0]), cell, style=style)


COLUMNS = {
    "category": Column("Category", _category),
    "brand": _field(("brand",)),
    "gtin": _field(("gtin",), style="nowrap"),
    "supplier": _field(("supplier",)),
    "supplier_code": _field(("supplier_code",)),
    "labels": _field(("labels",)),
    "content": _field(("content",), style="nowrap"),
    "price": Column("Price", _price, style="number"),
    "status": Column("Status", _status),
    "completeness": Column("Completeness", _completeness, "completeness"),
    "changed": Column(
        "Changed", lambda row: naturaltime(row.article.updated_at), "updated_at", "nowrap"
    ),
}
USUAL = ("category", "price", "status", "completeness")


def attribute_column(code: str, reference: Reference) -> Column:
    path = ("attributes", code)
    return _field(path, field_name(path, reference))
