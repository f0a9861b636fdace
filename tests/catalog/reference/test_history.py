from datetime import timedelta
from io import BytesIO

import pytest
from django.core.management import call_command
from django.utils import timezone

from catalog import feed
from catalog.curation import review
from catalog.files.importing import import_file
from catalog.files.options import ImportOptions
from catalog.models import (
    Article,
    CatalogState,
    Category,
    Changeset,
    Job,
    Label,
    PriceList,
    Proposal,
    ReferenceRevision,
    SavedFilter,
)
from catalog.reference.attributes import merge_option
from catalog.reference.records import delete_record, upsert_records
from catalog.reference.snapshot import Ref
from catalog.rights import Rights
from catalog.writing import Origin, Source
from catalog.writing.renaming import rename_article, rename_category
from hub.operations.pruning import prune
from tests.builders import TESTS, put, resolved, stored
from tests.catalog.reference.states import reasons, record, save, there_and_back, undone

pytestmark = pytest.mark.django_db


def imported(text, **options):
    report = import_file(BytesIO(text.encode()), ImportOptions(**options), TESTS, name="list.csv")
    assert report.errors == []
    return report


def priced(code, price, price_list="nordic"):
    return {"code": code, "name": code, "rates": [{"price_list": price_list, "price": price}]}


@pytest.fixture
def shop():
    save("party", {"code": "hotel", "name": "Hotel Mar", "is_buyer": True})
    save("price_list", {"code": "nordic", "currency": "SEK", "buyer": "hotel"})
    options = [{"code": "red", "name": "Red"}, {"code": "white", "name": "White"}]
    save("attribute", {"code": "colour", "type": "select", "group": "look", "options": options})
    save("attribute", {"code": "reach", "type": "number", "unit": "m", "importance": 3})
    save(
        "category",
        {"code": "drinks", "name": {"en": "Drinks", "es": "Bebidas"}},
        {"code": "teas", "name": "Teas", "parent": "drinks", "required_attributes": ["reach"]},
        {"code": "gifts", "position": 4, "metadata": {"shop": {"id": 7, "tags": []}}},
    )


def test_undoing_the_undo_of_an_import_gives_back_its_currency_tree_names_and_types():
    text = (
        "code,name,category,rates.overseas.price,attributes.watts\n"
        "DR-1,Drill,Hardware > Power > Drills,USD 89.00,650\n"
    )
    there_and_back(lambda: imported(text))

    assert record("price_list", "overseas")["currency"] == "USD"
    assert record("attribute", "watts")["type"] == "number"
    drills = record("category", "drills")
    assert (drills["name"], drills["parent"]) == ({"en": "Drills"}, "power")
    assert record("category", "power")["parent"] == "hardware"


@pytest.mark.parametrize(
    ("kind", "records"),
    [
        ("category", [{"code": "teas", "parent": "gifts", "position": 2}]),
        ("category", [{"code": "teas", "parent": None}, {"code": "drinks", "parent": "teas"}]),
        ("category", [{"code": "teas", "required_attributes": ["colour"]}]),
        ("category", [{"code": "drinks", "name": {"es": None, "pl": "Napoje"}}]),
        ("category", [{"code": "gifts", "metadata": {"shop": None, "erp": "4"}}]),
        ("category", [{"tree": "web", "code": "b", "parent": "a"}, {"tree": "web", "code": "a"}]),
        ("category", [{"code": "hot"}, {"code": "teas", "parent": "hot"}]),
        ("attribute", [{"code": "colour", "options": [{"code": "red", "remove": True}, "pink"]}]),
        ("attribute", [{"code": "size", "type": "select", "group": "fit", "options": ["s"]}]),
        ("attribute", [{"code": "reach", "type": "reference", "field": "brand", "unit": None}]),
        ("option", [{"attribute": "colour", "code": "red", "position": 9}]),
        ("price_list", [{"code": "nordic", "currency": "NOK", "territories": ["NO"]}]),
        (
            "price_list",
            [
                {"code": "nordic", "buyer": None},
                {"code": "a", "currency": "SEK", "buyer": "hotel"},
            ],
        ),
        ("party", [{"code": "hotel", "name": None, "is_buyer": False, "city": "Vigo"}]),
        *((kind, [{"code": "es"}]) for kind in ("language", "label", "warehouse", "season")),
    ],
)
def test_a_write_of_records_is_one_changeset_that_can_be_undone(shop, kind, records):
    count = Changeset.objects.count()
    there_and_back(lambda: save(kind, *records))
    assert Changeset.objects.count() == count + 3


