from decimal import Decimal

import pytest

from tests.builders import put
from tests.connectors.rigs import counts


def rate(price, **terms):
    return {"price_list": "default", "price": price, **terms}


def sent(rig, **fields):
    put(rig.article("A", "Almonds", **fields))
    report = rig.run()
    assert report["errors"] == []
    return {row["third_party_id"]: row for row in rig.sandbox.files[-1].rows}, report


def test_each_orderable_level_is_a_row_and_goes_once(rig):
    rows, _ = sent(
        rig,
        brand="Sol",
        description="Crème d'amande",
        base_unit="bottle",
        gtin="2000000000015",
        content={"quantity": "75", "unit": "cl"},
        logistics_units=[
            {"code": "inner", "quantity": "3", "orderable": False},
            {"code": "case", "quantity": "2", "contains": "inner", "gtin": "12000000000012"},
        ],
        rates=[rate("4.1"), rate("23.5", unit="case")],
        ordering={"unit": "case", "step": "5", "lead_time_days": "2.5"},
    )
    bottle = {"quantity": 750, "unit_name": "cubic_centimeter", "gtin": "2000000000015"}
    shared = {
        "shared_id": "A",
        "name": "Almonds",
        "brand": "Sol",
        "description": "Crème d'amande",
        "orderable": True,
        "price_type_code": 0,
        "lead_time": "2 12:00:00",
    }
    assert list(rows.values()) == [
        {
            **shared,
            "third_party_id": "A",
            "package_type": "bottle",
            "price": Decimal("4.1"),
            "package_description": bottle,
        },
        {
            **shared,
            "third_party_id": "A:case",
            "package_type": "case",
            "price": Decimal("23.5"),
            "order_multiplier": 5,
            "package_description": {
                "quantity": 2,
                "gtin": "12000000000012",
                "package": {"quantity": 3, "package": bottle},
            },
        },
    ]
    assert counts(rig.run(full=True)) == {"unchanged": 1}
    assert len(rig.sandbox.files) == 1


def test_the_string_form_has_its_levels_gtin_at_the_top(rig):
    rig.connect(package_form="string")
    rows, _ = sent(rig, gtin="2000000000015")
    assert [(row["package_description_str"], row.get("gtin")) for row in rows.values()] == [
        ("250 g", "2000000000015"),
        ("12 x 250 g", None),
    ]
    assert counts(rig.run("check")) == {"matching": 1}


@pytest.mark.parametrize(
    ("given", "prices", "warned"),
    [
        (rate("1.5"), {"A": "1.5", "A:case": "18"}, []),
        (rate("17", unit="case"), {"A:case": "17"}, ["rates.default.price"]),
        (rate("0.85", per="g", price_quantity="100"), {"A": "8.5/kg", "A:case": "8.5/kg"}, []),
        (rate("2", per="piece"), {"A": "2", "A:case": "24"}, []),
        (rate("0.1245"), {"A": "0.125", "A:case": "1.494"}, ["rates.default.price"]),
        (rate("0"), {"A": "0", "A:case": "0"}, []),
    ],
)
def test_each_level_has_its_own_price(rig, given, prices, warned):
    rows, report = sent(rig, rates=[given])
    assert prices == {
        key: f"{row['price']}/{row['price_unit']}" if row["price_type_code"] else str(row["price"])
        for key, row in rows.items()
    }
    assert [warning["field"] for warning in report["warnings"]] == warned


@pytest.mark.parametrize(
    ("fields", "package"),
    [
        ({"content": None, "net_weight_kg": "0.4"}, (400, "g")),
        ({"content": {"quantity": "30", "unit": "m"}, "net_weight_kg": "2"}, (2, "kg")),
        ({"content": None}, (1, "piece")),
    ],
)
def test_the_weight_and_then_a_piece_stand_in_for_the_content(rig, fields, package):
    assert tuple(sent(rig, **fields)[0]["A"]["package_description"].values()) == package


@pytest.mark.parametrize(
    ("chosen", "fields", "field", "reason"),
    [
        ({}, {"rates": None, "logistics_units": None}, "rates.default.price", "no_price"),
        ({}, {"orderable": False, "logistics_units": None}, "orderable", "not_orderable"),
        ({}, {"base_unit": "b" * 51}, "base_unit", "package_type_too_long"),
        ({}, {"content": {"quantity": "30", "unit": "m"}}, "content", "unit_not_supported"),
        ({}, {"rates": [rate("0.0004")]}, "rates.default.price", "price_too_small"),
        ({}, {"rates": [rate("2", per="m")]}, "content", "no_content"),
        ({"without_content": "block"}, {"content": None}, "content", "no_content"),
        ({"currency": "GBP"}, {}, "rates.default.price", "wrong_currency"),
        ({"price_list": "misspelt"}, {}, "price_list", "unknown_reference"),
    ],
)
def test_an_unfit_article_is_blocked_and_no_empty_file_goes(rig, chosen, fields, field, reason):
    rig.connect(**chosen)
    put(rig.article("A", "Almonds", **fields))
    assert counts(rig.run()) == {"blocked": 1}
    assert [(each.field, each.reason) for each in rig.link("A").problems] == [(field, reason)]
    assert rig.sandbox.requests == []


def test_ids_fit_and_never_clash(rig):
    codes = ["A", "A:case", "L" * 50, "L" * 60 + "1", "L" * 60 + "2"]
    put(*(rig.article(code, "Almonds") for code in codes))
    assert counts(rig.run()) == {"created": 5}
    assert len(rig.sandbox.assortment()) == 10
    assert counts(rig.run("check")) == {"matching": 5}


def test_ids_can_be_kept_alphanumeric(rig):
    rig.connect(alphanumeric_ids=True)
    assert sent(rig)[0].keys() == {"A", "92d927782b57ad0d464f0c4f5106f01e"}


def test_variants_are_rows_and_their_parent_is_not(rig):
    sent(rig, logistics_units=None)
    put({"code": "A-RAW", "parent": "A", "name": "Raw almonds"})
    assert counts(rig.run()) == {"created": 1, "withdrawn": 1}
    assert rig.offered() == {"A-RAW": "Raw almonds"}
