import io

import pytest

from catalog.files.inspecting import inspect_file
from catalog.problems import HubError
from tests.catalog.files.making import catalogue, counts, dump, load, take, workbook

WITH_TOTALS = (
    "Artikelnummer;Bezeichnung;Nettopreis;MwSt;Brutto\n"
    "TX-1;Lampe;40,00;7,60;47,60\nTX-2;Tisch;130,00;24,70;154,70\n"
)


def listed(headers, *rows):
    lines = (f"A{place};Lamp;{row}\n" for place, row in enumerate(rows))
    return f"SKU;Title;{headers}\n{''.join(lines)}"


def vat():
    return [each["rates"][0].get("vat_percent") for each in catalogue().values()]


def reasons(report):
    return [each.reason for each in report.warnings]


def test_a_column_headed_with_a_currency_is_not_read_as_rates():
    report = take("Artikelnummer;Bezeichnung;Nettopreis;MwSt (EUR)\nTX-3;Lampe;40,00;7,60\n")
    assert catalogue()["TX-3"]["rates"] == [{"price_list": "default", "price": "40"}]
    assert (report.unread_columns, reasons(report)) == (["MwSt (EUR)"], ["vat_amounts"])


def test_amounts_that_add_up_to_the_total_are_not_stored_and_the_report_says_why():
    report = take(WITH_TOTALS)
    assert vat() == [None, None]
    assert [each.message for each in report.warnings] == [
        'The column "MwSt" holds amounts of VAT, not rates: with "Nettopreis" it adds up to '
        '"Brutto". It is not read. Map a column of rates, or set one, as in '
        "--set rates.default.vat_percent=19."
    ]


@pytest.mark.parametrize(
    "header",
    ["VAT £", "IVA (€)", "TVA en euros", "BTW (eur)", "VAT [zł]", "Importe IVA", "MwSt-Betrag"],
)
def test_a_header_of_amounts_is_not_read_even_when_it_is_mapped(header):
    mapping = {"SKU": "code", "Title": "name", "Price": "rates.default.price"}
    report = take(
        listed(f"Price;{header}", "50;10"), mapping | {header: "rates.default.vat_percent"}
    )
    assert (vat(), reasons(report)) == ([None], ["vat_amounts"])


@pytest.mark.parametrize(
    "content",
    [
        listed("Price;VAT", "40,00;7,60"),
        listed("Price;VAT", "40,00;7,60", "12,99;0,91", "100;19", "5;0"),
        listed("Price;VAT", "50;10", "25;5", "100;20"),
        listed("Price;VAT", "47,60;7,60"),
        listed("Price;VAT", "20;3,80"),
        listed("Price;VAT", "2,00;0,20", "1,00;0,10"),
        listed("Price;VAT", "50;10 €"),
        listed("Price;VAT;Total", "50;10;60"),
        listed("Total;VAT %;Price", "60;10;50", "55;5;50"),
        listed("Price;IVA", "9;3,17", "9;11,42"),
        workbook(["SKU", "Title", "Price", "BTW"], ["A", "Lamp", 40, 8.4]),
        workbook(["SKU", "Title", "Price", "BTW"], ["A", "Lamp", 50, (10, '0.00 "€"')]),
    ],
    ids=range(12),
)
def test_values_show_amounts(content):
    assert reasons(take(content)) == ["vat_amounts"]
    assert set(vat()) == {None}


@pytest.mark.parametrize(
    ("content", "rates"),
    [
        (listed("Price;VAT", "40;19", "3;7", "9;5,5", "8;7,7", "1;0"), "19 7 5.5 7.7 0"),
        (listed("Price;VAT;Total", "100;19;119"), "19"),
        (listed("Price;VAT;Total", "100;19;119", "100;7;107", "50;10;55"), "19 7 10"),
        (listed("Price;VAT", "50;10"), "10"),
        (listed("Price;VAT", "35;7", "100;20", "12;20"), "7 20 20"),
        (listed("Price;VAT", "40;7,6%", "40;19 %"), "7.6 19"),
        (listed("Price;VAT;Stock", "40;19;59"), "19"),
        (listed("Price;Tax rate", "12;8.875", "30;7.25", "9;6.35"), "8.875 7.25 6.35"),
        (listed("Price;VAT €;VAT %", "40;7,60;19"), "19"),
        (workbook(["SKU", "Title", "Price", "VAT"], ["A", "Lamp", 40, (0.19, "0%")]), "19"),
    ],
    ids=range(10),
)
def test_real_rates_are_read(content, rates):
    take(content)
    assert vat() == rates.split()


def test_a_fraction_is_read_as_the_rate_that_it_stands_for():
    report = take(listed("Price;VAT", "40;0.19", "3;0.07", "8;0.055", "9;0", "9;0.1%"))
    assert vat() == ["19", "7", "5.5", "0", "0.1"]
    assert reasons(report) == ["vat_fraction"] * 3
    assert counts(take(dump())) == (0, 0, 5, 0)
    with pytest.raises(HubError, match="Write 19"):
        load(listed("Price", "40"), constants={"rates.default.vat_percent": "0.19"})


def test_the_wizard_suggests_no_target_for_amounts():
    content = "SKU;Title;Netto;MwSt\nA;Lamp;40,00;7,60 €\n"
    assert inspect_file(io.BytesIO(content.encode())).mapping == [
        ("SKU", "code"),
        ("Title", "name"),
    ]
    assert "MwSt" not in dict(inspect_file(io.BytesIO(WITH_TOTALS.encode())).mapping)


@pytest.mark.parametrize(
    "columns", ["Netto;MwSt\nA0;40;7,60", "EK;Netto;MwSt;Brutto\nA0;3;40;7,60;47,60"]
)
def test_amounts_show_beside_prices_that_are_not_read(columns):
    take(listed("Price;VAT", "40;19"))
    report = take(f"SKU;{columns}\n", constants={"brand": "Lux"})
    assert (vat(), reasons(report)) == (["19"], ["vat_amounts"])