@pytest.mark.parametrize(
    "ref",
    [Ref("category", "teas", "main"), Ref("attribute", "colour"), Ref("price_list", "nordic")],
)
def test_a_deletion_can_be_undone(shop, ref):
    there_and_back(lambda: delete_record(ref, TESTS))


def test_a_merged_option_comes_back_with_its_name(shop):
    put({"code": "A", "name": "A", "attributes": {"colour": "red"}})
    there_and_back(lambda: merge_option("colour", "red", "white", TESTS))


def test_a_write_that_changes_nothing_and_a_dry_run_make_no_changeset(shop):
    count = Changeset.objects.count()
    assert save("category", {"code": "teas", "name": "Teas"}).changeset is None
    assert upsert_records("label", [{"code": "new"}], TESTS, dry_run=True).changeset is None
    assert Changeset.objects.count() == count


def test_later_edits_to_other_fields_stay_and_the_same_field_is_a_conflict(shop):
    edit = save("category", {"code": "teas", "name": "Tea"}, {"code": "gifts", "position": 5})
    save("category", {"code": "teas", "name": {"es": "Té"}}, {"code": "gifts", "position": 6})

    report = undone(edit)

    assert (report.updated, report.failed) == (1, 1)
    assert [(e.code, e.field, e.reason) for e in report.errors] == [
        ("gifts", "position", "conflict")
    ]
    assert record("category", "teas")["name"] == {"en": "Teas", "es": "Té"}
    assert record("category", "gifts")["position"] == 6
    undone(edit, force=True)
    assert record("category", "gifts")["position"] == 4


def test_a_move_is_not_undone_into_a_cycle(shop):
    move = save("category", {"code": "teas", "parent": None})
    save("category", {"code": "drinks", "parent": "teas"})
    assert reasons(undone(move, force=True).errors) == ["conflict"]
    assert "parent" not in record("category", "teas")


def test_a_created_record_that_was_edited_since_goes_only_by_force():
    created = save("label", {"code": "new"})
    save("label", {"code": "new", "name": "Just in"})
    assert reasons(undone(created).errors) == ["conflict"]
    assert undone(created, force=True).removed == 1


def test_a_record_in_use_stays_with_a_warning():
    created = put({"code": "A", "name": "A", "labels": ["new"], "categories": {"main": ["teas"]}})
    SavedFilter.objects.create(name="Teas", filter={"category": "teas"})

    report = undone(created)

    assert (report.removed, report.failed, Label.objects.count()) == (1, 0, 0)
    message = 'The category "teas" stays, as it is used by the saved filter "Teas".'
    assert message in [warning.message for warning in report.warnings]


def test_records_that_an_earlier_version_names_come_back_from_history(shop):
    put(priced("A", "349") | {"categories": {"main": ["teas"]}, "attributes": {"reach": "25"}})
    before = [record("price_list", "nordic"), record("category", "teas")]
    emptied = put({"code": "A", "name": "A"}, mode=lambda stored, given: given)
    for ref in ("price_list", "nordic"), ("party", "hotel"), ("category", "teas", "main"):
        delete_record(Ref(*ref), TESTS)
    delete_record(Ref("category", "drinks", "main"), TESTS)
    delete_record(Ref("attribute", "reach"), TESTS)

    there_and_back(lambda: undone(emptied))

    assert [record("price_list", "nordic"), record("category", "teas")] == before
    assert (record("attribute", "reach")["unit"], record("party", "hotel")["name"]) == (
        "m",
        "Hotel Mar",
    )


