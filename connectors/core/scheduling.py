"""The sweep's part: queueing the runs that are due, and dropping old requests."""

from datetime import datetime, timedelta

from django.conf import settings
from django.utils import timezone

from catalog import jobs
from catalog.models import CatalogState, Job
from catalog.problems import HubError
from connectors.core.configuring import opened
from connectors.core.connector import Pusher, directions
from connectors.core.context import Context
from connectors.core.engine import candidates
from connectors.core.engine.pushing import save_plan
from connectors.core.models import Connection, Exchange, Link, Run
from connectors.core.models.connections import AUTOMATIC, interval
from connectors.core.readiness import take_stock
from connectors.core.registry import platforms
from connectors.core.runs import Order, queue_run

# A filter with relative dates selects other articles as time passes, with no edit to say so.
_CLOCK_INTERVAL = timedelta(minutes=15)
# How long a plan that failed or was cancelled is left alone.
_REPLAN_AFTER = timedelta(minutes=5)


@jobs.every_sweep
def queue_due_runs() -> None:
    busy = set(Job.objects.filter(status__in=Job.OPEN).values_list("lock", flat=True))
    state, now = CatalogState.current(), timezone.now()
    for connection in Connection.objects.all():
        if connection.lock in busy or connection.platform not in platforms():
            continue
        try:
            if not connection.paused and (kind := _due(connection, state, now)):
                queue_run(connection, Order(kind), actor="schedule")
            elif _shows_readiness(connection) and _has_news(connection, state, now):
                _queue_plan(connection, now)
        except HubError as error:
            connection.note(paused=True, trouble=str(error))


def _shows_readiness(connection: Connection) -> bool:
    """Not one that has only ever been pulled: every other article would seem to wait for it."""
    is_source = connection.pulled_until is not None and not connection.has_pushed
    return "push" in directions(connection.app.connector) and not is_source


def _queue_plan(connection: Connection, now: datetime) -> None:
    earlier = Job.objects.filter(kind="plan", lock=connection.lock)
    if not earlier.exclude(status=Job.Status.DONE).filter(finished_at__gt=now - _REPLAN_AFTER):
        earlier.delete()
        arguments = {"connection": connection.pk}
        jobs.enqueue("plan", f"Readiness: {connection}", arguments, lock=connection.lock)


@jobs.job_kind("plan", queue="syncs")
def _plan(running: jobs.Running) -> dict[str, int]:
    """Keeps readiness true between the runs of a connection that is not automatic."""
    connection = Connection.objects.filter(pk=running.job.arguments["connection"]).first()
    if connection is None:
        return {}
    with opened(Context(connection, running=running)) as connector:
        assert isinstance(connector, Pusher)
        save_plan(connector)
    return dict(take_stock(connection))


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
            and not Job.objects.filter(lock=connection.lock, created_at__gt=now - _CLOCK_INTERVAL)
        )
    )


def _has_passed(connection: Connection, kind: str, every: timedelta | None, now: datetime) -> bool:
    if every is None:
        return False
    runs = connection.runs.filter(kind=kind, dry_run=False)
    last = runs.values_list("job__created_at", flat=True).first()
    return last is None or last + every <= now
