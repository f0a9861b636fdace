from urllib.parse import quote

import pytest

from catalog.models import Changeset, Proposal
from tests.api.conftest import api_with, refusal
from tests.builders import every_attribute_type, full_document, put, stored


def without_stamps(article):
    return {k: v for k, v in article.items() if k not in ("version", "created_at", "updated_at")}


def test_an_article_with_every_section_comes_back_unchanged(api):
    every_attribute_type()
    created = api.put("articles/RIO-075/", full_document(), create_missing="true")
    assert (created.status_code, created["ETag"]) == (201, '"1"')

    article = api.get("articles/RIO-075/").json()
    assert without_stamps(article) == full_document()
    assert article["created_at"] == article["updated_at"]
    assert article["created_at"].endswith("Z")

    again = api.put("articles/RIO-075/", article)
    assert (again.status_code, again.json()["version"]) == (200, 1)
    assert Changeset.objects.get().actor.startswith("erp (token ")


@pytest.mark.parametrize(
    "code", ["A/B", "A/", "/A", "a b?c#d", "100%", "%2F", "Crème/ü", "X/history", '"q"', "1.5"]
)
def test_any_code_works_when_percent_encoded(api, code):
    address = f"articles/{quote(code, safe='')}/"
    assert api.put(address, {"name": "Odd"}).status_code == 201
    assert api.get(address).json()["code"] == code


def test_patch_merges_and_put_replaces(api):
    put({"code": "A", "name": "Apple", "brand": "Orchard", "barcode": "x"})
    merged = api.patch("articles/A/", {"name": {"es": "Manzana"}, "barcode": None}).json()
    assert without_stamps(merged) == {
        "code": "A",
        "status": "active",
        "name": {"en": "Apple", "es": "Manzana"},
        "brand": "Orchard",
    }
    api.put("articles/A/", {"name": "Pear"})
    assert stored("A") == {"code": "A", "status": "active", "name": {"en": "Pear"}}


def test_delete_deactivates(api):
    put({"code": "A", "name": "Apple"})
    assert api.delete("articles/A/").status_code == 204
    assert api.get("articles/A/").json()["status"] == "inactive"


@pytest.mark.parametrize("method", ["GET", "PATCH", "DELETE"])
@pytest.mark.parametrize("code", ["B", "%00"])
def test_an_unknown_article_is_not_found(api, method, code):
    response = api.request(method, f"articles/{code}/", {"name": "x"})
    assert refusal(response) == (404, "not_found", "code")


@pytest.mark.parametrize("method", ["PUT", "PATCH", "DELETE"])
def test_a_stale_tag_refuses_the_write(api, method):
    put({"code": "A", "name": "Apple"})
    put({"code": "A", "name": "Pear"})
    for tag in '"1"', "nonsense":
        stale = api.request(method, "articles/A/", {"name": "Plum"}, headers={"If-Match": tag})
        assert refusal(stale) == (412, "stale", "version")
    assert stored("A")["name"] == {"en": "Pear"}
    fresh = api.request(method, "articles/A/", {"name": "Plum"}, headers={"If-Match": '"1", W/"2"'})
    assert fresh.status_code in (200, 204)
    assert api.get("articles/A/")["ETag"] == '"3"'


def test_a_write_can_insist_that_the_article_is_new_or_is_not(api):
    assert api.put("articles/A/", {"name": "x"}, headers={"If-Match": "*"}).status_code == 412
    assert api.put("articles/A/", {"name": "x"}, headers={"If-None-Match": "*"}).status_code == 201
    assert api.put("articles/A/", {"name": "y"}, headers={"If-None-Match": "*"}).status_code == 412


def test_a_known_tag_spares_the_body_unless_a_parent_could_have_changed_it(api):
    put({"code": "A", "name": "Apple"})
    known = {"If-None-Match": '"1"'}
    assert api.get("articles/A/", headers=known).status_code == 304
    assert api.get("articles/A/", headers=known, resolved="true").status_code == 200


def test_a_former_code_leads_to_the_survivor_but_never_overwrites_it(api):
    put({"code": "NEW", "name": "Apple", "former_codes": ["OLD"]})
    response = api.get("articles/OLD/")
    assert response.json()["code"] == "NEW"
    assert response["Content-Location"] == "/api/v1/articles/NEW/"
    assert refusal(api.put("articles/OLD/", {"name": "Pear"})) == (409, "merged", "code")


def test_a_bad_document_lists_every_fault(api):
    response = api.put("articles/A/", {"name": "x", "gtin": "2000000000016", "width_mm": -1})
    assert response.status_code == 400
    assert [each["field"] for each in response.json()["errors"]] == ["gtin", "width_mm"]
    assert refusal(api.put("articles/A/", {"code": "B", "name": "x"})) == (400, "invalid", "code")
    assert refusal(api.put("articles/A/", [])) == (400, "malformed", "")


def test_a_dry_run_gives_the_report_and_writes_nothing(api):
    assert api.put("articles/A/", {"name": "Apple"}, dry_run="true").json()["created"] == 1
    assert stored("A") is None


def test_a_token_that_needs_review_only_proposes(db):
    put({"code": "A", "name": "Apple"})
    response = api_with(needs_review=True).patch("articles/A/", {"name": "Pear"})
    assert (response.status_code, response.json()["proposed"]) == (202, 1)
    assert stored("A")["name"] == {"en": "Apple"}
    assert Proposal.objects.get().after["name"] == {"en": "Pear"}
