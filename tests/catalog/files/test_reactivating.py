"""What a supplier's full list made inactive is active again when that supplier lists it again."""

import pytest
from django.utils import timezone

from catalog.curation.review import Selection, accept
from catalog.models import Changeset, Party, Revision
from catalog.reading import BATCH_SIZE
from catalog.rights import Rights
from catalog.writing import Origin, Source
from catalog.writing.renaming import rename_article
from catalog.writing.undo import undo
from hub.operations.pruning import prune
from tests.api.conftest import api_with
from tests.builders import put, stored
from tests.catalog.admin.test_files import confirm, preview, upload
from tests.catalog.files.making import counts, dump, load, take
from tests.catalog.files.standards.making import bmecat, product
from tests.people import logged_in

pytestmark = pytest.mark.django_db

ORCHARD = {"supplier": "orchard"}
REVIEWER = Origin(Source.REVIEW, "ana")
BOTH = "code,name\nPL-1,Plum\nPL-2,Damson\n"


def full_list(*codes, **options):
    content = "\n".join(["code", *codes])
    return take(content, deactivate_missing="orchard", confirm=9, **options)


@pytest.fixture(autouse=True)
def dropping():
    """The report of the list that left PL-2 out."""
    take(BOTH, constants=ORCHARD)
    put({"code": "PL-2", "supplier_code": "2"})
    return full_list("PL-1")


def statuses(*codes):
    return [stored(code)["status"] for code in codes]


def reasons(report):
    return [(each.code, each.reason) for each in report.warnings]


def undone(number):
    report = undo(Changeset.objects.get(pk=number), "tests")
    assert report.errors == []
    return report.changeset


def set_status(*statuses):
    return [put({"code": "PL-2", "status": status}).changeset for status in statuses]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (BOTH, {"deactivate_missing": "orchard"}),
        (BOTH, {"constants": ORCHARD}),
        (BOTH, {"constants": ORCHARD, "mode": "fill"}),
        (BOTH, {"constants": ORCHARD, "on_error": "file"}),
        ("code,supplier,status\nPL-1,orchard,active\nPL-2,orchard,\n", {}),
        ("supplier_code\n2\n", {"match_on": "supplier_code"}),
    ],
)
def test_it_is_active_again_as_the_preview_shows(content, options):
    previewed = take(content, dry_run=True, **options)
    (change,) = previewed.changes
    assert [(each["field"], each["new"]) for each in change["fields"]] == [("status", "active")]
    assert statuses("PL-2") == ["inactive"]
    report = take(content, **options)
    assert (report.updated, report.reactivated, previewed.reactivated) == (1, 1, 1)
    assert (statuses("PL-2"), report.warnings) == (["active"], [])


def test_a_catalogue_that_names_its_supplier_brings_it_back():
    take(bmecat(product("B1"), product("B2")))
    take(bmecat(product("B1")), deactivate_missing="Nordbolt", confirm=1)
    take(bmecat(product("B2")))
    assert statuses("B2") == ["active"]


def test_a_suppliers_token_brings_back_only_its_own():
    put({"code": "X", "name": "Mop", "supplier": "cleanco"})
    stranger = api_with(name="cleanco", supplier=Party.objects.get(code="cleanco"))
    content = b"code,name,parent,supplier\nV,Mop,PL-2,orchard\n"
    stranger.post("bulk/articles/", content, type="text/csv", change_supplier="true")
    assert statuses("PL-2") == ["inactive"]
    api_with().post("bulk/articles/", b"code\n2\n", type="text/csv", as_supplier="orchard")
    assert statuses("PL-2") == ["active"]


def test_a_file_that_is_not_known_to_be_the_suppliers_leaves_it_inactive():
    assert reasons(take(BOTH)) == [("PL-2", "stays_inactive")]
    assert load(BOTH, constants={"supplier": "cleanco"}).failed == 2
    assert (counts(report := take(dump())), report.warnings) == ((0, 0, 2, 0), [])
    assert statuses("PL-2") == ["inactive"]


def test_a_status_in_any_of_its_rows_wins():
    take("code,status\nPL-2,\nPL-2,inactive\n", constants=ORCHARD)
    assert statuses("PL-2") == ["inactive"]


@pytest.mark.parametrize("mode", ["merge", "fill", "replace"])
def test_one_that_someone_else_made_inactive_stays_so_with_a_warning(mode):
    take("code,status\nPL-1,inactive\n", deactivate_missing="orchard")
    set_status("active", "inactive")
    report = take(BOTH, constants=ORCHARD, mode=mode)
    assert reasons(report) == [("PL-1", "stays_inactive"), ("PL-2", "stays_inactive")]
    assert statuses("PL-1", "PL-2") == ["inactive", "inactive"]


