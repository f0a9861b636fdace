"""Giving an article or a category another code."""

import io
import json

import pytest
from django.core.management import CommandError, call_command

from catalog.curation.review import Selection, accept
from catalog.feed import changes_after
from catalog.files.importing import import_file
from catalog.files.options import ImportOptions
from catalog.models import Article, Category, Changeset, Dismissal, ImportProfile, SavedFilter
from catalog.problems import HubError
from catalog.querying import search_index
from catalog.querying.filters import select_articles
from catalog.reading import documents_by_code
from catalog.rights import Rights
from catalog.writing import Origin, Source
from catalog.writing.renaming import rename_article, rename_category
from catalog.writing.undo import undo
from catalog.writing.verify import verify
from tests.api.conftest import api_with
from tests.builders import TESTS, put, read_records, stored
from tests.people import logged_in

pytestmark = pytest.mark.django_db

REVIEWED = Origin(Source.API, "erp", needs_review=True)


@pytest.fixture(autouse=True)
def _plums():
    put(
        {
            "code": "PL-1",
            "name": "Plum",
            "categories": {"main": ["stone"]},
            "rates": [{"price_list": "default", "price": "2"}],
        },
        {"code": "PL-1-S", "parent": "PL-1"},
        {"code": "JAM", "name": "Jam", "relations": [{"type": "accessory", "code": "PL-1"}]},
    )
    yield
    assert list(verify()) == []


def everything():
    return (
        documents_by_code(Article.objects.values_list("code", flat=True)),
        read_records("category"),
        list(Category.objects.values_list("pk", "code", "former_codes")),
        list(SavedFilter.objects.values_list("filter")),
    )


def command(*arguments):
    out = io.StringIO()
    call_command("rename", *arguments, "--json", stdout=out)
    return json.loads(out.getvalue())


def undone(number, **options):
    report = undo(Changeset.objects.get(pk=number), "tests", **options)
    assert report.errors == []
    return report.changeset


def selected(spec):
    return sorted(select_articles(spec).values_list("code", flat=True))


def test_variants_and_relations_follow_in_one_changeset():
    before = everything()
    preview = command("article", "PL-1", "PLUM-1", "--dry-run")
    assert (everything(), Changeset.objects.count()) == (before, 1)
    report = command("article", "PL-1", "PLUM-1")
    assert preview == report | {"dry_run": True, "changeset": None}
    assert (report["updated"], Changeset.objects.count()) == (3, 2)
    assert (stored("PL-1"), stored("PLUM-1")["former_codes"]) == (None, ["PL-1"])
    assert stored("PL-1-S")["parent"] == stored("JAM")["relations"][0]["code"] == "PLUM-1"
    assert [change[1:] for change in changes_after(3, 10).changes] == [
        ("PL-1", "removed"),
        ("PLUM-1", "created"),
        ("JAM", "updated"),
        ("PL-1-S", "updated"),
    ]


@pytest.mark.parametrize(
    "renamed", [("article", "PL-1", "PLUM-1"), ("category", "stone", "drupes")]
)
@pytest.mark.parametrize("back", [False, True])
def test_an_undo_gives_back_the_earlier_state_and_can_be_undone(renamed, back):
    kind, old, new = renamed
    SavedFilter.objects.create(name="Mine", filter={"code": "PL-1", "category": ["stone"]})
    if back:
        command(kind, old, new)
        old, new = new, old
    before = everything()
    number = command(kind, old, new)["changeset"]
    after = everything()
    assert undone(number, dry_run=True) is None
    assert everything() == after != before
    undoing = undone(number)
    assert everything() == before
    assert undone(number) is None
    undone(undoing)
    assert everything() == after


def test_an_undo_keeps_later_edits_and_relations_that_came_first():
    put({"code": "TART", "name": "Tart", "relations": [{"type": "accessory", "code": "PLUM-1"}]})
    number = command("article", "PL-1", "PLUM-1")["changeset"]
    put({"code": "PLUM-1", "brand": "Orchard"}, {"code": "PLUM-L", "parent": "PLUM-1"})
    undone(number)
    assert (stored("PL-1")["brand"], stored("PLUM-L")["parent"]) == ("Orchard", "PL-1")
    assert stored("TART")["relations"][0]["code"] == "PLUM-1"