def test_a_deleted_category_comes_back_with_its_parent_that_was_deleted_later(shop):
    deletion = delete_record(Ref("category", "teas", "main"), TESTS)
    delete_record(Ref("category", "drinks", "main"), TESTS)
    assert undone(deletion).errors == []
    assert record("category", "drinks")["name"] == {"en": "Drinks", "es": "Bebidas"}


def test_a_price_list_that_history_does_not_know_is_not_made_up(shop):
    put(priced("A", "349"))
    removal = put({"code": "A"}, mode=lambda stored, given: None)
    PriceList.objects.all().delete()
    assert reasons(undone(removal, force=True).errors) == ["conflict"]
    assert not PriceList.objects.exists()


def test_a_changeset_of_the_first_release_is_undone_and_so_is_its_undo():
    report = imported("code,name,category,rates.overseas.price\nA,Drill,Tools > Drills,USD 89\n")
    created = ReferenceRevision.objects.values_list("kind", "code", "owner")
    Changeset.objects.update(created_reference=list(created))
    ReferenceRevision.objects.all().delete()

    back = undone(report)
    assert (Category.objects.count(), PriceList.objects.count()) == (0, 0)
    undone(back)
    assert record("price_list", "overseas")["currency"] == "USD"
    assert record("category", "drills")["parent"] == "tools"


def test_a_write_that_only_proposes_records_what_it_creates():
    origin = Origin(Source.API, "supplier", needs_review=True)
    report = put({"code": "A", "name": "A", "labels": ["new"]}, origin=origin)
    review.reject(review.Selection(), "ana")
    assert (report.proposed, undone(report).removed, Label.objects.count()) == (1, 1, 0)


def test_an_accepted_proposal_brings_its_deleted_price_list_back_from_history(shop):
    put(priced("A", "349"), origin=Origin(Source.API, "supplier", needs_review=True))
    review.reject(review.Selection(), "ana")
    delete_record(Ref("price_list", "nordic"), TESTS)
    review.reopen(review.Selection())
    assert review.accept(review.Selection(), Origin(Source.REVIEW, "ana"), Rights()).created == 1
    assert record("price_list", "nordic")["currency"] == "SEK"


def test_changes_from_before_a_rename_are_undone_under_the_new_codes(shop):
    put({"code": "A", "name": "A", "categories": {"main": ["teas"]}, "attributes": {"reach": "2"}})
    writes = [
        put({"code": "A", "categories": {"main": ["gifts"]}}),
        save("category", {"code": "teas", "parent": None}),
        save("attribute", {"code": "reach", "unit": "cm", "relabel": True}),
    ]
    rename_article("A", "B", TESTS)
    rename_category("teas", "tea", TESTS)
    rename_category("drinks", "beverages", TESTS)

    assert [undone(write).errors for write in writes] == [[], [], []]

    assert (stored("A"), stored("B")["categories"]) == (None, {"main": ["tea"]})
    assert record("category", "tea")["parent"] == "beverages"
    assert (record("attribute", "reach")["unit"], stored("B")["attributes"]) == (
        "m",
        {"reach": "2"},
    )


def test_a_role_that_may_not_change_a_kind_cannot_do_so_by_undo(shop):
    pricing = Rights(denied=["add category", "change category", "delete category"]).permits
    writes = [
        save("category", {"code": "drinks", "position": 3}),
        save("category", {"code": "new"}),
        delete_record(Ref("category", "gifts", "main"), TESTS),
    ]
    for write in writes:
        report = undone(write, permits=pricing)
        assert (report.changeset, reasons(report.errors)) == (None, ["forbidden"])
    assert undone(save("price_list", {"code": "new"}), permits=pricing).removed == 1


