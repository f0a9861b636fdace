"""The laws of the write path, tried on random histories.

1. After a write and its undo, all that a reader sees is as before. Undoing the undo brings it back.
2. A price goes where it was meant, and other days, units, tiers and lists answer as before.
3. A dry run reports what the real run then does.
4. Whatever changes is named by the change feed and by `updated_from`.

`LAWS_MINUTES=30` runs it for that long, on histories that differ from run to run.
"""

from dataclasses import asdict

import pytest
from django.db import transaction
from django.test import override_settings
from django.utils import timezone
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
)

from catalog.curation.bulk import BulkEdit, FieldEdit
from catalog.curation.merging import merge_articles
from catalog.curation.repricing import Repricing
from catalog.documents.diffing import diff, diff_values
from catalog.feed import changes_after
from catalog.models import CatalogState, Changeset
from catalog.reading import resolve_all
from catalog.rights import Rights
from catalog.writing.undo import undo
from catalog.writing.verify import verify
from tests.api.conftest import api_with
from tests.builders import TESTS, every_attribute_type, full_document, put
from tests.catalog.files.making import catalogue, dump, load
from tests.laws import articles as made
from tests.laws.articles import CODES, LISTS, day
from tests.laws.prices import Priced, check_raised, check_refused, given_prices
from tests.laws.reference import ReferenceRules, all_records, or_nothing, picks
from tests.laws.running import run_histories


class Seen:
    """All that a reader can see."""

    def __init__(self):
        self.at, self.revision = timezone.now(), CatalogState.current().last_revision
        self.own = catalogue()
        self.resolved = {each["code"]: each for each in resolve_all(list(self.own.values()))}
        self.everything = {"own": self.own, "resolved": self.resolved, "records": all_records()}

    def check_same_as(self, other):
        assert list(diff_values(self.everything, other.everything)) == []

    def priced(self, code):
        own = self.own[code]
        return Priced(own, self.own.get(own.get("parent")))


def told(report):
    """What a dry run and the real run must agree on."""
    report = report if isinstance(report, dict) else asdict(report)
    if "refused" in report:
        return report
    counts = ("created", "updated", "removed", "unchanged", "failed", "skipped", "proposed")
    warnings = [each for each in report["warnings"] if each["reason"] != "suspicious"]
    created = sorted(map(str, report["created_reference"]))
    return [report[name] for name in counts], report["errors"], warnings, created


