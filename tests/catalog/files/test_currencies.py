import pytest

from catalog.models import PriceList
from tests.builders import stored
from tests.catalog.files.making import catalogue, counts, load, take, workbook

PRICE, CURRENCY = "rates.export.price", "rates.export.currency"


def lists():
    return dict(PriceList.objects.values_list("code", "currency"))


def listed(headers, *rows):
    lines = (f"A{place},Lamp,{row}\n" for place, row in enumerate(rows))
    return f"code,name,{headers}\n{''.join(lines)}"


@pytest.mark.parametrize(
    ("headers", "row", "constants", "currency"),
    [
        (PRICE, "$18.75", {CURRENCY: "USD"}, "USD"),
        (PRICE, "$18.75", {"rates.currency": "CAD"}, "CAD"),
        (PRICE, "$18.75 AUD", {}, "AUD"),
        (f"{PRICE},{CURRENCY}", "$18.75,USD", {}, "USD"),
        (f"{CURRENCY},{PRICE}", "NOK,18.75 kr", {}, "NOK"),
        (f"{PRICE},Currency", "¥18.75,CNY", {}, "CNY"),
        (f"{PRICE},Currency", "18.75,ＵＳＤ", {}, "USD"),
        (f"{PRICE},rates.export[min=5].price", "$18.75,US$17", {}, "USD"),
        (f"rates.export[min=5].price,{PRICE}", "$18.75,", {CURRENCY: "USD"}, "USD"),
    ],
)
def test_a_new_list_gets_the_currency_that_all_signs_allow(headers, row, constants, currency):
    assert counts(take(listed(headers, row), constants=constants, dry_run=True)) == (1, 0, 0, 0)
    take(listed(headers, row), constants=constants)
    assert lists() == {"export": currency}
    assert stored("A0")["rates"][0]["price"] == "18.75"


@pytest.mark.parametrize("header", ["Price (CAD)", "Price (cad)", "CAD price", "Price (CAD/pc)"])
@pytest.mark.parametrize("cell", [18.75, "$18.75", (18.75, "[$$-409]0.00")])
def test_a_header_says_which_dollar(header, cell):
    content = workbook(["code", "name", header], ["A", "Lamp", cell])
    take(content, {"code": "code", "name": "name", header: PRICE})
    assert lists() == {"export": "CAD"}


def test_a_sign_of_several_currencies_asks_which():
    (error,) = load(listed(PRICE, "$18.75")).errors
    assert error.reason == "currency"
    assert "could be in USD, CAD" in error.message
    assert "--set rates.export.currency=USD" in error.message
    assert lists() == {}


def test_a_sign_that_fits_the_hubs_currency_means_that_one(settings):
    settings.HUB_CURRENCY = "NOK"
    assert counts(load(listed(PRICE, "18 kr", "USD 2"))) == (1, 0, 0, 1)
    assert lists() == {"export": "NOK"}


@pytest.mark.parametrize("on_error", ["row", "cell"])
def test_signs_that_contradict_each_other_store_no_price(on_error):
    load(listed(PRICE, "£18.75"), constants={CURRENCY: "USD"}, on_error=on_error)
    load(listed("rates.default[min=5].price,Currency", "18.75,USD"), on_error=on_error)
    assert lists() == {}
    assert [each for each in catalogue().values() if "rates" in each] == []


def test_a_shops_sale_prices_are_in_the_currency_of_its_regular_ones():
    PriceList.objects.create(code="default", name={"en": "Default"}, currency="USD")
    take("Type,SKU,Name,Regular price,Sale price\nsimple,JUG,Jug,9,7\n")
    assert lists() == {"default": "USD", "sale": "USD"}
