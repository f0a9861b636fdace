import pytest

from catalog.curation.review import Selection, reject
from catalog.models import Proposal
from connectors.core.engine.guard import TooManyWithdrawals
from tests.builders import put, stored
from tests.connectors.rigs import counts


def test_each_group_of_fields_overwrites_fills_or_is_ignored(rig):
    put({"code": "A", "name": "Ours", "group_code": "ours"})
    rig.seed("A", "Theirs", description="Crisp", group_code="theirs")
    rig.connect(pull_rules={"texts": "fill", "categories": "ignore"})
    rig.run("pull")
    assert stored("A") == {
        "code": "A",
        "status": "active",
        "name": {"en": "Ours"},
        "description": {"en": "Crisp"},
        "group_code": "theirs",
    }


def test_where_the_hub_wins_it_pushes_once_and_then_both_rest(rig):
    put(rig.article("A", "Ours"))
    rig.connect(pull_rules={"texts": "ignore"})
    rig.run("push")
    rig.seed("A", "Theirs")
    assert counts(rig.run("pull")) == {"unchanged": 1}
    assert counts(rig.run("push")) == {"updated": 1}
    assert counts(rig.run("pull")) == counts(rig.run("push")) == {"unchanged": 1}
    assert rig.offered() == {"A": "Ours"}


def test_what_the_platform_drops_is_cleared_and_what_it_never_had_stays(rig):
    rig.seed("A", "Apple", attributes=[{"attribute": "origin", "value": "ES"}])
    rig.run("pull")
    put({"code": "A", "attributes": {"size": "L"}})
    rig.seed("A", "Apple", attributes=[])
    rig.run("pull")
    assert stored("A")["attributes"] == {"size": "L"}


def test_a_pull_keeps_the_hubs_nesting_unless_the_count_has_changed(rig):
    pallet = {"code": "pallet", "quantity": "10", "contains": "case"}
    article = rig.article("A", "Apple")
    put({**article, "logistics_units": [*article["logistics_units"], pallet]})
    rig.run("push")
    rig.run("pull", full=True)
    assert pallet.items() <= stored("A")["logistics_units"][1].items()
    rig.sandbox.records["A"]["logistics_units"][1]["pieces_per_unit"] = "125"
    rig.run("pull", full=True)
    assert stored("A")["logistics_units"][1] == {"code": "pallet", "quantity": "125"}


def test_a_pull_that_would_withdraw_many_stops_before_it_writes(rig):
    for n in range(20):
        rig.seed(f"A{n}", "Apple")
    rig.run("pull")
    for n in range(20):
        rig.seed(f"A{n}", "Apple", active=False)
    with pytest.raises(TooManyWithdrawals):
        rig.run("pull")
    assert stored("A0")["status"] == "active"
    assert counts(rig.run("pull", confirm_withdrawals=True)) == {"updated": 20}


def test_a_pull_that_needs_review_only_proposes(rig):
    rig.seed("A", "Apple")
    rig.connect(needs_review=True)
    assert counts(rig.run("pull")) == {"proposed": 1}
    assert (stored("A"), Proposal.objects.get().actor) == (None, "shop")


def test_a_pull_skips_what_was_rejected_and_sends_nothing_for_it(rig):
    rig.seed("A", "Apple")
    rig.connect(needs_review=True)
    rig.run("pull")
    reject(Selection(), "ana")
    report = rig.run("pull", full=True)
    assert (report["skipped"], report["proposed"], report["failed"]) == (1, 0, 0)
    assert (counts(rig.run("push")), rig.link("A").held) == ({}, "")


def test_a_pull_does_not_write_down_what_is_inherited_or_derived(rig):
    put(rig.article("P", "Shirt"), {"code": "V", "parent": "P"})
    rig.run("push")
    assert counts(rig.run("pull", full=True)) == {"unchanged": 2}
    rig.seed("V", "Red shirt")
    rig.run("pull", full=True)
    assert stored("V") == {
        "code": "V",
        "status": "active",
        "parent": "P",
        "name": {"en": "Red shirt"},
    }