def test_a_rename_is_not_undone_from_under_a_later_one():
    number = command("article", "PL-1", "PLUM-1")["changeset"]
    command("article", "PLUM-1", "P")
    with pytest.raises(HubError, match='renamed again, to "P"'):
        undone(number)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("article", "NONE", "X"), 'There is no article "NONE"'),
        (("article", "JAM", "X"), 'a former code of "JELLY"'),
        (("article", "PL-1", "JELLY"), 'Another article has the code "JELLY"'),
        (("article", "PL-1", "JAM"), 'a former code of the article "JELLY"'),
        (("article", "PL-1", " PL-1"), "the same as the old one"),
        (("article", "PL-1", " "), "The code is missing"),
        (("article", "PL-1", "A\nB"), "line break"),
        (("category", "stone", "pomes"), "Another category has the code"),
        (("category", "stone", "pip"), 'a former code of the category "pomes"'),
        (("category", "stone", "x", "--tree", "web"), 'no category "stone" in the tree "web"'),
        (("category", "gifts", "x"), "Choose one"),
    ],
)
def test_what_cannot_be_renamed_is_refused(arguments, message):
    put({"code": "JAM", "categories": {"main": ["pip"], "web": ["gifts"], "app": ["gifts"]}})
    command("article", "JAM", "JELLY")
    command("category", "pip", "pomes")
    before = everything()
    with pytest.raises(CommandError, match=message):
        command(*arguments)
    assert everything() == before


def test_roles_and_review_hold():
    before = everything()
    with pytest.raises(HubError, match="cannot wait for review"):
        rename_article("PL-1", "PLUM-1", REVIEWED)
    guard = Rights(content=False).guard
    assert rename_article("PL-1", "PLUM-1", TESTS, guard=guard).errors[0].reason == "forbidden"
    assert rename_category("stone", "x", TESTS, guard=guard).errors[0].reason == "forbidden"
    assert (everything(), Changeset.objects.count()) == (before, 1)


def test_a_family_larger_than_a_batch_follows(monkeypatch):
    put(*({"code": f"A{n}", "parent": "PL-1"} for n in range(5)))
    monkeypatch.setattr("catalog.writing.writer.BATCH_SIZE", 2)
    assert command("article", "PL-1", "PLUM-1")["updated"] == 8
    assert len(selected({"parent": "PLUM-1"})) == 6


def test_the_old_code_and_the_history_lead_to_the_article():
    api = api_with()
    put({"code": "PLUM-1", "name": "An earlier article"})
    for brand in "abc":
        put({"code": "PLUM-1", "brand": brand})
    put({"code": "PLUM-1"}, mode=lambda stored, given: None)
    born = api.get("articles/PL-1/").json()["created_at"]
    command("article", "PL-1", "PLUM-1")
    put({"code": "PLUM-1", "brand": "Orchard"})
    search_index.update_index()
    for code in "PL-1", "PLUM-1":
        article = api.get(f"articles/{code}/").json()
        assert (article["code"], article["created_at"]) == ("PLUM-1", born)
        assert api.get(f"prices/{code}/").json()["price"] == "2"
        history = api.results(f"history/articles/{code}/")
        assert [each["action"] for each in history] == ["updated", "updated", "created"]
        assert history[1]["changes"][0] == {"field": "code", "old": "PL-1", "new": "PLUM-1"}
        first = api.get(f"articles/{code}/", revision=history[2]["revision"]).json()
        assert (first["code"], first["created_at"]) == ("PL-1", born)
        assert "PLUM-1" in selected({"search": code})
    assert selected({"changeset": Changeset.objects.last().pk}) == ["JAM", "PL-1-S", "PLUM-1"]


def test_filters_profiles_proposals_and_dismissals_follow_an_article():
    spec = {"or": [{"code": ["PL-1", "JAM"]}, {"parent": "PL-1"}], "name": {"not": "PL-1"}}
    saved = SavedFilter.objects.create(name="Mine", filter=spec | {"relations": {"code": "PL-1"}})
    profile = ImportProfile.objects.create(name="p", options={"constants": {"parent": "PL-1"}})
    Dismissal.objects.create(finding="missing_rate", code="PL-1")
    put({"code": "PL-1", "brand": "Orchard"}, {"code": "PL-L", "parent": "PL-1"}, origin=REVIEWED)
    command("article", "PL-1", "PLUM-1")
    saved.refresh_from_db(), profile.refresh_from_db()
    assert saved.filter == {
        "or": [{"code": ["PLUM-1", "JAM"]}, {"parent": "PLUM-1"}],
        "name": {"not": "PL-1"},
        "relations": {"code": "PLUM-1"},
    }
    assert profile.options == {"constants": {"parent": "PLUM-1"}}
    assert Dismissal.objects.get().code == "PLUM-1"
    assert accept(Selection(), TESTS, Rights()).errors == []
    assert (stored("PLUM-1")["brand"], stored("PL-L")["parent"]) == ("Orchard", "PLUM-1")


