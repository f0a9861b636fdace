from datetime import UTC, datetime

import pytest
from django.urls import reverse

from catalog.models import Article
from connectors.core.failures import Temporary
from connectors.core.sandbox import Response
from tests.builders import attribute, put, run_queued_jobs, stored
from tests.connectors.rigs import counts


def notify(client, rig, body):
    url = reverse("connection-inbox", args=["shop", rig.connection.inbox_token])
    reply = client.put(url, body, content_type="application/json")
    run_queued_jobs()
    return reply


def statuses():
    return dict(Article.objects.values_list("code", "status"))


def answer_with(rig, monkeypatch, change):
    """Pass each JSON reply of the sandbox through `change`."""
    answer = rig.sandbox.answer
    monkeypatch.setattr(
        rig.sandbox, "answer", lambda request: Response(200, change(answer(request).body))
    )


def test_products_are_read_a_hundred_at_a_time(rig):
    for number in range(201):
        rig.seed(f"P{number}", "Screw")
    assert counts(rig.run("pull")) == {"created": 201}
    assert rig.calls().count("GET products") == 1 + 3


def test_a_later_pull_asks_from_its_day_in_cet(rig):
    rig.seed("OLD", "Old")
    rig.seed("NEW", "New")
    rig.sandbox.account.modified |= {"OLD": "2026-01-14 23:59:00", "NEW": "2026-01-15 00:40:00"}
    rig.connection.note(pulled_until=datetime(2026, 1, 14, 23, 30, tzinfo=UTC))
    rig.run("pull")
    assert statuses() == {"NEW": "active"}


def test_the_platforms_filter_narrows_a_pull_but_not_the_check(rig):
    rig.connect(pull_filter='{"brandName": "fix", "gtin": 0}')
    rig.seed("A1", "Glue", overallInformation={"brandName": "Dachfix"})
    rig.seed("B2", "Nail")
    put(rig.article("C3", "Cherry"))
    rig.run("push")
    rig.run("pull")
    assert statuses().keys() == {"A1", "C3"}
    assert counts(rig.run("check")) == {"matching": 2}


@pytest.mark.parametrize("cut", [{"total": "3"}, {"products": []}])
def test_a_reply_that_is_cut_short_is_not_believed(rig, monkeypatch, cut):
    rig.seed("A1", "Apple")
    answer_with(rig, monkeypatch, lambda body: body | cut)
    with pytest.raises(Temporary, match=r"lists 1|did not give"):
        rig.run("pull")


def test_nulls_bare_numbers_and_empty_lists_are_read(rig, monkeypatch):
    rig.seed("A1", "Apple")
    general = {"productName": "Apple", "netWeight": 2, "netWeightUnit": "KGM", "gtin": None}
    product = {
        "productId": "A1",
        "overallInformation": {**general, "countryOfOrigin": "PL", "ceMarking": True},
        "attributes": [],
        "seo": None,
        "mime": [{"mimeCode": "MD01"}],
        "www": [{"imageUrl": {"en": "https://shop.example/a.png"}}],
    }
    answer_with(rig, monkeypatch, lambda body: body | {"products": [product]})
    rig.run("pull")
    assert stored("A1") == {
        "code": "A1",
        "status": "active",
        "name": {"en": "Apple"},
        "net_weight_kg": "2",
        "attributes": {
            "zhi_ce_marking": True,
            "zhi_country_of_origin": ["PL"],
            "zhi_www_1_image_url": "https://shop.example/a.png",
        },
    }


def test_an_attribute_that_the_hub_cannot_take_is_reported_and_its_values_kept(rig):
    attribute("size", "number")
    given = [{"identifier": "size", "type": "T"}, {"identifier": "v1.0", "type": "T"}]
    rig.sandbox.account.put_reference("attributes", given)
    rig.seed("A1", "Apple", attributes={"size": "large", "v1.0": "yes"})
    warnings = rig.run("pull")["warnings"]
    assert [each["reason"] for each in warnings].count("reference_not_taken") == 2
    kept = {"zhi:attributes:size": "large", "zhi:attributes:v1.0": "yes"}
    assert stored("A1")["metadata"] == kept


def test_a_pack_is_known_again_by_its_type(rig):
    crate = {"code": "case", "type": "crate", "quantity": "10"}
    put({"code": "A1", "name": "Apple", "logistics_units": [crate]})
    rig.run("push")
    rig.seed("A1", "Apple", packingInformation=[{"packingUnitCode": "CR", "quantity": "8"}])
    rig.run("pull")
    assert stored("A1")["logistics_units"] == [{**crate, "quantity": "8"}]


@pytest.mark.parametrize(
    ("minimum", "expected"),
    [
        ("36", {"unit": "case", "minimum": "3", "step": "1"}),
        ("5", {"unit": "base", "minimum": "5", "step": "12"}),
    ],
)
def test_a_changed_minimum_is_counted_in_the_articles_own_pack(rig, minimum, expected):
    put({**rig.article("A1", "Apple"), "ordering": {"unit": "case", "minimum": 2, "step": 1}})
    rig.run("push")
    order = rig.sandbox.records["A1"]["orderInformation"]
    rig.seed("A1", "Apple", orderInformation={**order, "quantityMin": minimum})
    rig.run("pull")
    assert stored("A1")["ordering"] == expected


