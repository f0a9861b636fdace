"""Real suppliers' files, which are not part of the project."""

from collections import Counter

import pytest

from catalog.models import Article, Category
from tests.builders import resolved, stored
from tests.catalog.files.making import counts, dump, load, take

IOWA = {
    "Item Number": "code",
    "Item Description": "name",
    "UPC": "gtin",
    "Category Name": "category",
    "Proof": "attributes.proof",
    "Bottle Volume__ml": "content.quantity",
    "Pack": "logistics_units.case.quantity",
    "State Bottle Cost": "rates.default.price",
    "State Bottle Retail": "rates.default.retail_price",
    "State Case Cost": "rates.default.case.price",
}
ALKO = {
    "Numero": "code",
    "Nimi": "name",
    "Pullokoko": "content",
    "Hinta": "rates.default.price",
    "Tyyppi": "category",
    "EAN": "gtin",
}
BD_TOTAAL = {
    "Artikelcode": "code",
    "Artikelomschrijving": "name",
    "Hoofdgroep": "category",
    "Subgroep": "category",
    "Inhoud": "pack",
    "Colloprijs": "rates.default.case.price",
}


def assert_loads_once(content, mapping, articles, **options):
    """Returns, by field, how many values the first import took for not known."""
    first = take(content, mapping, **options)
    assert counts(first) == (articles, 0, 0, 0)
    assert counts(take(content, mapping, **options)) == (0, 0, articles, 0)
    for format in "csv", "xlsx":
        assert counts(take(dump(format))) == (0, 0, articles, 0)
    return Counter(each.field for each in first.warnings if each.reason == "not_known")


@pytest.mark.slow
def test_iowa(samples, settings):
    settings.HUB_CURRENCY = "USD"
    content = (samples / "iowa_liquor_products_2024.csv").read_bytes()
    unknown = assert_loads_once(content, IOWA, 8320, constants={"content.unit": "ml"})
    assert (unknown["content.quantity"], Category.objects.count()) == (7, 45)
    article = stored("100015")
    assert (article["gtin"], article["content"]) == (
        "088004022723",
        {"quantity": "3500", "unit": "ml"},
    )
    assert article["logistics_units"] == [{"code": "case", "quantity": "3"}]
    assert [rate["price"] for rate in article["rates"]] == ["30", "90"]


@pytest.mark.slow
def test_alko(samples):
    content = (samples / "alko_price_list_2020-09-15.csv").read_bytes()
    assert assert_loads_once(content, ALKO, 10_577)["gtin"] == 23
    assert Article.objects.filter(code__startswith="0").count() == 457
    article = stored("945096")
    assert (article["content"], article["rates"][0]["price"]) == (
        {"quantity": "0.75", "unit": "l"},
        "84.99",
    )


def test_bd_totaal(samples):
    content = (samples / "bdtotaal_wholesale_nl.csv").read_bytes()
    refusals = {
        error.code: error.message for error in load(content, BD_TOTAAL, dry_run=True).errors
    }
    assert refusals["10043"].startswith('Column "Inhoud": "XL" is not a pack.')
    assert_loads_once(content, BD_TOTAAL, 48, on_error="cell")
    potatoes = resolved("10003")
    assert potatoes["logistics_units"] == [
        {"code": "case", "quantity": "10", "net_weight_kg": "10"}
    ]
    assert (potatoes["content"], potatoes["rates"][0]["price"]) == (
        {"quantity": "1", "unit": "kg"},
        "37.49",
    )
    assert stored("10019")["logistics_units"] == [
        {"code": "inner", "quantity": "5"},
        {"code": "case", "quantity": "6", "contains": "inner"},
    ]
