import json

import pytest

from catalog.models import Article, Attribute, AttributeOption, Category, Label, Party
from catalog.reference.records import upsert_records
from tests.api.conftest import refusal
from tests.builders import TESTS, attribute, put


@pytest.fixture(autouse=True)
def catalogue(db):
    categories = [{"code": "wine"}, {"code": "red", "parent": "wine"}, {"code": "fruit"}]
    upsert_records("category", categories, TESTS, create_missing=True)
    attribute("colour", "select", "ruby")
    put(
        {
            "code": "RIO",
            "name": {"en": "Rioja", "es": "Rioja tinto"},
            "brand": "Añejo",
            "gtin": "2000000000015",
            "supplier": "bodegas",
            "supplier_code": "417",
            "labels": ["new"],
            "categories": {"main": ["red"]},
            "attributes": {"colour": "ruby"},
            "net_weight_kg": "0.75",
            "logistics_units": [{"code": "case", "quantity": "6", "gtin": "12000000000012"}],
            "rates": [
                {"price_list": "default", "price": "6.9"},
                {"price_list": "default", "min_quantity": "24", "price": "6.5"},
                {"price_list": "trade", "unit": "case", "valid_from": "2030-01-01", "price": "36"},
            ],
        },
        {"code": "APPLE", "name": "Crème apple", "categories": {"main": ["fruit"]}},
        {"code": "OLD", "name": "Old stock", "status": "inactive", "former_codes": ["OLDER"]},
        {"code": "RIO,150", "parent": "RIO"},
    )


@pytest.mark.parametrize(
    ("query", "codes"),
    [
        ({}, ["APPLE", "OLD", "RIO", "RIO,150"]),
        ({"search": "CREME"}, ["APPLE"]),
        ({"status": "inactive"}, ["OLD"]),
        ({"status": ["inactive", "draft"]}, ["OLD"]),
        ({"gtin": "02000000000015"}, ["RIO"]),
        ({"gtin": "12000000000012"}, ["RIO"]),
        ({"category": "wine"}, ["RIO", "RIO,150"]),
        ({"category": "wine", "parent": "RIO"}, ["RIO,150"]),
        ({"code": ["RIO,150", "OLD", "NONE"]}, ["OLD", "RIO,150"]),
        ({"supplier": "bodegas", "supplier_code": "417"}, ["RIO"]),
        ({"brand": "anejo", "label": "new"}, ["RIO", "RIO,150"]),
        ({"updated_from": "today", "updated_to": "today", "search": "old"}, ["OLD"]),
        ({"updated_to": "2020-01-01T00:00:00Z"}, []),
        ({"updated_from": "2999-01-01"}, []),
        ({"filter": json.dumps({"rates.default.price": {"gt": 6.8}})}, ["RIO", "RIO,150"]),
        ({"ordering": "-created_at"}, ["RIO,150", "OLD", "APPLE", "RIO"]),
    ],
)
def test_filters_select_articles(reader, query, codes):
    assert reader.codes(**query) == codes


@pytest.mark.parametrize(
    ("query", "reason", "field"),
    [
        ({"stauts": "active"}, "unknown_parameter", "stauts"),
        ({"status": "sold"}, "invalid", "status"),
        ({"category": "beer"}, "unknown_reference", "category"),
        ({"updated_from": "soon"}, "invalid", "updated_from"),
        ({"search": "a\x00"}, "invalid", "search"),
        ({"code": "a\x00"}, "invalid", "code"),
        ({"filter": "{"}, "malformed", ""),
        ({"filter": '{"nmae": "x"}'}, "unknown_field", "nmae"),
        ({"fields": "name,colour"}, "invalid", "fields"),
        ({"page_size": "0"}, "invalid", "page_size"),
        ({"cursor": "e30"}, "invalid", "cursor"),
        ({"cursor": "é"}, "invalid", "cursor"),
    ],
)
def test_a_bad_parameter_is_named(reader, query, reason, field):
    assert refusal(reader.get("articles/", **query)) == (400, reason, field)


def walk(api, path, **query):
    page = api.get(path, **query).json()
    yield from page["results"]
    while page["next"]:
        page = api.get(page["next"]).json()
        yield from page["results"]


