from datetime import date
from fractions import Fraction

import pytest

from catalog.models import Party, PriceList
from catalog.pricing import quote
from catalog.problems import Refused
from catalog.reference.snapshot import current_reference

WINE = {
    "content": {"quantity": "750", "unit": "ml"},
    "logistics_units": [
        {"code": "case", "quantity": "6"},
        {"code": "pallet", "quantity": "100", "contains": "case"},
    ],
}


@pytest.fixture(autouse=True)
def price_lists(db):
    cafe = Party.objects.create(code="cafe", country="ES")
    Party.objects.create(code="bar", country="ES")
    Party.objects.create(code="pub", country="IE")
    PriceList.objects.create(code="default")
    PriceList.objects.create(code="iberia", territories=["ES", "PT"])
    PriceList.objects.create(code="cafe", buyer=cafe)
    PriceList.objects.create(code="cafe-usd", buyer=cafe, currency="USD")


def rate(price, price_list="default", **fields):
    return {"price_list": price_list, "price": price, **fields}


def quoted(*rates, day="2026-03-15", quantity=1, **question):
    document, when = {**WINE, "rates": rates}, date.fromisoformat(day)
    return quote(document, current_reference(), day=when, quantity=Fraction(quantity), **question)


@pytest.mark.parametrize(
    ("question", "price"),
    [
        ({}, 10),
        ({"buyer": "cafe"}, 8),
        ({"buyer": "bar"}, 9),
        ({"buyer": "pub"}, 10),
        ({"buyer": "pub", "territory": "PT"}, 9),
        ({"buyer": "cafe", "price_list": "iberia"}, 9),
    ],
)
def test_the_buyers_list_comes_before_the_territorys_and_the_default(question, price):
    rates = rate("10"), rate("9", "iberia"), rate("8", "cafe")
    assert quoted(*rates, **question).amount() == price


def test_a_list_with_no_price_today_gives_way_unless_it_was_named():
    rates = rate("10"), rate("8", "cafe", valid_to="2026-01-31")
    assert quoted(*rates, buyer="cafe").price_list.code == "default"
    assert quoted(*rates, price_list="cafe") is None


def test_prices_in_two_currencies_need_a_choice():
    rates = rate("8", "cafe"), rate("11", "cafe-usd")
    with pytest.raises(Refused, match="prices in EUR and USD"):
        quoted(*rates, buyer="cafe")
    assert quoted(*rates, buyer="cafe", currency="USD").amount() == 11


@pytest.mark.parametrize("question", [{"buyer": "nobody"}, {"price_list": "nothing"}])
def test_an_unknown_buyer_or_list_is_refused_rather_than_priced(question):
    with pytest.raises(Refused, match="There is no"):
        quoted(rate("10"), **question)


@pytest.mark.parametrize(
    ("day", "price"), [("2026-02-28", 10), ("2026-03-01", 7), ("2026-03-31", 7), ("2026-04-01", 10)]
)
def test_an_offer_holds_on_both_its_ends_and_then_the_standing_price_returns(day, price):
    offer = rate("7", valid_from="2026-03-01", valid_to="2026-03-31")
    assert quoted(rate("10"), offer, day=day).amount() == price


@pytest.mark.parametrize(
    ("unit", "quantity", "total"), [("base", 11, 110), ("base", 12, 108), ("case", 2, 108)]
)
def test_the_highest_tier_that_is_reached_prices_the_whole_quantity(unit, quantity, total):
    rates = rate("10"), rate("9", min_quantity="12"), rate("5", min_quantity="100")
    assert quoted(*rates, unit=unit, quantity=quantity).total == total


def test_a_pack_costs_what_is_inside_it_but_is_never_divided_down():
    case = rate("50", unit="case")
    assert quoted(rate("10"), case, unit="pallet").amount() == 5000
    assert quoted(case) is None


def test_a_price_by_measure_is_exact_or_absent():
    by_volume = rate("0.85", per="ml", price_quantity="100")
    assert quoted(by_volume, unit="case").amount() == Fraction("38.25")
    assert quoted(rate("4", per="kg")).total is None


def test_a_price_on_request_has_no_amount_and_hides_no_other():
    found = quoted(rate("10", on_request=True, retail_price="15"))
    assert (found.on_request, found.total, found.amount("retail_price")) == (True, None, 15)


def test_a_rate_that_only_states_a_cost_is_not_a_price():
    assert quoted({"price_list": "default", "cost": "4"}) is None


def test_a_tier_that_only_states_a_cost_leaves_the_price_below_it_standing():
    tier = {"price_list": "default", "min_quantity": "12", "cost": "4"}
    assert quoted(rate("10"), tier, quantity=12).amount() == 10
