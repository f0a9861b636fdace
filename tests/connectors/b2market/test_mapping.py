import pytest
from django.core.management import call_command

from catalog.documents.merging import Mode
from hub.demo.loading import load_sample_catalogue
from tests.builders import put
from tests.connectors.b2market.family import (
    SHIRT,
    map_codes,
    prices,
    put_family,
    reasons,
    variant,
    writes,
)
from tests.connectors.rigs import counts


def test_a_family_goes_as_a_generic_its_rates_and_then_its_variants(rig):
    pictures = [
        {"type": "picture", "url": "https://example.com/back%20view.jpg?v=2"},
        {"type": "manual", "url": "https://example.com/care.pdf"},
        {"type": "main_picture", "url": "https://example.com/front.jpg"},
    ]
    put({**SHIRT, "attachments": pictures}, variant("S", warehouses=["north"]))
    map_codes(
        rig,
        ("price_lists", "default", "R1"),
        ("languages", "es", "L2"),
        ("warehouses", "north", "W3"),
        ("seasons", "summer", "S4"),
        ("attributes", "size", "C5"),
        ("options", "size.S", "V6"),
        ("images", "front.jpg", "I7"),
    )
    rig.sandbox.images += ["I7", "back view.jpg"]
    assert counts(rig.run()) == {"created": 2}
    rate = {"rateId": "R1", "price": "10.1", "pvp": "19.9", "pvpr": "21"}
    common = {
        "blocked": False,
        "active": True,
        "languages": [
            {"languageId": "L2", "productTitle": "Camisa", "productDescription": ""},
            {"languageId": "en", "productTitle": "Shirt", "productDescription": "Plain cotton."},
        ],
    }
    generic = {
        "idRemote": "SHIRT",
        "companyId": "sandbox-company",
        "reference": "SHIRT",
        "observations": "Shirt",
        "itemId": "I7",
    }
    small = {
        "idRemote": "SHIRT-S",
        "productGenericId": "SHIRT",
        "reference": "SHIRT-S",
        "sku": "SHIRT-S",
        "observations": "",
        "seasonId": "S4",
        "warehouses": [{"idRemote": "W3"}],
        "characteristics": [{"characteristicId": "C5", "subsetValueId": "V6"}],
        "rates": [rate],
        "items": [{"itemId": "I7"}, {"itemId": "back view.jpg"}],
    }
    assert writes(rig) == [
        ("createGenericProduct", [generic | common]),
        ("createProductRate", [{"productId": "SHIRT", **rate}]),
        ("createVariantProduct", [small | common]),
    ]
    assert (counts(rig.run(full=True)), rig.sandbox.requests) == ({"unchanged": 2}, [])
    assert counts(rig.run("check")) == {"matching": 2}
    assert rig.run("pull")["changeset"] is None


def test_without_axes_a_variant_has_the_attributes_that_it_states_itself(rig):
    put({**SHIRT, "variant_axes": None}, variant("S", attributes={"size": "S", "slim": True}))
    rig.run()
    record = rig.sandbox.records["SHIRT-S"]
    assert record["warehouses"] == [{"idRemote": "sandbox-warehouse"}]
    assert record["characteristics"] == [
        {"characteristicId": "size", "subsetValueId": "S"},
        {"characteristicId": "slim", "subsetValueId": "true"},
    ]


@pytest.mark.parametrize(
    ("axes", "attributes", "reason"),
    [
        (None, None, ("attributes", "no_characteristic")),
        (["size"], {"fabric": "linen"}, ("attributes.size", "no_axis_value")),
        (None, {"dyes": ["red", "blue"]}, ("attributes.dyes", "several_values")),
    ],
)
def test_a_variant_without_usable_characteristics_is_blocked(rig, axes, attributes, reason):
    put({**SHIRT, "variant_axes": axes}, variant("S", attributes=attributes))
    assert counts(rig.run()) == {"created": 1, "blocked": 1}
    assert reasons(rig, "SHIRT-S") == [reason]


