"""The laws of a sync, tried on random histories, for every connector and both kinds of sandbox.

1. No echo. Push, then pull: no article changes. Pull, then push: nothing is sent.
2. One edit is one edit. A field that is changed on the platform changes only its counterpart in
   the hub, and the next push leaves it in place.
3. A dry run reports what the real run then does, and a check reports a difference exactly when a
   pull or a repair would act.

`LAWS_MINUTES=10` runs each for that long, on histories that differ from run to run.
"""

import re
from contextlib import suppress
from fnmatch import fnmatchcase
from itertools import count
from random import Random

import pytest
from django.db import transaction
from hypothesis import note
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

from catalog.documents.diffing import diff, diff_values
from catalog.documents.inheritance import inherit
from catalog.documents.paths import keyed, value_at
from catalog.writing import Mode
from connectors.core.configuring import map_code
from connectors.core.connector import directions
from connectors.core.failures import Temporary
from connectors.core.models import Link
from connectors.core.registry import platforms
from tests.builders import write
from tests.catalog.files.making import catalogue
from tests.connectors import killing
from tests.connectors.rigs import counts, rig_for
from tests.laws import synced_articles as made
from tests.laws.articles import CODES
from tests.laws.reference import all_records
from tests.laws.running import run_histories

picks, seeds = st.integers(0, 999), st.integers(0, 10**6)
PARENTS, VARIANTS, THEIRS = CODES[:3], CODES[3:], ["X1", "X2"]
SMALL_EDITS = [
    {"status": "draft"},
    {"status": "inactive"},
    {"status": "active"},
    {"name": {"en": "Renamed in the hub"}},
    {"description": {"en": "Described in the hub"}},
    {"rates": [{"price_list": "default", "price": "7.77", "open_ended": True}]},
    {"rates": [{"price_list": "default", "recommended_price": "88", "open_ended": True}]},
    {"rates": None},
    {"categories": None},
    {"attributes": {"organic": True}},
]
pushes = precondition(lambda self: "push" in self.ways)
pulls = precondition(lambda self: "pull" in self.ways)


def told(report):
    """What a dry run and the real run must agree on."""
    findings = [sorted(map(str, report[kind])) for kind in ("errors", "warnings")]
    return counts(report), findings, sorted(map(str, report.get("created_reference", ())))


def codes_with(report, *reasons):
    found = (*report["errors"], *report["warnings"])
    return {each["code"] for each in found if each["reason"] in reasons}


def is_counterpart(changes, edit):
    is_named = all(any(fnmatchcase(each.field, name) for name in edit.fields) for each in changes)
    return is_named and len(changes) <= edit.most


def everything():
    return {"articles": catalogue(), "records": all_records()}


