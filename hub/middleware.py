"""What the hub does around every request."""

import logging
from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin

from catalog.jobs.faults import explained

Handler = Callable[[HttpRequest], HttpResponse]

logger = logging.getLogger(__name__)


def health(get_response: Handler) -> Handler:
    """Answers `/healthz` first of all: a load balancer asks over plain HTTP, under any name."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path_info in ("/healthz", "/healthz/"):
            return JsonResponse({"status": "ok"}, headers={"Cache-Control": "no-store"})
        return get_response(request)

    return middleware


class Unavailable(MiddlewareMixin):
    """A full disk or a lost database gets a 503 that says so, rather than a bare 500."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not (message := explained(error)):
            return None
        logger.error("%s %s: %s", request.method, request.path, error)
        page = render_to_string("hub/notice.html", {"title": "Unavailable", "message": message})
        return HttpResponse(page, status=503, headers={"Retry-After": "10"})


def client_address(request: HttpRequest) -> str | None:
    """Behind the proxy, the last address of its list: the client may have made up the others."""
    forwarded = request.headers.get("X-Forwarded-For", "")
    if settings.SECURE_PROXY_SSL_HEADER and forwarded:
        with suppress(ValueError):
            return str(ip_address(forwarded.rpartition(",")[2].strip()))
    return request.META.get("REMOTE_ADDR")