@pytest.mark.parametrize(
    "ordering", ["code", "-code", "updated_at", "completeness", "-completeness"]
)
def test_pages_hold_every_article_once_in_order(reader, ordering):
    paged = [each["code"] for each in walk(reader, "articles/", page_size=1, ordering=ordering)]
    assert paged == reader.codes(ordering=ordering)
    assert sorted(paged) == ["APPLE", "OLD", "RIO", "RIO,150"]


def test_completeness_filters_and_sorts(reader):
    Article.objects.update(completeness=50)
    Article.objects.filter(code="OLD").update(completeness=90)
    assert reader.codes(completeness_from=60, completeness_to=90) == ["OLD"]
    assert reader.codes(ordering="-completeness")[0] == "OLD"


def test_a_page_is_capped_and_costs_the_same_queries_at_any_size(reader, django_assert_num_queries):
    put(*({"code": f"N{n}", "name": "x"} for n in range(1000)))
    reader.get("articles/")
    with django_assert_num_queries(2):
        assert len(reader.results("articles/", page_size=5000)) == 1000


def test_resolved_adds_what_is_inherited_and_derived(reader):
    assert "name" not in reader.get("articles/RIO%2C150/").json()
    (variant,) = reader.results(
        "articles/", parent="RIO", resolved="true", fields="logistics_units"
    )
    assert variant == {
        "code": "RIO,150",
        "logistics_units": [{"code": "case", "quantity": "6", "net_weight_kg": "4.5"}],
    }


def test_the_language_view_has_names_in_place_of_codes(reader):
    Category.objects.filter(code="red").update(name={"en": "Red", "es": "Tinto"})
    Attribute.objects.update(name={"es": "Color"})
    AttributeOption.objects.update(name={"es": "Rubí"})
    Label.objects.update(name={"en": "New in"})
    Party.objects.update(name="Bodegas del Norte")
    fields = "name,supplier,labels,categories,attributes,version"
    assert reader.get("articles/RIO/", language="es", fields=fields).json() == {
        "code": "RIO",
        "name": "Rioja tinto",
        "supplier": "Bodegas del Norte",
        "labels": ["New in"],
        "categories": {"main": ["Tinto"]},
        "attributes": {"colour": {"label": "Color", "value": "Rubí"}},
        "version": 1,
    }


def test_a_read_token_searches_page_by_page(reader):
    spec = {"or": [{"name": "rio*"}, {"status": "inactive"}]}
    first = reader.post("search/articles/", spec, page_size=2, fields="code").json()
    assert first["results"] == [{"code": "OLD"}, {"code": "RIO"}]
    assert reader.post(first["next"], spec).json() == {
        "results": [{"code": "RIO,150"}],
        "next": None,
    }
    bad = reader.post("search/articles/", {"and": [{"name": {"near": "x"}}]})
    assert refusal(bad) == (400, "unknown_operator", "and.0.name.near")


def test_many_are_fetched_by_code_in_the_order_asked(reader):
    response = reader.post("fetch/articles/", {"codes": ["RIO", "X", "OLDER"]}, fields="code")
    assert response.json() == {"results": [{"code": "RIO"}, {"code": "OLD"}], "missing": ["X"]}
    assert refusal(reader.post("fetch/articles/", {})) == (400, "required", "codes")


def test_logistics_units_are_listed_on_their_own(reader):
    case = {"article": "RIO", "code": "case", "quantity": "6", "gtin": "12000000000012"}
    assert reader.results("logistics-units/", gtin="12000000000012", orderable="true") == [case]
    assert reader.results("logistics-units/", orderable="false") == []
    assert reader.results("logistics-units/", article="APPLE") == []


@pytest.mark.parametrize(
    ("query", "prices"),
    [
        ({}, ["6.9", "6.5", "36"]),
        ({"price_list": "trade"}, ["36"]),
        ({"unit": "base"}, ["6.9", "6.5"]),
        ({"valid_on": "2029-12-31"}, ["6.9", "6.5"]),
        ({"price_from": "6.6", "price_to": "6.9"}, ["6.9"]),
        ({"currency": "USD"}, []),
    ],
)
def test_rates_are_listed_on_their_own(reader, query, prices):
    rates = list(walk(reader, "rates/", page_size=2, **query))
    assert [rate["price"] for rate in rates] == prices
    assert all((rate["article"], rate["currency"]) == ("RIO", "EUR") for rate in rates)