def test_a_file_of_categories_says_how_to_take_it_back(tmp_path, capsys):
    (file := tmp_path / "tree.csv").write_text("code,name.pl\nteas,Herbaty\n")
    call_command("import_catalog", file, "--what", "categories")
    changeset = Changeset.objects.get()
    assert f"masterdata undo {changeset.pk}" in capsys.readouterr().out
    call_command("undo", changeset.pk)
    assert "Reference data: 3 removed." in capsys.readouterr().out


def test_a_former_code_leads_to_the_renamed_category_and_is_kept_through_undo(shop):
    Category.objects.filter(code="teas").update(code="tea", former_codes=["teas"])
    put({"code": "A", "name": "A", "categories": {"main": ["teas", "tea"]}})
    imported("code,name,category\nB,B,teas\n")
    save("category", {"code": "teas", "position": 8}, {"code": "green", "parent": "teas"})
    imported("code,name\nteas,Tea\n", what="categories")

    assert stored("A")["categories"] == stored("B")["categories"] == {"main": ["tea"]}
    assert [record("category", "teas")[key] for key in ("code", "position")] == ["tea", 8]
    assert record("category", "green")["parent"] == "tea"
    refused = upsert_records("category", [{"code": "tea", "former_codes": []}], TESTS)
    assert reasons(refused.errors) == ["unknown_key"]

    Category.objects.filter(code="gifts").update(former_codes=["presents"])
    undone(delete_record(Ref("category", "gifts", "main"), TESTS))
    assert record("category", "presents")["code"] == "gifts"


def test_an_attribute_that_shows_a_field_announces_the_articles_that_it_changes():
    put({"code": "A", "name": "A", "brand": "Acme"}, {"code": "B", "name": "B"})
    put({"code": "A-1", "parent": "A"})

    def announced(write):
        last, started = CatalogState.current().last_revision, timezone.now()
        report = write()
        codes = {change.code for change in feed.changes_after(last, 100).changes}
        assert codes == {each.code for each in Article.objects.filter(updated_at__gte=started)}
        return report, codes

    maker = {"code": "maker", "type": "reference", "field": "brand"}
    added, codes = announced(lambda: save("attribute", maker))
    assert (codes, resolved("A-1")["attributes"]) == ({"A", "A-1"}, {"maker": "Acme"})
    assert announced(lambda: save("attribute", {"code": "maker", "name": "Maker"}))[1] == set()
    assert announced(lambda: undone(added, force=True))[1] == {"A", "A-1"}
    assert "attributes" not in resolved("A")


def test_a_job_writes_the_articles_that_its_reference_data_has_announced():
    put({"code": "A", "name": "A", "brand": "Acme"})
    job = Job.objects.create(kind="sync", status=Job.Status.DONE)
    origin = Origin(Source.PULL, "shop", job=job)

    def pull():
        maker = {"code": "maker", "type": "reference", "field": "brand"}
        upsert_records("attribute", [maker], origin)
        return put({"code": "A", "brand": "Apex"}, origin=origin)

    there_and_back(pull)
    assert resolved("A")["attributes"] == {"maker": "Apex"}


def test_old_history_is_pruned_unless_a_waiting_proposal_needs_it():
    save("label", {"code": "first"})
    Proposal.objects.create(code="A", created_at=timezone.now() - timedelta(days=45))
    save("label", {"code": "second"})
    for code, days in ("first", 50), ("second", 40):
        then = timezone.now() - timedelta(days=days)
        ReferenceRevision.objects.filter(code=code).update(created_at=then)
        Changeset.objects.filter(reference_revisions__code=code).update(created_at=then)
    recent = save("label", {"code": "third"})

    prune(0, 30)
    assert sorted(ReferenceRevision.objects.values_list("code", flat=True)) == ["second", "third"]
    Proposal.objects.all().delete()
    prune(0, 30)
    assert (Changeset.objects.get().pk, Label.objects.count()) == (recent.changeset, 3)
