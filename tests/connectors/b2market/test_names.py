"""Reads that give names where writes take ids."""

import pytest

from catalog.models import PriceList
from connectors.b2market import sandbox_reads
from connectors.b2market.guesses import Guesses
from connectors.b2market.products import Product
from connectors.core.failures import Temporary
from tests.builders import put, stored
from tests.connectors.b2market.family import (
    SHIRT,
    map_codes,
    prices,
    said,
    settled,
    tamper,
    variant,
)
from tests.connectors.rigs import counts

RATES = [{"price_list": "default", "price": "10"}, {"price_list": "trade", "price": "8"}]


@pytest.fixture
def echo():
    return False


def push_mapped_family(rig, rates=RATES):
    put({**SHIRT, "rates": rates}, variant("S"), variant("M"))
    map_codes(
        rig,
        ("price_lists", "default", "3"),
        ("price_lists", "trade", "4"),
        ("attributes", "size", "7"),
        ("options", "size.S", "41"),
        ("options", "size.M", "42"),
    )
    assert counts(rig.run()) == {"created": 3}


def set_prices(rig, code, amounts):
    tamper(rig, code, rates=[{"rateId": key, "price": price} for key, price in amounts.items()])


def set_size(rig, code, value):
    tamper(rig, code, characteristics=[{"characteristicId": "7", "subsetValueId": value}])


@pytest.mark.parametrize("forgotten", ["nothing", "names", "links"])
def test_names_that_the_hub_has_never_heard_move_no_rate_and_no_axis_value(rig, forgotten):
    push_mapped_family(rig)
    if forgotten != "nothing":
        rig.connection.note(memory={})
    if forgotten == "links":
        rig.connection.links.all().delete()
    report = rig.run("pull", full=True)
    assert (counts(report), report["warnings"]) == ({"unchanged": 3}, [])
    assert sorted(PriceList.objects.values_list("code", flat=True)) == ["default", "trade"]


@pytest.mark.parametrize("is_remembered", [True, False])
def test_a_price_that_is_edited_under_its_name_reaches_its_own_list(rig, is_remembered):
    push_mapped_family(rig)
    if not is_remembered:
        rig.connection.note(memory={})
    set_prices(rig, "SHIRT-S", {"3": "8", "4": "7"})
    rig.run("pull")
    assert [rate["price"] for rate in stored("SHIRT-S")["rates"]] == ["8", "7"]
    assert settled(rig)


def test_a_value_that_is_edited_under_its_name_is_found_or_new(rig):
    push_mapped_family(rig)
    set_size(rig, "SHIRT-S", "42")
    set_size(rig, "SHIRT-M", "43")
    rig.run("pull")
    sizes = [stored(code)["attributes"]["size"] for code in ("SHIRT-S", "SHIRT-M")]
    assert (sizes, settled(rig)) == (["M", "Called 43"], True)
    put({"code": "SHIRT-M", "rates": [{"price_list": "trade", "price": "6"}]})
    assert counts(rig.run()) == {"updated": 1, "unchanged": 2}


def test_a_rate_that_the_platform_renames_is_known_by_its_prices(rig, monkeypatch):
    put({"code": "A1", "name": "Apron", "rates": RATES})
    rig.run()
    monkeypatch.setattr(sandbox_reads, "NAMED", "Now ")
    assert settled(rig)


@pytest.mark.parametrize("gives_ids", [True, False])
def test_two_rates_that_cannot_be_told_apart_are_not_guessed(rig, gives_ids):
    rig.sandbox.gives_rate_ids = gives_ids
    push_mapped_family(rig, [rate | {"price": "10"} for rate in RATES])
    assert rig.run("pull")["warnings"] == []
    set_prices(rig, "SHIRT-S", {"3": "10", "4": "7"})
    report = rig.run("pull")
    if gives_ids:
        assert stored("SHIRT-S")["rates"] == [{"price_list": "trade", "price": "7"}]
    else:
        assert (report["changeset"], said(report)) == (None, ["unknown_name"])