def test_a_variant_is_blocked_while_its_generic_is(rig):
    trade = {"price_list": "trade", "price": "9"}
    own = [SHIRT["rates"][0] | {"price_list": code, "price": "9"} for code in ("trade", "default")]
    put({**SHIRT, "rates": [*SHIRT["rates"], trade]}, variant("S", rates=own))
    map_codes(rig, ("price_lists", "trade", "default"))
    assert (counts(rig.run()), rig.sandbox.requests) == ({"blocked": 2}, [])
    assert reasons(rig, "SHIRT") == [("rates.trade", "rate_mapped_twice")]
    assert reasons(rig, "SHIRT-S") == [("parent", "parent_blocked")]
    rig.connect(price_lists="default")
    assert counts(rig.run()) == {"created": 2}


def test_a_product_cannot_get_another_parent(rig):
    put(SHIRT, rig.article("A1", "Apron"))
    rig.run()
    put({"code": "A1", "parent": "SHIRT", "attributes": {"size": "L"}})
    assert counts(rig.run()) == {"unchanged": 1, "blocked": 1}
    assert reasons(rig, "A1") == [("parent", "parent_changed")]


def test_the_price_is_todays_for_one_base_unit(rig):
    rates = [
        {"price_list": "default", "per": "kg", "price": "4.3"},
        {"price_list": "default", "valid_from": "2999-01-01", "price": "9"},
        {"price_list": "trade", "min_quantity": "10", "price": "1"},
    ]
    put({"code": "A1", "name": "Almonds", "net_weight_kg": "0.25", "rates": rates})
    rig.run()
    assert prices(rig) == {"A1": {"default": "1.075"}}


def test_an_article_without_a_price_goes_with_a_warning_or_is_blocked(rig):
    put({"code": "A1", "name": "Apron"})
    rig.connect(without_price="block")
    assert counts(rig.run()) == {"blocked": 1}
    rig.connect(without_price="send")
    report = rig.run()
    assert (report["created"], report["warnings"][0]["field"]) == (1, "rates")


def test_a_price_that_the_hub_drops_is_reported_and_not_deleted(rig):
    put_family()
    put({"code": "SHIRT-S", "rates": [{"price_list": "trade", "price": "8"}]})
    rig.run()
    put(variant("S"), mode=Mode.REPLACE)
    [warning] = [each for each in rig.run()["warnings"] if each["reason"] == "price_left_behind"]
    assert (warning["code"], warning["field"]) == ("SHIRT-S", "rates.trade")
    assert prices(rig)["SHIRT-S"] == {"default": "10.1", "trade": "8"}
    assert counts(rig.run("check")) == {"matching": 3}


def test_settings_leave_out_languages_pictures_and_the_name(rig):
    put({**SHIRT, "attachments": [{"type": "picture", "url": "https://example.com/a.jpg"}]})
    rig.connect(languages="es, fr", unmapped_images="omit", name_in_observations="false")
    rig.run()
    record = rig.sandbox.records["SHIRT"]
    assert [each["languageId"] for each in record["languages"]] == ["es"]
    assert (record["observations"], "itemId" in record) == ("", False)


def test_a_filter_that_selects_a_variant_brings_its_generic(rig):
    put_family()
    rig.connect(filter={"code": "SHIRT-M"})
    rig.run()
    assert list(rig.sandbox.records) == ["SHIRT", "SHIRT-M"]


def test_the_demo_catalogue_syncs_and_settles(rig):
    load_sample_catalogue()
    report = rig.run()
    # The demo leaves this one for a visitor to mend.
    errors = [(error["code"], error["reason"]) for error in report["errors"]]
    assert (errors, report["pending"]) == ([("POL-RUS-XL", "no_axis_value")], 0)
    assert counts(rig.run("check")) == {"matching": report["created"]}
    pull = rig.run("pull")
    assert (pull["changeset"], pull["warnings"]) == (None, [])


def test_the_alko_list_syncs_in_under_a_hundred_requests(rig, samples):
    columns = ("Numero=code", "Nimi=name", "Pullokoko=content", "Hinta=rates.default.price")
    options = [f"--map={each}" for each in (*columns, "Tyyppi=category", "EAN=gtin")]
    call_command("import_catalog", str(samples / "alko_price_list_2020-09-15.csv"), *options)
    assert counts(rig.run()) == {"created": 10_577}
    assert len(rig.sandbox.requests) == 95
    assert prices(rig)["945096"] == {"default": "84.99"}
