"""A filter sees the prices and measures that a resolved document has."""

import pytest

from catalog.querying.filters import select_articles
from tests.builders import put
from tests.catalog.test_variants import FIVE_KG, RICE
from tests.prices import rate

pytestmark = pytest.mark.django_db

JULY = {"valid_from": "2090-07-01", "valid_to": "2090-07-14"}
BROWN = [{"type": "picture", "url": "https://example.com/brown.jpg"}]


@pytest.fixture(autouse=True)
def rice():
    variants = {
        "COST": {"rates": [rate(cost="1.5")], "attachments": BROWN},
        "JULY": {"rates": [rate("1.8", **JULY)], "content": {"quantity": "1000", "unit": "g"}},
        "OWN": FIVE_KG | {"rates": [rate("9", min_quantity="1")]},
    }
    later = [rate("5", cost="3"), rate("6", valid_from="2020-01-01")]
    later += [rate(cost="4", valid_from="2090-01-01")]
    put(
        RICE,
        *(fields | {"code": code, "parent": "RICE"} for code, fields in variants.items()),
        {"code": "OATS", "name": "Oats", "rates": later},
    )


@pytest.mark.parametrize(
    ("spec", "codes"),
    [
        ({"rates.default.price": 2}, "COST JULY RICE"),
        ({"rates.default.price": 9}, "OWN"),
        ({"rates.default.price": 5}, ""),
        ({"rates.default.cost": {"gt": 1}}, "COST OATS"),
        ({"rates.default.case.price": 18}, "COST JULY RICE"),
        ({"rates": {"in_force": "2090-07-01", "price": 2}}, "COST RICE"),
        ({"rates": {"in_force": "2090-07-01", "price": 6}}, "OATS"),
        ({"rates": {"in_force": "2090-07-01", "cost": 3}}, ""),
        ({"rates.price": 2}, "COST JULY RICE"),
        ({"finding": "missing_rate"}, ""),
        ({"finding": "net_above_gross"}, ""),
        ({"gross_weight_kg": "1.05"}, "COST JULY RICE"),
        ({"missing": "height_mm"}, "OATS OWN"),
        ({"attachments.type": "data_sheet"}, "COST JULY OWN RICE"),
        ({"attachments.type": "main_picture"}, "JULY OWN RICE"),
    ],
)
def test_a_variant_matches_on_what_it_inherits(spec, codes):
    assert " ".join(sorted(select_articles(spec).values_list("code", flat=True))) == codes