def test_a_changed_content_comes_with_its_unit(rig):
    put({"code": "A1", "name": "Cider", "content": {"quantity": "33", "unit": "cl"}})
    rig.run("push")
    rig.seed("A1", "Cider", orderInformation={"contentUnit": "MLT", "contentUnitQuantity": "500"})
    rig.run("pull")
    assert stored("A1")["content"] == {"quantity": "500", "unit": "ml"}


@pytest.mark.parametrize("files_url", ["", "https://files.example"])
def test_uploads_outlast_a_pull_of_attachments(rig, files_url):
    rig.connect(files_url=files_url)
    upload = {"type": "picture", "file": "attachments/a.png"}
    put({"code": "A1", "name": "Apple", "attachments": [upload]})
    rig.run("push")
    sent = rig.sandbox.records["A1"].get("attachments", [])
    rig.seed("A1", "Apple", attachments=[*sent, {"type": "ATX016", "uri": "https://a.example/m"}])
    rig.run("pull")
    assert stored("A1")["attachments"] == [upload, {"type": "manual", "url": "https://a.example/m"}]


def test_a_notice_pulls_just_its_products(rig, client):
    for code in ("A1", "B2", "C3"):
        rig.seed(code, "Fruit")
    reply = notify(client, rig, {"new": ["A1", "never"], "modified": ["B2"], "deleted": []})
    assert (reply.status_code, statuses().keys()) == (200, {"A1", "B2"})


def test_a_notice_of_deletion_is_verified_with_zhi(rig, client, monkeypatch):
    for code in ("A1", "B2", "C3"):
        rig.seed(code, "Fruit")
    rig.run("pull")
    rig.drop("A1")
    notify(client, rig, {"deleted": ["A1", "B2"]})
    assert statuses() == {"A1": "inactive", "B2": "active", "C3": "active"}
    answer_with(rig, monkeypatch, lambda body: body | {"products": []})
    notify(client, rig, {"deleted": ["B2"]})
    assert statuses()["B2"] == "active"


@pytest.mark.parametrize(
    "body", ["[]", "{}", "{", '{"new": "A1"}', '{"new": [{}]}', '{"new": [""]}']
)
def test_a_malformed_notice_is_refused(rig, client, body):
    assert notify(client, rig, body).status_code == 400
    assert rig.calls() == []


def test_a_notice_needs_the_secret_address(rig, client):
    url = reverse("connection-inbox", args=["shop", "wrong"])
    assert client.put(url, {"new": ["A1"]}, content_type="application/json").status_code == 404


def test_as_a_supplier_articles_go_by_the_suppliers_codes(rig, client):
    rig.sandbox.account.put_reference("suppliers", [{"identifier": "farm", "name": "Farm"}])
    rig.seed("A1", "Someone else's")
    rig.connect(as_supplier="farm")
    put({**rig.article("A1", "Apple"), "supplier_code": "ignored"}, rig.article("B2", "Banana"))
    rig.run("push")
    assert rig.offered() == {"A1": "Someone else's", "farm_A1": "Apple", "farm_B2": "Banana"}
    assert counts(rig.run("check")) == {"matching": 2}

    rig.seed("farm_B2", "Banana", overallInformation={"brandName": "Bent"})
    notify(client, rig, {"modified": ["farm_B2", "A1"]})
    assert (stored("B2")["brand"], stored("A1")["name"]) == ("Bent", {"en": "Apple"})

    put({"code": "A1", "status": "inactive"})
    rig.run("push")
    rig.run("action", action="delete", arguments=["A1"])
    assert rig.sandbox.records.keys() == {"A1", "farm_B2"}


def asked_for(rig):
    """The ids of the products that were read since this was last called."""
    reads = [r for r in rig.sandbox.requests if r.path.endswith("/products") and r.body]
    rig.calls()
    return sorted(name for each in reads for name in each.json())


def test_only_a_refused_product_and_what_has_changed_are_read_again(rig):
    for code in ("A1", "B2"):
        rig.seed(code, "Fruit")
    rig.seed_unreadable("C3")
    rig.sandbox.account.modified |= dict.fromkeys(["A1", "B2", "C3"], "2020-01-01 08:00:00")
    assert counts(rig.run("pull")) == {"created": 2, "failed": 1}
    rig.seed("B2", "Banana")
    rig.calls()
    assert counts(rig.run("pull")) == {"updated": 1, "failed": 1}
    assert asked_for(rig) == ["B2", "C3"]
    rig.drop("C3")
    assert counts(rig.run("pull")) == {"unchanged": 1}
    rig.calls()
    rig.run("pull")
    assert asked_for(rig) == ["B2"]


def test_a_wider_filter_brings_older_products(rig):
    rig.seed("A1", "Glue", overallInformation={"brandName": "Dachfix"})
    rig.seed("B2", "Nail")
    rig.sandbox.account.modified |= dict.fromkeys(["A1", "B2"], "2020-01-01 08:00:00")
    rig.connect(pull_filter='{"brandName": "fix"}')
    assert counts(rig.run("pull")) == {"created": 1}
    rig.connect(pull_filter="{}")
    assert counts(rig.run("pull")) == {"created": 1, "unchanged": 1}


def test_a_price_without_an_amount_does_not_keep_its_product_out(rig):
    rig.seed("A1", "Apple", priceInformation=[{"priceCurrency": "EUR", "vat": "0.23"}])
    assert counts(rig.run("pull")) == {"created": 1}
    assert stored("A1")["metadata"] == {
        "zhi:others:priceInformation": '[{"priceCurrency":"EUR","vat":"0.23"}]'
    }
