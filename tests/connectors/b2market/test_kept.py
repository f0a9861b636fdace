"""What B2Market keeps after the hub has dropped it, and what no read gives back."""

import pytest

from catalog.documents.merging import Mode
from tests.builders import put, stored
from tests.connectors.b2market.family import (
    SHIRT,
    prices,
    put_family,
    said,
    settled,
    tamper,
    variant,
    writes,
)
from tests.connectors.rigs import counts


def test_edits_that_no_read_shows_are_sent_after_a_pull(rig):
    put(rig.article("A1", "Apron"), rig.article("B2", "Bib"))
    rig.run()
    edit = {"description": "Linen.", "rates": [{"price_list": "default", "recommended_price": 4}]}
    put({"code": "A1", **edit}, {"code": "B2", **edit})
    tamper(rig, "B2", rates=[{"rateId": "default", "price": "3"}])
    rig.run("pull")
    assert counts(rig.run("push")) == {"updated": 2}
    for code, price in (("A1", "2.5"), ("B2", "3")):
        record = rig.sandbox.records[code]
        assert record["languages"][0]["productDescription"] == "Linen."
        assert record["rates"] == [{"rateId": "default", "price": price, "pvpr": "4"}]


@pytest.mark.parametrize("echo", [False])
@pytest.mark.parametrize(
    "rates", [None, [{"price_list": "default", "price": "2.5", "valid_to": "2020-01-31"}]]
)
def test_a_removed_or_ended_price_stays_so_until_it_is_edited_there(rig, rates):
    put(rig.article("A1", "Apron"))
    rig.run()
    put({"code": "A1", "rates": rates})
    assert "price_left_behind" in said(rig.run())
    put({"code": "A1", "name": "Long apron"})
    assert "price_left_behind" not in said(rig.run())
    assert (settled(rig), stored("A1").get("rates")) == (True, rates)
    tamper(rig, "A1", rates=[{"rateId": "default", "price": "3"}])
    rig.run("pull")
    assert "3" in [rate["price"] for rate in stored("A1")["rates"]]
    assert settled(rig)


def test_a_removed_retail_price_stays_removed_when_the_price_is_edited_there(rig):
    put({**SHIRT, "variant_axes": None})
    rig.run()
    put({"code": "SHIRT", "rates": [{"price_list": "default", "retail_price": None}]})
    rig.run()
    tamper(rig, "SHIRT", rates=[{"rateId": "default", "price": "11", "pvp": "19.9"}])
    rig.run("pull")
    rate = {"price_list": "default", "price": "11", "recommended_price": "21"}
    assert (stored("SHIRT")["rates"], settled(rig)) == ([rate], True)


@pytest.mark.parametrize("adds", [True, False])
def test_a_dropped_warehouse_or_characteristic_does_not_come_back(rig, adds):
    rig.sandbox.adds_to_lists = adds
    first = variant("S", warehouses=["north"], attributes={"size": "S", "fit": "slim"})
    put({**SHIRT, "variant_axes": None}, first)
    rig.run()
    put(variant("S", warehouses=["south"]), mode=Mode.REPLACE)
    assert said(rig.run()).count("left_behind") == 2
    tamper(rig, "SHIRT-S", sku="0042")
    rig.run("pull", full=True)
    assert (stored("SHIRT-S")["warehouses"], stored("SHIRT-S")["attributes"]) == (
        ["south"],
        {"size": "S"},
    )
    assert settled(rig)


def test_a_characteristic_that_is_added_there_survives_the_next_update(rig):
    put_family()
    rig.run()
    fit = {"characteristicId": "fit", "subsetValueId": "slim"}
    size = {"characteristicId": "size", "subsetValueId": "S"}
    tamper(rig, "SHIRT-S", characteristics=[size, fit])
    rig.run("pull")
    assert settled(rig)
    put({"code": "SHIRT-S", "attributes": {"size": "XS"}})
    rig.run()
    assert rig.sandbox.records["SHIRT-S"]["characteristics"] == [
        fit,
        size | {"subsetValueId": "XS"},
    ]


@pytest.mark.parametrize("echo", [True, False])
def test_a_generics_new_reference_is_sent_and_a_variants_is_reported(rig):
    put_family()
    rig.run()
    put(*({"code": c, "metadata": {"b2market_reference": f"{c}/2"}} for c in ("SHIRT", "SHIRT-S")))
    assert "reference_not_sent" in said(rig.run())
    references = {code: each["reference"] for code, each in rig.sandbox.records.items()}
    assert references == {"SHIRT": "SHIRT/2", "SHIRT-S": "SHIRT-S", "SHIRT-M": "SHIRT-M"}
    assert settled(rig)
    put({"code": "SHIRT", "metadata": None})
    rig.run()
    assert rig.sandbox.records["SHIRT"]["reference"] == "SHIRT"


