import pytest

from catalog.admin.pages import url_of
from catalog.admin.reference import tree
from catalog.models import Article, Category
from catalog.reference.records import upsert_records
from tests.builders import TESTS, attribute, put
from tests.catalog.admin.forms import edit, said, texts
from tests.people import logged_in

TREE = "/admin/catalog/category/"


@pytest.fixture(autouse=True)
def drinks(db):
    below = {"drinks": None, "beer": "drinks", "wine": "drinks", "red": "wine"}
    records = [{"code": code, "parent": parent} for code, parent in below.items()]
    upsert_records("category", records, TESTS, create_missing=True)
    put(
        {"code": "A", "name": "A", "categories": {"main": ["red", "beer"]}},
        {"code": "B", "name": "B", "categories": {"main": ["wine"]}},
        {"code": "B1", "parent": "B"},
        {"code": "B2", "parent": "B", "categories": {"main": ["beer"]}},
    )


def counts(response):
    names, figures = (texts(response, f"//*[@class='hub-node']/a[{n}]") for n in (1, "last()"))
    return [(name, int(figure.split()[0])) for name, figure in zip(names, figures, strict=True)]


def test_counts_take_in_descendants_and_variants_and_each_article_once(curator):
    assert counts(curator.get(TREE)) == [("drinks", 4), ("beer", 2), ("wine", 3), ("red", 1)]


def test_a_large_tree_is_sent_a_branch_at_a_time(curator, monkeypatch):
    monkeypatch.setattr(tree, "SMALL_TREE", 2)

    assert counts(curator.get(TREE)) == [("drinks", 4)]
    assert counts(curator.get(TREE, {"below": "wine"})) == [("red", 1)]
    assert counts(curator.get(TREE, {"q": "RED"})) == [("drinks › wine › red", 1)]


def test_categories_are_moved_and_put_in_order(curator):
    curator.post(TREE, {"move": "red", "parent": "beer"})
    curator.post(TREE, {"up": "wine"})

    assert counts(curator.get(TREE)) == [("drinks", 4), ("wine", 2), ("beer", 2), ("red", 1)]


def test_a_category_cannot_be_moved_below_itself(curator):
    in_form = edit(
        curator, url_of(Category.objects.get(code="wine")), {"parent": "red"}, "category_form"
    )
    by_drag = curator.post(TREE, {"move": "wine", "parent": "red"})

    assert "descendant of itself" in in_form.text
    assert "that is a cycle" in said(by_drag)[0]
    assert Category.objects.get(code="wine").parent.code == "drinks"


def test_a_viewer_cannot_move_a_category():
    assert logged_in("viewer").post(TREE, {"move": "red"}).status_code == 403


def test_a_category_is_added_below_another_with_a_code_of_its_own(curator):
    add = f"{TREE}add/?tree=main&parent=wine"

    refused = edit(curator, add, {"code": "red"}, "category_form")
    edit(curator, add, {"code": "white", "name.en": "White"}, "category_form")

    assert "Another category in this tree has this code." in refused.text
    assert Category.objects.get(code="white").parent.code == "wine"


def test_completeness_follows_the_required_attributes(curator, django_capture_on_commit_callbacks):
    attribute("vintage", "number")
    url, scores = url_of(Category.objects.get(code="wine")), []

    for required in ["vintage"], []:
        with django_capture_on_commit_callbacks(execute=True):
            edit(curator, url, {"required_attributes": required}, "category_form")
        scores.append(Article.objects.get(code="A").completeness)

    assert scores == [50, 55]
