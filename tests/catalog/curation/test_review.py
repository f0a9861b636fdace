import pytest

from catalog.curation import review
from catalog.curation.jobs import start_accepting
from catalog.curation.review import Selection, accept, conflicts, reject
from catalog.models import Changeset, Proposal
from catalog.reference.history import History
from catalog.reference.snapshot import current_reference
from catalog.rights import Rights
from catalog.writing import Origin, Source
from tests.builders import put, run_queued_jobs, stored

pytestmark = pytest.mark.django_db

REVIEWER = Origin(Source.REVIEW, "ana")


@pytest.fixture(autouse=True)
def articles():
    put({"code": "A", "name": "Rioja", "brand": "Old"}, {"code": "B", "name": "Cava"})


def propose(*documents, actor="supplier"):
    put(*documents, origin=Origin(Source.API, actor, needs_review=True))


def statuses():
    return list(Proposal.objects.order_by("pk").values_list("status", flat=True))


def test_accepting_keeps_later_edits_to_other_fields():
    propose({"code": "A", "brand": "New"})
    put({"code": "A", "name": "Rioja Crianza"})
    report = accept(Selection(), REVIEWER, Rights())
    assert (stored("A")["brand"], stored("A")["name"]) == ("New", {"en": "Rioja Crianza"})
    proposal = Proposal.objects.get()
    assert (proposal.status, proposal.decided_by) == ("accepted", "ana")
    assert proposal.changeset_id == report.changeset


def test_a_conflict_is_named_and_waits_while_the_others_go_in():
    propose({"code": "A", "brand": "New"}, {"code": "B", "brand": "New"})
    put({"code": "A", "brand": "Ours"})
    found = conflicts(Proposal.objects.get(code="A"), stored("A"), History(current_reference()))
    assert [each.field for each in found] == ["brand"]
    report = accept(Selection(), REVIEWER, Rights())
    assert [(each.code, each.field) for each in report.errors] == [("A", "brand")]
    assert (statuses(), stored("A")["brand"]) == (["waiting", "accepted"], "Ours")
    accept(Selection(), REVIEWER, Rights(), force=True)
    assert stored("A")["brand"] == "New"


def test_many_proposals_become_one_changeset_with_one_revision_an_article(monkeypatch):
    monkeypatch.setattr(review, "BATCH_SIZE", 1)
    propose({"code": "A", "brand": "New"})
    propose({"code": "C-1", "parent": "C"}, {"code": "C", "name": "Shirt"})
    propose({"code": "A", "group_code": "wine"})
    job = start_accepting(Selection(), "Accept", "ana", Rights())
    run_queued_jobs()
    changeset = Changeset.objects.get(job=job)
    assert (changeset.created, changeset.updated, statuses()) == (2, 1, ["accepted"] * 4)
    assert (stored("A")["brand"], stored("A")["group_code"]) == ("New", "wine")


def test_a_rejected_proposal_changes_nothing_and_cannot_be_accepted():
    propose({"code": "A", "brand": "New"})
    assert reject(Selection(), "ana") == 1
    assert accept(Selection(), REVIEWER, Rights()).changeset is None
    assert (statuses(), stored("A")["brand"]) == (["rejected"], "Old")


def test_only_the_selected_proposals_are_decided_and_none_that_came_later():
    propose({"code": "A", "brand": "New"})
    propose({"code": "B", "brand": "New"}, actor="other")
    seen = Proposal.objects.first().pk
    propose({"code": "B", "group_code": "cava"})
    assert reject(Selection(ids=[]), "ana") == 0
    accept(Selection(actor="supplier", up_to=seen), REVIEWER, Rights())
    assert statuses() == ["accepted", "waiting", "waiting"]
