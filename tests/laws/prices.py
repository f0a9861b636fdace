"""The law that a price goes where it was meant, as checks on an article before and after."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import product

from hypothesis import strategies as st

from catalog.documents.inheritance import inherit
from catalog.models import PriceList
from catalog.pricing import Quote
from tests.laws import articles as made
from tests.laws.articles import LISTS, NO_END, UNITS, day
from tests.laws.price_model import AMOUNTS, ON_REQUEST, Model, holding

DAYS = [-45, -35, -25, -15, -1, 0, 15, 25, 35, 45, 55]
QUANTITIES = [1, 10, 100]
_LISTS = {code: PriceList(code=code) for code in LISTS}


def same(first, second):
    """An amount that has gone to another basis may differ in its twelfth decimal."""
    if first != second and isinstance(first, Fraction) and isinstance(second, Fraction):
        return abs(first - second) <= max(first, 1) / 10**7
    return first == second


@dataclass
class Priced:
    """An article, and what the hub's look-up answers for it."""

    own: dict
    parent: dict | None

    @cached_property
    def resolved(self):
        return inherit(self.own, self.parent)

    @cached_property
    def model(self):
        return Model(self.own, self.parent)

    def amount(self, name, price_list, unit, on, quantity):
        on = date.fromisoformat(day(on))
        quote = Quote(_LISTS[price_list], self.resolved, unit, Fraction(quantity), on)
        if name == "vat_percent":
            return (vat := quote.vat_percent) and Fraction(vat)
        if name == "price" and quote.find("price") and quote.on_request:
            return ON_REQUEST
        return quote.amount(name)

    @cached_property
    def amounts(self):
        """Only what some rate states is asked for, which spares most of the questions."""
        rates = [*self.own.get("rates", ()), *(self.parent or {}).get("rates", ())]
        amounts = dict.fromkeys(product(AMOUNTS, LISTS, UNITS, DAYS, QUANTITIES))
        stated = {
            ("price" if key == "on_request" else key, rate["price_list"], unit)
            for rate in rates
            for key in rate
            for unit in UNITS[UNITS.index(rate.get("unit", "base")) :]
        }
        self.asked = [question for question in amounts if question[:3] in stated]
        return amounts | {question: self.amount(*question) for question in self.asked}

    def check_against_the_model(self):
        amounts = self.amounts
        for question in self.asked:
            found, (name, price_list, unit, on, quantity) = amounts[question], question
            wanted = self.model.amount(name, price_list, unit, day(on), quantity)
            assert same(found, wanted) or self.is_idle_vat(name, price_list), (question, self)

    def is_idle_vat(self, name, price_list):
        """A VAT rate means nothing in a list where the article has no amount."""
        rates = self.resolved.get("rates", ())
        return name == "vat_percent" and all(rate["price_list"] != price_list for rate in rates)


