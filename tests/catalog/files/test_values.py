from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog.documents.values import plain
from catalog.files.cells.numbers import Notation, mark_proofs, read_number, unmistakable
from catalog.files.cells.packs import read_measure, read_pack
from catalog.measures import MEASURES
from catalog.models import Attribute, PriceList
from tests.builders import attribute, put, stored
from tests.catalog.files.making import column, load, prices, take

amounts = st.decimals(min_value="0.001", max_value=10**9, places=3)


def messages(findings):
    return [finding.message for finding in findings]


def values_of(articles, code):
    return [each and each["attributes"][code] for each in articles]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (
            ["0,5", "1.234,56", "1 234,56", "€ 28,17", "1.800", "1,800", "12,-", "7,5 EUR"],
            ["0.5", "1234.56", "1234.56", "28.17", "1800", "1.8", "12", "7.5"],
        ),
        (
            ["1,800", "1.800", "1,234.56", "€.50", "1'000.25"],
            ["1800", "1.8", "1234.56", "0.5", "1000.25"],
        ),
        (["1,800", "0,125"], ["1.8", "0.125"]),
        (["1,800", "1,000,000"], ["1800", "1000000"]),
        (["1.800", "1234.567"], ["1.8", "1234.567"]),
    ],
)
def test_prices_are_read_by_the_mark_that_the_whole_column_shows(cells, expected):
    report, articles = column("price", *cells)
    assert report.errors == []
    assert [each["rates"][0]["price"] for each in articles] == expected


def test_the_last_of_many_rows_can_decide_the_mark():
    take("code;name;price\nA;Oil;1,800\n" + "B;Tea;\n" * 7000 + "C;Salt;0,5\n")
    assert prices() == {"A": "1.8", "C": "0.5"}


@pytest.mark.parametrize(("mark", "price"), [(",", "1.8"), (".", "1800")])
def test_an_ambiguous_price_is_refused_until_the_mark_is_given(mark, price):
    report, _ = column("price", "1,800", "25")
    assert messages(report.errors) == [
        'Column "price": "1,800" could be 1.8 or 1800. '
        "Choose the decimal mark (--decimal) and import again."
    ]
    column("price", "1,800", "25", decimal=mark)
    assert prices() == {"A0": price, "A1": "25"}


def test_a_price_with_the_other_mark_is_refused_not_multiplied():
    report, _ = column("price", "1,50", "2,75", "12.5", "1.800")
    assert prices() == {"A0": "1.5", "A1": "2.75"}
    assert "does not fit the column's decimal mark, the comma" in report.errors[0].message


@pytest.mark.parametrize(
    "cell", ["free", "-3", "3-", "(3)", "1.2.3", "12 34", "5 kg", "NaN", "1e999", "3 for 2", "٣"]
)
def test_what_is_no_price_is_refused(cell):
    report, articles = column("price", cell)
    assert (report.failed, articles) == (1, [None])


@pytest.mark.parametrize(
    ("header", "cell"), [("price", "$ 5.00"), ("price", "5.00 USD"), ("Price (USD)", "5.00")]
)
def test_another_currency_is_refused_naming_both(header, cell):
    report, articles = column(header, cell)
    assert 'is in USD, but the price list "default" is in EUR' in report.errors[0].message
    assert articles == [None]


def test_a_dollar_sign_fits_any_dollar_list():
    PriceList.objects.create(code="canada", currency="CAD")
    assert column("rates.canada.price", "$5")[0].created == 1


def test_a_new_price_list_takes_the_currency_that_its_cells_name():
    report, _ = column("rates.uk.price", "£5", "€6")
    assert PriceList.objects.get(code="uk").currency == "GBP"
    assert [(error.code, error.reason) for error in report.errors] == [("A1", "currency")]


def test_a_currency_column_is_checked_too():
    report = load("code,name,price,currency\nA,Oil,5,eur\nB,Tea,5,CHF\n")
    assert (prices(), report.errors[0].code) == ({"A": "5"}, "B")


