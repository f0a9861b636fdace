import pytest

from catalog.rights import Rights
from catalog.writing import Mode
from tests.builders import every_attribute_type, full_document, put, stored, write

PRICES_ONLY = Rights(add=False, content=False, remove=False)
CONTENT_ONLY = Rights(prices=False, remove=False)
PRICE = {"rates": [{"price_list": "default", "price": "7"}]}


@pytest.fixture(autouse=True)
def rioja(db):
    every_attribute_type()
    put(full_document())


@pytest.mark.parametrize(
    ("rights", "mode", "values", "refused"),
    [
        (PRICES_ONLY, Mode.MERGE, PRICE, []),
        (PRICES_ONLY, Mode.MERGE, {**PRICE, "brand": "New"}, ["brand"]),
        (PRICES_ONLY, Mode.MERGE, {"code": "NEW", "name": "New"}, [""]),
        (CONTENT_ONLY, Mode.MERGE, {"brand": "New"}, []),
        (CONTENT_ONLY, Mode.MERGE, PRICE, ["rates.default.price"]),
        (CONTENT_ONLY, Mode.FILL, PRICE, []),
        (CONTENT_ONLY, Mode.MERGE, {"code": "NEW", "name": "New", **PRICE}, ["rates.default"]),
        (CONTENT_ONLY, lambda stored, given: None, {}, [""]),
    ],
)
def test_the_guard_refuses_each_field_that_the_rights_do_not_cover(rights, mode, values, refused):
    report = write({"code": "RIO-075", **values}, mode=rights.guard(mode))

    assert [(error.field, error.reason) for error in report.errors] == [
        (field, "forbidden") for field in refused
    ]


def test_the_same_value_written_another_way_is_no_change():
    same = {"name": "Rioja Crianza", "height_mm": 300.0, "attributes": {"alcohol": "13.50"}}

    put({"code": "RIO-075", **same, **PRICE}, mode=PRICES_ONLY.guard())

    assert stored("RIO-075")["rates"][0]["price"] == "7"


def test_skipping_a_bad_cell_does_not_let_a_forbidden_one_through():
    write({"code": "RIO-075", "gtin": "1", **PRICE}, mode=CONTENT_ONLY.guard(), on_error="cell")

    assert stored("RIO-075") == full_document()
