"""What every connector must do, in each direction that it has."""

import re

import pytest

from catalog.curation.review import Selection, accept
from catalog.models import Article, Changeset, Job
from catalog.rights import Rights
from catalog.writing import Origin, Source
from catalog.writing.undo import undo
from connectors.core.configuring import try_login
from connectors.core.connector import directions
from connectors.core.failures import Misconfigured, Temporary
from connectors.core.models import Connection, Exchange, Link
from connectors.core.registry import platforms
from tests.builders import put, stored
from tests.connectors.killing import killed, take_up_again
from tests.connectors.rigs import counts


def having(*ways):
    names = [name for name, app in platforms().items() if set(ways) <= {*directions(app.connector)}]
    return pytest.mark.parametrize("platform", names)


every, pushers, pullers, two_way = having(), having("push"), having("pull"), having("push", "pull")
faults = pytest.mark.parametrize("fault", ["429", "500", "expired_token", "lost_reply", "not_json"])

pytestmark = pytest.mark.parametrize("echo", [True, False], ids=["echo", "no_echo"])

FRUIT = {"A1": "Apple", "B2": "Banana", "C3": "Cherry"}


def fill_hub(rig):
    return put(*(rig.article(code, name) for code, name in FRUIT.items()))


def fill_platform(rig):
    for code, name in FRUIT.items():
        rig.seed(code, name)


def in_hub():
    return dict(Article.objects.filter(status="active").values_list("code", "display_name"))


def writes(rig):
    return sum(bool(re.search(rig.writes, f"{r.method} {r.path}")) for r in rig.sandbox.requests)


@pushers
def test_a_first_push_sends_everything_and_a_second_nothing(rig):
    fill_hub(rig)
    put({**rig.article("D4", "Draft"), "status": "draft"})
    assert counts(rig.run("push")) == {"created": 3}
    assert rig.offered() == FRUIT
    rig.sandbox.requests.clear()
    assert counts(rig.run("push")) == counts(rig.run("push", full=True)) == {"unchanged": 3}
    assert rig.sandbox.requests == []


@pushers
def test_a_preview_sends_nothing_and_agrees_with_the_push(rig):
    fill_hub(rig)
    assert counts(rig.run("push", dry_run=True)) == {"created": 3}
    assert (rig.sandbox.requests, Link.objects.count()) == ([], 0)


@pushers
def test_an_edit_is_pushed(rig):
    fill_hub(rig)
    rig.run("push")
    put({"code": "B2", "name": "Plantain"})
    assert counts(rig.run("push")) == {"updated": 1, "unchanged": 2}
    assert rig.offered() == FRUIT | {"B2": "Plantain"}


@pushers
def test_an_article_is_withdrawn_and_returns(rig):
    fill_hub(rig)
    rig.run("push")
    put({"code": "B2", "status": "inactive"})
    assert counts(rig.run("push")) == {"withdrawn": 1, "unchanged": 2}
    assert rig.offered().keys() == {"A1", "C3"}
    assert counts(rig.run("push", full=True)) == {"unchanged": 2}
    put({"code": "B2", "status": "active"})
    assert counts(rig.run("push")) == {"updated": 1, "unchanged": 2}
    assert rig.offered() == FRUIT


@pushers
def test_an_undone_import_is_withdrawn(rig):
    fill_hub(rig)
    wrong = put(rig.article("D4", "Mistake"))
    rig.run("push")
    undo(Changeset.objects.get(pk=wrong.changeset), "tests")
    assert counts(rig.run("push")) == {"withdrawn": 1, "unchanged": 3}
    assert rig.offered() == FRUIT


@pushers
def test_one_bad_article_does_not_hold_back_the_others(rig):
    fill_hub(rig)
    rig.refuse("B2")
    report = rig.run("push")
    assert (report["created"], report["failed"] + report["blocked"]) == (2, 1)
    assert {error["code"] for error in report["errors"]} == {"B2"}
    assert rig.offered().keys() == {"A1", "C3"}
    before = writes(rig)
    assert rig.run("push")["errors"] == report["errors"]
    assert writes(rig) == before


@pushers
@faults
def test_a_push_gets_through_a_fault(rig, fault):
    fill_hub(rig)
    rig.sandbox.misbehave(fault, on=rig.writes)
    assert counts(rig.run("push")) == {"created": 3}
    assert rig.offered() == FRUIT
    assert counts(rig.run("check")) == {"matching": 3}