class Sync(RuleBasedStateMachine):
    platform, echo = "", True

    def __init__(self):
        super().__init__()
        self.history = transaction.atomic()
        self.history.__enter__()
        self.ways = directions(platforms()[self.platform].connector)
        self.rig = rig_for(self.platform)
        self.rig.sandbox.echo = self.echo
        self.rig.sandbox.start()
        self.edited_here = True
        """Since the last push. Where none has been made, since the last full pull."""
        self.edited_there = False
        self.has_unread = False
        """The last pull said that it left something, which a later run may let it read."""

    def teardown(self):
        self.rig.sandbox.stop()
        transaction.set_rollback(True)
        self.history.__exit__(None, None, None)

    # Steps, each of which checks what holds for it in any state.

    def run(self, kind, **order):
        self.rig.sandbox.requests.clear()
        return self.rig.run(kind, confirm_withdrawals=True, **order)

    def written(self):
        calls = (f"{each.method} {each.path}" for each in self.rig.sandbox.requests)
        return [call for call in calls if self.rig.writes and re.search(self.rig.writes, call)]

    def waiting(self):
        if "push" not in self.ways:
            return set()
        run = self.rig.connection.runs.get(pk=self.run("push", dry_run=True)["run"])
        sent = run.items.filter(result__in=("created", "updated", "withdrawn", "pending"))
        return set(sent.values_list("code", flat=True))

    def push(self):
        preview, before = self.run("push", dry_run=True), catalogue()
        assert self.written() == []
        report = self.run("push")
        # Only the platform can tell what it refuses, and what has become of a queued send.
        if not (report["failed"] or report["pending"] or preview["pending"]):
            assert told(preview) == told(report)
        assert catalogue() == before
        self.edited_here = False
        return report

    def pull(self, full):
        has_pushed, before = self.rig.connection.has_pushed, everything()
        keeps_edits = not self.edited_here or (has_pushed and not full)
        is_quiet = keeps_edits and not (self.edited_there or self.has_unread)
        waiting = self.waiting() if is_quiet and has_pushed else set()
        preview = self.run("pull", full=full, dry_run=True)
        assert everything() == before
        report = self.run("pull", full=full)
        assert told(preview) == told(report)
        assert report["errors"] == []
        after = everything()
        if is_quiet:
            assert list(diff_values(before, after)) == []
            if has_pushed:
                assert self.waiting() == waiting
        self.edited_there, self.has_unread = False, bool(codes_with(report, "unknown_name"))
        if full and not has_pushed:
            self.edited_here = False
        if (keeps_edits or not self.edited_here) and not self.has_unread:
            again = self.run("pull", full=full)
            assert (again["changeset"], again["errors"]) == (None, [])
        return report

    def settle(self):
        """Until neither side has anything to tell the other."""
        if self.edited_there and "pull" in self.ways:
            self.pull(full=False)
        if "push" not in self.ways:
            if self.edited_here:
                self.pull(full=True)
        elif self.edited_there:
            self.repair()
        else:
            self.push()
            if self.has_unread:
                self.pull(full=False)
                self.push()

    def repair(self):
        self.run("check", repair=True)
        self.edited_here = self.edited_there = False

    def an_edit(self, pick, seed):
        links = self.rig.connection.links.exclude(held="").order_by("code")
        codes = [link.code for link in links if link.code in catalogue()]
        if not codes:
            return None, None
        code, random = codes[pick % len(codes)], Random(seed)
        edits = self.rig.edits(code, random)
        note(f"{catalogue()[code]} is there {self.rig.sandbox.records.get(code)}")
        return code, random.choice(edits) if edits else None

    # Rules

    @initialize(data=st.data(), pick=picks)
    def connect(self, data, pick):
        variations = self.rig.variations()
        self.settings, mappings = variations[pick % len(variations)]
        connection = self.rig.connect(**self.settings)
        for mapping in mappings:
            map_code(connection, *mapping)
        for code in PARENTS:
            write(data.draw(made.articles(code)))
        for code in VARIANTS[:2]:
            self.write_variant(data, code)

    def write_variant(self, data, code):
        if parent := catalogue().get(PARENTS[0]):
            write(data.draw(made.variants(code, parent)), mode=Mode.REPLACE)

    @rule(data=st.data(), code=st.sampled_from(CODES))
    def replace_an_article(self, data, code):
        self.edited_here = True
        if code in VARIANTS:
            self.write_variant(data, code)
        else:
            write(data.draw(made.articles(code)), mode=Mode.REPLACE)

    @rule(code=st.sampled_from([*CODES, *THEIRS]), edit=st.sampled_from([*SMALL_EDITS, None]))
    def edit_an_article(self, code, edit):
        self.edited_here = True
        if edit:
            write({"code": code, **edit}, new="skip")
        elif self.rig.connection.links.filter(code=code, was_sent=True):
            write({"code": code}, mode=lambda stored, given: None)

    @pushes
    @rule(left_out=st.sets(st.sampled_from([*CODES, *THEIRS]), max_size=2))
    def change_the_filter(self, left_out):
        self.edited_here = True
        chosen = {"code": sorted({*CODES, *THEIRS} - left_out)} if left_out else {}
        self.rig.connect(**self.settings, filter=chosen)

    @pushes
    @rule()
    def push_and_pull_back(self):
        self.push()
        if "pull" in self.ways:
            self.pull(full=True)

    @pulls
    @rule(full=st.booleans())
    def just_pull(self, full):
        self.pull(full)

    @pulls
    @rule(code=st.sampled_from([*THEIRS, *THEIRS, *PARENTS]), seed=seeds)
    def pull_a_new_product_and_push(self, code, seed):
        is_new, held = code not in catalogue(), len(self.rig.sandbox.records)
        if code not in self.rig.sandbox.records:
            self.rig.seed_full(code, Random(seed))
        if len(self.rig.sandbox.records) == held:
            return  # It is there already, perhaps under a mapped id.
        self.edited_there = True
        self.pull(full=False)
        assert code in catalogue()
        assert not (is_new and code in self.waiting())

    @rule(pick=picks, seed=seeds)
    def edit_there(self, pick, seed):
        if edit := self.an_edit(pick, seed)[1]:
            edit.make()
            self.edited_there = True

    @pulls
    @rule(pick=picks, seed=seeds, full=st.booleans(), edit_here=st.booleans())
    def one_edit_is_one_edit(self, pick, seed, full, edit_here):
        self.settle()
        code, edit = self.an_edit(pick, seed)
        if not edit:
            return
        is_apart = not any(each.startswith("description") for each in edit.fields)
        edit_here = edit_here and is_apart and "push" in self.ways and not full
        if edit_here:
            write({"code": code, "description": {"en": f"Text {seed}"}})
            self.edited_here = True
        before, link = catalogue(), self.rig.link(code)
        edit.make()
        self.edited_there = True
        report = self.pull(full)
        after = catalogue()
        old, new = before.pop(code), after.pop(code)
        assert after == before, edit.name
        parent = after.get(old.get("parent"))
        changes = diff(old, new)
        # A variant must state a whole pack, rate or list to change one part of it.
        if parent:
            inherited = keyed(inherit(old, parent))
            changes = [
                each
                for change in changes
                for each in diff_values(value_at(inherited, change.path), change.new, change.path)
                if each.new is not None or change.old is not None
            ]
        # An edit that could not be sent may have removed the very pack or rate.
        is_conflict = link.state != Link.State.SYNCED and code in codes_with(
            report, "edit_replaced"
        )
        assert is_conflict or is_counterpart(changes, edit), (edit.name, changes)

        is_refused = code in codes_with(report, "not_taken")
        # It may be refused only for what the article inherits, or what something else needs.
        assert not is_refused or self.may_refuse(code, edit), (edit.name, report["warnings"])
        if "push" in self.ways:
            # What was edited while it was withdrawn is sent once it is back.
            is_back = link.withdrawing and edit.fields == ("status",)
            # After a send that went in only in part, the hub has to say it again.
            was_owed = edit_here or is_back or link.in_doubt
            has_more = was_owed or is_refused or code in codes_with(report, "consequences")
            assert has_more or code not in self.waiting(), edit.name
            self.push()
        assert is_refused or edit.holds(), edit.name

    def may_refuse(self, code, edit):
        article = catalogue()[code]
        if "parent" in article or edit.fields == ("status",):
            return True
        return edit.may_be_refused

    @rule(pick=picks, seed=seeds, is_edited=st.booleans())
    def check(self, pick, seed, is_edited):
        self.settle()
        code, edit = self.an_edit(pick, seed)
        if edit and is_edited:
            edit.make()
            self.edited_there = True
        before = everything()
        found = self.run("check")
        assert (everything(), self.written()) == (before, [])
        assert {each["code"] for each in found["errors"]} <= (
            {code} if self.edited_there else set()
        )
        would_pull = "pull" in self.ways and self.run("pull", full=True, dry_run=True)["updated"]
        is_open = self.rig.connection.links.filter(
            code=code, state__in=(Link.State.BLOCKED, Link.State.FAILED, Link.State.PULLED)
        ).exists()
        self.run("check", repair=True)
        has_acted = bool(would_pull or self.written())
        # What cannot be sent is not repaired, and its drift may be one that a pull refuses.
        assert has_acted == bool(found["errors"]) or (is_open and not has_acted), edit and edit.name
        if not is_open:
            self.edited_there = False
            assert self.run("check")["errors"] == []

    @pushes
    @rule(kind=st.sampled_from(["lost_reply", "503"]))
    def push_into_an_outage(self, kind):
        self.rig.sandbox.misbehave(kind, times=1000, on=self.rig.writes)
        with suppress(Temporary):
            self.run("push", wait_seconds=0)
        self.rig.sandbox.behave()
        self.edited_here = False

    @rule(way=picks, writes=st.integers(3, 25), is_taken_up=st.booleans())
    def kill_a_run(self, way, writes, is_taken_up):
        kind, counter, before = self.ways[way % len(self.ways)], count(), catalogue()
        keeps_edits = self.rig.connection.has_pushed or not self.edited_here
        killing.killed(lambda: self.run(kind), lambda sql: next(counter) == writes)
        (killing.take_up_again if is_taken_up else killing.give_up)()
        if kind == "push" or (keeps_edits and not (self.edited_there or self.has_unread)):
            assert catalogue() == before


@pytest.mark.django_db
@pytest.mark.parametrize("echo", [True, False], ids=["echo", "no_echo"])
@pytest.mark.parametrize("platform", platforms())
def test_the_laws_hold_through_any_history(platform, echo):
    made.create_reference_data()
    machine = type("Sync", (Sync,), {"platform": platform, "echo": echo})
    run_histories(machine, examples=3, steps=8)
