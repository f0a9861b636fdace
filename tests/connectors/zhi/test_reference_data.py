"""Reference data is compared fact by fact, so each side's edits survive the other's."""

import pytest

from catalog.documents.diffing import diff_values
from catalog.models import Attribute, Category, Label
from catalog.reference.records import delete_record, upsert_records
from catalog.reference.snapshot import Ref
from tests.builders import TESTS, attribute, put
from tests.catalog.reference.states import record
from tests.connectors.rigs import counts
from tests.connectors.zhi.account import furnish
from tests.laws.reference import all_records


@pytest.fixture
def echo():
    return False


@pytest.fixture
def there(rig):
    """ZHI's reference data, after a push of the hub's."""
    attribute("width", "number", unit="mm")
    attribute("colour", "select", "red", "white")
    upsert_records("attribute_group", [{"code": "looks"}, {"code": "other"}], TESTS)
    upsert_records("attribute", [{"code": c, "group": "looks"} for c in ("width", "colour")], TESTS)
    upsert_records("label", [{"code": "fresh", "name": {"en-GB": "Fresh today"}}], TESTS)
    upsert_records("party", [{"code": "farm", "phone": "123", "is_manufacturer": True}], TESTS)
    names = {"en": "Fruit", "pt-BR": "Fruta"}
    fruit = {"code": "fruit", "parent": "food", "name": names}
    required = {"required_attributes": ["colour", "width"]}
    upsert_records("category", [{"code": "food"}, fruit | required], TESTS)
    rig.connect(all_reference_data=True)
    put({**rig.article("A1", "Apple"), "supplier": "farm", "attributes": {"colour": "red"}})
    rig.run("push")
    return rig.sandbox.account.reference


def fruit(there):
    return there["categories"]["main"]["categories"][1]


def pulled(rig, **order):
    """The new values of what a pull changes, which its preview foretells and no push sends back."""
    before = all_records()
    preview = rig.run("pull", dry_run=True, **order)
    assert all_records() == before
    report = rig.run("pull", **order)
    for key in ("warnings", "created_reference"):
        assert preview[key] == report[key]
    rig.calls()
    rig.run("push")
    assert [call for call in rig.calls() if call.startswith("PUT")] == []
    return {each.field.split()[-1]: each.new for each in diff_values(before, all_records())}


def test_a_push_and_a_pull_change_none_of_it(rig, there):
    assert pulled(rig, full=True) == {}


def test_each_edit_there_changes_its_counterpart_alone(rig, there):
    fruit(there)["name"]["pt"] = "Frutas"
    fruit(there)["attributes"].remove("width")
    del fruit(there)["parent"], there["suppliers"]["farm"]["phone"]
    there["labels"]["fresh"]["description"] = "Picked today"
    there["attributes"]["width"]["importance"] = "3"
    there["attributes"]["colour"]["values"][0]["value"] = {"en": "Crimson"}
    there["attribute-groups"]["looks"]["attributes"].remove("width")
    options = [{"code": "red", "name": {"en": "Crimson"}}, {"code": "white"}]
    assert pulled(rig) == {
        "fruit.name.pt-BR": "Frutas",
        "fruit.required_attributes": ["colour"],
        "fruit.parent": None,
        "red.name.en": "Crimson",
        "farm.phone": None,
        "fresh.name.en-GB": "Picked today",
        "width.importance": 3,
        "width.group": None,
        "colour.options": [each | {"position": 0} for each in options],
    }


@pytest.mark.parametrize("first", ["pull", "push"])
def test_edits_to_one_record_on_both_sides_are_both_kept(rig, there, first):
    upsert_records("party", [{"code": "farm", "city": "Radom"}], TESTS)
    there["suppliers"]["farm"]["phone"] = "456"
    for kind in (first, "pull", "push"):
        rig.run(kind)
    for party in record("party", "farm"), there["suppliers"]["farm"]:
        assert (party["city"], party["phone"]) == ("Radom", "456")


def test_what_the_hub_has_removed_does_not_come_back(rig, there):
    put({"code": "A1", "labels": None})
    delete_record(Ref("label", "fresh"), TESTS)
    delete_record(Ref("option", "white", "colour"), TESTS)
    upsert_records("category", [{"code": "fruit", "name": {"pt-BR": None}}], TESTS)
    rig.run("push")
    assert pulled(rig, full=True) == {}


def test_an_option_that_only_the_hub_has_goes_with_the_first_product_to_use_it(rig):
    attribute("tint", "select", "moss")
    upsert_records("attribute", [{"code": "tint", "importance": 5}], TESTS)
    furnish(rig.sandbox)
    pulled(rig)
    assert record("attribute", "tint")["importance"] == 5
    put({"code": "A1", "name": "Apple", "attributes": {"tint": "moss"}})
    rig.run("push")
    assert rig.sandbox.records["A1"]["attributes"] == {"tint": "moss"}


def test_a_pull_that_needs_review_adds_only_what_its_proposals_need(rig, there):
    rig.connect(needs_review=True)
    fruit(there)["name"]["en"] = "Renamed"
    rig.sandbox.account.put_reference("labels", [{"identifier": "unused"}])
    rig.sandbox.account.put_reference("attributes", [{"identifier": "depth", "type": "N"}])
    rig.seed("B2", "Banana", attributes={"depth": "4"})
    report = rig.run("pull")
    assert counts(report) == {"proposed": 1, "unchanged": 1}
    assert [each["reason"] for each in report["warnings"]] == ["reference_not_taken"]
    assert Category.objects.get(code="fruit").name["en"] == "Fruit"
    assert not Label.objects.filter(code="unused").exists()
    assert Attribute.objects.get(code="depth").type == "number"
    rig.connect(needs_review=False)
    rig.run("pull")
    assert Category.objects.get(code="fruit").name["en"] == "Renamed"


def test_digests_alone_are_enough_to_go_on_from(rig, there):
    memory = rig.connection.memory
    memory["reference"] = {key: text.split()[0] for key, text in memory["reference"].items()}
    rig.connection.note(memory=memory)
    there["suppliers"]["farm"]["phone"] = "456"
    assert pulled(rig) == {"farm.phone": "456"}


def test_the_relation_of_a_dissolved_family_is_not_taken_for_zhis_own(rig):
    attribute("size", "select", "S")
    put(
        {"code": "SHIRT", "name": "Shirt", "variant_axes": ["size"]},
        {"code": "SHIRT-S", "parent": "SHIRT", "attributes": {"size": "S"}},
    )
    rig.run("push")
    for code in ("SHIRT-S", "SHIRT"):
        put({"code": code}, mode=lambda stored, given: None)
    rig.run("push")
    assert pulled(rig, full=True) == {}


def test_what_zhi_has_deleted_goes_again_with_the_next_product_to_use_it(rig, there):
    del there["labels"]["fresh"], there["categories"]["main"]
    assert pulled(rig) == {}
    put(rig.article("B2", "Banana"))
    assert counts(rig.run("push")) == {"created": 1, "unchanged": 1}
    product = rig.sandbox.records["B2"]
    assert (product["labels"], product["categories"]) == (["fresh"], {"main": ["fruit"]})