@pushers
def test_what_an_outage_held_back_goes_in_the_next_run(rig):
    fill_hub(rig)
    rig.sandbox.misbehave("503", times=1000, on=".")
    with pytest.raises(Temporary, match="could not be reached"):
        rig.run("push")
    rig.sandbox.behave()
    assert counts(rig.run("push")) == {"created": 3}
    assert rig.offered() == FRUIT


@pushers
def test_the_check_finds_drift_and_the_repair_mends_it(rig):
    fill_hub(rig)
    rig.run("push")
    rig.seed("A1", "Tampered")
    rig.drop("B2")
    rig.seed("X9", "Stranger")
    report = rig.run("check")
    assert counts(report) == {"matching": 1, "missing": 1, "different": 1, "unknown": 1}
    assert {error["code"] for error in report["errors"]} == {"A1", "B2"}
    rig.run("check", repair=True)
    assert FRUIT.items() <= rig.offered().items()
    assert rig.run("check")["errors"] == []


@pushers
def test_an_empty_page_is_drift_and_changes_nothing_in_the_hub(rig):
    fill_hub(rig)
    rig.run("push")
    rig.answer_empty()
    assert counts(rig.run("check")) == {"missing": 3}
    assert in_hub() == FRUIT


@pullers
def test_a_first_pull_brings_everything_and_a_second_nothing(rig):
    fill_platform(rig)
    assert counts(rig.run("pull", dry_run=True)) == {"created": 3}
    assert in_hub() == {}
    assert counts(rig.run("pull")) == {"created": 3}
    assert in_hub() == FRUIT
    again = rig.run("pull", full=True)
    assert (counts(again), again["changeset"]) == ({"unchanged": 3}, None)
    assert counts(rig.run("check")) == {"matching": 3}


@pullers
def test_an_edit_is_pulled_and_can_be_undone(rig):
    fill_platform(rig)
    rig.run("pull")
    put({"code": "B2", "season": "only-the-hub-knows"})
    rig.seed("B2", "Plantain")
    report = rig.run("pull")
    assert (report["updated"], in_hub()) == (1, FRUIT | {"B2": "Plantain"})
    assert stored("B2")["season"] == "only-the-hub-knows"
    undo(Changeset.objects.get(pk=report["changeset"]), "tests")
    assert in_hub() == FRUIT


@pullers
def test_a_withdrawal_and_a_return_are_pulled(rig):
    fill_platform(rig)
    rig.run("pull")
    rig.seed("B2", "Banana", active=False)
    rig.run("pull")
    assert stored("B2")["status"] == "inactive"
    rig.seed("B2", "Banana")
    rig.run("pull")
    assert in_hub() == FRUIT


@pullers
def test_one_bad_record_does_not_hold_back_the_others(rig):
    fill_platform(rig)
    rig.seed_unreadable("X9")
    report = rig.run("pull")
    assert counts(report) == {"created": 3, "failed": 1}
    assert {error["code"] for error in report["errors"]} == {"X9"}


@pullers
@faults
def test_a_pull_gets_through_a_fault(rig, fault):
    fill_platform(rig)
    rig.sandbox.misbehave(fault, on=rig.reads)
    assert counts(rig.run("pull")) == {"created": 3}


@pullers
def test_an_empty_page_withdraws_nothing(rig):
    fill_platform(rig)
    rig.run("pull")
    rig.answer_empty()
    assert counts(rig.run("pull", full=True)) == {}
    assert in_hub() == FRUIT


@pullers
def test_the_check_finds_a_pulled_article_that_has_changed_or_gone(rig):
    fill_platform(rig)
    rig.run("pull")
    rig.seed("A1", "Tampered")
    rig.drop("B2")
    assert counts(rig.run("check")) == {"matching": 1, "missing": 1, "different": 1}


@two_way
def test_a_pull_is_not_pushed_back(rig):
    fill_platform(rig)
    rig.run("pull")
    assert counts(rig.run("push")) == {"unchanged": 3}
    rig.seed("B2", "Plantain")
    rig.run("pull")
    assert counts(rig.run("push")) == {"unchanged": 3}
    assert writes(rig) == 0