def test_a_second_try_leaves_a_pulled_product_its_title_and_its_hidden_reference(rig):
    rig.seed("A1", "Apron")
    tamper(rig, "A1", reference="AP/1", observations="Fragile")
    rig.run("pull")
    put({"code": "A1", "rates": [{"price_list": "default", "price": "3"}]})
    rig.sandbox.misbehave("503", times=6, on="updateProductRate")
    rig.run()
    rig.run()
    assert rig.offered() == {"A1": "Apron"}
    assert (rig.sandbox.records["A1"]["reference"], prices(rig)) == (
        "AP/1",
        {"A1": {"default": "3"}},
    )


def test_a_price_that_the_platform_rounds_is_no_edit(rig):
    rates = [{"price_list": "default", "per": "kg", "price": "4.3"}]
    put({"code": "A1", "name": "Almonds", "net_weight_kg": "0.25", "rates": rates})
    rig.run()
    tamper(rig, "A1", rates=[{"rateId": "default", "price": "1.08"}])
    assert settled(rig)


@pytest.mark.parametrize("echo", [True, False])
def test_a_note_neither_renames_an_article_nor_is_overwritten(rig):
    rig.seed("A1", "Fragile")
    put({"code": "A1", "name": "Apron"})
    rig.run("pull")
    rig.run("push")
    tamper(rig, "A1", observations="Very fragile")
    assert (settled(rig), stored("A1")["name"]) == (True, {"en": "Apron"})
    put({"code": "A1", "name": "Long apron"})
    rig.run("push")
    assert rig.offered() == {"A1": "Long apron"}
    assert rig.sandbox.records["A1"]["observations"] == "Very fragile"


def test_emptied_observations_leave_the_name_and_let_a_price_in(rig):
    put(rig.article("A1", "Apron"))
    rig.run()
    tamper(rig, "A1", observations="", rates=[{"rateId": "default", "price": "3"}])
    assert counts(rig.run("pull")) == {"updated": 1}
    assert (stored("A1")["name"], stored("A1")["rates"][0]["price"]) == ({"en": "Apron"}, "3")
    tamper(rig, "A1", observations="Fragile")
    assert settled(rig)


def test_an_update_leaves_alone_the_translations_that_have_not_changed(rig):
    put(SHIRT)
    rig.run()
    writes(rig)
    put({"code": "SHIRT", "name": {"es": "Blusa"}})
    rig.run()
    [(_, [row])] = writes(rig)
    assert row["languages"] == [
        {"languageId": "es", "productTitle": "Blusa", "productDescription": ""}
    ]


def test_a_price_that_has_not_arrived_is_not_cleared_by_a_pull(rig):
    put(rig.article("A1", "Apron"))
    rig.sandbox.absent.add("default")
    assert counts(rig.run()) == {"failed": 1}
    assert rig.run("pull", full=True)["changeset"] is None


def test_a_repair_puts_back_what_was_removed_and_reports_what_it_cannot_remove(rig):
    put_family()
    rig.run()
    tamper(rig, "SHIRT", observations="")
    tamper(rig, "SHIRT-S", rates=[{"rateId": "outlet", "price": "5"}])
    assert "price_left_behind" in said(rig.run("check", repair=True))
    assert prices(rig)["SHIRT-S"] == {"outlet": "5", "default": "10.1"}
    assert (rig.sandbox.records["SHIRT"]["observations"], settled(rig)) == ("Shirt", True)


def test_a_product_that_is_withdrawn_and_offered_again_there_is_not_sent_back(rig):
    put(rig.article("A1", "Apron"))
    rig.run()
    for active in (False, True):
        tamper(rig, "A1", active=active)
        assert counts(rig.run("pull")) == {"updated": 1}
        assert settled(rig)


def test_a_price_is_not_cleared_while_its_product_is_being_created_again(rig):
    put(rig.article("A1", "Apron"))
    rig.run()
    rig.drop("A1")
    put({"code": "A1", "name": "Long apron"})
    rig.sandbox.misbehave("503", times=6, on="createProductRate")
    assert counts(rig.run()) == {"failed": 1}
    assert rig.run("pull")["changeset"] is None
