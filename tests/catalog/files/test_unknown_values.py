import pytest

from tests.builders import put, stored
from tests.catalog.files.making import column, counts, load, prices, take
from tests.catalog.files.standards.making import bmecat, product, tags


def test_a_price_that_is_not_available_keeps_the_stored_one():
    content = "Item No,Title,Net price\nNA-1,Sieve,N/A\n"
    report = take(content)
    assert (counts(report), report.warnings[0].reason) == ((1, 0, 0, 0), "not_known")
    put({"code": "NA-1", "rates": [{"price_list": "default", "price": "4"}]})
    assert counts(take(content)) == (0, 0, 1, 0)
    assert prices() == {"NA-1": "4"}


@pytest.mark.parametrize(
    "target", ["rates.default.cost", "net_weight_kg", "attributes.made[date]", "pack", "gtin"]
)
def test_words_for_not_known_leave_the_field_empty(target):
    words = [
        "N/A",
        "n/a",
        "NA",
        "n.a.",
        "k.A.",
        "k. A.",
        "#N/A",
        "#NV",
        "n/d",
        "tbd",
        "n.v.t.",
        "?",
    ]
    report, articles = column(target, *words)
    assert [each.reason for each in report.warnings] == ["not_known"] * 12
    assert {key for each in articles for key in each} == {"code", "name", "status"}


def test_counts_beside_such_a_word_are_still_cases():
    _, articles = column("pack", "6", "n/a")
    assert articles[0]["logistics_units"] == [{"code": "case", "quantity": "6"}]


def test_in_a_text_they_stay_text_and_a_failed_formula_is_still_refused():
    report, articles = column("attributes.origin", "NA", "None", "n/a", "#N/A")
    assert [each["attributes"]["origin"] for each in articles[:3]] == ["NA", "None", "n/a"]
    assert counts(report) == (3, 0, 0, 1)
    assert counts(load("code,name,Price\nB,Bowl,#REF!\n")) == (0, 0, 0, 1)


def test_a_catalogue_may_use_them_too():
    weight = tags(PRODUCT_LOGISTIC_DETAILS=tags(PRODUCT_DIMENSIONS=tags(WEIGHT="k.A.")))
    report = take(bmecat(product("B", weight, details=tags(EAN="n/a"))))
    assert [each.reason for each in report.warnings] == ["not_known"] * 2
    assert stored("B").keys().isdisjoint({"barcode", "gross_weight_kg"})


def test_the_terms_of_a_price_that_is_not_known_go_with_it():
    content = "Item No,Title,Net price,VAT,End date,Cost price\nA,Sieve,N/A,19,2020-01-31,{}\n"
    assert counts(take(content.format(""))) == (1, 0, 0, 0)
    put({"code": "A", "rates": [{"price_list": "default", "price": "4"}]})
    assert counts(take(content.format("-"))) == (0, 0, 1, 0)
    take("Item No,Net price,VAT,Cost price\nA,N/A,19,3\n")
    assert stored("A")["rates"] == [
        {"price_list": "default", "price": "4", "cost": "3", "vat_percent": "19"}
    ]
