import pytest
from django.core.management import call_command

from catalog.models import Attribute, AttributeOption, Changeset
from catalog.problems import HubError
from catalog.querying.filters import select_articles
from catalog.reference.attributes import change_type, merge_option
from catalog.writing.undo import undo
from tests.builders import TESTS, attribute, put, stored

pytestmark = pytest.mark.django_db


def holding(**values):
    put(*({"code": code, "name": code, "attributes": {"x": each}} for code, each in values.items()))


def value(code):
    return stored(code).get("attributes", {}).get("x")


@pytest.mark.parametrize(
    ("old", "before", "new", "after"),
    [
        ("text", "12", "number", "12"),
        ("text", "12.50", "number", "12.5"),
        ("text", "Yes", "boolean", True),
        ("text", "2026-01-31", "date", "2026-01-31"),
        ("text", "-5 to 8.5", "range", {"from": "-5", "to": "8.5"}),
        ("text", "Cherry", "translated_text", {"en": "Cherry"}),
        ("text", "Deep red", "select", "Deep red"),
        ("number", "-7", "range", {"from": "-7", "to": "-7"}),
        ("range", {"from": "1", "to": "2.5"}, "text", "1..2.5"),
        ("boolean", False, "text", "false"),
        ("select", "red", "multi_select", ["red"]),
        ("multi_select", ["red"], "select", "red"),
        ("multi_select", ["red", "white"], "text", "red, white"),
    ],
)
def test_a_change_of_type_converts_the_values_in_documents_and_tables(old, before, new, after):
    attribute("x", old)
    holding(A=before)
    assert change_type("x", new, TESTS).errors == []
    assert (Attribute.objects.get().type, value("A")) == (new, after)
    call_command("verify")


def test_converted_numbers_can_be_filtered_as_numbers():
    holding(A="9", B="10")
    change_type("x", "number", TESTS)
    assert [each.code for each in select_articles({"attributes.x": {"gt": 9}})] == ["B"]


def test_one_value_that_does_not_fit_stops_the_change_and_is_named():
    holding(A="12.50", B="strong")
    report = change_type("x", "number", TESTS)
    assert [(each.code, each.reason) for each in report.errors] == [("B", "not_convertible")]
    assert (Attribute.objects.get().type, value("A")) == ("text", "12.50")
    assert (report.changeset, Changeset.objects.count()) == (None, 1)


@pytest.mark.parametrize(
    ("old", "before", "new"),
    [
        ("translated_text", {"en": "Red", "es": "Tinto"}, "text"),
        ("multi_select", ["red", "white"], "select"),
        ("range", {"from": "1", "to": "2"}, "number"),
    ],
)
def test_a_change_that_would_drop_part_of_a_value_is_refused(old, before, new):
    attribute("x", old)
    holding(A=before)
    assert change_type("x", new, TESTS).failed == 1
    assert value("A") == before


def test_a_dry_run_counts_and_changes_nothing():
    holding(A="yes")
    assert change_type("x", "boolean", TESTS, dry_run=True).updated == 1
    assert (Attribute.objects.get().type, value("A")) == ("text", "yes")


def test_a_merged_option_hands_its_articles_on_and_the_merge_can_be_undone():
    attribute("x", "multi_select", "red", "rouge", "white")
    holding(A=["rouge", "white"], B=["red", "rouge"])
    report = merge_option("x", "rouge", "red", TESTS)
    assert (value("A"), value("B")) == (["red", "white"], ["red"])
    assert not AttributeOption.objects.filter(code="rouge").exists()
    undo(Changeset.objects.get(pk=report.changeset), "tests")
    assert (value("A"), value("B")) == (["rouge", "white"], ["red", "rouge"])


def test_an_option_is_removed_from_its_articles_only_when_that_is_asked_for():
    attribute("x", "select", "red")
    holding(A="red")
    with pytest.raises(HubError, match="There is no option"):
        merge_option("x", "red", "pink", TESTS)
    assert merge_option("x", "red", None, TESTS).updated == 1
    assert value("A") is None


def test_a_merge_that_would_make_two_variants_alike_changes_nothing():
    attribute("x", "select", "red", "rouge")
    put({"code": "P", "name": "Shirt", "variant_axes": ["x"]})
    put(*({"code": each, "parent": "P", "attributes": {"x": each}} for each in ("red", "rouge")))
    assert merge_option("x", "rouge", "red", TESTS).errors[0].reason == "duplicate_variant"
    assert value("rouge") == "rouge"
