"""An article as rows of assortment files: one for each customer and orderable pack level."""

import hashlib
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import Any

from catalog.documents import packaging
from catalog.documents.paths import rate_key
from catalog.documents.schema import BASE_UNIT
from catalog.documents.values import in_language, plain, rounded
from catalog.measures import convert
from catalog.pricing import quote
from catalog.problems import Path, Problem, Refused, shown
from connectors.apicbase import units
from connectors.apicbase.settings import ApicbaseSettings, Customer
from connectors.core.connector import Subject
from connectors.core.context import Context
from connectors.core.wire import Payload

Rows = dict[str, Payload]
"""By `third_party_id`. An article's payload is its Rows by customer number."""

_ID_LENGTH = 50
_LENGTHS = {"name": 300, "brand": 150, "package_type": 50}
_PRICE_PLACES = 3
_BY_PACKAGE, _BY_UNIT = 0, 1


class Offer:
    """What one article offers. `gaps` are why a level has no row; `problems` block it."""

    def __init__(self, subject: Subject, context: Context, settings: ApicbaseSettings) -> None:
        self.article = subject.document
        self.context = context
        self.settings = settings
        self.problems: list[Problem] = []
        self.gaps: list[Problem] = []
        self.warnings: list[Problem] = []

    def rows(self, customer: Customer) -> Rows:
        levels: dict[str, Mapping[str, Any]] = {BASE_UNIT: self.article}
        levels |= {unit["code"]: unit for unit in self.article.get("logistics_units", ())}
        orderable = {unit: each for unit, each in levels.items() if each.get("orderable", True)}
        if not orderable:
            message = "Neither the article nor any of its packs is orderable. Make one so."
            self.gaps.append(Problem(("orderable",), message, "not_orderable"))
        rows = [
            self._row(unit, level, customer) | price
            for unit, level in orderable.items()
            if (price := self._price(unit, customer))
        ]
        return {row["third_party_id"]: row for row in rows}

    def _row(self, unit: str, level: Mapping[str, Any], customer: Customer) -> Payload:
        article, language = self.article, self.context.language
        is_base = unit == BASE_UNIT
        kind = article.get("base_unit", "") if is_base else level.get("type", unit)
        kind_path = ("base_unit",) if is_base else ("logistics_units", unit, "type")
        row = {
            "third_party_id": self._id(unit),
            "shared_id": self._id(BASE_UNIT),
            "supplier_outlet_id": customer.supplier_outlet_id,
            "name": self._fitting("name", in_language(article["name"], language)),
            "brand": self._fitting("brand", article.get("brand", "")),
            "description": in_language(article.get("description"), language),
            "package_type": self._fitting(
                "package_type", self.context.codes.out("package_types", kind), kind_path
            ),
            "orderable": True,
            "weighted": article.get("variable_weight"),
            **self._package(unit),
            **self._ordering(unit),
        }
        return {key: value for key, value in row.items() if value}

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

    def _package(self, unit: str) -> Payload:
        quantity, name = self._content()
        package = _with_gtin({"quantity": quantity, "unit_name": name}, self.article)
        for level in reversed(packaging.chain(self.article, unit)):
            if not units.exact(Fraction(level["quantity"])):
                path = ("logistics_units", level["code"], "quantity")
                message = f"Apicbase takes {units.QUANTITY_PLACES} decimals. Round the quantity."
                self.problems.append(Problem(path, message, "quantity_too_precise"))
            outer = {"quantity": Decimal(level["quantity"]), "package": package}
            package = _with_gtin(outer, level)
        if self.settings.package_form == "string":
            return {"package_description_str": as_string(package), "gtin": package.get("gtin")}
        return {"package_description": package}

    def _content(self) -> tuple[Decimal, str]:
        content, weight = self.article.get("content"), self.article.get("net_weight_kg")
        found = content and units.listed(content["quantity"], content["unit"])
        weighed = units.listed(weight, "kg") if weight else None
        if best := found or weighed:
            return best
        if content:
            message = (
                f"No unit of Apicbase's gives exactly {content['quantity']} {content['unit']}. "
                "Add the net weight, or give the content as a weight, a volume or pieces."
            )
            self.problems.append(Problem(("content",), message, "unit_not_supported"))
        else:
            message = "Apicbase wants a weight or a volume, not just a piece. Add the content."
            noted = self.problems if self.settings.without_content == "block" else self.warnings
            noted.append(Problem(("content",), message, "no_content"))
        return Decimal(1), "piece"

    def _ordering(self, unit: str) -> Payload:
        ordering, fields = self.article.get("ordering", {}), Payload()
        if "lead_time_days" in ordering:
            # A bare number would be read as seconds.
            days, hours = divmod(ceil(Fraction(ordering["lead_time_days"]) * 24), 24)
            fields["lead_time"] = f"{days} {hours:02}:00:00"
        step = ordering.get("step", "1")
        if ordering.get("unit", BASE_UNIT) == unit and step.isdecimal() and step != "1":
            fields["order_multiplier"] = int(step)
        return fields

    def _price(self, unit: str, customer: Customer) -> Payload | None:
        context, code = self.context, customer.price_list
        found = quote(
            self.article, context.reference, day=context.today, unit=unit, price_list=code
        )
        if found is None or found.on_request:
            what = "the article itself" if unit == BASE_UNIT else f"the unit {shown(unit)}"
            message = (
                f"The list {shown(code)} has no price today for {what}, so it is not offered. "
                "Add one."
            )
            path = ("rates", code, *(() if unit == BASE_UNIT else (unit,)), "price")
            self.gaps.append(Problem(path, message, "no_price"))
            return None
        rate, path = found.rate, ("rates", rate_key(found.rate), "price")
        if customer.currency not in ("", found.price_list.currency):
            message = (
                f"The list {shown(code)} is in {found.price_list.currency}, and Apicbase would "
                f"read its prices as {customer.currency}. Choose another list."
            )
            raise Refused(Problem(path, message, "wrong_currency"))
        if measure := "per" in rate and units.price_measure(rate["per"]):
            priced = convert(rate.get("price_quantity", "1"), rate["per"], measure)
            price = self._in_thousandths(Fraction(rate["price"]) / priced, path)
            return {"price": price, "price_type_code": _BY_UNIT, "price_unit": units.NAMES[measure]}
        if (amount := found.amount()) is None:
            message = f"The price is by the {rate['per']}. Give the content in that measure."
            raise Refused(Problem(("content",), message, "no_content"))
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
    if offer.problems or (offer.gaps and not now and not earlier):
        raise Refused(*dict.fromkeys(offer.problems or offer.gaps))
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


def as_string(package: Payload) -> str:
    """Always in one pattern, as Apicbase demands: 2 x 3 x 100 g."""
    quantity = plain(Decimal(package["quantity"]))
    if inner := package.get("package"):
        return f"{quantity} x {as_string(inner)}"
    return f"{quantity} {package['unit_name']}"


def _with_gtin(package: Payload, level: Mapping[str, Any]) -> Payload:
    return {**package, "gtin": level["gtin"]} if "gtin" in level else package