@two_way
def test_a_push_is_not_pulled_back_and_an_unsent_edit_survives_a_pull(rig):
    fill_hub(rig)
    rig.run("push")
    put({"code": "B2", "name": "Plantain"})
    assert rig.run("pull")["changeset"] is None
    assert counts(rig.run("push")) == {"updated": 1, "unchanged": 2}


@two_way
@pytest.mark.parametrize("is_pushed", [True, False], ids=["pushed", "waiting"])
def test_what_the_hub_withdraws_keeps_its_own_status(rig, is_pushed):
    fill_hub(rig)
    put({"code": "V4", "parent": "C3", "attributes": {"size": "large"}})
    assert counts(rig.run("push")) == {"created": 4}
    rig.connect(filter={"code": ["B2", "C3", "V4"]})
    put({"code": "B2", "status": "draft"}, {"code": "C3", "status": "inactive"})
    if is_pushed:
        assert counts(rig.run("push")) == {"withdrawn": 4}
    assert rig.run("pull", full=True)["changeset"] is None
    statuses = [stored(code)["status"] for code in ("A1", "B2", "C3", "V4")]
    assert statuses == ["active", "draft", "inactive", "active"]


@two_way
def test_a_pull_that_is_killed_and_taken_up_again_takes_what_changed_meanwhile(rig, monkeypatch):
    monkeypatch.setattr("catalog.writing.writer.BATCH_SIZE", 2)
    rig.run("push")
    fill_platform(rig)
    assert killed(lambda: rig.run("pull"), lambda sql: "connectors_runitem" in sql)
    assert len(in_hub()) == 2
    renamed = dict.fromkeys(FRUIT, "Renamed")
    for code, name in renamed.items():
        rig.seed(code, name)
    take_up_again()
    assert counts(Job.objects.latest("pk").result) == {"created": 3}
    rig.run("pull")
    assert counts(rig.run("push")) == {"unchanged": 3}
    assert in_hub() == rig.offered() == renamed
    undo(Changeset.objects.get(), "tests")
    assert in_hub() == {}


@two_way
def test_a_pull_that_is_reviewed_is_not_pushed_back_before_or_after(rig):
    rig.connect(needs_review=True)
    fill_platform(rig)
    assert counts(rig.run("pull")) == {"proposed": 3}
    assert counts(rig.run("push")) == {}
    accept(Selection(), Origin(Source.REVIEW, "ana"), Rights())
    assert counts(rig.run("push")) == {"unchanged": 3}
    rig.seed("B2", "Plantain")
    assert rig.run("pull")["proposed"] == 1
    assert counts(rig.run("push")) == {"unchanged": 3}
    accept(Selection(), Origin(Source.REVIEW, "ana"), Rights())
    assert counts(rig.run("push")) == {"unchanged": 3}
    assert (in_hub(), writes(rig)) == (FRUIT | {"B2": "Plantain"}, 0)


@two_way
def test_a_pull_does_not_bring_back_what_the_hub_has_removed(rig):
    written = fill_hub(rig)
    rig.run("push")
    undo(Changeset.objects.get(pk=written.changeset), "tests")
    assert counts(rig.run("pull", full=True)) == {}
    assert counts(rig.run("push")) == {"withdrawn": 3}


@two_way
def test_undoing_a_pull_does_not_withdraw_the_platforms_own_articles(rig):
    fill_platform(rig)
    undo(Changeset.objects.get(pk=rig.run("pull")["changeset"]), "tests")
    assert counts(rig.run("push")) == {}
    assert rig.offered() == FRUIT


@every
def test_a_wrong_secret_pauses_the_connection_and_is_stored_nowhere(rig):
    fill_hub(rig) if "push" in directions(rig.connection.app.connector) else fill_platform(rig)
    right = rig.sandbox.connection_settings()[rig.secret_setting]
    try_login(rig.connection)
    rig.connect(**{rig.secret_setting: "a-wrong-secret"})
    with pytest.raises(Misconfigured):
        rig.run()
    assert rig.connection.paused
    rig.connect()
    assert counts(rig.run()) == {"created": 3}
    everything = str([list(model.objects.values()) for model in (Connection, Exchange, Job, Link)])
    assert Exchange.objects.exists()
    assert not any(each in everything for each in (right, "a-wrong-secret", *rig.sandbox.tokens))
