"""What a connection names is in use."""

import io

import pytest

from catalog.files.importing import import_file
from catalog.files.options import ImportOptions
from catalog.models import Changeset, SavedFilter
from catalog.reference.snapshot import Ref, current_reference
from catalog.reference.uses import uses_of
from catalog.writing.undo import undo
from connectors.core.configuring import map_code
from tests.api.conftest import api_with, refusal
from tests.builders import TESTS, attribute, put
from tests.people import logged_in

SHOP = ['the connection "shop"']


@pytest.fixture
def unused(db):
    attribute("colour", "select", "red", "white")
    put(
        {
            "code": "A",
            "name": {"en": "A", "es": "A"},
            "categories": {"main": ["herbs", "teas"], "web": ["teas"]},
            "rates": [{"price_list": each, "price": "1"} for each in ("trade", "export")],
        }
    )
    put({"code": "A"}, mode=lambda stored, given: None)


def uses(*ref):
    return uses_of(current_reference().get(Ref(*ref)))


def test_a_category_in_a_connections_filter_cannot_be_deleted(rig, unused):
    rig.connect(filter={"category": "herbs"})
    response = api_with().delete("categories/herbs/")
    assert refusal(response)[:2] == (409, "in_use")
    assert response.json()["errors"][0]["message"] == (
        'The category "herbs" is used by the connection "shop". Change that first.'
    )
    assert rig.run("push")["errors"] == []


@pytest.mark.parametrize(
    ("platform", "given", "ref"),
    [
        ("consentio", {"language": "es"}, ("language", "es")),
        ("apicbase", {"price_list": "trade"}, ("price_list", "trade")),
        (
            "apicbase",
            {"customers": [{"customer_number": "77", "price_list": "trade"}]},
            ("price_list", "trade"),
        ),
        (
            "apicbase",
            {"customers": [{"customer_number": "77", "filter": {"attributes.colour": "red"}}]},
            ("option", "red", "colour"),
        ),
        ("b2market", {"price_lists": "export, trade"}, ("price_list", "trade")),
        ("b2market", {"languages": "en,es"}, ("language", "es")),
        ("zhi", {"price_list": "trade"}, ("price_list", "trade")),
        ("zhi", {"net_price_list": "trade"}, ("price_list", "trade")),
    ],
)
def test_what_a_setting_names_is_in_use(rig, unused, given, ref):
    assert uses(*ref) == []
    rig.connect(**given)
    assert uses(*ref) == SHOP


def test_a_chosen_tree_is_in_use_and_the_default_one_is_not(rig, unused):
    rig.connect(category_tree="main")
    assert SHOP[0] not in uses("tree", "main")
    rig.connect(category_tree="web")
    assert SHOP[0] in uses("tree", "web")


def test_what_is_mapped_is_in_use(rig, unused):
    map_code(rig.connection, "categories", "web.teas", "T")
    map_code(rig.connection, "options", "red", "R")
    assert (uses("category", "teas", "web"), uses("category", "teas", "main")) == (SHOP, [])
    assert (uses("option", "red", "colour"), uses("option", "white", "colour")) == (SHOP, [])
    assert uses("attribute", "colour") == SHOP


def test_a_saved_filter_that_is_used_keeps_its_name_and_is_not_deleted(rig):
    inner = SavedFilter.objects.create(name="Inner", filter={"brand": "Acme"})
    outer = SavedFilter.objects.create(name="Outer", filter={"not": {"saved": "Inner"}})
    rig.connect(filter={"saved": "Outer"})
    client = logged_in("admin")
    for saved, user in (inner, "the saved filter"), (outer, "the connection"):
        url = f"/admin/catalog/savedfilter/{saved.pk}"
        assert f"is used by {user}" in client.post(f"{url}/change/", {"name": "Other"}).text
        assert f"is used by {user}" in client.post(f"{url}/delete/", {"post": "yes"}).text
    assert [each.name for each in SavedFilter.objects.all()] == ["Inner", "Outer"]
    rig.connect(filter={})
    client.post(f"/admin/catalog/savedfilter/{outer.pk}/delete/", {"post": "yes"})
    client.post(f"/admin/catalog/savedfilter/{inner.pk}/change/", {"name": "Other"})
    assert [each.name for each in SavedFilter.objects.all()] == ["Other"]


def test_an_undo_leaves_the_category_that_a_connections_filter_names(rig):
    file = io.BytesIO(b"Item No,Title,Category\nT-1,Sencha,Teas\n")
    imported = import_file(file, ImportOptions(), TESTS, name="teas.csv").changeset
    rig.connect(filter={"category": "teas"})
    assert undo(Changeset.objects.get(pk=imported), "tests").removed == 1
    assert list(current_reference().categories()) == ["teas"]
    assert rig.run("push")["errors"] == []
