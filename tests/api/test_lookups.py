import pytest

from catalog.models import Party, PriceList
from tests.api.conftest import refusal
from tests.builders import put


@pytest.fixture(autouse=True)
def juice(db):
    PriceList.objects.create(code="cafe", currency="GBP", buyer=Party.objects.create(code="cafe"))
    units = [
        {"code": "tray", "quantity": "6"},
        {"code": "outer", "quantity": "6", "contains": "tray"},
        {"code": "pallet", "quantity": "16", "contains": "outer"},
    ]
    rates = [
        {"price_list": "default", "price": "1.1", "retail_price": "2", "vat_percent": "10"},
        {"price_list": "cafe", "unit": "tray", "valid_from": "2026-01-01", "price": "5"},
    ]
    put(
        {"code": "JUICE", "name": "Juice", "logistics_units": units, "rates": rates},
        {"code": "MANGO", "parent": "JUICE"},
    )


def test_a_read_token_converts_between_inherited_units(reader):
    asked = [{"code": "MANGO", "quantity": 584, "unit": "base"}]
    assert reader.post("convert/", asked).json() == {
        "results": [
            {
                "code": "MANGO",
                "quantities": {
                    "base": "584",
                    "tray": "97.333333333333",
                    "outer": "16.222222222222",
                    "pallet": "1.013888888889",
                },
                "cascade": {"pallet": "1", "tray": "1", "base": "2"},
            }
        ]
    }


def test_a_bad_entry_keeps_its_place_and_the_others_are_answered(reader):
    asked = [
        {"code": "JUICE", "quantity": "1", "unit": "crate"},
        {"code": "NONE", "quantity": "1"},
        {"code": "JUICE", "quantity": float("nan")},
        "JUICE",
        {"code": "JUICE", "quantity": 0.5, "unit": "outer"},
    ]
    *bad, good = reader.post("convert/", asked).json()["results"]
    assert [(each["errors"][0]["row"], each["errors"][0]["reason"]) for each in bad] == [
        (1, "unknown_unit"),
        (2, "not_found"),
        (3, "invalid"),
        (4, "invalid"),
    ]
    assert good["cascade"] == {"tray": "3"}


def test_a_price_is_looked_up_for_a_quantity_of_a_unit(reader):
    assert reader.get("prices/MANGO/", unit="tray", quantity="3", date="2026-02-01").json() == {
        "code": "MANGO",
        "unit": "tray",
        "quantity": "3",
        "date": "2026-02-01",
        "price_list": "default",
        "currency": "EUR",
        "on_request": False,
        "price": "6.6",
        "retail_price": "12",
        "total": "19.8",
        "vat_percent": "10",
        "rate": {"price_list": "default", "price": "1.1", "retail_price": "2", "vat_percent": "10"},
    }
    assert refusal(reader.get("prices/JUICE/", currency="usd")) == (404, "no_price", "rates")
    assert refusal(reader.get("prices/JUICE/", quantity="0")) == (400, "invalid", "quantity")


def test_many_prices_are_looked_up_with_a_few_queries(reader, django_assert_max_num_queries):
    asked = [
        {"code": "MANGO", "buyer": "cafe", "unit": "outer", "date": day}
        for day in ["2025-12-31", "2026-01-01"] * 50
    ]
    reader.post("prices/", asked)
    with django_assert_max_num_queries(5):
        results = reader.post("prices/", asked).json()["results"]
    assert [(each["price"], each["currency"]) for each in results[:2]] == [
        ("39.6", "EUR"),
        ("30", "GBP"),
    ]
