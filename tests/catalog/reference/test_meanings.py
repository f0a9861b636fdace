from io import BytesIO

import pytest
from django.urls import reverse

from catalog.curation.review import Selection, accept
from catalog.files.importing import import_file
from catalog.files.options import ImportOptions
from catalog.models import SavedFilter
from catalog.reference.attributes import change_type
from catalog.reference.records import delete_record, upsert_records
from catalog.reference.snapshot import Ref
from catalog.rights import Rights
from catalog.writing import Origin, Source
from connectors.core.models import Connection
from tests.builders import TESTS, put, stored
from tests.catalog.files.making import take
from tests.catalog.reference.states import (
    everything,
    reasons,
    record,
    save,
    there_and_back,
    undone,
)
from tests.people import logged_in

pytestmark = pytest.mark.django_db

FOR_REVIEW = Origin(Source.API, "erp", needs_review=True)
REVIEWER = Origin(Source.REVIEW, "ana")


def holding(**values):
    return put(*({"code": c, "name": c, "attributes": {"reach": v}} for c, v in values.items()))


def reach(code="HOSE"):
    return stored(code).get("attributes", {}).get("reach")


def set_unit(unit, **more):
    return upsert_records("attribute", [{"code": "reach", "unit": unit, **more}], TESTS)


def set_currency(currency, **more):
    return upsert_records("price_list", [{"code": "nordic", "currency": currency, **more}], TESTS)


def price(amount, code="HOSE"):
    rate = {"price": amount} if amount else {"remove": True}
    return put({"code": code, "name": code, "rates": [{"price_list": "nordic", **rate}]})


def imported(text, **options):
    options = ImportOptions(what="attributes", **options)
    return import_file(BytesIO(text.encode()), options, TESTS, name="list.csv")


@pytest.fixture
def hose():
    save("attribute", {"code": "reach", "type": "number", "unit": "m"})
    save("price_list", {"code": "nordic", "currency": "SEK"})
    holding(HOSE="25")
    price("349")


@pytest.mark.parametrize(
    ("old", "value", "new"),
    [
        ("text", "Yes", "boolean"),
        ("text", "12.50", "number"),
        ("text", "12", "number"),
        ("text", "Deep red", "select"),
        ("text", "Deep red", "multi_select"),
        ("text", "1 to 2.50", "range"),
        ("translated_text", {"es": "Tinto"}, "text"),
        ("select", "red", "text"),
        ("boolean", False, "text"),
    ],
)
def test_undoing_a_change_of_type_restores_the_type_and_the_exact_values(old, value, new):
    save("attribute", {"code": "reach", "type": old})
    holding(HOSE=value)
    undone(there_and_back(lambda: change_type("reach", new, TESTS)))
    assert (record("attribute", "reach")["type"], reach()) == (old, value)


def test_a_new_unit_converts_numbers_and_ranges_in_the_same_changeset(hose):
    save("attribute", {"code": "power", "type": "range", "unit": "kW"})
    put({"code": "HOSE", "attributes": {"power": {"from": "0", "to": "1.5"}}})
    records = [{"code": "reach", "unit": "cm"}, {"code": "power", "unit": "W"}]
    there_and_back(lambda: save("attribute", *records))
    assert stored("HOSE")["attributes"] == {"power": {"from": "0", "to": "1500"}, "reach": "2500"}


@pytest.mark.parametrize("unit", ["kg", "in", "hoses", None, ""])
def test_a_unit_that_the_values_cannot_follow_exactly_is_refused(hose, unit):
    before = everything()
    assert reasons(set_unit(unit).errors) == ["not_convertible"]
    assert everything() == before


def test_a_wrong_label_is_corrected_when_that_is_confirmed(hose):
    there_and_back(lambda: set_unit("cm", relabel=True))
    there_and_back(lambda: set_currency("EUR", relabel=True))
    assert (reach(), stored("HOSE")["rates"][0]["price"]) == ("25", "349")
    assert imported("code,unit,relabel\nreach,kg,yes\n").updated == 1
    assert (reach(), record("attribute", "reach")["unit"]) == ("25", "kg")


def test_a_first_unit_names_the_values_with_a_warning():
    save("attribute", {"code": "reach", "type": "number"})
    holding(HOSE="20")
    edit = holding(HOSE="25")
    assert (reasons(set_unit("m").warnings), reach()) == (["unit_changed"], "25")
    set_unit("cm")
    undone(edit)
    assert reach() == "2000"


def test_a_currency_stays_while_the_list_has_rates(hose):
    assert reasons(set_currency("EUR").errors) == ["not_convertible"]
    price(None)
    assert set_currency(None).failed == 1
    assert set_currency("NOK").updated == 1


def test_a_file_converts_too_and_replacing_keeps_a_unit_that_has_values(hose):
    assert imported("code,name\nreach,Reach\n", mode="replace").errors == []
    assert record("attribute", "reach")["unit"] == "m"
    assert reasons(imported("code,unit\nreach,<clear>\n").errors) == ["not_convertible"]
    assert (imported("code,unit\nreach,mm\n", dry_run=True).updated, reach()) == (1, "25")
    there_and_back(lambda: imported("code,unit\nreach,mm\n"))
    assert reach() == "25000"


