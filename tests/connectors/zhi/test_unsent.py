"""Nothing is dropped without a word, and nothing goes that ZHI would drop."""

import pytest

from tests.builders import attribute, put
from tests.connectors.rigs import counts


def said(report):
    return [(each["field"], each["reason"]) for each in report["warnings"]]


def classes(*names, standard="adr"):
    return {"hazard_classes": [{"standard": standard, "name": name} for name in names]}


def test_each_kind_is_said_once_by_the_preview_and_by_the_run(rig):
    price = {"price_list": "default", "price": "1"}
    article = {
        "name": {"en": "Apple", "en-US": "Apple"},
        "rates": [
            price,
            price | {"min_quantity": "24"},
            price | {"unit": "case"},
            price | {"price_list": "trade"},
            {"price_list": "default", "valid_from": "2020-01-01", "vat_percent": "21"},
        ],
        "dangerous_goods": classes("3", standard="imdg")
        | {"hazard_statements": ["H360FD"], "technical_name": "Ethanol", "marine_pollutant": True},
        "attachments": [{"type": "picture", "file": "attachments/a.png"}],
    }
    put(*({**rig.article(code, "Apple"), **article} for code in "AB"))
    preview = rig.run("push", dry_run=True)
    assert [reason.removesuffix("_not_sent") for _, reason in said(preview)] == [
        *("hazard_classes", "languages", "marine_pollutant", "pack_prices", "price_lists"),
        *("statement_letters", "technical_name", "tiers", "uploads", "vat"),
    ]
    assert rig.run("push")["warnings"] == preview["warnings"]


def test_a_division_of_explosives_goes_as_class_1(rig):
    put({"code": "A1", "name": "Flare", "dangerous_goods": classes("1.4", "1.3G", "6.1")})
    assert said(rig.run("push")) == [("dangerous_goods.hazard_classes", "divisions_not_sent")]
    assert rig.sandbox.records["A1"]["overallInformation"]["hazardClass"] == ["1", "6.1"]
    assert rig.run("pull", full=True)["changeset"] is None


@pytest.mark.parametrize("echo", [False])
def test_values_off_zhis_lists_are_left_out_and_stay_in_the_hub(rig):
    attribute("zhi_hazard_label", "multi_select", "3", "10")
    attribute("zhi_ce_marking", "text")
    goods = classes("2", "3") | {"precautionary_statements": ["P264+P265"]}
    attributes = {"zhi_hazard_label": ["10", "3"], "zhi_ce_marking": "Y"}
    lca = {"database": "Our own", "uuid": "1"}
    put(
        {
            "code": "A1",
            "name": "Gas",
            "dangerous_goods": goods,
            "attributes": attributes,
            "lca": lca,
        }
    )
    assert {field for field, reason in said(rig.run("push")) if reason == "left_out"} == {
        "attributes.zhi_ce_marking",
        "attributes.zhi_hazard_label",
        "dangerous_goods.hazard_classes",
        "dangerous_goods.precautionary_statements",
        "lca.database",
    }
    assert rig.sandbox.records["A1"] == {
        "productId": "A1",
        "overallInformation": {
            "productName": {"en": "Gas"},
            "productStatus": "ACTIVE",
            "hazardClass": ["3"],
            "hazardLabel": ["3"],
            "precautionaryStatement": ["P264"],
        },
    }
    assert rig.run("pull", full=True)["changeset"] is None


@pytest.mark.parametrize("edit", [{"status": "inactive"}, {"status": "draft"}, None])
def test_a_withdrawal_does_not_create_a_product_that_was_deleted(rig, edit):
    put(rig.article("A1", "Apple"), rig.article("B2", "Banana"))
    rig.run("push")
    rig.drop("A1")
    put({"code": "A1", **edit}) if edit else put({"code": "A1"}, mode=lambda stored, given: None)
    put({"code": "B2", "status": "inactive"}, rig.article("C3", "Cherry"))
    assert counts(rig.run("push")) == {"created": 1, "withdrawn": 2}
    rig.run("check", repair=True)
    assert (rig.sandbox.records.keys(), rig.offered()) == ({"B2", "C3"}, {"C3": "Cherry"})
    put(rig.article("A1", "Apple") | {"status": "active"})
    rig.run("push")
    assert rig.offered() == {"A1": "Apple", "C3": "Cherry"}