def test_a_category_keeps_its_place_and_all_that_names_it_follows():
    api = api_with()
    records = [
        {"code": "fruit"},
        {"code": "stone", "parent": "fruit", "position": 3},
        {"code": "plums", "parent": "stone"},
    ]
    assert api.post("bulk/categories/", records).json()["errors"] == []
    saved = SavedFilter.objects.create(name="Mine", filter={"categories": "stone"})
    options = {"constants": {"category": "fruit > stone", "brand": "stone"}}
    profile = ImportProfile.objects.create(name="p", options=options)
    put({"code": "JAM", "categories": {"main": ["stone"]}}, origin=REVIEWED)
    assert command("category", "stone", "drupes")["updated"] == 1
    saved.refresh_from_db(), profile.refresh_from_db()
    assert saved.filter == {"categories": "drupes"}
    assert profile.options == {"constants": {"category": "fruit > drupes", "brand": "stone"}}
    drupes = Category.objects.get(code="drupes")
    assert (drupes.parent.code, drupes.position, drupes.children.get().code) == (
        "fruit",
        3,
        "plums",
    )
    assert accept(Selection(), TESTS, Rights()).errors == []
    assert stored("PL-1")["categories"] == stored("JAM")["categories"] == {"main": ["drupes"]}
    assert selected({"category": "stone"}) == ["JAM", "PL-1", "PL-1-S"]
    assert api.get("categories/stone/").json()["code"] == "drupes"


@pytest.mark.parametrize("column", ["category", "categories.main"])
def test_a_file_with_a_categorys_old_code_adds_no_second_one(column):
    Category.objects.update(name={"en": "Stone fruit"})
    command("category", "stone", "drupes")
    file = io.BytesIO(f"code,name,{column}\nCH-1,Cherry,stone\n".encode())
    assert import_file(file, ImportOptions(), TESTS, name="a.csv").errors == []
    assert (stored("CH-1")["categories"], Category.objects.count()) == ({"main": ["drupes"]}, 1)


def test_an_empty_category_is_found_in_its_own_tree_and_renamed_in_a_changeset():
    put({"code": "JAM", "categories": {"web": ["gifts"]}})
    put({"code": "JAM", "categories": None})
    number = command("category", "gifts", "presents")["changeset"]
    assert Category.objects.get(tree__code="web").code == "presents"
    undone(number)
    assert Category.objects.get(tree__code="web").code == "gifts"


def test_a_filter_on_all_trees_selects_the_same_after_a_rename():
    put({"code": "JAM", "categories": {"web": ["drupes"]}})
    SavedFilter.objects.create(name="Mine", filter={"categories": "stone"})
    command("category", "stone", "drupes")
    assert selected({"saved": "Mine"}) == ["PL-1", "PL-1-S"]


def test_the_admin_renames_an_article_and_restores_a_version_from_before():
    client, pk = logged_in("curator"), Article.objects.get(code="PL-1").pk
    url = f"/admin/catalog/article/{pk}"
    assert f"{url}/rename/" in client.get(f"{url}/change/").text
    assert "Another article has the code" in client.post(f"{url}/rename/", {"code": "JAM"}).text
    assert client.post(f"{url}/rename/", {"code": "PLUM-1"}).url == f"{url}/change/"
    put({"code": "PLUM-1", "name": "Damson"})
    history = client.get(f"{url}/tab/history/").text
    assert [f"Version {n}" in history for n in (1, 2, 3, 4)] == [True, True, True, False]
    client.post(f"{url}/restore/1/", {"version": 3})
    assert (stored("PLUM-1")["name"], stored("PLUM-1")["former_codes"]) == (
        {"en": "Plum"},
        ["PL-1"],
    )


def test_the_admin_renames_a_category_for_those_who_may():
    url = f"/admin/catalog/category/{Category.objects.get().pk}"
    assert logged_in("viewer").post(f"{url}/rename/", {"code": "drupes"}).status_code == 403
    client = logged_in("curator")
    assert f"{url}/rename/" in client.get(f"{url}/change/").text
    client.post(f"{url}/rename/", {"code": "drupes"})
    assert stored("PL-1")["categories"] == {"main": ["drupes"]}


def test_an_earlier_changeset_is_undone_under_the_new_codes():
    first = Changeset.objects.get().pk
    prices = put({"code": "PL-1", "rates": [{"price_list": "default", "price": "3"}]}).changeset
    command("article", "PL-1", "PLUM-1")
    command("category", "stone", "drupes")
    undone(prices)
    assert (stored("PL-1"), stored("PLUM-1")["rates"][0]["price"]) == (None, "2")
    undone(first)
    assert Article.objects.count() == 0
