"""Sending each webhook its messages in order, and trying again when that fails."""

import random
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import OuterRef, Q, Subquery
from django.utils import timezone

from catalog import jobs
from catalog.models import CatalogState
from connectors.core.failures import Misconfigured
from connectors.core.secrets import unseal
from connectors.core.transport import NoReply
from connectors.webhooks import messages, posting, signing
from connectors.webhooks.models import Attempt, Delivery, Webhook

# The pauses between attempts: about three days in all. Then the webhook is switched off.
PAUSES = [
    timedelta(seconds=seconds)
    for seconds in (5, 30, 120, 600, 1800, 3600, 7200, 14_400, *[21_600] * 11)
]
# A long backlog is sent by several jobs, so that syncs get their turn between them.
STEPS_A_JOB = 20
_GONE = 410


@jobs.every_sweep
def queue_due_deliveries() -> None:
    waiting = Delivery.objects.filter(webhook=OuterRef("pk"), delivered_at=None).order_by("pk")
    webhooks = Webhook.objects.alias(due_at=Subquery(waiting.values("due_at")[:1]))
    has_news = Q(due_at=None, after__lt=CatalogState.current().last_revision)
    for webhook in webhooks.filter(Q(due_at__lte=timezone.now()) | has_news, active=True):
        arguments = {"webhook": webhook.pk}
        jobs.enqueue_if_idle("webhook", f"Webhook: {webhook}", arguments, lock=webhook.lock)


@jobs.every_sweep
def drop_old_deliveries() -> None:
    limit = timezone.now() - timedelta(days=settings.HUB_EXCHANGE_DAYS)
    old = Delivery.objects.filter(delivered_at__lt=limit).order_by("delivered_at")
    if ids := list(old.values_list("pk", flat=True)[:500]):
        Delivery.objects.filter(pk__in=ids).delete()


@jobs.job_kind("webhook", queue="syncs")
def _deliver_what_is_due(running: jobs.Running) -> dict[str, Any]:
    delivered = 0
    for _ in range(STEPS_A_JOB):
        running.progress(delivered)
        webhook = Webhook.objects.filter(pk=running.job.arguments["webhook"], active=True).first()
        if webhook is None:
            break
        delivery = webhook.deliveries.filter(delivered_at=None).order_by("pk").first()
        if delivery is None:
            if not messages.read_on(webhook):
                break
        elif delivery.due_at > timezone.now():
            break
        elif _deliver(webhook, delivery):
            delivered += 1
        else:
            return {"delivered": delivered, "message": webhook.trouble}
    return {"delivered": delivered}


def _deliver(webhook: Webhook, delivery: Delivery) -> bool:
    attempt, asked_pause = _attempt(webhook, delivery)
    taken, now = attempt.status in range(200, 300), timezone.now()
    row = Delivery.objects.filter(pk=delivery.pk)
    with transaction.atomic():
        if taken:
            exists = row.update(delivered_at=now)
            webhook.note(trouble="")
        elif attempt.status == _GONE or delivery.failures >= len(PAUSES):
            exists = row.update(failures=delivery.failures + 1)
            webhook.note(active=False, trouble=f"It was switched off after this failure: {attempt}")
        else:
            pause = max(PAUSES[delivery.failures] * random.uniform(1, 1.2), asked_pause)
            exists = row.update(failures=delivery.failures + 1, due_at=now + pause)
            webhook.note(trouble=f"The last attempt failed: {attempt}")
        if exists:
            attempt.save()
    return taken


def _attempt(webhook: Webhook, delivery: Delivery) -> tuple[Attempt, timedelta]:
    """The unsaved record of one try, and how long the receiver has asked to be left alone."""
    attempt, body = Attempt(delivery=delivery), delivery.body.encode()
    try:
        secret, timestamp = unseal(webhook.sealed_secret), int(attempt.at.timestamp())
        headers = signing.signed_headers(secret, delivery.message_id, timestamp, body)
        reply = posting.post(webhook.url, {"Content-Type": "application/json", **headers}, body)
    except (ValueError, NoReply, Misconfigured) as error:
        attempt.answer = str(error)
        return attempt, timedelta()
    attempt.status, attempt.answer = reply.status, reply.text[:500]
    asked = reply.headers.get("Retry-After", "")[:9]
    return attempt, min(timedelta(seconds=int(asked) if asked.isdecimal() else 0), PAUSES[-1])
