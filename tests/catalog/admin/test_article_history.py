import pytest

from catalog.models import Changeset, Proposal, Revision
from tests.builders import attribute, put, stored
from tests.catalog.admin.forms import article_url, texts
from tests.people import logged_in

pytestmark = pytest.mark.django_db


@pytest.fixture
def tea(db):
    put({"code": "TEA", "name": "Tea", "rates": [{"price_list": "default", "price": 2}]})
    put({"code": "TEA", "name": {"es": "Té"}, "rates": [{"price_list": "default", "price": 3}]})


def test_the_history_says_who_changed_which_field_from_what_and_through_which_source(curator, tea):
    history = curator.get(article_url("TEA", "tab", "history"))

    assert texts(history, "//summary")[0].startswith("Version 2 Updated by tests API")
    assert texts(history, "//details[1]//tbody/tr") == [
        "Name (Spanish) empty Té",
        "Rate default: Price 2 3",
    ]


def test_a_long_history_is_read_a_page_at_a_time(curator):
    for number in range(17):
        put({"code": "A", "name": f"Name {number}"})

    older = curator.get(article_url("A", "tab", "history"), {"before": 3})

    assert "?before=3" in curator.get(article_url("A", "tab", "history")).text
    assert texts(older, "//h2") == ["Version 2", "Version 1"]


def test_restoring_is_previewed_and_makes_a_new_version(curator, tea):
    preview = curator.get(article_url("TEA", "restore", 1))
    assert "Rate default: Price 3 2" in texts(preview, "//tbody/tr")
    assert Revision.objects.count() == 2

    curator.post(article_url("TEA", "restore", 1), {"version": 2})
    assert stored("TEA") == Revision.objects.get(version=1).document
    assert Changeset.objects.first().title == "Restore version 1 of TEA"


def test_restoring_stops_if_the_article_has_changed_since_the_preview(curator, tea):
    response = curator.post(article_url("TEA", "restore", 1), {"version": 1})

    assert "has changed since it was read" in response.text
    assert Revision.objects.count() == 2


def test_restoring_cannot_get_round_a_role(tea):
    response = logged_in("contributor").post(article_url("TEA", "restore", 1), {"version": 2})

    assert "does not let you change prices" in response.text
    assert not Proposal.objects.exists()


def test_deleting_goes_through_the_write_path(curator, tea):
    curator.post(article_url("TEA", "delete"), {"version": 2})

    assert stored("TEA") is None
    assert Revision.objects.get(version=3).action == "removed"


def test_a_parent_cannot_be_deleted_before_its_variants(curator, tea):
    put({"code": "V", "parent": "TEA"})

    response = curator.post(article_url("TEA", "delete"), {"version": 2})

    assert texts(response, "//*[@role='alert']") == [
        'It cannot be removed while "V" is its variant.'
    ]


@pytest.fixture
def shirt(db):
    attribute("colour", "select", "red", "blue")
    attribute("size", "number")
    put(
        {"code": "T", "name": "Shirt", "variant_axes": ["colour", "size"]},
        {"code": "OLD", "parent": "T", "attributes": {"colour": "red", "size": 38}},
    )
    return {"axis.colour": ["red", "blue"], "axis.size": "38.0\n40", "prefix": "T-"}


def test_variants_are_generated_for_the_combinations_that_are_new(curator, shirt):
    preview = curator.post(article_url("T", "variants"), shirt)
    assert texts(preview, "//tr/td[1]") == ["T-red-40", "T-blue-38.0", "T-blue-40"]
    assert stored("T-red-40") is None

    curator.post(article_url("T", "variants"), shirt | {"create": ""})
    assert stored("T-red-40")["attributes"] == {"colour": "red", "size": "40"}
    assert Changeset.objects.first().created == 3


def test_no_variant_is_generated_if_one_code_is_taken(curator, shirt):
    put({"code": "T-blue-40", "name": "Something else"})

    response = curator.post(article_url("T", "variants"), shirt | {"create": ""})

    assert "Another article has this code." in response.text
    assert stored("T-red-40") is None
    assert "parent" not in stored("T-blue-40")
