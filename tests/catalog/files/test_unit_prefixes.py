import pytest

from catalog.models import Attribute
from tests.builders import attribute, stored
from tests.catalog.files.making import column, counts, load, take, workbook


@pytest.mark.parametrize(
    ("unit", "cell", "value"),
    [
        ("MΩ", "30 mΩ", "0.00000003"),
        ("MW", "200 mW", "0.0000002"),
        ("mPa", "2 MPa", "2000000000"),
        ("V", "250 mV", "0.25"),
        ("W", "1.5 KW", "1500"),
        ("mAh", "3000 MAH", "3000"),
        ("ml", "750 ML", "750"),
        ("mm", "5 MM", "5"),
        ("g", "2 Kg", "2000"),
        ("rpm", "900 RPM", "900"),
        ("MW", "200 mw", None),
        ("mW", "200 MW", None),
        ("A", "20 MA", None),
        ("mg", "5 Mg", None),
        ("mm", "5 Mm", None),
        ("GΩ", "1.5 mΩ", None),
    ],
)
def test_a_number_is_converted_to_its_attributes_unit_or_refused(unit, cell, value):
    attribute("size", "number", unit=unit)
    _, (article,) = column("attributes.size", cell)
    assert (article and article["attributes"]["size"]) == value


def test_both_ends_of_a_range_are_converted():
    attribute("power", "range", unit="W")
    _, (article,) = column("attributes.power", "200 - 500 mW")
    assert article["attributes"]["power"] == {"from": "0.2", "to": "0.5"}


@pytest.mark.parametrize("target", ["content", "pack", "net_weight_kg"])
def test_a_capital_m_may_be_mega(target):
    report, _ = column(target, "5 Mg", "5 MG", "5 KG")
    assert counts(report) == (2, 0, 0, 1)
    assert "mega or milli" in report.errors[0].message


def test_a_header_or_a_number_format_gives_the_unit_of_bare_numbers():
    Attribute.objects.create(code="power", name={"en": "Power (MW)"}, type="number", unit="MW")
    take("code,name,Power (mW)\nA,Lamp,200\n")
    take(workbook(["code", "name", "attributes.power"], ["B", "Lamp", (200, '0 "mW"')]))
    assert stored("A")["attributes"] == stored("B")["attributes"] == {"power": "0.0000002"}
    assert counts(load("code,Power (mw)\nA,200\n")) == (0, 0, 0, 1)
    take("code,Weight (g)\nA,250\n", {"code": "code", "Weight (g)": "net_weight_kg"})
    assert stored("A")["net_weight_kg"] == "0.25"
    mega = load("code,Weight (Mg)\nA,2\n", {"code": "code", "Weight (Mg)": "net_weight_kg"})
    assert counts(mega) == (0, 0, 0, 1)


def test_akeneos_symbols_keep_their_case():
    take("sku;family;enabled;name-en_US;power;power-unit\nA;;1;Lamp;2;MW\nB;;1;Lamp;200;mW\n")
    assert Attribute.objects.get().unit == "MW"
    assert stored("B")["attributes"] == {"power": "0.0000002"}


def test_options_that_differ_in_a_prefix_are_two_options():
    _, articles = column("attributes.power[select]", "5 MW", "5 mW", "5 Kg", "5 KG")
    assert [each["attributes"]["power"] for each in articles] == ["5 MW", "5 mW", "5 Kg", "5 Kg"]
