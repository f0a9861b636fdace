"""A limit on each token's requests a minute. A bulk call counts once, whatever it carries."""

import time
from typing import Any

from django.conf import settings
from django.core.cache import cache
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle


class TokenThrottle(BaseThrottle):
    """A counter, because DRF's own throttles store the time of every request."""

    def allow_request(self, request: Request, view: Any) -> bool:
        caller: Any = request.auth
        key = f"api-requests:{caller.token.pk}:{time.time() // 60:.0f}"
        cache.add(key, 0, timeout=120)
        return cache.incr(key) <= settings.HUB_API_REQUESTS_PER_MINUTE

    def wait(self) -> float:
        return 60 - time.time() % 60
