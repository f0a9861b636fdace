"""`Idempotency-Key`: a write that is sent again gets its first reply, and is not done again."""

from collections.abc import Callable
from datetime import timedelta

import orjson
from django.db.models import Q
from django.utils import timezone
from rest_framework.response import Response

from catalog.api.bodies import as_json
from catalog.api.errors import ApiError
from hub.models import IdempotencyKey, Token

KEPT_FOR = timedelta(hours=24)
# A request that has not been answered after this long died with its process.
ABANDONED_AFTER = timedelta(minutes=5)


def once(token: Token, key: str, fingerprint: str, work: Callable[[], Response]) -> Response:
    now = timezone.now()
    IdempotencyKey.objects.filter(
        Q(created_at__lt=now - KEPT_FOR)
        | Q(token=token, key=key, status=None, created_at__lt=now - ABANDONED_AFTER)
    ).delete()
    kept, is_new = token.keys.get_or_create(key=key, defaults={"fingerprint": fingerprint})
    if not is_new:
        return _replay(kept, fingerprint)
    row = token.keys.filter(pk=kept.pk)
    try:
        response = work()
    except Exception:
        row.delete()
        raise
    row.update(status=response.status_code, reply=as_json(response.data).decode())
    return response


def _replay(kept: IdempotencyKey, fingerprint: str) -> Response:
    if kept.fingerprint != fingerprint:
        message = "This key was used for another request. Give each request its own."
        raise ApiError.of(422, "key_reused", message, "Idempotency-Key")
    if kept.status is None:
        message = "The first request with this key is still at work. Send it again shortly."
        raise ApiError.of(409, "in_progress", message, "Idempotency-Key")
    headers = {"Idempotent-Replayed": "true"}
    return Response(orjson.Fragment(kept.reply), kept.status, headers=headers)
