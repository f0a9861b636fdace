"""From the change feed to the messages that a webhook is sent."""

from typing import Any

import orjson
from django.db import transaction
from django.utils import timezone

from catalog import feed
from catalog.models import CatalogState
from catalog.reading import inherited_at
from connectors.webhooks.models import Delivery, Webhook

CHANGES_A_MESSAGE = 1000


def add_delivery(webhook: Webhook, kind: str, data: dict[str, Any]) -> Delivery:
    message = {"type": kind, "timestamp": timezone.now(), "data": data}
    return webhook.deliveries.create(body=orjson.dumps(message, option=orjson.OPT_UTC_Z).decode())


def read_on(webhook: Webhook) -> bool:
    """Turn the next stretch of the feed into a delivery. False if there is nothing new."""
    after = webhook.after
    try:
        stretch = feed.changes_after(after, CHANGES_A_MESSAGE)
    except feed.Behind:
        kind, last, codes = "articles.reset", CatalogState.current().last_revision, {}
    else:
        kind, last, codes = "articles.changed", stretch.last, _sorted_out(after, stretch)
    # Together, so that a crash neither loses the stretch nor makes two messages of it.
    with transaction.atomic():
        moved = Webhook.objects.filter(pk=webhook.pk, after=after).update(after=last)
        if moved and (kind == "articles.reset" or any(codes.values())):
            add_delivery(webhook, kind, {"after": after, "last": last, **codes})
    return last != after


def _sorted_out(after: int, stretch: feed.Stretch) -> dict[str, list[str]]:
    """A receiver knows only of active articles, so a draft is new when it turns active."""
    codes = {change.code for change in stretch.changes}
    before, now = (
        {code for code, each in inherited_at(codes, revision).items() if each["status"] == "active"}
        for revision in (after, stretch.last)
    )
    return {
        "new": sorted(now - before),
        "modified": sorted(now & before),
        "withdrawn": sorted(before - now),
    }