def test_a_percentage_may_have_its_sign():
    take("code;name;price;BTW-%\nA;Oil;1;5,5 %\n")
    assert stored("A")["rates"][0]["vat_percent"] == "5.5"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["03/04/2026", "25/04/2026"], ["2026-04-03", "2026-04-25"]),
        (["03/04/2026", "4/25/26"], ["2026-03-04", "2026-04-25"]),
        (["3.4.2026", "25.04.2026 00:00"], ["2026-04-03", "2026-04-25"]),
        (["2026/4/3", "20260403", "2026-04-03T10:00:00Z"], ["2026-04-03"] * 3),
        (
            ["3 Apr 2026", "April 3rd, 2026", "3 de abril de 2026", "3. März 2026"],
            [*["2026-04-03"] * 3, "2026-03-03"],
        ),
        (["03/04/2026", "04/04/2026"], [None, "2026-04-04"]),
        (["03/04/2026", "25/04/2026", "04/25/2026", "2026-02-30"], [None] * 4),
    ],
)
def test_dates_are_read_in_the_order_that_the_whole_column_shows(cells, expected):
    attribute("since", "date")
    assert values_of(column("attributes.since", *cells)[1], "since") == expected


def test_an_ambiguous_date_is_refused_until_the_order_is_given():
    attribute("since", "date")
    assert "Choose the date order" in column("attributes.since", "03/04/2026")[0].errors[0].message
    _, articles = column("attributes.since", "03/04/2026", date_order="mdy")
    assert values_of(articles, "since") == ["2026-03-04"]


def test_yes_and_no_are_read_in_many_languages():
    yes, no = ["Yes", "TRUE", "ja", "sí", "tak", "1", "x", "Oui"], ["no", "Nein", "0", "não"]
    report, articles = column("orderable", *yes, *no, "perhaps")
    assert [each["orderable"] for each in articles[:-1]] == [True] * 8 + [False] * 4
    assert messages(report.errors) == ['"perhaps" is neither yes nor no.']


@pytest.mark.parametrize(
    ("cell", "gtin"),
    [
        ("'4006381333931", "4006381333931"),
        ('="4006381333931"', "4006381333931"),
        ("4 006381 333931", "4006381333931"),
        ("4,006,381,333,931", "4006381333931"),
        ("4006381333931.0", "4006381333931"),
        ("12000000000012", "12000000000012"),
        ("04006381333931", "04006381333931"),
        ("12345678905", "012345678905"),
        ("123456784", "000123456784"),
    ],
)
def test_a_gtin_is_freed_of_what_spreadsheets_do_to_it(cell, gtin):
    report, (article,) = column("gtin", cell)
    assert (article["gtin"], report.warnings) == (gtin, [])


@pytest.mark.parametrize(
    ("cell", "barcode", "warning"),
    [
        ("4,00638E+12", None, 'A spreadsheet has cut the digits off "4,00638E+12"'),
        ("4006381333932", "4006381333932", "wrong check digit"),
        ("12345678901", "12345678901", "It is kept as the barcode."),
        ("0000000000000", None, "not known"),
    ],
)
def test_an_invalid_gtin_is_not_stored(cell, barcode, warning):
    report, (article,) = column("gtin", cell)
    assert (article.get("gtin"), article.get("barcode")) == (None, barcode)
    assert warning in report.warnings[0].message


