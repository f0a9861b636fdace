"""The hub's status in Prometheus's text format."""

from collections.abc import Iterator, Mapping

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from catalog.models import CatalogState
from connectors.core.models import Connection, Link
from hub.api.authentication import BearerAuthentication
from hub.operations.status import current_status

_UNSETTLED = (Link.State.WAITING, Link.State.PENDING, Link.State.BLOCKED, Link.State.FAILED)


@require_GET
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    plain = "text/plain; version=0.0.4; charset=utf-8"
    try:
        _, caller = BearerAuthentication().authenticate(Request(request))
    except AuthenticationFailed as error:
        return HttpResponse(str(error), plain, 401, headers={"WWW-Authenticate": "Bearer"})
    if caller.access.is_bound:
        return HttpResponse("A supplier's or a buyer's token cannot read the metrics.", plain, 403)
    return HttpResponse("".join(_gauges()), plain)


def _gauges() -> Iterator[str]:
    status = current_status()
    queues = {f'queue="{queue.name}"': queue for queue in status.queues}
    yield _gauge("schedulers", "Schedulers alive.", {"": status.schedulers})
    for name, text, attribute in (
        ("workers", "Workers alive.", "workers"),
        ("jobs_waiting", "Jobs that are due and have not started.", "waiting"),
        ("jobs_running", "Jobs at work.", "running"),
        ("jobs_failed", "Jobs that failed in the last 24 hours.", "failed"),
        ("longest_wait_seconds", "How long the oldest waiting job has waited.", "wait_seconds"),
    ):
        yield _gauge(name, text, {key: getattr(each, attribute) for key, each in queues.items()})
    yield _gauge("revision", "The newest revision.", {"": CatalogState.current().last_revision})

    # A connection's name is a slug, so it needs no escaping.
    connections = {f'connection="{each.name}"': each for each in Connection.objects.all()}
    paused = {key: int(each.paused) for key, each in connections.items()}
    failures = {key: each.failures for key, each in connections.items()}
    links: dict[str, int] = {}
    for key, connection in connections.items():
        unsettled = connection.links.filter(state__in=_UNSETTLED)
        counts = dict(unsettled.values_list("state").annotate(Count("pk")))
        links |= {f'{key},state="{state}"': counts.get(state, 0) for state in _UNSETTLED}
    yield _gauge("connection_paused", "1 while a connection is paused.", paused)
    yield _gauge("connection_failures", "Runs that have failed in a row.", failures)
    yield _gauge("connection_articles", "Articles that are not in sync.", links)


def _gauge(name: str, text: str, samples: Mapping[str, int]) -> str:
    lines = [f"# HELP hub_{name} {text}", f"# TYPE hub_{name} gauge"]
    for labels, value in samples.items():
        lines.append(f"hub_{name}{{{labels}}} {value}" if labels else f"hub_{name} {value}")
    return "\n".join(lines) + "\n"
