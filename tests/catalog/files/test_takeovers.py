"""One supplier's file never takes over another supplier's article unasked."""

import json
from io import StringIO

import pytest
from django.core.management import call_command

from catalog.models import ImportProfile
from tests.api.conftest import api_with
from tests.builders import put, stored
from tests.catalog.admin.test_files import confirm, preview, upload
from tests.catalog.files.making import catalogue, counts, load, take
from tests.catalog.files.standards.making import bmecat, item, made, product, xchange
from tests.people import logged_in

pytestmark = pytest.mark.django_db

SALINAS, CLEANCO = {"supplier": "salinas"}, {"supplier": "cleanco"}
MOP = "Item No,Title,Net price\n4410,Mop head,3.30\n"
GTIN = "2000000000022"


@pytest.fixture(autouse=True)
def _salt():
    take("Item No,Title,Net price\n4410,Sea salt,0.80\n", constants=SALINAS)
    put({"code": "CL-1", "name": "Bucket", **CLEANCO})


def reasons(findings):
    return [(each.code, each.reason) for each in findings]


@pytest.mark.parametrize(
    ("content", "options", "other"),
    [
        (MOP, {"constants": CLEANCO}, "cleanco"),
        (MOP, {"constants": CLEANCO, "mode": "replace"}, "cleanco"),
        (MOP, {"constants": CLEANCO, "on_error": "cell"}, "cleanco"),
        (MOP, {"constants": CLEANCO, "needs_review": True}, "cleanco"),
        (MOP + "CL-1,,\n", {"deactivate_missing": "cleanco", "new": "skip"}, "cleanco"),
        ("code\n4410\n", {"constants": CLEANCO}, "cleanco"),
        ("code,supplier\n4410,\n", {"constants": CLEANCO}, "cleanco"),
        ("code,name,supplier\n4410,Mop head,cleanco\n", {}, "cleanco"),
        ("code,supplier_code\n4410,Z-5\n", {"constants": CLEANCO, "mode": "fill"}, "cleanco"),
        ('[{"code": "4410", "name": "Mop head", "supplier": "cleanco"}]', {}, "cleanco"),
        (bmecat(product("4410")), {}, "Nordbolt"),
        (bmecat(product("4410", name="Sea salt")), {}, "Nordbolt"),
        (xchange(made("M-1", item("4410"))), {}, "Voltway"),
    ],
)
@pytest.mark.parametrize("dry_run", [True, False])
def test_another_suppliers_row_is_refused_naming_both(content, options, other, dry_run):
    before = catalogue()
    (error,) = load(content, dry_run=dry_run, **options).errors
    assert (error.code, error.field, error.reason) == ("4410", "supplier", "other_supplier")
    assert all(word in error.message for word in ('"salinas"', other, "--change-supplier"))
    assert catalogue() == before


def test_a_match_by_gtin_is_refused_and_the_first_suppliers_next_list_goes_in():
    put({"code": "SAL-9", "name": "Salt", "gtin": GTIN, "supplier_code": "77", **SALINAS})
    theirs = f"Supplier SKU,EAN,Net price\nZ-5,{GTIN},0.95\n"
    report = load(theirs, constants=CLEANCO, match_on="gtin")
    assert reasons(report.errors) == [("SAL-9", "other_supplier")]
    take("Supplier SKU,Net price\n77,0.85\n", constants=SALINAS, match_on="supplier_code")
    assert (stored("SAL-9")["supplier"], stored("SAL-9")["rates"][0]["price"]) == (
        "salinas",
        "0.85",
    )


def test_a_full_list_matches_only_its_own_suppliers_codes():
    put({"code": "4410", "supplier_code": "77"}, {"code": "CL-1", "supplier_code": "77"})
    take("Supplier SKU,Net price\n77,5\n", deactivate_missing="cleanco", match_on="supplier_code")
    assert [stored(code)["rates"][0]["price"] for code in ("4410", "CL-1")] == ["0.8", "5"]


def test_a_variant_keeps_the_supplier_that_it_inherits():
    put({"code": "4410-B", "parent": "4410"})
    by_row = load("code,name\n4410-B,Mop\n", constants=CLEANCO)
    by_parent = load("code,parent\n4410-B,CL-1\n")
    assert reasons(by_row.errors + by_parent.errors) == [("4410-B", "other_supplier")] * 2


