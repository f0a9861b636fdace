"""A report counts as proposed only what really waits."""

import pytest

from catalog.curation.review import Selection, accept, reject, reopen
from catalog.models import Proposal
from catalog.rights import Rights
from catalog.writing import Origin, Source
from tests.api.conftest import api_with, refusal
from tests.builders import put, stored
from tests.catalog.files.making import take

pytestmark = pytest.mark.django_db

LIST = "code,brand\nOAT,Mill\n"
REVIEWER = Origin(Source.REVIEW, "ana")


@pytest.fixture(autouse=True)
def _oats():
    put({"code": "OAT", "name": "Oats"})


def waiting():
    return [each.after.get("brand") for each in Selection().proposals()]


def test_the_api_says_that_it_was_rejected_before():
    api = api_with(needs_review=True)
    assert api.patch("articles/OAT/", {"brand": "Mill"}).status_code == 202
    assert api.delete("articles/OAT/").status_code == 202
    reject(Selection(), "ana")
    for query in {}, {"dry_run": "true"}:
        again = api.patch("articles/OAT/", {"brand": "Mill"}, **query)
        assert refusal(again) == refusal(api.delete("articles/OAT/")) == (409, "rejected", "")
        report = api.post("bulk/articles/", [{"code": "OAT", "brand": "Mill"}], **query).json()
        assert (report["proposed"], report["errors"][0]["reason"]) == (0, "rejected")
    assert waiting() == []
    assert api.patch("articles/OAT/", {"brand": "Delta"}).status_code == 202
    assert waiting() == ["Delta"]


@pytest.mark.parametrize("dry_run", [True, False])
def test_a_weekly_file_skips_it_even_after_edits_to_other_fields(dry_run):
    take(LIST, needs_review=True)
    reject(Selection(), "ana")
    put({"code": "OAT", "name": "Rolled oats"})
    report = take(LIST, needs_review=True, dry_run=dry_run)
    assert (report.proposed, report.skipped, report.changes, waiting()) == (0, 1, [], [])
    assert [(each.code, each.reason) for each in report.warnings] == [("OAT", "rejected")]
    reopen(Selection())
    assert (take(LIST, needs_review=True, dry_run=dry_run).proposed, waiting()) == (1, ["Mill"])


def test_it_waits_again_once_the_field_has_changed():
    take(LIST, needs_review=True)
    reject(Selection(), "ana")
    put({"code": "OAT", "brand": "Ours"})
    assert (take(LIST, needs_review=True).proposed, waiting()) == (1, ["Mill"])


def test_a_person_who_makes_the_change_again_asks_again():
    origin = Origin(Source.ADMIN, "ben", needs_review=True)
    put({"code": "OAT", "brand": "Mill"}, origin=origin)
    reject(Selection(), "ana")
    for _ in range(2):
        assert put({"code": "OAT", "brand": "Mill"}, origin=origin).proposed == 1
    assert waiting() == ["Mill"]


@pytest.mark.parametrize("edit", [{"name": "Rolled oats"}, {"brand": "Ours"}])
def test_it_waits_once_and_can_be_accepted_after_the_article_has_changed(edit):
    take(LIST, needs_review=True)
    put({"code": "OAT", **edit})
    assert (take(LIST, needs_review=True).proposed, waiting()) == (1, ["Mill"])
    assert accept(Selection(), REVIEWER, Rights()).updated == 1
    assert (stored("OAT")["brand"], Proposal.objects.get().status) == ("Mill", "accepted")


def test_an_accepted_change_that_was_reverted_waits_again():
    take(LIST, needs_review=True)
    accept(Selection(), REVIEWER, Rights())
    put({"code": "OAT", "brand": None})
    assert (take(LIST, needs_review=True).proposed, waiting()) == (1, ["Mill"])