@pytest.mark.parametrize(
    ("cell", "units", "content"),
    [
        ("12x33cl", {"case": "12"}, "33 cl"),
        ("6×1 ltr", {"case": "6"}, "1 l"),
        ("2x2,25 ltr", {"case": "2"}, "2.25 l"),
        ("6x5x30gr", {"inner": "5", "case": "6 inner"}, "30 g"),
        ("4/5 LB", {"case": "4"}, "5 lb"),
        ("6/#10", {"case": "6"}, "1 can_10"),
        ("24/12 fl oz", {"case": "24"}, "12 fl_oz_us"),
        ("15 DZ", {}, "15 dozen"),
        ("4x2 st", {"case": "4"}, "2 piece"),
        ("per stuk", {}, "1 piece"),
        ("750 ml", {}, "750 ml"),
        ("330 ml x 24", {"case": "24"}, "330 ml"),
        ("6 * 1 UK pint", {"case": "6"}, "1 pt_uk"),
        ("Case of 12", {"case": "12"}, None),
        ("12", {"case": "12"}, None),
        ("12/cs", {"case": "12"}, None),
        ("12 Stk/Karton", {"case": "12"}, None),
        ("doos à 6 stuks", {"case": "6"}, None),
        ("6 Fl. à 0,75 l", {"case": "6"}, "0.75 l"),
        ("caja de 6 x 1 l", {"case": "6"}, "1 l"),
        ("12 x 1,5L PET", {"case": "12"}, "1.5 l"),
        ("6-pack 33cl", {"case": "6"}, "33 cl"),
        ("6/#10 can", {"case": "6"}, "1 can_10"),
        ("8 x 2 rolls", {"case": "8"}, "2 piece"),
        ("zak 25 kg", {}, "25 kg"),
        ("each", {}, "1 piece"),
    ],
)
def test_a_pack_gives_levels_quantity_and_unit(cell, units, content):
    _, (article,) = column("pack", cell)
    assert units == {
        unit["code"]: f"{unit['quantity']} {unit.get('contains', '')}".strip()
        for unit in article.get("logistics_units", ())
    }
    assert content == (" ".join(article["content"].values()) if "content" in article else None)


@pytest.mark.parametrize(
    "cell",
    [
        "50x90 cm",
        "50x90",
        "XL",
        "M",
        "46(S)",
        "1/2 lb",
        "12 fl oz",
        "6x1,500 l",
        "0x5 kg",
        "10x20x30 mm",
        "6 x 1",
        "6/10 can",
        "6 pcs 100 g",
    ],
)
def test_what_is_no_pack_is_reported_with_its_column_and_value(cell):
    report, articles = column("Inhoud", cell)
    assert articles == [None]
    assert 'Column "Inhoud": ' in report.errors[0].message
    assert f'"{cell}"' in report.errors[0].message


def test_a_simpler_pack_no_longer_contains_the_inner():
    column("pack", "2 x 3 x 100 g")
    _, (article,) = column("pack", "8 x 100 g")
    assert {"code": "case", "quantity": "8"} in article["logistics_units"]


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("content", "0,75 l", "content", {"quantity": "0.75", "unit": "l"}),
        ("Contenu (cl)", "75", "content", {"quantity": "75", "unit": "cl"}),
        ("net_weight_kg", "250 g", "net_weight_kg", "0.25"),
        ("net_weight_kg", "7.5E-5", "net_weight_kg", "0.000075"),
        ("Gewicht in g", "250", "net_weight_kg", "0.25"),
        ("length_mm[in]", "2", "length_mm", "50.8"),
    ],
)
def test_a_measure_is_converted_to_its_field(header, cell, field, value):
    assert column(header, cell)[1][0][field] == value


@pytest.mark.parametrize(("header", "cell"), [("content", "0,0 l"), ("net_weight_kg", "0")])
def test_a_zero_measure_is_not_known(header, cell):
    report, (article,) = column(header, cell)
    assert (header in article, report.warnings[0].reason) == (False, "not_known")


def test_a_unit_is_not_changed_without_its_quantity():
    put({"code": "A", "name": "Oil", "content": {"quantity": "750", "unit": "ml"}})
    report = load("code,content.quantity,content.unit\nA,one,l\n", on_error="cell")
    assert (report.unchanged, len(report.warnings)) == (1, 1)


