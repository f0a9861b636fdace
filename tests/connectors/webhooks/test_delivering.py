import hashlib
import hmac
from base64 import b64decode, b64encode
from datetime import timedelta

import pytest
from django.utils import timezone

from catalog.models import CatalogState, Job
from connectors.webhooks import delivering
from connectors.webhooks.models import Delivery, Webhook
from tests.api.conftest import api_with, refusal
from tests.builders import put
from tests.connectors.webhooks.conftest import Receiver, deliver


def told(receiver):
    return [
        [message["data"][what] for what in ("new", "modified", "withdrawn")]
        for message in receiver.messages
    ]


def seconds_to_wait():
    return (Delivery.objects.earliest("pk").due_at - timezone.now()).total_seconds()


def let_time_pass():
    Delivery.objects.update(due_at=timezone.now())


def test_a_message_lists_the_new_modified_and_withdrawn_codes(webhook, receiver):
    put(*({"code": code, "name": "x"} for code in "ABCP"), {"code": "V", "parent": "P"})
    put({"code": "DRAFT", "name": "x", "status": "draft"})
    deliver()
    put({"code": "A", "name": "y"}, {"code": "DRAFT", "status": "active"})
    put({"code": "P", "status": "inactive"})
    put({"code": "B"}, mode=lambda stored, given: None)
    deliver()
    assert told(receiver) == [
        [["A", "B", "C", "P", "V"], [], []],
        [["DRAFT"], ["A"], ["B", "P", "V"]],
    ]


def test_nothing_is_queued_without_a_change_or_sent_for_a_draft(webhook, receiver):
    deliver()
    assert not Job.objects.exists()
    put({"code": "DRAFT", "name": "x", "status": "draft"})
    deliver()
    deliver()
    assert (receiver.requests, Job.objects.count()) == ([], 1)


def test_a_long_backlog_goes_in_several_messages(webhook, receiver, monkeypatch):
    monkeypatch.setattr("connectors.webhooks.messages.CHANGES_A_MESSAGE", 2)
    put(*({"code": code, "name": "x"} for code in "ABC"))
    deliver()
    assert told(receiver) == [[["A", "B"], [], []], [["C"], [], []]]


def test_the_receiver_can_verify_a_message_with_the_secret_that_it_was_given(db, receiver):
    put({"code": "EARLIER", "name": "x"})
    added = api_with().post("webhooks/", {"name": "erp", "url": receiver.url}).json()
    put({"code": "A", "name": "x"})
    deliver()
    ((headers, body),) = receiver.requests
    signed = b".".join(
        [headers["webhook-id"].encode(), headers["webhook-timestamp"].encode(), body]
    )
    digest = hmac.new(b64decode(added["secret"][6:]), signed, hashlib.sha256).digest()
    assert headers["webhook-signature"] == f"v1,{b64encode(digest).decode()}"
    assert told(receiver) == [[["A"], [], []]]
    assert added["secret"] not in str(Webhook.objects.values().get())


def test_a_failed_message_is_retried_with_backoff_and_later_ones_wait(webhook, receiver):
    receiver.replies = [(500, {}), (503, {}), (429, {"Retry-After": "900"})]
    put({"code": "A", "name": "x"})
    deliver()
    put({"code": "B", "name": "x"})
    deliver()
    assert (len(receiver.requests), Delivery.objects.count()) == (1, 1)
    for low, high in (20, 36), (890, 900):
        let_time_pass()
        deliver()
        assert low < seconds_to_wait() <= high
    let_time_pass()
    deliver()
    assert [new for new, _, _ in told(receiver)] == [["A"]] * 4 + [["B"]]
    assert len({headers["webhook-id"] for headers, _ in receiver.requests}) == 2
    attempts = Delivery.objects.earliest("pk").attempts
    assert [each.status for each in attempts.all()] == [500, 503, 429, 204]
    assert Webhook.objects.get().trouble == ""


@pytest.mark.parametrize(("status", "failures"), [(410, 0), (500, len(delivering.PAUSES) - 1)])
def test_a_hopeless_receiver_is_switched_off_and_loses_nothing(webhook, receiver, status, failures):
    receiver.replies = [(500, {}), (status, {}), (status, {})][: 3 if failures else 2]
    put({"code": "A", "name": "x"})
    deliver()
    Delivery.objects.update(failures=failures)
    for _ in range(3):
        let_time_pass()
        deliver()
    api = api_with()
    state = api.get("webhooks/erp/").json()
    assert (state["active"], f"HTTP {status}" in state["trouble"]) == (False, True)
    api.patch("webhooks/erp/", {"active": True})
    deliver()
    assert Delivery.objects.get().delivered_at is not None


def test_a_redirect_is_a_failure_and_is_not_followed(webhook, receiver):
    with Receiver() as elsewhere:
        receiver.replies = [(307, {"Location": elsewhere.url})]
        put({"code": "A", "name": "x"})
        deliver()
    assert (elsewhere.requests, Delivery.objects.get().delivered_at) == ([], None)


def test_the_guard_is_asked_again_before_each_attempt(webhook, receiver, settings):
    settings.HUB_WEBHOOKS_ALLOW_PRIVATE = False
    put({"code": "A", "name": "x"})
    deliver()
    assert receiver.requests == []
    assert "private or loopback" in Webhook.objects.get().trouble
    response = api_with().post("webhooks/", {"name": "other", "url": receiver.url})
    assert refusal(response) == (400, "invalid", "url")


def test_a_crash_after_sending_repeats_the_message_under_its_id(webhook, receiver, monkeypatch):
    post = delivering.posting.post

    def crash(*args):
        post(*args)
        raise RuntimeError

    put({"code": "A", "name": "x"})
    with monkeypatch.context() as patch:
        patch.setattr(delivering.posting, "post", crash)
        deliver()
    deliver()
    first, second = ((headers["webhook-id"], body) for headers, body in receiver.requests)
    assert first == second


def test_a_delivery_is_logged_and_can_be_sent_again(webhook, receiver):
    put({"code": "A", "name": "x"})
    deliver()
    api = api_with()
    (logged,) = api.results("webhooks/erp/deliveries/")
    assert (logged["message"], logged["attempts"][0]["status"]) == (receiver.messages[0], 204)
    assert api.post(f"webhooks/erp/deliveries/{logged['id']}/send/").status_code == 202
    deliver()
    assert receiver.messages == [logged["message"]] * 2


def test_a_receiver_that_has_fallen_behind_pruning_is_told_to_start_over(webhook, receiver):
    put({"code": "A", "name": "x"}, {"code": "B", "name": "x"})
    CatalogState.objects.update(pruned_through=1)
    deliver()
    (message,) = receiver.messages
    assert (message["type"], message["data"]) == ("articles.reset", {"after": 0, "last": 2})


def test_only_old_deliveries_that_arrived_are_dropped(webhook):
    old = timezone.now() - timedelta(days=15)
    for delivered_at in old, timezone.now(), None:
        webhook.deliveries.create(body="{}", created_at=old, delivered_at=delivered_at)
    delivering.drop_old_deliveries()
    assert (Delivery.objects.count(), Delivery.objects.filter(delivered_at=old).count()) == (2, 0)
