"""The sweep's part: queueing the runs that are due, and dropping old requests."""

from datetime import datetime, timedelta

from django.conf import settings
from django.utils import timezone

from catalog import jobs
from catalog.models import CatalogState, Job
from catalog.problems import HubError
from connectors.core.connector import directions
from connectors.core.engine import candidates
from connectors.core.models import Connection, Exchange, Link, Run
from connectors.core.models.connections import AUTOMATIC, interval
from connectors.core.runs import Order, queue_run

# A filter with relative dates selects other articles as time passes, with no edit to say so.
_CLOCK_INTERVAL = timedelta(minutes=15)


@jobs.every_sweep
def queue_due_runs() -> None:
    busy = set(Job.objects.filter(kind="sync", status__in=Job.OPEN).values_list("lock", flat=True))
    state, now = CatalogState.current(), timezone.now()
    for connection in Connection.objects.filter(paused=False):
        try:
            if connection.lock not in busy and (kind := _due(connection, state, now)):
                queue_run(connection, Order(kind), actor="schedule")
        except HubError as error:
            connection.note(paused=True, trouble=str(error))


@jobs.every_sweep
def drop_old_exchanges() -> None:
    old = Exchange.objects.filter(
        at__lt=timezone.now() - timedelta(days=settings.HUB_EXCHANGE_DAYS)
    )
    if ids := list(old.order_by("at").values_list("pk", flat=True)[:500]):
        Exchange.objects.filter(pk__in=ids).delete()


def _due(connection: Connection, state: CatalogState, now: datetime) -> str | None:
    if connection.failures and connection.retry_at and connection.retry_at > now:
        return None
    main = next(iter(directions(connection.app.connector)))
    if _has_passed(connection, Run.Kind.PULL, interval(connection.pull_schedule), now):
        return Run.Kind.PULL
    if _has_passed(connection, main, interval(connection.schedule), now):
        return main
    if connection.schedule == AUTOMATIC and _has_news(connection, state, now):
        return Run.Kind.PUSH
    if connection.retry_at is None or connection.retry_at <= now:
        scheduled = connection.schedule == AUTOMATIC or interval(connection.schedule)
        if scheduled and (
            connection.links.filter(state=Link.State.WAITING).exists()
            or (connection.failures and main == Run.Kind.PULL)
        ):
            return main
        if connection.links.filter(state=Link.State.PENDING).exists():
            return Run.Kind.FOLLOW_UP
    return None


def _has_news(connection: Connection, state: CatalogState, now: datetime) -> bool:
    return (
        connection.planned_revision != state.last_revision
        or connection.planned_day != timezone.localdate(now)
        or connection.planned_basis != candidates.basis(connection, state)
        or (
            candidates.follows_the_clock(connection)
            and _has_passed(connection, Run.Kind.PUSH, _CLOCK_INTERVAL, now)
        )
    )


def _has_passed(connection: Connection, kind: str, every: timedelta | None, now: datetime) -> bool:
    if every is None:
        return False
    runs = connection.runs.filter(kind=kind, dry_run=False)
    last = runs.values_list("job__created_at", flat=True).first()
    return last is None or last + every <= now
