from fractions import Fraction

import pytest

from catalog.measures import conversion_factor, find_measure


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("m", "cm", "100"),
        ("KG", "g", "1000"),
        ("Kgs.", "lb", "100000000/45359237"),
        ("ML", "mL", "1"),
        ("MM", "µm", "1000"),
        ("m²", "cm2", "10000"),
        ("Stück", "dozen", "1/12"),
        ("mΩ", "MΩ", "1e-9"),
        ("kOhm", "\u2126", "1000"),
        ("mW", "MW", "1e-9"),
        ("MPa", "mPa", "1e9"),
        ("KW", "W", "1000"),
        ("MAH", "Ah", "0.001"),
        ("mhz", "GHz", "0.001"),
        ("uF", "nF", "1000"),
        ("h", "min", "60"),
        ("MPA", "MPa", "1"),
        ("RPM", "rpm", "1"),
        ("MG/L", "mg/l", "1"),
        ("gb", "GB", "1"),
        ("°C", "°C", "1"),
        ("", "", "1"),
    ],
)
def test_units_convert_however_they_are_spelt(source, target, factor):
    assert conversion_factor(source, target) == Fraction(factor)


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("kg", "l"),
        ("W", "Wh"),
        ("nm", "Nm"),
        ("°C", "°F"),
        ("", "m"),
        ("mw", "MW"),
        ("MPA", "mPa"),
        ("Mg", "mg"),
        ("Mm", "m"),
        ("mSv", "MSv"),
        ("mW/cm²", "MW/cm²"),
        ("Mb", "MB"),
    ],
)
def test_units_that_differ_or_are_in_doubt_do_not_convert(source, target):
    assert conversion_factor(source, target) is None
    assert conversion_factor(target, source) is None


def test_a_capital_m_before_a_small_letter_is_not_taken_for_milli():
    assert [find_measure(each) for each in ("Mg", "Mm")] == [None, None]
    assert [find_measure(each).code for each in ("MG", "MM", "Kg", "Ml")] == [
        "mg",
        "mm",
        "kg",
        "ml",
    ]
