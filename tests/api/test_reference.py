import pytest

from tests.api.conftest import refusal
from tests.builders import attribute, put


@pytest.mark.parametrize(
    ("kind", "record", "owner"),
    [
        ("category-trees", {"name": {"en": "Shop"}}, {}),
        ("categories", {"name": {"en": "Wine"}, "position": 2}, {"tree": "main"}),
        ("attribute-groups", {"position": 3}, {}),
        ("attributes", {"type": "number", "unit": "V"}, {}),
        ("attribute-options", {"name": {"en": "Red"}}, {"attribute": "colour"}),
        ("price-lists", {"currency": "GBP", "territories": ["GB"]}, {}),
        ("parties", {"name": "North", "is_supplier": True}, {}),
        ("labels", {}, {}),
        ("warehouses", {}, {}),
        ("seasons", {}, {}),
        ("languages", {"code": "es"}, {}),
    ],
)
def test_each_kind_is_written_read_and_deleted_by_code(api, kind, record, owner):
    attribute("colour", "select")
    record = {"code": "a/b", **record, **owner}
    address = f"{kind}/{record['code'].replace('/', '%2F')}/"
    assert api.post(f"bulk/{kind}/", [record]).json()["created"] == 1
    stored = api.get(address, **owner).json()
    assert stored.items() >= record.items()
    assert api.results(f"{kind}/", code=record["code"], **owner) == [stored]
    assert api.post(f"bulk/{kind}/", [stored]).json()["unchanged"] == 1
    assert api.delete(address, **owner).status_code == 204
    assert refusal(api.get(address, **owner))[:2] == (404, "not_found")


def test_what_is_in_use_is_kept_and_the_answer_names_its_users(api):
    put({"code": "A", "name": "Apple", "labels": ["new"]})
    response = api.delete("labels/new/")
    assert refusal(response) == (409, "in_use", "")
    assert '1 article ("A")' in response.json()["errors"][0]["message"]


def test_a_bad_record_is_refused_alone(api, reader):
    given = [{"code": "north", "gln": "123"}, {"code": "south"}]
    report = api.post("bulk/parties/", given, headers={"Idempotency-Key": "k"}).json()
    assert (report["created"], report["errors"][0]["field"]) == (1, "gln")
    assert api.post("bulk/parties/", given, headers={"Idempotency-Key": "k"}).json() == report
    assert refusal(reader.post("bulk/parties/", given)) == (403, "forbidden", "")


def test_a_code_in_two_trees_is_paged_and_read_apart(api):
    given = [{"code": "wine", "tree": tree} for tree in ("main", "web")]
    api.post("bulk/categories/", given, create_missing="true")
    first = api.get("categories/", page_size=1).json()
    assert [first["results"][0]["tree"], api.results(first["next"])[0]["tree"]] == ["main", "web"]
    assert api.get("categories/wine/").json()["tree"] == "main"
    assert api.get("categories/wine/", tree="web").json()["tree"] == "web"


def test_the_measures_come_with_their_unece_codes(reader):
    kilogram = {"code": "kg", "name": "kilogram", "unece": "KGM", "dimension": "mass"}
    assert kilogram in reader.results("measures/")


def test_a_refused_filter_may_hold_a_per_cent_sign(api):
    reply = api.get("attributes/", code="5%s\t%")
    assert (reply.status_code, "5%s" in reply.text) == (400, True)
