import io
from datetime import UTC, datetime

import pytest
from django.core.management import call_command

from catalog.models import PriceList
from catalog.reference.records import upsert_records
from connectors.core.context import Context
from connectors.core.failures import Misconfigured, Temporary
from connectors.zhi import client
from connectors.zhi.connector import Zhi
from connectors.zhi.settings import ZhiSettings
from tests.builders import TESTS, attribute, every_attribute_type, full_document, put, stored
from tests.connectors.rigs import counts

LONG = "temporary-specialty-packages"


def reasons(report):
    return {(each["code"], each["field"], each["reason"]) for each in report["errors"]}


def map_code(rig, kind, code, remote):
    rig.connection.code_mappings.create(kind=kind, code=code, remote_code=remote)


def test_an_article_goes_as_strings_after_its_reference_data(rig):
    every_attribute_type()
    put(full_document())
    assert counts(rig.run("push")) == {"created": 1}
    puts = [call.removeprefix("PUT ") for call in rig.calls() if call.startswith("PUT")]
    assert puts == ["attributes", "labels", "suppliers", "categories", "products"]
    product = rig.sandbox.records["RIO-075"]
    assert product["orderInformation"] == {
        "orderUnit": "BO",
        "quantityMin": "12",
        "quantityInterval": "6",
        "deliveryTime": "3",
        "contentUnit": "MLT",
        "contentUnitQuantity": "750",
    }
    assert product["packingInformation"][1] == {"packingUnitCode": "PF", "quantity": "600"}
    # Neither the cost, nor a tier, nor another list's price.
    assert product["priceInformation"] == [
        {
            "priceUnit": "BO",
            "listPrice": "6.9",
            "recommendedRetailPrice": "12.5",
            "priceCurrency": "EUR",
            "vat": "0.21",
        }
    ]
    assert product["overallInformation"]["precautionaryStatement"] == ["P210", "P235", "P403"]
    assert product["attributes"]["serve_at"] == ["14", "16.5"]
    assert product["attributes"]["organic"] == "false"
    assert counts(rig.run("check")) == {"matching": 1}
    assert rig.run("pull")["changeset"] is None
    rig.calls()
    assert counts(rig.run("push")) == {"unchanged": 1}
    assert rig.calls() == []


def test_prices_by_pack_and_by_measure_stay_exact(rig):
    PriceList.objects.create(code="poland", currency="PLN", territories=["PL"])
    rates = [
        {"price_list": "default", "unit": "case", "price": "10"},
        {"price_list": "poland", "per": "cl", "price": "0.07"},
    ]
    content = {"quantity": "33", "unit": "cl"}
    put({**rig.article("A1", "Cider"), "rates": rates, "content": content})
    rig.run("push")
    assert rig.sandbox.records["A1"]["priceInformation"] == [
        {"priceUnit": "C62", "priceQuantity": "12", "listPrice": "10", "priceCurrency": "EUR"},
        {
            "priceUnit": "MLT",
            "priceUnitFactor": "330",
            "priceQuantity": "10",
            "listPrice": "0.07",
            "priceCurrency": "PLN",
            "territory": ["PL"],
        },
    ]


def test_what_zhi_has_no_form_for_is_left_out_with_a_warning(rig):
    attribute("serve_at", "range")
    odd = {"base_unit": "punnet", "attributes": {"serve_at": {"from": 4}}, "brand": "B" * 51}
    put({"code": "A1", "name": {"en": "Berry", "pt-BR": "Baga"}, **odd})
    assert {(each["field"], each["reason"]) for each in rig.run("push")["warnings"]} == {
        ("base_unit", "left_out"),
        ("attributes.serve_at", "left_out"),
        ("brand", "maybe_too_long"),
    }
    assert rig.sandbox.records["A1"]["overallInformation"]["productName"]["pt"] == "Baga"
    map_code(rig, "units", "punnet", "PU")
    rig.run("push")
    assert rig.sandbox.records["A1"]["orderInformation"] == {"orderUnit": "PU"}


def test_an_upload_goes_only_once_its_address_is_known(rig):
    picture = {"type": "main_picture", "file": "attachments/a b.png"}
    put({"code": "A1", "name": "Apple", "attachments": [picture]})
    rig.run("push")
    assert "attachments" not in rig.sandbox.records["A1"]
    rig.connect(files_url="https://files.example/")
    rig.run("push")
    assert rig.sandbox.records["A1"]["attachments"] == [
        {"type": "ATX015", "uri": "https://files.example/attachments/a%20b.png"}
    ]


