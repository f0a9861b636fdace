from datetime import date

import pytest
from django.db import connection as database
from django.test.utils import CaptureQueriesContext

from catalog import jobs
from catalog.models import CatalogState, Category, Job, Revision
from connectors.consentio.connector import Consentio
from connectors.core import runs
from connectors.core.engine import candidates
from connectors.core.engine.guard import TooManyWithdrawals
from connectors.core.failures import Misconfigured
from connectors.core.models import CodeMapping, Run
from connectors.core.sandbox import Response
from tests.builders import put
from tests.connectors.rigs import counts


def fill(rig, count, prefix="A"):
    put(*(rig.article(f"{prefix}{n}", "Apple") for n in range(count)))


def test_an_article_that_leaves_the_filter_is_withdrawn_and_comes_back(rig):
    fill(rig, 2)
    rig.connect(filter={"brand": None})
    rig.run()
    put({"code": "A1", "brand": "Own label"})
    assert counts(rig.run()) == {"withdrawn": 1, "unchanged": 1}
    assert rig.sandbox.records["A1"]["status"] == "inactive"
    rig.connect(filter={})
    assert counts(rig.run()) == {"updated": 1, "unchanged": 1}


def test_a_parents_edit_reaches_its_variants(rig):
    put(rig.article("P", "Shirt"), {"code": "V", "parent": "P"})
    rig.run()
    put({"code": "P", "name": "Blouse"})
    assert counts(rig.run()) == {"updated": 2}


def test_reference_data_mappings_and_settings_widen_the_plan(rig):
    fill(rig, 1)
    rig.run()
    Category.objects.update(name={"en": "Fresh fruit"})
    assert counts(rig.run()) == {"updated": 1}
    CodeMapping.objects.create(
        connection=rig.connection, kind="categories", code="fruit", remote_code="001"
    )
    assert counts(rig.run()) == {"updated": 1}
    rig.connect(article_as_leaf=True)
    assert counts(rig.run()) == {"updated": 1}
    assert rig.sandbox.records["A0"]["product_kinds"] == [
        {"code": "001", "name": "Fresh fruit"},
        {"code": "A0", "name": "Apple"},
    ]


def test_the_plan_looks_only_at_edits_and_at_rates_that_start_or_end(rig):
    fill(rig, 3)
    put({"code": "A1", "rates": [{"price_list": "default", "price": 1, "valid_to": "2030-01-31"}]})
    rig.run()
    rig.connection.note(planned_day=date(2030, 1, 30))
    put({"code": "A2", "brand": "New"})

    def narrowed(day):
        return candidates.narrowed(rig.connection, CatalogState.current(), day)

    assert narrowed(date(2030, 1, 30)) == ["A2"]
    assert narrowed(date(2030, 2, 1)) == ["A2", "A1"]
    put({"code": "A2", "brand": "Newer"})
    Revision.objects.filter(code="A2", version=2).delete()
    assert narrowed(date(2030, 1, 30)) is None


def test_the_queries_of_a_push_do_not_grow_with_a_batch(rig):
    def queries(count, prefix):
        fill(rig, count, prefix)
        with CaptureQueriesContext(database) as captured:
            rig.run()
        return sum("catalog_job" not in query["sql"] for query in captured)

    queries(1, "warm")
    assert queries(3, "A") == queries(300, "B")


def test_an_edit_taken_back_after_an_unconfirmed_send_is_still_sent(rig):
    fill(rig, 1)
    rig.run()
    put({"code": "A0", "name": "Pear"})
    rig.sandbox.misbehave("lost_reply", times=6)
    with pytest.raises(runs.Temporary):
        rig.run()
    assert rig.offered() == {"A0": "Pear"}
    put({"code": "A0", "name": "Apple"})
    assert counts(rig.run()) == {"updated": 1}
    assert rig.offered() == {"A0": "Apple"}


