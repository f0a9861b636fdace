"""An article as rows of assortment files: one for each customer and orderable pack level."""

import hashlib
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import Any

from django.conf import settings as hub

from catalog.documents import packaging
from catalog.documents.paths import rate_key
from catalog.documents.schema import BASE_UNIT
from catalog.documents.values import in_language, plain, rounded
from catalog.measures import MEASURES, Dimension, convert, convertible
from catalog.pricing import Quote
from catalog.problems import Path, Problem, Refused, shown
from connectors.apicbase import contents, names, orders, units, unsent
from connectors.apicbase.settings import ApicbaseSettings, Customer
from connectors.core.connector import Subject
from connectors.core.context import Context
from connectors.core.wire import Payload

Rows = dict[str, Payload]
"""By `third_party_id`. An article's payload is its Rows by customer number."""

_ID_LENGTH = 50
_LENGTHS = {"name": names.LENGTH, "brand": 150, "package_type": 50}
_PRICE_PLACES = 3
_BY_PACKAGE, _BY_UNIT = 0, 1


class Offer:
    """What one article offers. `gaps` are why a level has no row; `problems` block it."""

    def __init__(
        self, subject: Subject, name: str | None, context: Context, settings: ApicbaseSettings
    ) -> None:
        self.article = subject.document
        self.name = name or in_language(self.article["name"], context.language)
        self.context = context
        self.settings = settings
        self.problems: list[Problem] = []
        self.gaps: list[Problem] = []
        self.warnings: list[Problem] = []
        self.unsent = list(unsent.in_attributes(self.article, context.reference))

    def rows(self, customer: Customer) -> Rows:
        levels: dict[str, Mapping[str, Any]] = {BASE_UNIT: self.article}
        levels |= {unit["code"]: unit for unit in self.article.get("logistics_units", ())}
        orderable = [unit for unit, each in levels.items() if each.get("orderable", True)]
        if not orderable:
            message = "Neither the article nor any of its packs is orderable. Make one so."
            self.gaps.append(Problem(("orderable",), message, "not_orderable"))
        if problem := self._others_prices(customer):
            self.unsent.append(problem)
        rows = {
            unit: self._row(found, levels[unit], customer)
            for unit in orderable
            if (found := self._quote(unit, customer))
        }
        packed = {each for unit in rows for each in packaging.contents(self.article, unit)}
        gtins = {levels[unit]["gtin"] for unit in packed if "gtin" in levels[unit]}
        if gtins.difference(*map(contents.gtins_in, rows.values())):
            self.unsent.append(unsent.INNER_GTIN)
        return {row["third_party_id"]: row for row in rows.values()}

    def _row(self, found: Quote, level: Mapping[str, Any], customer: Customer) -> Payload:
        article, unit = self.article, found.unit
        is_base = unit == BASE_UNIT
        kind = article.get("base_unit", "") if is_base else level.get("type", unit)
        kind_path = ("base_unit",) if is_base else ("logistics_units", unit, "type")
        description, dimension = self._package(found)
        row = {
            "third_party_id": self._id(unit),
            "shared_id": self._id(BASE_UNIT),
            "supplier_outlet_id": customer.supplier_outlet_id,
            "name": self._fitting("name", self.name),
            "brand": self._fitting("brand", article.get("brand", "")),
            "description": in_language(article.get("description"), self.context.language),
            "package_type": self._fitting(
                "package_type", self.context.codes.out("package_types", kind), kind_path
            ),
            "orderable": True,
            "weighted": article.get("variable_weight"),
            "lead_time": self._lead_time(),
            "order_multiplier": found.quantity > 1 and int(found.quantity),
        }
        if self.settings.package_form == "string":
            row["package_description_str"] = contents.as_string(description)
            row["gtin"] = description.get("gtin")
        else:
            row["package_description"] = description
        return {key: value for key, value in row.items() if value} | self._price(found, dimension)

    def _id(self, unit: str) -> str:
        """CODE, or CODE:UNIT. A digest stands in where that is too long or could be another's."""
        code = self.article["code"]
        readable = code if unit == BASE_UNIT else f"{code}:{unit}"
        fits = len(readable) <= _ID_LENGTH and ":" not in code
        plain_enough = readable.isascii() and readable.isalnum()
        if fits and (plain_enough or not self.settings.alphanumeric_ids):
            return readable
        return hashlib.sha256(f"{code}\n{unit}".encode()).hexdigest()[:32]

    def _fitting(self, field: str, text: str, path: Path = ()) -> str:
        if len(text) > _LENGTHS[field]:
            message = (
                f"The {field.replace('_', ' ')} has {len(text)} characters and Apicbase takes "
                f"{_LENGTHS[field]}. Shorten it."
            )
            self.problems.append(Problem(path or (field,), message, f"{field}_too_long"))
        return text

    def _package(self, found: Quote) -> contents.Package:
        for level in packaging.chain(self.article, found.unit):
            if not units.exact(Fraction(level["quantity"])):
                path = ("logistics_units", level["code"], "quantity")
                message = f"Apicbase takes {units.QUANTITY_PLACES} decimals. Round the quantity."
                self.problems.append(Problem(path, message, "quantity_too_precise"))
        if contents.is_contradictory(self.article, found.unit):
            message = "The content and a net weight disagree, and the weight is sent. Check both."
            self.warnings.append(Problem(("content",), message, "weight_differs"))
        by_weight = convertible(found.rate.get("per", "piece"), "kg")
        if package := contents.package_of(self.article, found.unit, priced_by_weight=by_weight):
            return package
        if content := self.article.get("content"):
            message = (
                f"No unit of Apicbase's gives exactly {content['quantity']} {content['unit']}. "
                "Add the net weight, or give the content as a weight, a volume or pieces."
            )
            self.problems.append(Problem(("content",), message, "unit_not_supported"))
        else:
            message = "Apicbase wants a weight or a volume, not just a piece. Add the content."
            noted = self.problems if self.settings.without_content == "block" else self.warnings
            noted.append(Problem(("content",), message, "no_content"))
        return contents.in_pieces(self.article, found.unit)

    def _lead_time(self) -> str:
        if (given := self.article.get("ordering", {}).get("lead_time_days")) is None:
            return ""
        # A bare number would be read as seconds.
        days, hours = divmod(ceil(Fraction(given) * 24), 24)
        return f"{days} {hours:02}:00:00"

    def _others_prices(self, customer: Customer) -> Problem | None:
        """A further customer may be another outlet of the same buyer, or may not."""
        price_list = self.context.reference.price_lists.get(customer.price_list)
        if not (price_list and price_list.buyer and self.settings.borrows_list(customer)):
            return None
        message = (
            f"The customer {shown(customer.customer_number)} has no price list, so it gets the "
            f"connection's, which holds the own prices of {shown(price_list.buyer.code)}. "
            "Choose a list in its row."
        )
        return Problem(("price_list",), message, "buyers_own_list")

    def _quote(self, unit: str, customer: Customer) -> Quote | None:
        """For the smallest order, if one package of it has a price."""
        code = customer.price_list
        what = "the article itself" if unit == BASE_UNIT else f"the unit {shown(unit)}"
        if not (quotes := orders.quotes(self.article, unit, code, self.context)):
            message = (
                f"The list {shown(code)} has no price today for {what}, so it is not offered. "
                "Add one."
            )
            path = ("rates", code, *(() if unit == BASE_UNIT else (unit,)), "price")
            self.gaps.append(Problem(path, message, "no_price"))
            return None
        found = quotes[0]
        self._check_currency(found, customer)
        if found.amount() is None:
            per = found.rate["per"]
            lacking = "net weight" if convertible(per, "kg") else "content in that measure"
            message = f"The price is by the {per}, so a package has no cost. Give the {lacking}."
            self.gaps.append(Problem(("content",), message, "no_content"))
            return None
        self.unsent += unsent.in_terms(quotes)
        return found

    def _check_currency(self, found: Quote, customer: Customer) -> None:
        currency = found.price_list.currency
        if currency == (customer.currency or hub.HUB_CURRENCY):
            return
        said = f"The list {shown(found.price_list.code)} is in {currency}, and"
        if customer.currency:
            message = (
                f"{said} Apicbase would read its prices as {customer.currency}. "
                "Choose another list."
            )
            raise Refused(Problem(_price_path(found), message, "wrong_currency"))
        message = (
            f"{said} a file names no currency. If the customer "
            f"{shown(customer.customer_number)} pays in {currency}, set its currency to that; "
            "if not, choose another list."
        )
        self.unsent.append(Problem(("currency",), message, "currency_not_sent"))

    def _price(self, found: Quote, dimension: Dimension) -> Payload:
        """By weight or volume only if the package is in that too, as Apicbase knows no density."""
        rate, path, amount = found.rate, _price_path(found), found.amount()
        assert amount is not None
        measure = "per" in rate and units.price_measure(rate["per"])
        if measure and MEASURES[measure].dimension is dimension:
            priced = convert(rate.get("price_quantity", "1"), rate["per"], measure)
            each = Fraction(rate["price"]) / priced
            # A tonne's price may fit three decimals for a sack, and not for a kilogram.
            fits = [units.exact(price, _PRICE_PLACES) is not None for price in (each, amount)]
            if fits != [False, True] or self.article.get("variable_weight"):
                price, name = self._in_thousandths(each, path), units.NAMES[measure]
                return {"price": price, "price_type_code": _BY_UNIT, "price_unit": name}
        return {"price": self._in_thousandths(amount, path), "price_type_code": _BY_PACKAGE}

    def _in_thousandths(self, amount: Fraction, path: Path) -> Decimal:
        price = Decimal(f"{floor(amount * 10**_PRICE_PLACES + Fraction(1, 2))}e-{_PRICE_PLACES}")
        said = f"Apicbase takes {_PRICE_PLACES} decimals, so {rounded(amount)}"
        if amount and not price:
            message = f"{said} would be free. Make only a larger pack orderable."
            self.problems.append(Problem(path, message, "price_too_small"))
        elif Fraction(price) != amount:
            self.warnings.append(Problem(path, f"{said} goes as {plain(price)}.", "price_rounded"))
        return price


def to_payload(offer: Offer, customers: Iterable[Customer], earlier: Payload) -> Payload | None:
    """Its rows now, and as not orderable those of `earlier` that it no longer has."""
    now = {each.customer_number: rows for each in customers if (rows := offer.rows(each))}
    # Blocking an article that has lost its last price would leave it on sale at the old one.
    gaps = [gap for gap in offer.gaps if not earlier or gap.reason == "no_content"]
    if offer.problems or (gaps and not now):
        raise Refused(*dict.fromkeys(offer.problems or gaps))
    if not now:
        return None
    # The rows of an article share its name and brand there, so an old row must not undo them.
    current = next(row for rows in now.values() for row in rows.values())
    shared = {key: current[key] for key in ("name", "brand") if key in current}
    payload = withdrawn(earlier)
    for row in (row for rows in payload.values() for row in rows.values()):
        row.pop("brand", None)
        row.update(shared)
    return payload | {number: payload.get(number, {}) | rows for number, rows in now.items()}


def withdrawn(payload: Payload) -> Payload:
    return {
        number: {key: {**row, "orderable": False} for key, row in rows.items()}
        for number, rows in payload.items()
    }


def _price_path(found: Quote) -> Path:
    return "rates", rate_key(found.rate), "price"
