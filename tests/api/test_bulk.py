from datetime import timedelta

import pytest
from django.utils import timezone

from catalog import jobs
from catalog.models import Article, Category, Changeset, Job
from hub.models import IdempotencyKey
from tests.api.conftest import api_with, refusal
from tests.builders import put, run_queued_jobs, stored

APPLE = [{"code": "A", "name": "Apple"}]
ASYNC = {"Prefer": "wait=5, respond-async"}
KEY = {"Idempotency-Key": "k1"}


def counts(report):
    return [report[name] for name in ("created", "updated", "unchanged", "failed")]


def test_each_bad_article_is_refused_alone(api):
    body = rb"""[
        {"code": "VARIANT", "parent": "GOOD"},
        {"code": "GOOD", "name": "x", "net_weight_kg": 0.1, "width_mm": 123456789.123456},
        {"code": "CHECK", "name": "x", "gtin": "2000000000016"},
        {"code": "NUL", "name": "a\u0000b"},
        {"code": "NAN", "name": "x", "width_mm": NaN},
        {"code": "HUGE", "name": "x", "width_mm": 1e999},
        {"code": "HUGER", "name": "x", "width_mm": 1e99999999999999999999999},
        {"code": "LONG", "name": "x", "width_mm": %s},
        {"code": "FINE", "name": "x", "width_mm": 0.1000000000000000001},
        {"code": "KEY", "name": "x", "colour": "red"},
        {"code": "HALF", "name": "x", "\ud800": 1},
        {"code": "ORPHAN", "parent": "NOBODY"},
        7
    ]""" % (b"9" * 5000)
    report = api.post("bulk/articles/", body).json()
    assert counts(report) == [2, 0, 0, 11]
    assert [(e["row"], e["code"], e["field"]) for e in report["errors"]] == [
        (3, "CHECK", "gtin"),
        (4, "NUL", "name"),
        (5, "NAN", "width_mm"),
        (6, "HUGE", "width_mm"),
        (7, "HUGER", "width_mm"),
        (8, "LONG", "width_mm"),
        (9, "FINE", "width_mm"),
        (10, "KEY", "colour"),
        (11, "HALF", "\\ud800"),
        (12, "ORPHAN", "parent"),
        (13, "", ""),
    ]
    assert (stored("GOOD")["net_weight_kg"], stored("GOOD")["width_mm"]) == (
        "0.1",
        "123456789.123456",
    )


@pytest.mark.parametrize("headers", [None, ASYNC])
@pytest.mark.parametrize(
    ("body", "reason"),
    [
        (b"", "malformed"),
        (b"[{", "malformed"),
        (b'["\xff"]', "malformed"),
        (b'{"code": "A"}', "malformed"),
        (b"[" * 40 + b"]" * 40, "too_deep"),
        (b"[" * 100_000, "too_deep"),
    ],
    ids=["empty", "cut", "bytes", "object", "deep", "deeper"],
)
def test_a_malformed_body_is_refused_whole(api, body, reason, headers):
    assert refusal(api.post("bulk/articles/", body, headers=headers)) == (400, reason, "")


def test_a_body_may_reach_the_stated_size_but_not_pass_it(api, settings):
    settings.HUB_API_MAX_BODY_MB = 3
    assert api.post("bulk/articles/", b"[]".ljust(3 * 2**20)).status_code == 200
    for path in "bulk/articles/", "convert/":
        assert refusal(api.post(path, b"[]".ljust(3 * 2**20 + 1))) == (413, "too_large", "")


def test_another_kind_of_body_is_named(api):
    response = api.post("bulk/articles/", b"a=1", type="application/x-www-form-urlencoded")
    assert refusal(response) == (415, "unsupported_media_type", "")


def test_the_options_steer_the_write(api):
    put({"code": "A", "name": "Apple", "brand": "Orchard"})
    given = [{"code": "A", "name": "Pear", "barcode": "x"}, {"code": "B", "name": "Plum"}]
    assert counts(api.post("bulk/articles/", given, dry_run="true").json()) == [1, 1, 0, 0]
    assert Changeset.objects.count() == 1
    api.post("bulk/articles/", given, mode="fill", new="skip")
    assert (stored("A")["name"], stored("A")["barcode"], stored("B")) == (
        {"en": "Apple"},
        "x",
        None,
    )
    api.post("bulk/articles/", given, mode="replace")
    assert "brand" not in stored("A")
    assert refusal(api.post("bulk/articles/", given, dryrun="1"))[1] == "unknown_parameter"
    assert refusal(api.post("bulk/articles/?dry_run", given)) == (400, "required", "dry_run")
    assert refusal(api.post("bulk/articles/", given, decimal=",")) == (400, "invalid", "decimal")


