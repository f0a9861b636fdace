import pytest

from catalog.models import Party
from tests.api.conftest import api_with, refusal
from tests.builders import put, run_queued_jobs, stored


@pytest.fixture
def north(db):
    put(
        {"code": "N1", "name": "Apple", "supplier": "north", "supplier_code": "007"},
        {"code": "N1-RED", "parent": "N1", "supplier_code": "008"},
        {"code": "S1", "name": "Secret", "supplier": "south", "supplier_code": "007"},
        {"code": "S1-RED", "parent": "S1"},
        {"code": "S2", "name": "Secret", "supplier": "south", "former_codes": ["GONE"]},
        {"code": "FREE", "name": "Secret"},
    )
    rates = [{"price_list": "default", "price": "1"}]
    units = [{"code": "case", "quantity": "6"}]
    put(*({"code": code, "rates": rates, "logistics_units": units} for code in ("N1", "S1")))
    return api_with(name="north", supplier=Party.objects.get(code="north"))


def test_lists_hold_only_its_own_articles(north):
    assert north.codes() == ["N1", "N1-RED"]
    assert north.codes(supplier="south") == []
    found = north.post("search/articles/", {"not": {"supplier": "north"}})
    assert found.json()["results"] == []
    fetched = north.post("fetch/articles/", {"codes": ["S1", "GONE", "N1"]}).json()
    assert fetched["missing"] == ["S1", "GONE"]
    for path in "rates/", "logistics-units/":
        assert [each["article"] for each in north.results(path)] == ["N1"]
    assert set(north.codes("changes/")) == {"N1", "N1-RED"}
    assert north.codes("parties/") == ["north"]


@pytest.mark.parametrize("code", ["S1", "S1-RED", "FREE", "GONE"])
def test_another_article_looks_as_if_it_did_not_exist(north, code):
    for path in "articles/{}/", "articles/{}/?revision=9", "history/articles/{}/", "prices/{}/":
        assert refusal(north.get(path.format(code))) == (404, "not_found", "code")
    (result,) = north.post("convert/", [{"code": code, "quantity": 1}]).json()["results"]
    assert result["errors"][0]["reason"] == "not_found"
    assert north.patch(f"articles/{code}/", {"name": "Mine"}).status_code == 404
    assert north.delete(f"articles/{code}/").status_code == 404


@pytest.mark.parametrize("code", ["S1", "S1-RED", "FREE", "GONE"])
def test_it_cannot_take_another_article_over(north, code):
    before, claim = stored(code), {"code": code, "name": "Mine", "supplier": "north"}
    response = north.put(f"articles/{code}/", claim)
    assert refusal(response) == (409, "code_in_use", "code")
    assert b"S2" not in response.content
    assert north.post("bulk/articles/", [claim]).json()["failed"] == 1
    csv = f"code,name\n{code},Mine\n".encode()
    assert north.post("bulk/articles/", csv, type="text/csv").json()["failed"] == 1
    north.post("bulk/articles/", [claim], headers={"Prefer": "respond-async"})
    run_queued_jobs()
    assert stored(code) == before


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"supplier": "south"}, (403, "forbidden", "supplier")),
        ({"supplier": None}, (403, "forbidden", "supplier")),
        ({"parent": "S1"}, (400, "unknown_parent", "parent")),
        ({"parent": " S1 "}, (400, "unknown_parent", "parent")),
        ({"former_codes": ["X"]}, (403, "forbidden", "former_codes")),
    ],
)
def test_it_cannot_give_an_article_away_or_tie_it_to_another(north, change, expected):
    assert refusal(north.patch("articles/N1-RED/", change)) == expected


def test_what_it_writes_stays_its_own(north):
    north.put("articles/N1/", {"name": "Replaced"})
    north.put("articles/N2/", {"name": "New"})
    north.patch("articles/N1-RED/", {"parent": None, "name": "Alone"})
    assert [stored(code)["supplier"] for code in ("N1", "N2", "N1-RED")] == ["north"] * 3