def test_the_variants_of_a_refused_row_do_not_join_the_other_suppliers_article():
    report = load("code,name,parent\nMOP-R,Red,4410\n4410,Mop head,\n", constants=CLEANCO)
    assert (counts(report), stored("MOP-R")) == ((0, 0, 0, 2), None)


@pytest.mark.parametrize(
    "content",
    [
        "code,supplier,supplier_code\n4410,cleanco,Z-5\n",
        '[{"code": "4410", "supplier": "cleanco", "supplier_code": "Z-5"}]',
    ],
)
def test_a_row_that_changes_only_the_supplier_is_the_request(content):
    assert take(content).warnings == []
    assert (stored("4410")["supplier"], stored("4410")["supplier_code"]) == ("cleanco", "Z-5")


def test_variants_follow_a_parent_that_was_passed_on():
    put({"code": "4410-B", "parent": "4410"}, {"code": "4410-C", "parent": "4410"})
    report = take("code,supplier,brand\n4410-B,,Mar\n4410-C,cleanco,Mar\n4410,cleanco,\n")
    assert counts(report) == (0, 3, 0, 0)


def test_an_article_with_no_supplier_gets_one():
    put({"code": "FREE", "name": "Soap"})
    assert take("code,name\nFREE,Hand soap\n", constants=CLEANCO).warnings == []
    assert stored("FREE")["supplier"] == "cleanco"


def test_filling_from_another_supplier_keeps_the_supplier_and_says_so():
    report = take("code,brand\n4410,Mar\n", constants=CLEANCO, mode="fill")
    assert reasons(report.warnings) == [("4410", "other_supplier")]
    assert (stored("4410")["supplier"], stored("4410")["brand"]) == ("salinas", "Mar")


def test_the_command_passes_it_on_when_asked_and_no_profile_remembers_that(tmp_path):
    put({"code": "4410", "supplier_code": "77"})
    (file := tmp_path / "mops.csv").write_text(MOP)
    options = ["--set=supplier=cleanco", "--change-supplier", "--save-profile=Mops", "--json"]
    call_command("import_catalog", str(file), *options, stdout=(output := StringIO()))
    warnings = json.loads(output.getvalue())["warnings"]
    assert stored("4410")["supplier"] == "cleanco"
    assert "old_supplier_code" in [each["reason"] for each in warnings]
    assert "change_supplier" not in ImportProfile.objects.get().options
    put({"code": "4410", **SALINAS})
    assert reasons(load(MOP).errors) == [("4410", "other_supplier")]


def test_the_api_asks_for_a_csv_body_only():
    api, csv = api_with(), {"type": "text/csv", "set": "supplier=cleanco"}
    assert api.post("bulk/articles/", MOP.encode(), **csv).json()["failed"] == 1
    passed = api.post("bulk/articles/", MOP.encode(), change_supplier="true", **csv).json()
    assert (passed["updated"], stored("4410")["supplier"]) == (1, "cleanco")
    assert api.post("bulk/articles/", [{"code": "4410", "name": "Salt", **SALINAS}]).json()[
        "updated"
    ]


def test_the_apis_json_passes_it_on_with_a_warning():
    put({"code": "J-1", "name": "Sea salt", "supplier": "salinas"})
    put({"code": "J-2", "name": "Broom", "supplier": "cleanco"})
    api, mop = api_with(), [{"code": "J-1", "name": "Mop head", "supplier": "cleanco"}]

    def warnings(body, **query):
        report = api.post("bulk/articles/", body, dry_run=True, **query).json()
        return [each["reason"] for each in report["warnings"]]

    assert warnings(mop) == ["other_supplier"]
    assert warnings(mop, change_supplier=True) == []
    assert warnings([{"code": "J-1", "supplier": "cleanco"}]) == []


def test_the_wizard_has_a_tick_box():
    client, content = logged_in("curator"), "code,name,supplier\n4410,Mop head,cleanco\n"
    refused = preview(client, upload(client, content))
    assert b"the row would pass it to" in refused.content
    confirm(client, preview(client, upload(client, content), change_supplier="on"))
    assert stored("4410")["supplier"] == "cleanco"