def test_missing_reference_data_is_created_only_when_asked(api):
    given = [{"code": "A", "name": "Apple", "labels": ["new"]}]
    assert api.post("bulk/articles/", given).json()["errors"][0]["reason"] == "unknown_reference"
    report = api.post("bulk/articles/", given, create_missing="true").json()
    assert report["created_reference"] == [{"kind": "label", "code": "new", "owner": ""}]
    reviewed = api_with(needs_review=True).post("bulk/articles/", given, create_missing="true")
    assert refusal(reviewed) == (403, "forbidden", "create_missing")


def test_a_csv_body_is_read_like_a_file(api):
    body = "Item;Text;Price\nA;Crème;1,50\nB;Plum;cheap\n".encode("cp1252")
    response = api.post(
        "bulk/articles/",
        body,
        type="text/csv; charset=windows-1252",
        map=["Item=code", "Text=name", "Price=rates.default.price"],
        set="brand=A=B",
        decimal=",",
    )
    assert (counts(response.json()), response.json()["errors"][0]["row"]) == ([1, 0, 0, 1], 3)
    assert stored("A") == {
        "code": "A",
        "status": "active",
        "name": {"en": "Crème"},
        "brand": "A=B",
        "rates": [{"price_list": "default", "price": "1.5"}],
    }


def test_a_csv_body_creates_no_reference_data_unasked(api):
    report = api.post("bulk/articles/", b"code,name,category\nA,Apple,Fruit\n", type="text/csv")
    assert (counts(report.json()), Category.objects.count()) == ([0, 0, 0, 1], 0)
    assert refusal(api.post("bulk/articles/", b"x,y\n1,2\n", type="text/csv"))[0] == 400


@pytest.mark.parametrize(
    ("body", "type"), [(APPLE, "application/json"), (b"code,name\nA,Apple\n", "text/csv")]
)
def test_respond_async_leaves_the_work_to_a_job(api, body, type):
    response = api.post("bulk/articles/", body, type=type, headers=ASYNC)
    address = response.json()["status_url"]
    assert (response.status_code, response["Location"]) == (202, address)
    assert (api.get(address).json()["status"], stored("A")) == ("queued", None)
    run_queued_jobs()
    job = api.get(address).json()
    assert (job["status"], job["done"], counts(job["result"])) == ("done", 1, [1, 0, 0, 0])


def test_a_callers_last_write_wins_whichever_job_is_woken_first(api):
    for name in "Older", "Newer":
        api.post("bulk/articles/", [{"code": "A", "name": name}], headers=ASYNC)
    jobs.run(Job.objects.latest("pk").pk)
    run_queued_jobs()
    assert stored("A")["name"] == {"en": "Newer"}


def test_a_queued_job_can_be_cancelled(api):
    address = api.post("bulk/articles/", APPLE, headers=ASYNC).json()["status_url"]
    assert api.delete(address).json()["status"] == "cancelled"
    run_queued_jobs()
    assert not Article.objects.exists()
    assert refusal(api.get(f"jobs/{10**30}/")) == (404, "not_found", "")


def test_a_repeated_key_gets_the_first_reply_and_writes_nothing(api):
    first = api.post("bulk/articles/", APPLE, headers=KEY)
    put({"code": "A", "name": "Edited since"})
    again = api.post("bulk/articles/", APPLE, headers=KEY)
    assert (again.json(), again["Idempotent-Replayed"]) == (first.json(), "true")
    assert stored("A")["name"] == {"en": "Edited since"}
    assert counts(api_with().post("bulk/articles/", APPLE, headers=KEY).json()) == [0, 1, 0, 0]


def test_a_repeated_key_queues_one_job(api):
    replies = [api.post("bulk/articles/", APPLE, headers=KEY | ASYNC) for _ in range(2)]
    assert [reply.status_code for reply in replies] == [202, 202]
    assert Job.objects.count() == 1


def test_a_key_belongs_to_one_request_for_a_day(api):
    assert api.post("bulk/articles/", b"[", headers=KEY).status_code == 400
    assert api.post("bulk/articles/", APPLE, headers=KEY).status_code == 200
    for other in {"body": []}, {"body": APPLE, "mode": "fill"}:
        response = api.post("bulk/articles/", headers=KEY, **other)
        assert refusal(response) == (422, "key_reused", "Idempotency-Key")
    IdempotencyKey.objects.update(created_at=timezone.now() - timedelta(hours=25))
    assert api.post("bulk/articles/", [], headers=KEY).status_code == 200


def test_a_key_at_work_is_refused_until_its_request_must_have_died(api):
    api.post("bulk/articles/", APPLE, headers=KEY)
    IdempotencyKey.objects.update(status=None)
    assert refusal(api.post("bulk/articles/", APPLE, headers=KEY))[:2] == (409, "in_progress")
    IdempotencyKey.objects.update(created_at=timezone.now() - timedelta(minutes=6))
    assert counts(api.post("bulk/articles/", APPLE, headers=KEY).json()) == [0, 0, 1, 0]
