"""A product's two ids, and articles whose code is another product's id."""

import pytest

from catalog.models import Article
from catalog.problems import HubError
from connectors.b2market import sandbox
from tests.builders import put, stored
from tests.connectors.b2market.family import prices, put_family, settled, tamper
from tests.connectors.rigs import counts

either_setting = pytest.mark.parametrize("product_ids", ["remote", "local"])


@pytest.fixture(autouse=True)
def _numbered(rig):
    rig.sandbox.id_prefix = ""


def price(code, amount):
    return {"code": code, "rates": [{"price_list": "default", "price": amount}]}


def ids(rig):
    return {each["id"]: each["idRemote"] for each in rig.sandbox.records.values()}


@either_setting
@pytest.mark.parametrize("is_gone", [False, True])
def test_only_the_articles_own_product_is_deleted(rig, product_ids, is_gone):
    rig.connect(product_ids=product_ids)
    put({"code": "A1", "name": "Apron"}, {"code": "B2", "name": "Bib"})
    rig.run()
    put({"code": "2", "name": "Cap"})
    rig.run()
    if is_gone:
        rig.drop("2")
    put({"code": "2", "status": "inactive"})
    assert counts(rig.run()) == {"withdrawn": 1, "unchanged": 2}
    rig.run("action", action="delete", arguments=["2"])
    assert (ids(rig), rig.offered().keys()) == ({"1": "A1", "2": "B2"}, {"A1", "B2"})


def test_a_product_whose_ids_may_both_be_mistaken_is_not_deleted(rig):
    for code in ("2", "1"):
        rig.seed(code, "Apron")
        tamper(rig, code, rates=[], active=False)
    rig.run("pull")
    with pytest.raises(HubError, match="may also mean another product"):
        rig.run("action", action="delete", arguments=["2"])
    assert ids(rig) == {"1": "2", "2": "1"}


def test_codes_that_are_each_others_ids_get_their_own_prices(rig):
    put(rig.article("2", "Cap"))
    rig.run()
    put(rig.article("1", "Bib"))
    rig.run()
    assert ids(rig) == {"1": "2", "2": "1"}
    put(price("1", "4"))
    rig.run()
    assert prices(rig) == {"1": {"default": "4"}, "2": {"default": "2.5"}}


@pytest.mark.parametrize(("product_ids", "others"), [("remote", 0), ("remote", 12), ("local", 0)])
def test_no_write_reaches_the_product_whose_own_id_is_the_articles_code(rig, product_ids, others):
    rig.connect(product_ids=product_ids)
    rig.seed("THEIRS", "Theirs")
    before = rig.sandbox.records["THEIRS"]
    put(rig.article("1", "Cap"), *(rig.article(str(100 + n), "Bib") for n in range(others)))
    put({"code": "1-S", "parent": "1", "attributes": {"size": "S"}})
    assert counts(rig.run()) == {"created": 2 + others}
    assert rig.sandbox.records["1-S"]["productGenericId"] == rig.sandbox.records["1"]["id"]
    rig.drop("1")
    put(price("1", "4"))
    assert rig.run()["errors"] == []
    assert (rig.sandbox.records["THEIRS"], prices(rig)["1"]) == (before, {"default": "4"})


def test_a_product_without_an_id_remote_stays_apart_from_an_article_with_its_id(rig):
    for code in ("A", "B"):
        rig.seed(code, "By hand")
        rig.sandbox.rename(code, "")
    put(price("1", "9") | {"name": "Unrelated"})
    assert counts(rig.run("pull", dry_run=True)) == counts(rig.run("pull")) == {"created": 2}
    assert sorted(Article.objects.values_list("code", flat=True)) == ["1", "2", "b2market-1"]
    put(price("b2market-1", "3"), price("2", "4"))
    [error] = rig.run()["errors"]
    assert (error["code"], "may also mean" in error["message"]) == ("b2market-1", True)
    rig.connect(product_ids="local")
    assert counts(rig.run(retry=True)) == {"updated": 1, "unchanged": 2}
    assert prices(rig) == {"#1": {"default": "3"}, "#2": {"default": "4"}, "1": {"default": "9"}}
    assert settled(rig)


@pytest.mark.parametrize(("echo", "was_pulled"), [(True, True), (True, False), (False, False)])
def test_a_product_whose_id_remote_changes_stays_one_article(rig, was_pulled):
    put_family()
    rig.run()
    if was_pulled:
        rig.run("pull")
    rig.sandbox.rename("SHIRT", "TOP")
    rig.sandbox.rename("SHIRT-S", "TOP-S")
    report = rig.run("pull")
    assert counts(report) == {"unchanged": 3}
    assert [each["code"] for each in report["warnings"]] == ["SHIRT", "SHIRT-S"]
    assert 'the idRemote "TOP", where the hub has "SHIRT"' in report["warnings"][0]["message"]
    put(price("SHIRT", "12"), {"code": "SHIRT-L", "parent": "SHIRT", "attributes": {"size": "L"}})
    assert rig.run()["errors"] == []
    assert prices(rig) == {c: {"default": "12"} for c in ("TOP", "TOP-S", "SHIRT-M", "SHIRT-L")}
    assert settled(rig)


def test_a_push_makes_no_copy_of_a_product_whose_id_remote_has_changed(rig):
    rig.seed("A1", "Apron")
    rig.run("pull")
    rig.sandbox.rename("A1", "AP-1")
    put(price("A1", "3"))
    rig.run()
    assert prices(rig) == {"AP-1": {"default": "3"}}
    rig.refuse("AP-1")
    put(price("A1", "4"))
    assert (counts(rig.run()), ids(rig)) == ({"failed": 1}, {"1": "AP-1"})


def test_a_variant_keeps_its_generic_whose_id_is_anothers_id_remote(rig):
    put_family()
    rig.run()
    rig.seed("X", "Stranger")
    rig.sandbox.rename("X", "1")
    rig.run("pull")
    assert stored("SHIRT-S")["parent"] == "SHIRT"


def test_a_pull_stops_when_a_page_brings_nothing_new(rig, monkeypatch):
    def endless(request, rows, show=dict):
        paging = {"totalItems": 0, "currentPage": 0, "totalPages": 0, "nextPageUrl": "more"}
        return sandbox.Response(200, {"data": list(map(show, rows)), "pagination": paging})

    rig.seed("A1", "Apron")
    monkeypatch.setattr(sandbox, "_page", endless)
    assert counts(rig.run("pull")) == {"created": 1}
    assert [r.query["page"] for r in rig.sandbox.requests if "Generic" in r.path] == ["1", "2"]
