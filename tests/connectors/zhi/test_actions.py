import pytest

from catalog.models import Attribute
from catalog.problems import HubError
from tests.builders import put, stored


def act(rig, action, *arguments):
    return rig.run("action", action=action, arguments=list(arguments))["message"]


def test_only_withdrawn_products_are_deleted(rig):
    put(rig.article("A1", "Apple"), rig.article("B2", "Banana"))
    rig.run("push")
    with pytest.raises(HubError, match="is not withdrawn"):
        act(rig, "delete", "A1")
    put({"code": "A1", "status": "inactive"})
    rig.run("push")
    assert not any(call.startswith("DELETE") for call in rig.calls())
    assert act(rig, "delete", "A1") == "ZHI deleted 1 of 1 products."
    rig.run("push", full=True)
    assert list(rig.sandbox.records) == ["B2"]


def test_a_trigger_is_run_once_and_followed_to_its_end(rig):
    said = 'The synchronisation "nightly" is done: "Nothing differed.".'
    assert act(rig, "trigger", "nightly") == said
    assert list(rig.sandbox.started.values()) == ["nightly"]
    assert act(rig, "follow", *rig.sandbox.started) == said


def test_a_triggers_error_is_an_error_although_it_comes_with_200(rig):
    rig.sandbox.triggers["nightly"] = "error"
    with pytest.raises(HubError, match='ended in an error: "The source is locked'):
        act(rig, "trigger", "nightly")
    with pytest.raises(HubError, match="no synchronisation trigger"):
        act(rig, "trigger", "../../products")


@pytest.mark.parametrize("fault", ["lost_reply", "500", "not_json", "429"])
def test_a_trigger_is_never_retried(rig, fault):
    rig.sandbox.misbehave(fault, on="/run/")
    with pytest.raises(HubError, match="could not be reached"):
        act(rig, "trigger", "nightly")
    assert rig.calls() == ["GET synchronizations/run/nightly"]


def test_lca_details_come_on_request_and_outlast_a_pull(rig):
    rig.seed("A1", "Board", lca={"database": "MRPI", "uuid": "u-1"})
    rig.seed("B2", "Nail")
    rig.run("pull")
    assert "GET products/lca" not in rig.calls()
    assert act(rig, "lca", "A1", "B2") == "ZHI has LCA details for 1 of 2 articles."
    rig.run("pull", full=True)
    assert stored("A1")["metadata"]["lca:values:GWP:A1"] == "4.25E-3"


def test_the_attributes_can_be_installed_for_curators_to_fill(rig):
    assert act(rig, "install", "1") == "58 attributes were added to the hub."
    assert act(rig, "install", "1") == "0 attributes were added to the hub."
    options = Attribute.objects.get(code="zhi_rohs_indicator").options
    assert [each.code for each in options.all()] == ["true", "false", "exempt"]
    put({"code": "A1", "name": "Lamp", "attributes": {"zhi_ce_marking": True}})
    rig.run("push")
    assert rig.calls() == ["PUT products"]
    assert rig.sandbox.records["A1"]["overallInformation"]["ceMarking"] == "true"
