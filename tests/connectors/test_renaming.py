"""After a rename, each platform has one product on sale, and its pulls find the article."""

import pytest

from catalog.curation.merging import merge_articles
from catalog.models import Article, Category, Changeset
from catalog.rights import Rights
from catalog.writing.renaming import rename_article, rename_category
from catalog.writing.undo import undo
from connectors.core.configuring import map_code, opened
from connectors.core.context import Context
from connectors.core.models import CodeMapping
from tests.builders import TESTS, put, stored
from tests.connectors.rigs import counts
from tests.connectors.test_contract import in_hub, pullers, pushers, two_way


def on(*platforms):
    return pytest.mark.parametrize("platform", platforms)


def rename(old="PL-1", new="PLUM-1"):
    report = rename_article(old, new, TESTS)
    assert report.errors == []
    return Changeset.objects.get(pk=report.changeset)


def pushed_plum(rig):
    put(rig.article("PL-1", "Plum"))
    rig.run("push")


def pull_changes_nothing(rig):
    for full in False, True:
        assert counts(rig.run("pull", full=full)).keys() <= {"unchanged"}


def settle_pull(rig):
    """A first full pull may add what the platform states and the hub does not."""
    rig.run("pull", full=True)
    rig.run("push")


@pushers
def test_the_new_code_replaces_the_old_and_an_undo_brings_it_back(rig):
    pushed_plum(rig)
    renaming = rename()
    assert counts(rig.run("push", dry_run=True)) == {"created": 1, "withdrawn": 1}
    assert counts(rig.run("push")) == {"created": 1, "withdrawn": 1}
    assert rig.offered() == {"PLUM-1": "Plum"}
    assert counts(rig.run("push", full=True)) == {"unchanged": 1}
    assert counts(rig.run("check")).keys() == {"matching"}
    undo(renaming, "tests")
    assert counts(rig.run("push")) == {"updated": 1, "withdrawn": 1}
    assert rig.offered() == {"PL-1": "Plum"}


@two_way
def test_pulls_around_a_rename_and_its_undo_change_nothing(rig):
    pushed_plum(rig)
    settle_pull(rig)
    renaming = rename()
    for step, code in (lambda: None, "PLUM-1"), (lambda: undo(renaming, "tests"), "PL-1"):
        step()
        pull_changes_nothing(rig)
        rig.run("push")
        pull_changes_nothing(rig)
        assert in_hub() == rig.offered() == {code: "Plum"}
        assert Article.objects.count() == 1


@pullers
def test_an_edit_of_the_old_product_reaches_the_renamed_article(rig):
    rig.seed("PL-1", "Plum")
    rig.run("pull")
    rename()
    assert counts(rig.run("check")) == {"matching": 1}
    rig.seed("PL-1", "Damson")
    assert counts(rig.run("pull")) == {"updated": 1}
    assert in_hub() == {"PLUM-1": "Damson"}
    assert stored("PLUM-1")["former_codes"] == ["PL-1"]
    pull_changes_nothing(rig)


@on("consignly")
def test_a_link_follows_where_nothing_is_sent_and_the_platform_may_rename_too(rig):
    rig.seed("PL-1", "Plum")
    rig.run("pull")
    rename()
    assert [link.code for link in rig.connection.links.all()] == ["PLUM-1"]
    rig.seed("PL-1", "Old plum", active=False)
    rig.seed("PLUM-1", "New plum")
    assert counts(rig.run("pull")) == {"updated": 1}
    assert in_hub() == {"PLUM-1": "New plum"}


@two_way
def test_an_article_that_was_only_pulled_is_replaced_too(rig):
    rig.seed("PL-1", "Plum")
    rig.run("pull")
    rename()
    rig.run("push")
    assert rig.offered() == {"PLUM-1": "Plum"}


@two_way
def test_a_pulled_product_stays_until_the_filter_selects_the_article(rig):
    rig.connect(filter={"brand": "Acme"})
    rig.seed("PL-1", "Plum")
    rig.run("pull")
    rename()
    rig.run("push")
    assert rig.offered() == {"PL-1": "Plum"}
    put({"code": "PLUM-1", "brand": "Acme"})
    rig.run("push")
    assert rig.offered() == {"PLUM-1": "Plum"}


def test_the_old_product_stays_while_the_new_one_is_blocked(rig):
    pushed_plum(rig)
    rename()
    put({"code": "PLUM-1", "categories": None})
    assert rig.run("push")["blocked"] == 1
    assert rig.offered() == {"PL-1": "Plum"}
    put(rig.article("PLUM-1", "Plum"))
    rig.run("push")
    assert rig.offered() == {"PLUM-1": "Plum"}


@pushers
def test_a_filter_that_names_the_article_follows(rig):
    rig.connect(filter={"code": ["PL-1"]})
    pushed_plum(rig)
    rename()
    rig.run("push")
    assert (rig.connection.filter, rig.offered()) == ({"code": ["PLUM-1"]}, {"PLUM-1": "Plum"})


@on("apicbase")
def test_a_customers_filter_follows(rig):
    rig.connect(customers=[{"customer_number": "77", "filter": {"code": "PL-1"}}])
    put(rig.article("PL-1", "Plum"))
    rename()
    assert rig.connection.settings["customers"][0]["filter"] == {"code": "PLUM-1"}