@pytest.mark.parametrize(
    ("cells", "type", "expected"),
    [
        (["13,5", "2"], "number", ["13.5", "2"]),
        (["13,5%", "2 %"], "number", ["13.5", "2"]),
        (["1", "0"], "number", ["1", "0"]),
        (["yes", "Nein"], "boolean", [True, False]),
        (["03/04/2026", "25/04/2026"], "date", ["2026-04-03", "2026-04-25"]),
        (["2204.10.11"], "text", ["2204.10.11"]),
        (["03/04/2026"], "text", ["03/04/2026"]),
        (["12", "007"], "text", ["12", "007"]),
        (["1,800"], "text", ["1,800"]),
        (["1,5", "2.5"], "text", ["1,5", "2.5"]),
        (["22042142"], "text", ["22042142"]),
        (["S", "X"], "text", ["S", "X"]),
        (["38", "40", "XL"], "text", ["38", "40", "XL"]),
    ],
)
def test_a_new_attribute_takes_the_type_of_its_whole_column(cells, type, expected):
    _, articles = column("attributes.new", *cells)
    assert (Attribute.objects.get().type, values_of(articles, "new")) == (type, expected)


def test_attributes_are_read_by_their_type():
    attribute("depth", "number", unit="mm")
    attribute("keep_at", "range", unit="°C")
    attribute("grapes", "multi_select", "syrah", "merlot")
    attribute("colour", "select").options.create(code="r", name={"en": "Red", "es": "Tinto"})
    take("code;name;depth;keep_at;grapes;colour\nA;Wine;1,5 cm;-2 - 8 °C;Syrah, merlot;tinto\n")
    assert stored("A")["attributes"] == {
        "colour": "r",
        "depth": "15",
        "grapes": ["merlot", "syrah"],
        "keep_at": {"from": "-2", "to": "8"},
    }


@given(
    st.lists(amounts, min_size=1, max_size=5),
    st.sampled_from([".,", ",.", ", ", ".'", ".", ","]),
    st.sampled_from([2, 3, 4]),
)
def test_a_column_of_numbers_is_read_right_or_called_ambiguous(numbers, style, places):
    marks = str.maketrans({".": style[0], ",": style[1:]})
    cells = [f"{number:,.{places}f}".translate(marks) for number in numbers]
    notation = Notation.shown_by(mark_proofs("\n".join(cells)))
    assert notation.mark == style[0] or (notation.mark is None and places == 3)
    for number, cell in zip(numbers, cells, strict=True):
        if notation.mark:
            assert Decimal(read_number(cell, notation)) == round(number, places)
        else:
            with pytest.raises(ValueError, match="could be"):
                read_number(cell, notation)


@given(amounts)
def test_an_exported_number_needs_no_column(number):
    assert read_number(unmistakable(plain(number)), Notation()) == plain(number)


@given(amounts, st.sampled_from(sorted(MEASURES)), st.sampled_from(".,"))
def test_a_written_measure_is_read_back(quantity, unit, mark):
    text = f"{plain(quantity).replace('.', mark)} {unit}"
    assert read_measure(text, Notation(mark)) == (plain(quantity), unit)


@given(
    st.lists(st.integers(1, 999).map(str), max_size=2),
    amounts,
    st.sampled_from(["g", "KG", "ml", "cl", "lb"]),
    st.sampled_from(["x", " x ", "×", " X ", "*"]),
)
def test_a_written_pack_is_read_back(counts, quantity, unit, times):
    text = times.join([*counts, f"{plain(quantity)} {unit}"])
    assert read_pack(text, Notation(".")) == (tuple(counts), (plain(quantity), unit.lower()))


@given(
    st.text("0123456789.,x/# -'eElkg²", max_size=12),
    st.sampled_from([read_number, read_measure, read_pack]),
)
def test_any_text_is_read_or_refused_with_the_value(text, read):
    try:
        result = read(text, Notation())
    except ValueError as error:
        result = '"' in str(error)
    assert result