def test_an_outage_part_way_keeps_what_was_confirmed(rig, monkeypatch):
    monkeypatch.setattr(Consentio, "batch_size", 2)
    fill(rig, 5)
    store = rig.sandbox.store

    def store_and_go_down(reference):
        rig.sandbox.misbehave("503", times=6)
        return store(reference)

    rig.sandbox.store = store_and_go_down
    report = rig.run()
    assert counts(report) == {"created": 2, "failed": 3}
    assert [error["reason"] for error in report["errors"]] == ["unreachable"]
    assert (rig.connection.failures, rig.connection.paused) == (1, False)
    rig.sandbox.store = store
    rig.sandbox.behave()
    assert counts(rig.run()) == {"created": 3, "unchanged": 2}
    assert rig.connection.trouble == ""


def reject_requests_holding(rig, text):
    upsert = rig.sandbox._upsert
    rig.sandbox._upsert = lambda request, workspace: (
        Response(422, {"error": "no"}) if text in request.body else upsert(request, workspace)
    )


def test_a_rejected_batch_is_split_until_the_bad_article_stands_alone(rig):
    fill(rig, 9)
    reject_requests_holding(rig, b'"A5"')
    report = rig.run()
    assert counts(report) == {"created": 8, "failed": 1}
    assert report["errors"][0]["code"] == "A5"


def test_a_platform_that_rejects_everything_pauses_the_connection(rig):
    fill(rig, 100)
    reject_requests_holding(rig, b"references")
    with pytest.raises(Misconfigured, match="Every article gets the same answer"):
        rig.run()
    assert len(rig.sandbox.requests) < 60


def test_a_refused_article_goes_again_when_it_changes_or_is_retried(rig):
    fill(rig, 2)
    rig.sandbox.refused = {"A0", "A1"}
    rig.run()
    rig.sandbox.refused.clear()
    put({"code": "A0", "name": "Pear"})
    assert counts(rig.run()) == {"created": 1, "failed": 1}
    assert counts(rig.run(retry=True)) == {"created": 1, "unchanged": 1}


def test_many_withdrawals_stop_the_run_until_they_are_confirmed(rig, mailoutbox):
    fill(rig, 30)
    rig.connect(notify="buyer@example.com")
    rig.run()
    put(*({"code": f"A{n}", "status": "inactive"} for n in range(20)))
    assert rig.run(dry_run=True)["warnings"][0]["reason"] == "withdrawal_limit"
    with pytest.raises(TooManyWithdrawals, match="withdraw 20 of 30"):
        rig.run()
    assert (len(rig.offered()), rig.connection.paused) == (30, True)
    assert [mail.subject for mail in mailoutbox] == ["The connection shop has paused"]
    assert counts(rig.run(confirm_withdrawals=True)) == {"withdrawn": 20, "unchanged": 10}
    assert not rig.connection.paused


def test_a_run_keeps_a_result_for_each_article_and_a_preview_each_payload(rig):
    fill(rig, 1)
    put({"code": "B", "name": "No category"})
    preview = Run.objects.get(pk=rig.run(dry_run=True)["run"])
    assert '"name":"Apple"' in preview.items.get(code="A0").after
    run = Run.objects.get(pk=rig.run()["run"])
    for each in (preview, run):
        assert dict(each.items.values_list("code", "result")) == {"A0": "created", "B": "blocked"}


def test_only_one_run_at_a_time_works_on_a_connection(rig, monkeypatch):
    monkeypatch.setattr(runs, "_LOCK_WAIT_SECONDS", 0)
    fill(rig, 1)
    first, second = (runs.queue_run(rig.connection, runs.Order(kind)) for kind in ("check", "push"))
    assert jobs.leases.claim(first.job_id)
    jobs.run(second.job_id)
    assert Job.objects.get(pk=second.job_id).status == "queued"
    with pytest.raises(jobs.Busy):
        rig.run()
    assert rig.sandbox.requests == []


def test_another_account_starts_afresh(rig):
    fill(rig, 1)
    rig.run()
    rig.connect(workspace_id="other")
    rig.connect()
    assert counts(rig.run()) == {"created": 1}
