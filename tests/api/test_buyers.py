import json

import pytest

from catalog.models import Party, PriceList, SavedFilter
from tests.api.conftest import api_with, refusal
from tests.builders import attribute, put

# Every amount that the buyer must not learn has these digits.
SECRET = "7.77"


@pytest.fixture
def cafe(db):
    buyer = Party.objects.create(code="cafe", is_buyer=True, country="ES")
    rival = Party.objects.create(code="rival", is_buyer=True)
    PriceList.objects.create(code="cafe", buyer=buyer)
    PriceList.objects.create(code="rival", buyer=rival)
    PriceList.objects.create(code="france", territories=["FR"])
    attribute("margin", "reference", field="rates.default.cost")
    rates = [
        {"price_list": "cafe", "price": "5", "cost": f"{SECRET}1"},
        {"price_list": "default", "price": "6", "cost": f"{SECRET}2"},
        {"price_list": "default", "min_quantity": "10", "cost": f"{SECRET}3"},
        {"price_list": "default", "min_quantity": "99", "price": f"{SECRET}4", "on_request": True},
        {"price_list": "france", "price": f"{SECRET}5"},
        {"price_list": "rival", "price": f"{SECRET}6"},
    ]
    put({"code": "A", "name": "Apple", "rates": rates}, {"code": "V", "parent": "A"})
    put({"code": "A", "rates": [{"price_list": "rival", "price": f"{SECRET}7"}]})
    return api_with("read", buyer=buyer)


def test_it_sees_the_rates_that_it_can_get(cafe):
    assert cafe.get("articles/V/", resolved="true").json()["rates"] == [
        {"price_list": "cafe", "price": "5"},
        {"price_list": "default", "price": "6"},
        {"price_list": "default", "min_quantity": "99", "on_request": True},
    ]
    assert cafe.get("prices/V/").json()["price"] == "5"
    assert cafe.codes("price-lists/") == ["cafe", "default"]
    assert cafe.codes("parties/") == ["cafe"]
    assert [each["version"] for each in cafe.results("history/articles/A/")] == [1]


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("articles/", None),
        ("articles/?resolved=true&language=en", None),
        ("articles/?resolved=true&fields=attributes", None),
        ("articles/A/?fields=rates", None),
        ("articles/V/?revision=2&resolved=true", None),
        ("history/articles/A/", None),
        ("rates/", None),
        ("rates/?price_from=7.7", None),
        ("prices/A/", None),
        ("prices/A/?price_list=rival", None),
        ("prices/A/?price_list=default&quantity=100", None),
        ("prices/", [{"code": "V", "buyer": "rival"}, {"code": "V", "price_list": "france"}]),
        ("search/articles/", {}),
        ("fetch/articles/", {"codes": ["A"]}),
    ],
)
def test_no_route_shows_it_another_price_or_a_cost(cafe, reader, path, body):
    def amounts(api):
        reply = api.request("GET" if body is None else "POST", path, body).content.decode()
        return reply.count(f'"{SECRET}')

    assert (amounts(cafe), amounts(reader) > 0) == (0, True)


@pytest.mark.parametrize(
    "spec",
    [
        {"rates.rival.price": {"gt": 7}},
        {"not": {"rates": {"cost": {"gt": 7}}}},
        {"attributes.margin": {"gt": 7}},
        {"missing": "rates.rival.price"},
        {"saved": "dear"},
    ],
)
def test_it_cannot_probe_prices_with_a_filter(cafe, spec):
    SavedFilter.objects.create(name="dear", filter={"rates.default.cost": {"gt": 7}})
    assert refusal(cafe.post("search/articles/", spec))[:2] == (403, "forbidden")
    assert refusal(cafe.get("articles/", filter=json.dumps(spec)))[:2] == (403, "forbidden")


def test_the_list_of_rates_betrays_nothing_by_its_length(cafe):
    assert cafe.get("rates/", price_from="7", page_size=1).json() == {"results": [], "next": None}


def test_it_cannot_read_the_reports_of_others(cafe, api):
    job = api.post("bulk/articles/", [], headers={"Prefer": "respond-async"}).json()["status_url"]
    assert cafe.get(job).status_code == 404
    assert cafe.get("price-lists/rival/").status_code == 404
