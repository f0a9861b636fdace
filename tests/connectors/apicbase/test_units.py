from decimal import Decimal

import pytest

from connectors.apicbase.sandbox_rules import UNITS
from connectors.apicbase.units import NAMES, listed, price_measure


def test_every_name_is_on_the_platforms_list():
    assert set(NAMES.values()) - UNITS == set()


@pytest.mark.parametrize(
    ("content", "sent"),
    [
        ("750 ml", "750 cubic_centimeter"),
        ("33 cl", "330 cubic_centimeter"),
        ("1.5 l", "1500 cubic_centimeter"),
        ("2000 ml", "2 l"),
        ("0.5 ml", "500 cubic_milliliter"),
        ("2.5 kg", "2500 g"),
        ("1000 g", "1000 g"),
        ("1.5 lb", "24 oz"),
        ("1.3 oz", "1.3 oz"),
        ("1 qt_us", "2 pt (US)"),
        ("1 cup_uk", "10 fl oz (UK)"),
        ("2 dozen", "24 piece"),
        ("1 can_10", "1 #10"),
        ("40 ug", "40 \u03bcg"),
    ],
)
def test_a_content_is_converted_exactly_and_made_whole(content, sent):
    quantity, name = sent.split(" ", 1)
    assert listed(*content.split()) == (Decimal(quantity), name)


def test_what_no_listed_unit_gives_exactly_is_not_converted():
    assert [listed("100", "m"), listed("1", "tsp_us")] == [None, None]


def test_metric_prices_go_by_the_kilogram_or_the_litre():
    measures = ["g", "ml", "lb", "qt_us", "piece", "m"]
    assert [price_measure(each) for each in measures] == ["kg", "l", "lb", "gal_us", None, None]
