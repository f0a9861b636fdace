import json

import pytest

from catalog.models import Attribute, Category, Party, PriceList
from catalog.reference.records import upsert_records
from connectors.zhi.sandbox.server import ZhiSandbox
from tests.builders import TESTS, put, stored
from tests.connectors.rigs import counts
from tests.connectors.zhi.account import PRODUCT, furnish

CODE = PRODUCT["productId"]
UNORDERED = ("packingInformation", "priceInformation", "relatedProducts")


def in_order(product):
    def text(item):
        return json.dumps(item, sort_keys=True)

    return {k: sorted(v, key=text) if k in UNORDERED else v for k, v in product.items()}


@pytest.fixture
def pulled(rig):
    furnish(rig.sandbox)
    report = rig.run("pull")
    assert counts(report) == {"created": 1}
    return report


def test_every_section_survives_pull_hub_and_push_into_an_empty_account(rig, pulled):
    source = rig.sandbox
    with ZhiSandbox() as rig.sandbox:
        rig.connect()
        assert counts(rig.run("push")) == {"created": 1}
        assert in_order(rig.sandbox.records[CODE]) == in_order(PRODUCT)
        assert rig.sandbox.account.reference == source.account.reference
        assert counts(rig.run("check")) == {"matching": 1}
        assert rig.run("pull", full=True)["changeset"] is None
        rig.calls()
        assert counts(rig.run("push")) == {"unchanged": 1}
        assert rig.calls() == []


def test_the_pull_is_not_pushed_back(rig, pulled):
    rig.calls()
    assert counts(rig.run("push")) == {"unchanged": 1}
    assert rig.calls() == []
    assert counts(rig.run("check")) == {"matching": 1}


def test_an_attribute_that_was_not_pulled_does_not_spoil_its_tree(rig):
    account = rig.sandbox.account
    account.put_reference("attributes", [{"identifier": "v1.0"}])
    tree = {"categoryTreeIdentifier": "t", "categories": [{"identifier": "c"}]}
    account.put_reference("categories", [{**tree, "categoryTreeAttributes": ["v1.0"]}])
    rig.seed("A1", "Apple", categories={"t": ["c"]})
    rig.run("pull")
    with ZhiSandbox() as rig.sandbox:
        rig.connect()
        assert counts(rig.run("push")) == {"created": 1}
        assert rig.sandbox.account.reference["categories"] == {"t": tree}


def test_a_preview_of_the_pull_saves_nothing(rig):
    furnish(rig.sandbox)
    assert counts(rig.run("pull", dry_run=True)) == {"created": 1}
    assert [each.objects.count() for each in (Attribute, Category, Party, PriceList)] == [0] * 4


def test_what_the_hub_has_a_place_for_goes_there(pulled):
    article = stored(CODE)
    assert [article[key] for key in ("length_mm", "net_weight_kg", "volume_m3", "base_unit")] == [
        "225",
        "0.415",
        "0.000407",
        "cartridge",
    ]
    assert article["ordering"] == {"minimum": "12", "step": "6", "lead_time_days": "0"}
    assert article["content"] == {"quantity": "310", "unit": "ml"}
    assert article["dangerous_goods"]["signal_word"] == "warning"
    assert article["etim"]["features"]["EF000014"] == "not_applicable"
    assert article["logistics_units"][1:] == [
        {"code": "box-2", "type": "box", "quantity": "48"},
        {"code": "zhi_pack", "quantity": "1200", "gross_weight_kg": "550"},
    ]
    assert [(rate["price_list"], rate.get("price")) for rate in article["rates"]] == [
        ("default", "4.6"),
        ("zhi-eur-at-cz", "4.35"),
        ("zhi-eur-cz", "4.5"),
        ("zhi-net-eur-at-cz", "3.9"),
        ("zhi-net-gbp-gb", "9"),
        ("zhi-pln", "61"),
        ("zhi-usd", None),
    ]
    assert article["rates"][1]["vat_percent"] == "5.5"
    assert PriceList.objects.get(code="zhi-eur-at-cz").territories == ["AT", "CZ"]
    assert article["attributes"]["works at"] == {"from": "-5", "to": "35"}
    assert article["attributes"]["zhi_ce_marking"] is True
    assert article["attributes"]["zhi_www_2_header"] == {"en": "Also for gutters"}
    diameter = Attribute.objects.get(code="zhi_net_diameter")
    assert (diameter.type, diameter.unit, diameter.group.code) == ("number", "mm", "zhi")
    assert Attribute.objects.get(code="shown_brand").field == "brand"
    assert Category.objects.get(code="sealants").parent.seo_title["en"] == "Roof sealant"
    assert Party.objects.get(code="dachchem").duns == "004400221"


def test_what_the_hub_cannot_take_is_kept_and_reported(pulled):
    assert stored(CODE)["metadata"]["zhi:packingInformation box-2:gtin"] == "12000000000013"
    assert {each["field"] for each in pulled["warnings"]} == {
        "attachments",
        "packingInformation",
        "packingInformation.gtin",
        "packingInformation.packingUnitCode",
        "priceInformation",
    }


def test_an_edit_goes_back_in_the_unit_that_came_and_replaces_not_applicable(rig, pulled):
    put({"code": CODE, "net_weight_kg": "0.5", "height_mm": "51", "attributes": {"smell": 2}})
    assert counts(rig.run("push")) == {"updated": 1}
    product = rig.sandbox.records[CODE]
    edited = {"netWeight": "500", "netHeight": "5.1"}
    assert product["overallInformation"] == PRODUCT["overallInformation"] | edited
    assert product["attributes"] == PRODUCT["attributes"] | {"smell": "2"}


def test_a_field_cleared_in_the_hub_is_cleared_there(rig, pulled):
    put(
        {
            "code": CODE,
            "brand": None,
            "name": {"pl": None},
            "labels": None,
            "seo": None,
            "attributes": {"tint": None, "zhi_keyword": None},
        }
    )
    rig.run("push")
    product = rig.sandbox.records[CODE]
    assert product["overallInformation"]["productName"] == {"en": "Roof sealant"}
    assert PRODUCT.keys() - product.keys() == {"labels", "seo"}
    assert PRODUCT["attributes"].keys() - product["attributes"].keys() == {"tint"}
    lost = PRODUCT["overallInformation"].keys() - product["overallInformation"].keys()
    assert lost == {"brandName", "keyword"}


def test_a_field_cleared_there_is_cleared_in_the_hub(rig, pulled):
    rig.seed(CODE, "Sealant", overallInformation={"brandName": "-", "ceMarking": ""}, lca={})
    rig.run("pull")
    article = stored(CODE)
    assert article.keys().isdisjoint(["brand", "lca"])
    assert "zhi_ce_marking" not in article["attributes"]


def test_an_unsent_edit_of_reference_data_survives_a_pull_and_then_goes_alone(rig, pulled):
    rig.run("push")
    upsert_records("category", [{"tree": "trade", "code": "wall", "name": "Walls"}], TESTS)
    rig.run("pull")
    rig.calls()
    rig.run("push")
    assert rig.calls() == ["GET categories", "PUT categories"]
    categories = rig.sandbox.account.reference["categories"]["trade"]["categories"]
    assert [each["name"]["en"] for each in categories] == ["Roof", "Walls", "Sealants"]