@dataclass
class GivenPrice:
    """One row of a file."""

    name: str
    amount: str
    price_list: str
    unit: str
    tier: str | None
    start: int | None
    end: int | None
    basis: dict

    @property
    def cells(self):
        days = {"valid_from": self.start, "valid_to": self.end}
        cells = {self.name: self.amount, "min_quantity": self.tier, **self.basis}
        cells |= {key: day(offset) for key, offset in days.items() if offset is not None}
        return {key: cell for key, cell in cells.items() if cell}

    def csv(self, code):
        headers = [f"rates.{self.price_list}.{self.unit}.{key}" for key in self.cells]
        return f"code,{','.join(headers)}\n{code},{','.join(self.cells.values())}\n"

    def check(self, before, after, warnings):
        if "not_in_force" not in warnings or (self.start or 0) > 0:
            self._check_it_is_the_answer(before, after, warnings)
        for question, old in before.amounts.items():
            is_kept = same(old, after.amounts[question]) or before.is_idle_vat(*question[:2])
            assert is_kept or self._may_change(before, *question), (question, self, before, after)

    def _check_it_is_the_answer(self, before, after, warnings):
        question = self.price_list, self.unit, day(self.start or 0), int(self.tier or 1)
        found = after.amount(self.name, *question[:2], self.start or 0, question[3])
        if found == ON_REQUEST:
            assert "price" in holding(after.own, "price", *question), "hidden on purpose"
            return
        own, inherited = (
            holding(each or {}, self.name, *question) for each in (before.own, before.parent)
        )
        if "other_basis" in warnings or not (own or inherited):
            # With no rate in force, any of the stored ones may have given the basis.
            bases = [*made.BASES, *before.resolved.get("rates", ())]
        else:
            # A variant's first cost may also join its own price.
            bases = [own] if own else [inherited, *before.own.get("rates", ())]
        for earlier in bases:
            per = self.basis.get("per", earlier.get("per"))
            count = earlier.get("price_quantity", 1) if per == earlier.get("per") else 1
            share = after.model.share(self.unit, per, self.basis.get("price_quantity", count))
            if same(found, Fraction(self.amount) * share):
                return
        raise AssertionError((found, self, before, after))

    def _may_change(self, before, name, price_list, unit, on, quantity):
        # With a standard price of its own, it gives up the amounts for the parent's size.
        is_sized = (self.name, self.price_list) == ("price", "default") and before.model.is_resized
        if (
            (price_list != self.price_list and not is_sized)
            or UNITS.index(unit) < UNITS.index(self.unit)
            or (unit == self.unit and quantity < int(self.tier or 1))
            or (self.start is not None and on < self.start)
        ):
            return False
        if self.end is not None and on > self.end:
            # Only a stored rate whose end is changed, with all its amounts, is lost after it.
            return self._gives_an_end_to_a_stored_rate(before)
        if name == self.name or (self.end and self._gives_an_end_to_a_stored_rate(before)):
            return True
        if name == "vat_percent":
            return before.amounts[name, price_list, unit, on, quantity] is None or bool(
                before.parent
            )
        return self.name == "price" and before.model.is_resized

    def _gives_an_end_to_a_stored_rate(self, before):
        return any(
            (rate["price_list"], rate.get("unit", "base")) == (self.price_list, self.unit)
            and (
                rate.get("valid_from") == day(self.start or 0)
                or (self.start is None and rate.get("valid_to", NO_END) != NO_END)
            )
            for rate in before.own.get("rates", ())
        )


given_prices = st.builds(
    GivenPrice,
    name=st.sampled_from(["price", "price", "cost"]),
    # Four decimals make it a new amount, and one that no decimal mark can confuse.
    amount=made.amounts.map(lambda amount: f"{amount}01"),
    price_list=st.sampled_from(["default", *LISTS]),
    unit=st.sampled_from(["base", *UNITS]),
    tier=st.sampled_from([None, *made.TIERS]),
    start=st.sampled_from([None] * 4 + made.STARTS),
    end=st.sampled_from([None] * 8 + made.ENDS),
    basis=st.sampled_from([{}, {}, *made.BASES]),
)


def check_refused(row, reasons):
    """Only a price with a date can overlap a later rate, have ended, or end before it starts."""
    assert reasons <= {"overlap", "expired", "invalid"}
    assert row.end is not None or row.start is not None


def _measures(article, question):
    """Which of the parent's rates for this amount are by measure."""
    name, price_list, _, on, _ = question
    givers = (
        holding(article.parent, name, price_list, unit, day(on), quantity)
        for unit, quantity in product(UNITS, QUANTITIES)
    )
    return [rate and "per" in rate for rate in givers]


def check_raised(before, after, names, price_list, start):
    """After a bulk edit of ten per cent."""
    for question, amount in before.amounts.items():
        name, its_list, _, on, _ = question
        is_chosen = name in names and price_list in ("", its_list)
        if is_chosen and on >= (start or 0) and isinstance(amount, Fraction):
            amount *= Fraction(11, 10)
        elif is_chosen and start is None:
            continue  # The rate in force is changed where it stands.
        elif before.model.is_resized and "price" in names and name != "vat_percent":
            continue  # With a price of its own, it gives up the amounts for the parent's size.
        elif after.is_idle_vat(name, its_list):
            continue
        if before.model.is_resized and _measures(before, question) != _measures(after, question):
            continue  # The parent's amount has joined a price by measure, or one by the piece.
        assert same(after.amounts[question], amount), (question, names, start, before, after)
