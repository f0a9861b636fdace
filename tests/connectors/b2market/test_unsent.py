"""What B2Market does not get, and the word that a run says of it."""

from connectors.b2market import sandbox
from tests.builders import put
from tests.connectors.b2market.family import SHIRT, said, settled, variant
from tests.connectors.rigs import counts


def pictured(rig, code, *names):
    pictures = [{"type": "picture", "url": f"https://example.com/{name}"} for name in names]
    return rig.article(code, "Apron") | {"attachments": pictures}


def test_a_picture_goes_only_once_the_platform_holds_it(rig):
    put(pictured(rig, "A1", "apron.jpg"), pictured(rig, "B2", "logo.png"))
    assert (said(rig.run(dry_run=True)), rig.sandbox.requests) == (["picture_not_there"], [])
    report = rig.run()
    assert (counts(report), said(report)) == ({"created": 2}, ["picture_not_there"])
    assert [each.get("itemId") for each in rig.sandbox.records.values()] == [None, "logo.png"]
    assert settled(rig)
    rig.sandbox.images.append("apron.jpg")
    assert said(rig.run(full=True)) == []
    assert rig.sandbox.records["A1"]["itemId"] == "apron.jpg"


def test_a_season_or_a_further_language_that_the_platform_lacks_is_left_out(rig):
    put({**SHIRT, "name": {"en": "Shirt", "fi": "Paita"}, "season": "monsoon"}, variant("S"))
    rig.sandbox.absent |= {"fi", "monsoon"}
    report = rig.run()
    assert counts(report) == {"created": 2}
    assert said(report) == ["language_not_there", "other_attributes_not_sent", "season_not_there"]


def test_an_account_that_offers_no_lists_gets_all_but_unmapped_pictures(rig, monkeypatch):
    monkeypatch.setattr(rig.sandbox, "_list", lambda *given: sandbox.Response(404))
    put({**SHIRT, **pictured(rig, "SHIRT", "logo.png"), "name": SHIRT["name"]}, variant("S"))
    assert counts(rig.run()) == {"created": 2}
    record = rig.sandbox.records["SHIRT-S"]
    assert (record["seasonId"], len(record["languages"]), "items" in record) == ("summer", 2, False)


def test_each_kind_of_value_that_is_not_sent_is_named_once(rig):
    rig.sandbox.images.append("apron.jpg")
    article = {
        "season": "summer",
        "warehouses": ["north"],
        "attributes": {"fabric": "linen"},
        "logistics_units": [{"code": "case", "quantity": "6"}],
        "rates": [
            {"price_list": "default", "price": "3"},
            {"price_list": "default", "min_quantity": "10", "price": "2"},
            {"price_list": "default", "unit": "case", "price": "15"},
            {"price_list": "shop", "retail_price": "5"},
        ],
    }
    put(*(pictured(rig, code, "apron.jpg", "logo.png") | article for code in ("A1", "B2")))
    assert said(rig.run()) == [
        "attributes_not_sent",
        "further_pictures_not_sent",
        "pack_prices_not_sent",
        "retail_price_not_sent",
        "season_not_sent",
        "tiers_not_sent",
        "warehouses_not_sent",
    ]
    assert rig.run(dry_run=True)["warnings"] == rig.run()["warnings"]