def test_writing_its_articles_back_changes_nothing(north):
    report = north.post("bulk/articles/", north.results("articles/"), mode="replace").json()
    assert (report["unchanged"], report["changeset"]) == (2, None)


def test_replacing_its_rates_from_a_file_leaves_the_rest_of_the_article(north):
    before, csv = stored("N1"), b"code,price_list,min_quantity,price\nN1,default,6,2\n"
    north.post("bulk/articles/", csv, type="text/csv", what="rates", mode="replace")
    rates = [{"price_list": "default", "min_quantity": "6", "price": "2"}]
    assert stored("N1") == {**before, "rates": rates}


def test_its_own_codes_address_its_articles(north, api):
    assert api.get("articles/007/", as_supplier="south").json()["code"] == "S1"
    assert (
        north.patch("articles/008/", {"brand": "x"}, as_supplier="north").json()["code"] == "N1-RED"
    )
    given = [
        {"supplier_code": "007", "brand": "Orchard"},
        {"code": "009", "name": "Plum"},
        {"code": "PEAR", "supplier_code": "010", "name": "Pear"},
        {"code": "N1-RED", "supplier_code": "011", "name": "Clash"},
    ]
    report = north.post("bulk/articles/", given, as_supplier="north").json()
    assert [(each["row"], each["reason"]) for each in report["errors"]] == [(4, "code_in_use")]
    assert (stored("N1")["brand"], "brand" in stored("S1")) == ("Orchard", False)
    assert north.codes(as_supplier="north", code=["009", "010"]) == ["PEAR", "north-009"]
    north.post(
        "bulk/articles/", b"supplier_code,brand\n007,Grove\n", type="text/csv", as_supplier="north"
    )
    assert stored("N1")["brand"] == "Grove"
    assert refusal(north.get("articles/", as_supplier="south")) == (403, "forbidden", "as_supplier")


def test_a_code_that_two_of_its_articles_share_is_never_guessed(north):
    put({"code": "N2", "name": "Twin", "supplier": "north", "supplier_code": "007"})
    response = north.get("articles/007/", as_supplier="north")
    assert refusal(response) == (409, "ambiguous", "supplier_code")
    report = north.post("bulk/articles/", [{"code": "007", "brand": "x"}], as_supplier="north")
    assert report.json()["errors"][0]["reason"] == "ambiguous"


def test_a_reassigned_article_brings_no_history_along(north):
    start = north.get("changes/", after="latest").json()["last"]
    put({"code": "S1", "name": "Open", "supplier": "north"}, {"code": "N1", "supplier": "south"})
    changes = north.results("changes/", after=start)
    assert [(each["code"], each["action"]) for each in changes] == [
        ("S1", "created"),
        ("S1-RED", "created"),
        ("N1", "removed"),
        ("N1-RED", "removed"),
    ]
    history = north.get("history/articles/S1/")
    assert [each["version"] for each in history.json()["results"]] == [3]
    assert not {b"Secret", b"south", b"tests"} & set(history.content.split(b'"'))
    for code in "S1", "S1-RED":
        assert north.get(f"articles/{code}/", revision=start, resolved="true").status_code == 404


def test_its_variant_shows_nothing_of_another_suppliers_parent(north):
    put({"code": "S1-RED", "supplier": "north"})
    assert "name" not in north.get("articles/S1-RED/", resolved="true").json()


def test_it_has_no_hold_on_what_all_share(north, api):
    job = api.post("bulk/articles/", [], headers={"Prefer": "respond-async"}).json()["status_url"]
    assert (north.get(job).status_code, north.delete(job).status_code) == (404, 404)
    refused = [
        north.post("bulk/articles/", [], create_missing="true"),
        north.post("bulk/labels/", [{"code": "x"}]),
        north.delete("parties/south/"),
        north.post("connections/shop/sync/"),
        north.get("webhooks/"),
        north.post("search/articles/", {"updated_by": "t*"}),
    ]
    assert [refusal(response)[:2] for response in refused] == [(403, "forbidden")] * 6