class Hub(ReferenceRules, RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.history = transaction.atomic()
        self.history.__enter__()
        self.api = api_with()

    def teardown(self):
        try:
            assert list(verify()) == []
        finally:
            transaction.set_rollback(True)
            self.history.__exit__(None, None, None)

    @initialize(a=made.articles("A"), b=made.variants("B", "A"), c=made.articles("C"))
    def start(self, a, b, c):
        put(a, b, c)
        self.seen = Seen()
        for code in "ABC":
            self.seen.priced(code).check_against_the_model()

    def code(self, pick):
        return sorted(self.seen.own)[pick % len(self.seen.own)]

    def step(self, write, *, has_dry_run=True):
        """Make one change, and check every law on it. Returns the report and what was before."""
        before = self.seen
        if has_dry_run:
            preview = write(dry_run=True)
            Seen().check_same_as(before)
        known = set(Changeset.objects.values_list("pk", flat=True))
        report = write(dry_run=False)
        if has_dry_run:
            assert told(preview) == told(report)
        self.seen = after = self.announced(before)
        for code in after.own:
            if _priced_by(after.resolved[code]) != _priced_by(before.resolved.get(code, {})):
                after.priced(code).check_against_the_model()
        if changesets := list(Changeset.objects.exclude(pk__in=known)):
            (changeset,) = changesets
            undone = self.undone(changeset, after)
            self.seen.check_same_as(before)
            self.undone(undone, self.seen)
            self.seen.check_same_as(after)
        else:
            after.check_same_as(before)
        return (report if isinstance(report, dict) else asdict(report)), before

    def undone(self, changeset, before):
        preview = undo(changeset, "tests", dry_run=True)
        report = undo(changeset, "tests")
        assert (told(preview), report.errors) == (told(report), [])
        self.seen = self.announced(before)
        return Changeset.objects.get(pk=report.changeset)

    def announced(self, before):
        after = Seen()
        codes = before.resolved.keys() | after.resolved.keys()
        changed = {code for code in codes if before.resolved.get(code) != after.resolved.get(code)}
        assert changed <= {each.code for each in changes_after(before.revision, 1000).changes}
        if remaining := changed & after.own.keys():
            since = {"updated_from": before.at.isoformat(), "resolved": "true"}
            assert remaining <= set(self.api.codes(**since))
        return after

    def post(self, documents, **query):
        def write(dry_run):
            return self.api.post(
                "bulk/articles/", documents, dry_run=dry_run, create_missing=True, **query
            ).json()

        return self.step(write)

    @precondition(lambda self: self.seen.own)
    @rule(pick=picks, given=given_prices)
    def import_a_price(self, pick, given):
        code = self.code(pick)
        report, before = self.step(lambda dry_run: load(given.csv(code), dry_run=dry_run))
        if report["failed"]:
            check_refused(given, {each["reason"] for each in report["errors"]})
        else:
            warnings = {each["reason"] for each in report["warnings"]}
            given.check(before.priced(code), self.seen.priced(code), warnings)
            assert load(given.csv(code)).unchanged == 1

    @rule(
        data=st.data(),
        code=st.sampled_from(CODES),
        mode=st.sampled_from(["merge", "replace", "fill"]),
    )
    def write_an_article(self, data, code, mode):
        parents = [
            each for each, own in self.seen.own.items() if "parent" not in own and each != code
        ]
        if parents and data.draw(st.booleans()):
            article = data.draw(made.variants(code, data.draw(st.sampled_from(parents))))
        else:
            article = data.draw(made.articles(code))
        self.post([article], mode=mode)

    @precondition(lambda self: self.seen.own)
    @rule(pick=picks, fields=made.some_fields(), clear=st.booleans())
    def patch_some_fields(self, pick, fields, clear):
        self.post([{"code": self.code(pick), **(dict.fromkeys(fields) if clear else fields)}])

    @precondition(lambda self: any("parent" in each for each in self.seen.own.values()))
    @rule()
    def make_a_variant_an_article_of_its_own(self):
        code, parent = next(
            (c, own["parent"]) for c, own in self.seen.own.items() if "parent" in own
        )
        report, before = self.post([{"code": code, "parent": None}])
        assert report["errors"] == []
        assert diff(before.resolved[code], self.seen.resolved[code] | {"parent": parent}) == []

    @precondition(lambda self: self.seen.own)
    @rule(format=st.sampled_from(["csv", "jsonl"]), what=st.sampled_from(["articles", "rates"]))
    def import_an_export(self, format, what):
        if what == "articles" or any("rates" in each for each in self.seen.own.values()):
            report = load(dump(format, what=what), name=f"export.{format}", what=what)
            assert (report.changeset, report.errors) == (None, [])

    @precondition(lambda self: self.seen.own)
    @rule(
        chosen=st.sets(picks, min_size=1),
        names=st.sampled_from([("price",), ("cost",), ("price", "cost")]),
        price_list=st.sampled_from(["", *LISTS]),
        start=st.sampled_from([None, 0, 20, 25]),
    )
    def raise_prices(self, chosen, names, price_list, start):
        codes = sorted(set(map(self.code, chosen)))
        since = "" if start is None else day(start)
        edit = BulkEdit({"code": codes}, (), Repricing("10", "0", names, price_list, start=since))
        report, before = self.step(lambda dry_run: edit.run(TESTS, Rights()), has_dry_run=False)
        assert {each["reason"] for each in report["errors"]} <= {"overlap"}
        for code in codes if not report["failed"] else ():
            check_raised(before.priced(code), self.seen.priced(code), names, price_list, start)

    @precondition(lambda self: self.seen.own)
    @rule(chosen=st.sets(picks, min_size=1), fields=made.some_fields(2), clear=st.booleans())
    def edit_many(self, chosen, fields, clear):
        edits = [
            FieldEdit("set", (key,), None if clear else value) for key, value in fields.items()
        ]
        edit = BulkEdit({"code": sorted(set(map(self.code, chosen)))}, tuple(edits))
        previewed = {each.code: each.after for each in edit.preview(Rights())}
        self.step(lambda dry_run: edit.run(TESTS, Rights()), has_dry_run=False)
        assert previewed == {code: self.seen.own[code] for code in previewed}

    @precondition(lambda self: len(self.seen.own) > 1)
    @rule(first=picks, second=picks)
    def merge_two(self, first, second):
        codes = self.code(first), self.code(second)
        merge = or_nothing(lambda dry_run: merge_articles(*codes, {}, TESTS, Rights()))
        self.step(merge, has_dry_run=False)

    @rule(pick=st.integers(0, 50), force=st.booleans())
    def undo_an_earlier_change(self, pick, force):
        changesets = list(Changeset.objects.filter(pk__gt=self.first_changeset).order_by("pk"))
        changeset = changesets[pick % len(changesets)]
        self.step(
            or_nothing(lambda dry_run: undo(changeset, "tests", dry_run=dry_run, force=force))
        )


def _priced_by(article):
    return [article.get(key) for key in ("rates", "logistics_units", "net_weight_kg")]


@pytest.mark.django_db
@override_settings(HUB_API_REQUESTS_PER_MINUTE=10**6)
def test_the_laws_hold_through_any_history():
    every_attribute_type()
    lists = [{"price_list": code, "price": "1"} for code in LISTS]
    # It creates the reference data that generated articles name, and is taken out again.
    put(full_document() | {"rates": lists, "former_codes": []})
    put({"code": "RIO-075"}, mode=lambda stored, given: None)
    Hub.first_changeset = Changeset.objects.latest("pk").pk

    run_histories(Hub, examples=10, steps=10)
