"""A file or an API call that still uses a renamed article's old code."""

import io

import pytest

from catalog.files.importing import import_file
from catalog.files.options import ImportOptions
from catalog.models import Article, Party
from catalog.writing.renaming import rename_article
from tests.api.conftest import api_with
from tests.builders import TESTS, put, stored

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _renamed():
    put({"code": "PL-1", "name": "Plum", "supplier": "orchard"})
    rename_article("PL-1", "PLUM-1", TESTS)


def imported(text, **options):
    report = import_file(io.BytesIO(text.encode()), ImportOptions(**options), TESTS, name="a.csv")
    assert report.errors == []
    return report


@pytest.mark.parametrize("mode", ["merge", "replace"])
def test_a_file_updates_the_renamed_article_each_time(mode):
    for price in "23":
        report = imported(f"Item No,Title,Net price\nPL-1,Plum,{price}\n", mode=mode)
        assert report.updated == 1
        assert "renamed" in [each.reason for each in report.warnings]
    assert (Article.objects.count(), stored("PLUM-1")["rates"][0]["price"]) == (1, "3")


def test_a_full_list_with_the_old_code_does_not_deactivate_it():
    imported("Item No,Title\nPL-1,Damson\n", deactivate_missing="orchard")
    assert (stored("PLUM-1")["status"], stored("PLUM-1")["name"]) == ("active", {"en": "Damson"})


def test_a_parent_and_a_relation_may_have_the_old_code():
    imported("code,name,parent,relations.accessory\nPL-S,Small,PL-1,\nJAM,Jam,,PL-1\n")
    assert stored("PL-S")["parent"] == stored("JAM")["relations"][0]["code"] == "PLUM-1"


def test_the_api_writes_to_the_renamed_article():
    api = api_with()
    assert api.patch("articles/PL-1/", {"brand": "Orchard"}).json()["code"] == "PLUM-1"
    assert stored("PLUM-1")["brand"] == "Orchard"
    assert api.put("articles/PL-1/", {"name": "Damson"}).json()["former_codes"] == ["PL-1"]
    body = [{"code": "PL-1", "brand": "B"}, 7, {"code": {}, "relations": [None]}]
    report = api.post("bulk/articles/", body).json()
    assert (report["updated"], report["failed"], Article.objects.count()) == (1, 2, 1)


def test_another_suppliers_token_does_not_learn_the_new_code():
    api = api_with(supplier=Party.objects.create(code="grove", name="Grove"))
    response = api.post("bulk/articles/", [{"code": "PL-1", "name": "Mine"}])
    assert "PLUM-1" not in response.text
    assert stored("PLUM-1")["name"] == {"en": "Plum"}


def test_a_relation_that_is_stored_with_the_old_code_imports_unchanged():
    put({"code": "JAM", "name": "Jam", "relations": [{"type": "accessory", "code": "PL-1"}]})
    assert imported("code,relations.accessory\nJAM,PL-1\n").unchanged == 1
