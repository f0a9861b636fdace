from datetime import timedelta

import pytest
from django.db.models import F

from catalog import jobs
from catalog.models import Job
from hub import totals
from tests.builders import put, run_queued_jobs
from tests.people import logged_in

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def three_articles_are_many(monkeypatch):
    monkeypatch.setattr(totals, "LIVE_UP_TO", 2)


def add(*codes, **fields):
    put(*({"code": code, "name": code, "categories": {"main": ["tea"]}} | fields for code in codes))


def shown():
    page = logged_in("viewer").get("/admin/")
    figures = [figure.articles for figure in page.context["totals"].figures]
    return figures, "counted " in page.text


def minutes_pass(minutes):
    Job.objects.update(created_at=F("created_at") - timedelta(minutes=minutes))
    jobs.sweep()


def counts():
    return list(Job.objects.filter(kind="totals").values_list("status", flat=True))


def test_a_small_catalogue_is_counted_live():
    add("A", "B")
    jobs.sweep()
    assert (counts(), shown()) == ([], ([2, 0, 0, 2], False))


def test_a_large_catalogue_is_counted_live_until_a_worker_has_counted_it():
    add("A", "B", "C")
    jobs.sweep()
    assert (counts(), shown()) == (["queued"], ([3, 0, 0, 3], False))
    live = logged_in("viewer").get("/admin/").context["totals"].bars
    run_queued_jobs()
    assert shown() == ([3, 0, 0, 3], True)
    assert logged_in("viewer").get("/admin/").context["totals"].bars == live
    assert [bar.name for bar in live] == ["tea"]


def test_the_page_shows_the_last_count_and_a_worker_renews_it_after_five_minutes():
    add("A", "B", "C")
    jobs.sweep()
    run_queued_jobs()
    add("D", status="draft")
    minutes_pass(4)
    assert counts() == ["done"]
    minutes_pass(2)
    minutes_pass(60)
    assert (counts(), shown()) == (["queued", "done"], ([3, 0, 0, 3], True))
    run_queued_jobs()
    assert shown() == ([3, 1, 0, 4], True)


def test_counts_do_not_pile_up_and_a_cancelled_one_waits_its_turn():
    add("A", "B", "C")
    for _ in range(4):
        minutes_pass(6)
        run_queued_jobs()
    assert counts() == ["done", "done"]
    minutes_pass(6)
    jobs.cancel(Job.objects.get(status="queued"))
    jobs.sweep()
    assert (counts(), shown()) == (["cancelled", "done", "done"], ([3, 0, 0, 3], True))
    minutes_pass(6)
    run_queued_jobs()
    assert counts() == ["done", "done"]


def test_a_catalogue_that_has_shrunk_is_counted_live_again(monkeypatch):
    add("A", "B", "C")
    jobs.sweep()
    run_queued_jobs()
    add("A", status="inactive")
    monkeypatch.setattr(totals, "LIVE_UP_TO", 3)
    assert shown() == ([2, 0, 1, 3], False)
