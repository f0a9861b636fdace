"""Questions about articles that are answered from their resolved documents."""

from collections.abc import Callable, Iterable
from datetime import date
from fractions import Fraction
from typing import Any

import orjson
from django.utils import timezone

from catalog import pricing
from catalog.api.access import Access
from catalog.api.addressing import Found, as_code
from catalog.api.entries import as_list, checked
from catalog.api.shapes import Conversion, PriceQuestion, Quantity, Unanswered
from catalog.api.showing import Showing
from catalog.documents import packaging
from catalog.documents.schema import BASE_UNIT, RATE_AMOUNTS, Document, Values
from catalog.documents.values import rounded
from catalog.problems import Problem, Refused
from catalog.reference.snapshot import current_reference
from catalog.writing import Finding

MAX_QUESTIONS = 10_000


class Lookup:
    """Answers questions about the articles of some codes, with a few queries for them all."""

    def __init__(self, access: Access, codes: Iterable[str]) -> None:
        self._access, self._reference = access, current_reference()
        self._found = Found(access, codes, ["code", "revision__body"])
        own = [orjson.loads(body) for _, body in self._found.rows]
        self._documents = {d["code"]: d for d in Showing(access, resolved=True).documents(own)}

    def conversion(self, question: Quantity) -> Conversion:
        document = self._document(question["code"])
        asked = Fraction(question["quantity"]), question.get("unit", BASE_UNIT)
        quantities = packaging.equivalents(document, *asked)
        parts = packaging.cascade(document, *asked)
        return Conversion(
            code=question["code"],
            quantities={unit: _written(count) for unit, count in quantities.items()},
            cascade={unit: _written(count) for unit, count in parts.items() if count},
        )

    def price(self, question: PriceQuestion) -> Values:
        if self._access.buyer not in (None, buyer := question.get("buyer", self._access.buyer)):
            raise Refused(Problem(("buyer",), "This token is bound to one buyer.", "forbidden"))
        unit, quantity = question.get("unit", BASE_UNIT), question.get("quantity", "1")
        day = question.get("date") or timezone.localdate().isoformat()
        quote = pricing.quote(
            self._document(question["code"]),
            self._reference,
            day=date.fromisoformat(day),
            unit=unit,
            quantity=Fraction(quantity),
            buyer=buyer,
            price_list=question.get("price_list"),
            territory=question.get("territory", "").upper() or None,
            currency=question.get("currency", "").upper() or None,
        )
        if quote is None:
            message = f"The article has no price for {quantity} of the unit {unit} on {day}."
            raise Refused(Problem(("rates",), message, "no_price"))
        amounts = {name: quote.amount(name) for name in RATE_AMOUNTS} | {"total": quote.total}
        return {
            "code": question["code"],
            "unit": unit,
            "quantity": quantity,
            "date": day,
            "price_list": quote.price_list.code,
            "currency": quote.price_list.currency,
            "on_request": quote.on_request,
            **{name: _written(amount) for name, amount in amounts.items() if amount is not None},
            **({"vat_percent": vat} if (vat := quote.vat_percent) else {}),
            "rate": quote.rate,
        }

    def _document(self, code: str) -> Document:
        return self._documents[self._found[code][0]]


def answers(access: Access, body: Any, shape: Any, ask: Callable[[Lookup, Any], Any]) -> list[Any]:
    """One answer an entry, in their order. An entry that has none gets its errors instead."""
    entries = as_list(body)
    if len(entries) > MAX_QUESTIONS:
        message = f"A call may hold {MAX_QUESTIONS:,} entries. Send them in several."
        raise Refused(Problem((), message, "too_large"))
    codes = [_code_in(entry) for entry in entries]
    lookup, results = Lookup(access, codes), []
    for row, (entry, code) in enumerate(zip(entries, codes, strict=True), 1):
        try:
            results.append(ask(lookup, checked(shape, entry)))
        except Refused as refusal:
            errors = [Finding.of(problem, code, row) for problem in refusal.problems]
            results.append(Unanswered(code=code, errors=errors))
    return results


def _code_in(entry: Any) -> str:
    return as_code(entry.get("code")) if isinstance(entry, dict) else ""


def _written(number: Fraction) -> str:
    return str(number) if number.denominator == 1 else rounded(number)