def test_an_unmapped_rate_is_pulled_by_its_name_and_goes_back_by_its_id(rig):
    rig.sandbox.gives_rate_ids = True
    for code in ("A1", "B2"):
        rig.seed(code, "Apron")
        set_prices(rig, code, {"P.V.P": "5"})
    rig.run("pull")
    assert stored("A1")["rates"] == [{"price_list": "Called P V P", "price": "5"}]
    assert settled(rig)
    put({"code": "A1", "rates": [{"price_list": "Called P V P", "price": "6"}]})
    rig.run()
    assert prices(rig) == {"A1": {"P.V.P": "6"}, "B2": {"P.V.P": "5"}}


def test_one_product_read_twice_does_not_make_its_prices_id_the_rates():
    apron = Product("pr-1", "A1", None, "", "", "", True, [], {}, {}, {"Trade": "17"})
    guesses = Guesses(api=None, context=None)
    guesses.see([apron, apron])
    assert list(guesses.sure_rate_ids()) == []
    guesses.see([apron._replace(id="pr-2")])
    assert list(guesses.sure_rate_ids()) == [("Trade", "17")]


def test_an_amount_pulled_under_a_rates_name_is_not_pulled_again_under_its_id(rig):
    put(rig.article("A1", "Apron"))
    rig.seed("A1", "Apron")
    tamper(rig, "A1", rates=[{"rateId": "default", "price": "5", "pvp": "9"}])
    rig.run("pull")
    rig.run("push")
    assert rig.run("pull")["changeset"] is None
    tamper(rig, "A1", rates=[{"rateId": "default", "price": "2.5", "pvp": "8"}])
    rig.run("pull")
    assert {"price_list": "default", "price": "2.5", "retail_price": "8"} in stored("A1")["rates"]


def test_a_list_pulled_by_name_never_takes_another_rates_price(rig):
    put(rig.article("A1", "Apron") | {"rates": RATES})
    rig.seed("A1", "Apron")
    set_prices(rig, "A1", {"trade": "19", "outlet": "88"})
    rig.run("pull")
    rig.run("push")
    assert rig.run("pull", full=True)["changeset"] is None


def test_a_list_that_was_pulled_by_its_name_can_be_mapped_later(rig):
    rig.seed("A1", "Apron")
    set_prices(rig, "A1", {"3": "5"})
    rig.run("pull")
    put({"code": "A1", "rates": [{"price_list": "Called 3", "price": "6"}]})
    assert "map the price list" in rig.run()["errors"][0]["message"]
    map_codes(rig, ("price_lists", "Called 3", "3"))
    assert (said(rig.run()), prices(rig), settled(rig)) == ([], {"A1": {"3": "6"}}, True)


def test_two_lists_that_share_a_rate_both_take_its_new_price(rig):
    put({"code": "A1", "name": "Apron", "rates": [rate | {"price": "10"} for rate in RATES]})
    map_codes(rig, ("price_lists", "default", "3"), ("price_lists", "trade", "3"))
    rig.run()
    set_prices(rig, "A1", {"3": "11"})
    rig.run("pull")
    assert ([rate["price"] for rate in stored("A1")["rates"]], settled(rig)) == (["11", "11"], True)


def test_a_rate_that_was_pulled_by_its_name_is_still_known_by_its_id(rig):
    rig.seed("A1", "Apron")
    rig.run("pull")
    put(rig.article("B2", "Bib"))
    rig.run()
    assert (settled(rig), stored("B2")["rates"]) == (
        True,
        [{"price_list": "default", "price": "2.5"}],
    )


def test_a_rate_that_is_known_only_by_its_name_does_not_fail_a_second_try(rig):
    rig.seed("A1", "Apron")
    rig.run("pull")
    put({"code": "A1", "name": "Bib"})
    rig.sandbox.misbehave("503", times=6, on=rig.writes)
    with pytest.raises(Temporary):
        rig.run()
    assert counts(rig.run()) == {"updated": 1}