@pushers
def test_a_renamed_family_keeps_its_variants_on_sale(rig, platform):
    sizes = [{"code": f"PL-{s}", "parent": "PL-1", "attributes": {"size": s}} for s in "SM"]
    put({**rig.article("PL-1", "Plum"), "variant_axes": ["size"]}, *sizes)
    rig.run("push")
    if platform != "apicbase":
        settle_pull(rig)
    before = rig.offered().keys()
    renaming = rename()
    rename("PL-S", "PLUM-S")
    parent = {"consentio": {"PLUM-1"}, "b2market": {"PL-1"}}.get(platform, set())
    for _ in range(2):
        if platform != "apicbase":
            pull_changes_nothing(rig)
        assert rig.run("push")["errors"] == []
        assert rig.offered().keys() == {"PLUM-S", "PL-M"} | parent
    assert rig.run("check")["errors"] == []
    put({"code": "PLUM-1", "name": "Damson"})
    assert rig.run("push")["errors"] == []
    names = {"Damson (S)", "Damson (M)"} if platform == "apicbase" else {"Damson"}
    assert set(rig.offered().values()) == names
    undo(renaming, "tests")
    assert rig.run("push")["errors"] == []
    assert rig.offered().keys() == before - {"PL-S"} | {"PLUM-S"}
    assert not CodeMapping.objects.filter(kind="articles").exists()


@on("zhi", "b2market")
def test_a_mapped_article_keeps_its_product(rig):
    map_code(rig.connection, "articles", "PL-1", "P1")
    pushed_plum(rig)
    rename()
    assert counts(rig.run("push")) == {"unchanged": 1}
    assert (rig.offered(), rig.link("PLUM-1").state) == ({"P1": "Plum"}, "synced")


def test_replacements_do_not_stop_the_run_but_true_withdrawals_do(rig):
    put(*(rig.article(f"A{n}", "Plum") for n in range(12)))
    rig.run("push")
    for n in range(12):
        rename(f"A{n}", f"B{n}")
    assert rig.run("push", dry_run=True)["warnings"] == []
    assert counts(rig.run("push")) == {"created": 12, "withdrawn": 12}
    rig.connect(filter={"code": "B*"})
    for n in range(12):
        rename(f"B{n}", f"C{n}")
    assert rig.run("push", dry_run=True)["warnings"][0]["reason"] == "withdrawal_limit"


def test_the_old_product_is_withdrawn_before_the_new_one_takes_its_gtin(rig):
    pushed_plum(rig)
    renaming = rename()
    rig.run("push")
    undo(renaming, "tests")
    rig.run("push")
    posts = [each for each in rig.sandbox.requests if each.path.endswith("references")]
    assert [
        [(r["code"], r["status"]) for r in each.json()["references"]] for each in posts[1:]
    ] == [
        [("PL-1", "inactive"), ("PLUM-1", "active")],
        [("PLUM-1", "inactive"), ("PL-1", "active")],
    ]


@two_way
def test_the_withdrawn_product_of_a_merged_duplicate_does_not_fail_a_pull(rig):
    put(rig.article("KEEP", "Plum"), rig.article("GONE", "Plum"))
    rig.run("push")
    settle_pull(rig)
    merge_articles("KEEP", "GONE", {}, TESTS, Rights())
    rig.run("push")
    pull_changes_nothing(rig)


@on("consentio", "zhi")
@pytest.mark.parametrize("old", ["stone", "stone fruit of every kind"])
def test_a_platform_keeps_its_own_code_for_a_renamed_category(rig, old):
    put({**rig.article("PL-1", "Plum"), "categories": {"main": [old]}})
    rig.connect(filter={"category": old})
    rig.run("push")
    settle_pull(rig)
    categories = Category.objects.count()
    report = rename_category(old, "drupes", TESTS)
    assert rig.connection.filter == {"category": "drupes"}
    assert counts(rig.run("push")) == {"unchanged": 1}
    pull_changes_nothing(rig)
    assert (Category.objects.count(), stored("PL-1")["categories"]) == (
        categories,
        {"main": ["drupes"]},
    )
    with opened(Context(rig.connection)) as connector:
        assert len(connector.remote_codes("categories")) == (rig.platform == "zhi")
    undo(Changeset.objects.get(pk=report.changeset), "tests")
    assert (rig.connection.filter, CodeMapping.objects.count()) == ({"category": old}, 0)
    assert counts(rig.run("push")) == {"unchanged": 1}


def test_a_category_mapping_follows_and_leaves_other_trees_alone(rig):
    put({"code": "A", "name": "A", "categories": {"main": ["teas", "herbs"], "web": ["teas"]}})
    map_code(rig.connection, "categories", "teas", "T")
    map_code(rig.connection, "categories", "herbs", "H")
    rename_category("teas", "tea", TESTS)
    rename_category("herbs", "herb", TESTS)
    mapped = dict(CodeMapping.objects.values_list("code", "remote_code"))
    assert mapped == {"teas": "T", "main.tea": "T", "herb": "H"}


def test_a_platform_that_has_nothing_yet_gets_the_new_category_code(rig):
    put({**rig.article("PL-1", "Plum"), "categories": {"main": ["stone"]}})
    rename_category("stone", "drupes", TESTS)
    rig.run("push")
    assert [kind["code"] for kind in rig.sandbox.records["PL-1"]["product_kinds"]] == ["drupes"]


@on("zhi")
def test_a_relation_is_sent_with_the_new_code_though_a_pull_came_first(rig):
    put({**rig.article("JAM", "Jam"), "relations": [{"type": "accessory", "code": "PL-1"}]})
    pushed_plum(rig)
    settle_pull(rig)
    rename()
    pull_changes_nothing(rig)
    assert counts(rig.run("push")) == {"created": 1, "updated": 1, "withdrawn": 1}
    assert rig.run("check")["errors"] == []