def test_a_role_that_may_change_only_prices_gets_its_prices_in():
    client = logged_in("pricing")
    confirm(client, preview(client, upload(client, "code,supplier,price\nPL-2,orchard,3\n")))
    assert (statuses("PL-2"), stored("PL-2")["rates"][0]["price"]) == (["inactive"], "3")


def test_an_undo_brings_back_the_cause_with_the_status(dropping):
    undone(undone(dropping.changeset))
    undone(full_list("PL-1", "PL-2").changeset)
    for number in reversed(set_status("active", "inactive")):
        undone(number)
    assert statuses("PL-2") == ["inactive"]
    assert full_list("PL-1", "PL-2").reactivated == 1

    set_status("inactive")
    undone(*set_status("active"))
    assert full_list("PL-1", "PL-2").reactivated == 0


@pytest.mark.parametrize(
    ("edits", "status"), [([], "active"), (["active", "inactive"], "inactive")]
)
def test_the_cause_outlives_other_edits_and_pruning(edits, status):
    set_status(*edits)
    put({"code": "PL-2", "brand": "Kent"})
    Revision.objects.update(created_at=timezone.now().replace(year=2020, day=1))
    assert prune(0, 30)["revisions"] >= 3
    put({"code": "PL-2", "brand": "Vale"})
    full_list("PL-1", "PL-2")
    assert statuses("PL-2") == [status]


def test_a_deactivation_that_went_through_review_is_the_lists_too():
    full_list("PL-2", needs_review=True)
    accept(Selection(), REVIEWER, Rights())
    assert statuses("PL-1", "PL-2") == ["inactive", "active"]
    full_list("PL-1", "PL-2")
    assert statuses("PL-1") == ["active"]


@pytest.mark.parametrize("mode", ["merge", "fill", "replace"])
@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("JAM,Jam,", ["active", "active", "active"]),
        ("JAM-S,Small,JAM", ["active", "active", "inactive"]),
        ("JAM-M,Medium,JAM", ["active", "inactive", "inactive"]),
    ],
)
def test_a_family_returns_by_its_parent_or_by_its_variants(row, expected, mode):
    variants = [{"code": f"JAM-{size}", "parent": "JAM", "brand": "Own"} for size in "SL"]
    put({"code": "JAM", "name": "Jam", **ORCHARD}, *variants)
    assert full_list("PL-1").deactivated == 3
    take(f"code,name,parent\n{row}\n", constants=ORCHARD, mode=mode)
    assert statuses("JAM", "JAM-S", "JAM-L") == expected
    assert (stored("JAM")["name"], stored("JAM-L")["brand"]) == ({"en": "Jam"}, "Own")


def test_a_long_list_brings_back_the_same():
    variants = [{"code": f"JAM-{size}", "parent": "JAM"} for size in "SL"]
    put({"code": "JAM", "name": "Jam", **ORCHARD}, *variants)
    full_list("PL-1", "JAM-S")
    unknown = [f"X{number}" for number in range(BATCH_SIZE)]
    assert full_list("JAM", *unknown, "PL-1", "PL-2", "JAM-S", new="skip").reactivated == 1
    assert statuses("PL-2", "JAM-L") == ["active", "inactive"]


def test_the_cause_follows_a_rename_and_its_undo():
    renamed = rename_article("PL-2", "DAMSON", REVIEWER)
    assert full_list("PL-1", "DAMSON", dry_run=True).reactivated == 1
    undone(renamed.changeset)
    rename_article("PL-2", "PLUM-2", REVIEWER)
    undone(full_list("PL-1", "PLUM-2").changeset)
    assert full_list("PL-1", "PLUM-2").reactivated == 1


def test_a_full_list_with_the_old_code_still_holds_a_renamed_article():
    rename_article("PL-1", "PLUM", REVIEWER)
    rename_article("PL-2", "DAMSON", REVIEWER)
    report = full_list("PL-1", "PL-2")
    assert (report.deactivated, statuses("PLUM", "DAMSON")) == (0, ["active", "active"])


def test_a_listed_variant_is_told_that_a_person_made_its_parent_inactive():
    put({"code": "PL-1", "status": "inactive"}, {"code": "PL-1-S", "parent": "PL-1"})
    report = full_list("PL-1-S")
    assert (reasons(report), statuses("PL-1")) == ([("PL-1-S", "stays_inactive")], ["inactive"])
