"""A supplier's next price list reaches the look-up and a platform, and an undo takes it back."""

import csv
import io
from decimal import Decimal

import pytest

from catalog.models import Changeset
from catalog.writing.undo import undo
from tests.builders import put
from tests.catalog.files.making import take
from tests.catalog.files.test_samples import ALKO, IOWA
from tests.connectors.rigs import counts
from tests.prices import asked, rate


@pytest.fixture
def platform():
    return "apicbase"


def prices(rig, code):
    return Decimal(asked(code)), rig.sandbox.assortment()[code]["price"]


@pytest.mark.parametrize(
    "terms",
    [
        {"min_quantity": "1"},
        {"valid_from": "2024-03-01", "valid_to": "9999-12-31"},
    ],
)
def test_a_price_that_lands_on_the_rate_in_force_reaches_the_platform(rig, terms):
    put(rig.article("FLR-1", "Flour", rates=[rate("2.10", **terms)]))
    rig.run()
    take("Item No,Net price\nFLR-1,2.45")
    assert counts(rig.run()) == {"updated": 1}
    assert prices(rig, "FLR-1") == (Decimal("2.45"),) * 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "mapping", "constants", "code", "price"),
    [
        ("iowa_liquor_products_2024.csv", IOWA, {"content.unit": "ml"}, "100015", "30"),
        ("alko_price_list_2020-09-15.csv", ALKO, {}, "945096", "84.99"),
    ],
)
def test_a_real_list(rig, samples, name, mapping, constants, code, price):
    take((samples / name).read_bytes(), mapping, constants=constants)
    rig.run()
    first = {key: row["price"] for key, row in rig.sandbox.assortment().items()}
    second = io.StringIO()
    rows = [(key, amount + 1) for key, amount in first.items() if ":" not in key]
    csv.writer(second).writerows([("code", "rates.default.price"), *rows])

    report = take(second.getvalue(), decimal=".")
    assert report.updated == rig.run()["updated"] == len(rows) > 8000
    assert prices(rig, code) == (Decimal(price) + 1,) * 2

    assert undo(Changeset.objects.get(pk=report.changeset), "tests").updated == len(rows)
    rig.run()
    assert prices(rig, code) == (Decimal(price),) * 2
    assert {key: row["price"] for key, row in rig.sandbox.assortment().items()} == first