def test_undoing_a_new_unit_converts_the_values_given_since(hose):
    change = set_unit("cm")
    holding(PIPE="150")
    there_and_back(lambda: undone(change))
    assert (reach(), reach("PIPE"), record("attribute", "reach")["unit"]) == ("25", "1.5", "m")


@pytest.mark.parametrize("later", ["3000", "25"])
def test_a_unit_stays_with_its_values_if_one_was_edited_since(hose, later):
    holding(PIPE="2")
    change = set_unit("cm")
    holding(HOSE=later)
    before = everything()
    assert (reasons(undone(change).errors), everything()) == (["conflict"], before)
    undone(change, force=True)
    assert (reach(), reach("PIPE"), record("attribute", "reach")["unit"]) == ("25", "2", "m")


def test_a_type_stays_if_a_later_value_does_not_fit_the_earlier_one(hose):
    change = change_type("reach", "text", TESTS)
    holding(PIPE="long")
    before = everything()
    assert (reasons(undone(change, force=True).errors), everything()) == (["conflict"], before)


def test_a_unit_stays_if_the_person_may_not_change_its_values(hose):
    change, before = set_unit("cm"), everything()
    report = undone(change, guard=Rights(content=False).guard)
    assert (reasons(report.errors), report.changeset, everything()) == (["forbidden"], None, before)


def test_a_second_undo_of_a_new_unit_changes_nothing(hose):
    change = set_unit("cm")
    undone(change)
    assert (undone(change).changeset, reach()) == (None, "25")


def test_a_currency_does_not_go_back_under_rates_given_since(hose):
    price(None)
    change = set_currency("EUR")
    price("30")
    assert reasons(undone(change, force=True).errors) == ["conflict"]
    assert record("price_list", "nordic")["currency"] == "EUR"


def test_an_earlier_value_comes_back_in_the_present_unit(hose):
    edit = holding(HOSE="30")
    set_unit("cm")
    assert (undone(edit).errors, reach()) == ([], "2500")


def test_an_earlier_value_that_the_present_unit_cannot_hold_is_a_conflict(hose):
    clearing = holding(HOSE=None)
    set_unit("kg")
    assert (reasons(undone(clearing, force=True).errors), reach()) == (["conflict"], None)


@pytest.mark.parametrize("is_deleted", [False, True])
def test_an_earlier_price_does_not_come_back_in_another_currency(hose, is_deleted):
    other_edit = put({"code": "HOSE", "brand": "Acme"})
    removal = price(None)
    if is_deleted:
        delete_record(Ref("price_list", "nordic"), TESTS)
    set_currency("EUR")
    assert reasons(undone(removal, force=True).errors) == ["conflict"]
    assert (undone(other_edit).updated, "rates" in stored("HOSE")) == (1, False)


def test_an_earlier_price_comes_back_under_a_corrected_label_only_by_force(hose):
    edit = price("360")
    set_currency("NOK", relabel=True)
    assert reasons(undone(edit).errors) == ["conflict"]
    undone(edit, force=True)
    assert stored("HOSE")["rates"][0]["price"] == "349"


def test_a_proposal_is_accepted_in_the_present_unit(hose):
    put({"code": "HOSE", "attributes": {"reach": "30"}}, origin=FOR_REVIEW)
    set_unit("cm")
    assert (accept(Selection(), REVIEWER, Rights()).errors, reach()) == ([], "3000")


def test_a_proposed_price_is_not_accepted_in_another_currency(hose):
    price(None)
    put({"code": "HOSE", "rates": [{"price_list": "nordic", "price": "360"}]}, origin=FOR_REVIEW)
    set_currency("EUR")
    page = logged_in("curator").get(reverse("admin:catalog_proposal_changelist"))
    assert "The amounts would count as EUR." in page.text
    assert reasons(accept(Selection(), REVIEWER, Rights(), force=True).errors) == ["conflict"]
    assert "rates" not in stored("HOSE")


def test_filters_and_profiles_keep_their_meaning_under_a_new_unit(hose):
    long = {"attributes.reach": {"gte": 10, "empty": False}}
    SavedFilter.objects.create(name="Long", filter=long)
    Connection.objects.create(name="shop", platform="consentio", filter={"not": long})
    text, mapping = "Ref;Len\nHOSE;30\n", {"Ref": "code", "Len": "attributes.reach"}
    take(text, mapping, save_profile="hoses", dry_run=True)

    def limits():
        filters = SavedFilter.objects.get().filter, Connection.objects.get().filter["not"]
        return [each["attributes.reach"] for each in filters]

    undone(set_unit("cm"))
    assert limits() == [{"gte": "10", "empty": False}] * 2
    set_unit("mm")
    assert limits() == [{"gte": "10000", "empty": False}] * 2
    take(text)
    assert reach() == "30000"
    set_unit("cm", relabel=True)
    assert limits() == [{"gte": "10000", "empty": False}] * 2