def test_a_long_article_code_is_blocked_until_it_is_mapped(rig):
    put(rig.article("X" * 33, "Long"), rig.article("A1", "Apple"))
    assert reasons(rig.run("push")) == {("X" * 33, "code", "articles_code_not_allowed")}
    map_code(rig, "articles", "X" * 33, "X1")
    assert counts(rig.run("push")) == {"created": 1, "unchanged": 1}
    assert counts(rig.run("check")) == {"matching": 2}
    put(rig.article("X1", "Namesake"))
    assert reasons(rig.run("push")) == {("X1", "code", "identifier_taken")}


def test_long_reference_codes_get_stable_identifiers_that_come_back(rig):
    put({"code": "A1", "name": "Gift", "categories": {"main": [LONG, f"{LONG}-2"]}})
    rig.run("push")
    identifiers = ["tempora_vmvrgq6r", "tempora_yfz2mcco"]
    assert rig.sandbox.records["A1"]["categories"] == {"main": identifiers}
    assert rig.run("pull", full=True)["changeset"] is None
    assert stored("A1")["categories"] == {"main": [LONG, f"{LONG}-2"]}


def test_long_reference_codes_can_block_instead(rig):
    rig.connect(long_identifiers="block")
    put({"code": "A1", "name": "Gift", "categories": {"main": [LONG]}, "labels": ["on sale"]})
    assert reasons(rig.run("push")) == {
        ("A1", "categories.main", "categories_code_not_allowed"),
        ("A1", "labels", "labels_code_not_allowed"),
    }
    assert rig.calls() == []


def test_an_unknown_etim_version_blocks(rig):
    put({"code": "A1", "name": "Lamp", "etim": {"version": "10", "class": "EC001959"}})
    assert reasons(rig.run("push")) == {("A1", "etim.version", "etim_version")}


def test_variants_are_related_by_each_axis_of_their_parent(rig):
    attribute("size", "select", "S", "M")
    put(
        {"code": "SHIRT", "name": "Shirt", "variant_axes": ["size"]},
        *({"code": f"SHIRT-{s}", "parent": "SHIRT", "attributes": {"size": s}} for s in "SM"),
    )
    assert counts(rig.run("push")) == {"created": 2}
    put({"code": "SHIRT-L", "parent": "SHIRT", "attributes": {"size": "L"}})
    rig.run("push")
    (name,) = rig.sandbox.account.reference["relations-by-attribute"]
    relation = rig.sandbox.account.reference_record("relations-by-attribute", name)
    assert (relation["attribute"], relation["name"]) == ("size", {"en": "Shirt"})
    assert sorted(relation["products"]) == ["SHIRT-L", "SHIRT-M", "SHIRT-S"]
    assert rig.run("pull")["changeset"] is None
    assert counts(rig.run("check")) == {"matching": 3}


@pytest.mark.parametrize("existing", [False, True])
def test_dropped_products_are_found_though_only_five_are_named(rig, existing):
    codes = [f"P{number:02}" for number in range(20)]
    if existing:
        put(*(rig.article(code, "Old") for code in codes))
        rig.run("push")
    put(*(rig.article(code, "New") for code in codes))
    rig.sandbox.refused.update(dropped := codes[::3])
    report = rig.run("push")
    assert sorted(each["code"] for each in report["errors"]) == dropped
    assert report["errors"][0]["message"] == "ZHI dropped it: locked by another user."
    assert report["created"] + report["updated"] == 13


def test_products_beyond_the_accounts_limit_fail(rig):
    rig.sandbox.account.product_limit = 2
    put(*(rig.article(code, "Fruit") for code in "ABC"))
    (error,) = rig.run("push")["errors"]
    assert (error["code"], "limit of products" in error["message"]) == ("C", True)


def test_no_put_is_larger_than_zhi_takes(rig, monkeypatch):
    monkeypatch.setattr(client, "LARGEST_PUT", 3000)
    rig.sandbox.largest_put = 3000
    put(*({"code": code, "name": "Fruit", "description": "ż" * 600} for code in "ABC"))
    put({"code": "D", "name": "Fruit", "description": "ż" * 1600})
    assert reasons(rig.run("push")) == {("D", "", "too_large")}
    assert rig.calls() == ["PUT products"] * 2


def test_a_push_leaves_what_zhi_holds_beside_it(rig):
    account = rig.sandbox.account
    theirs = [{"identifier": "tools"}, {"identifier": "fruit", "name": {"en": "Their fruit"}}]
    account.put_reference("categories", [{"categoryTreeIdentifier": "main", "categories": theirs}])
    blue = {"identifier": "colour", "type": "S", "values": [{"identifier": "blue"}]}
    account.put_reference("attributes", [{**blue, "forSynch": "true"}])
    rig.seed("A1", "Theirs", overallInformation={"pkwiu": "01.24"})
    attribute("colour", "select", "red")
    upsert_records("label", [{"code": "unused"}], TESTS)
    put({**rig.article("A1", "Apple"), "attributes": {"colour": "red"}, "labels": ["Public"]})
    assert counts(rig.run("push")) == {"created": 1}
    assert account.reference["categories"]["main"]["categories"] == theirs
    colour = account.reference["attributes"]["colour"]
    assert colour["values"] == [{"identifier": "blue"}, {"identifier": "red"}]
    assert (colour["forSynch"], list(account.reference["labels"])) == ("true", ["Public"])
    assert rig.sandbox.records["A1"]["overallInformation"]["pkwiu"] == "01.24"


def test_all_reference_data_goes_on_request(rig):
    upsert_records("party", [{"code": "shop", "name": "A shop", "is_buyer": True}], TESTS)
    rig.connect(all_reference_data=True)
    rig.run("push")
    reference = rig.sandbox.account.reference
    assert reference["buyers"] == {"shop": {"identifier": "shop", "name": "A shop"}}
    assert reference["suppliers"] == {}


def test_refused_reference_data_fails_only_the_articles_that_use_it(rig):
    rig.sandbox.account.put_reference("attributes", [{"identifier": "size", "type": "N"}])
    rig.sandbox.refused.add("odd")
    put(
        rig.article("A1", "Apple"),
        {"code": "B2", "name": "Banana", "labels": ["odd"]},
        {"code": "C3", "name": "Cherry", "attributes": {"size": "small"}},
    )
    assert reasons(rig.run("push")) == {(code, "", "reference_refused") for code in ("B2", "C3")}
    rig.calls()
    rig.run("push")
    assert rig.calls() == []
    rig.sandbox.refused.clear()
    assert counts(rig.run("push", retry=True)) == {"created": 1, "failed": 1, "unchanged": 1}


def test_a_repair_restores_reference_data_and_clears_what_was_added(rig):
    put(rig.article("A1", "Apple"))
    rig.run("push")
    sent = rig.sandbox.records["A1"]
    rig.sandbox.account.reference["labels"].clear()
    rig.seed("A1", "Apple", labels=[], overallInformation={"brandName": "Added"})
    rig.run("check", repair=True)
    assert rig.sandbox.records["A1"] == sent


def test_the_daily_budget_stops_a_run_until_midnight_cet(rig, monkeypatch):
    monkeypatch.setattr(client, "now", lambda: datetime(2026, 7, 1, 22, 30, tzinfo=UTC))
    rig.connect(requests_per_day=2)
    for code in "AB":
        put({"code": code, "name": "Fruit"})
        rig.run("push")
    put({"code": "C", "name": "Fruit"})
    with pytest.raises(Temporary, match="2 requests to ZHI are used up"):
        rig.run("push")
    assert len(rig.calls()) == 2
    assert 1790 < (rig.connection.retry_at - datetime.now(UTC)).total_seconds() <= 1800
    monkeypatch.setattr(client, "now", lambda: datetime(2026, 7, 1, 23, 0, tzinfo=UTC))
    assert counts(rig.run("push")) == {"created": 1, "unchanged": 2}


def test_an_address_without_the_api_identifier_is_refused_before_any_request(rig):
    with pytest.raises(Misconfigured, match="with your API identifier"):
        Zhi(Context(rig.connection), ZhiSettings(username="hub", password="secret")).client()


@pytest.mark.slow
def test_the_alko_list_syncs(rig, samples):
    targets = "Numero=code Nimi=name Pullokoko=content Hinta=rates.default.price Tyyppi=category"
    maps = [f"--map={each}" for each in (*targets.split(), "EAN=gtin")]
    source = samples / "alko_price_list_2020-09-15.csv"
    call_command("import_catalog", source, *maps, stdout=io.StringIO(), stderr=io.StringIO())
    assert counts(rig.run("push")) == {"created": 10577}
    product = rig.sandbox.records["945096"]
    assert product["priceInformation"] == [{"listPrice": "84.99", "priceCurrency": "EUR"}]
    assert product["orderInformation"] == {"contentUnit": "LTR", "contentUnitQuantity": "0.75"}
    assert len(product["categories"]["main"]) == 1
