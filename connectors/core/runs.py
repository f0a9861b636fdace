"""Starting a run, in a worker or here, and what its ending means for the connection."""

import logging
from dataclasses import asdict, dataclass, field
from datetime import timedelta
from typing import Any

from django.core.mail import send_mail
from django.db import transaction
from django.utils import timezone

from catalog import jobs
from catalog.jobs.running import Listener
from catalog.models import Job
from catalog.problems import HubError, shown
from connectors.core.configuring import opened, resume
from connectors.core.connector import Connector, Notice, Puller, Pusher, directions
from connectors.core.context import Context
from connectors.core.engine import checking, pushing
from connectors.core.engine.pulling import Pull
from connectors.core.engine.results import Results
from connectors.core.failures import Misconfigured, Temporary
from connectors.core.models import Connection, Link, Run
from connectors.core.readiness import take_stock

logger = logging.getLogger(__name__)

Kind = Run.Kind
FAILURES_BEFORE_NOTICE = 3
_LOCK_WAIT_SECONDS = 60


@dataclass(frozen=True)
class Order:
    """What a run is to do."""

    kind: str = ""
    """Empty means push where the platform can be written, else pull."""
    dry_run: bool = False
    full: bool = False
    """Look at everything, not only at what has changed since the last run."""
    retry: bool = False
    """Send again what the platform refused."""
    repair: bool = False
    confirm_withdrawals: bool = False
    wait_seconds: float = 20
    notice: Notice | None = None
    action: str = ""
    arguments: list[str] = field(default_factory=list)


def queue_run(connection: Connection, order: Order | None = None, *, actor: str = "") -> Run:
    """Have a worker carry out the order. The same order, still queued, is not queued twice."""
    title, arguments = _job_for(connection, order or Order())
    with transaction.atomic():
        for run in connection.runs.filter(job__status=Job.Status.QUEUED).select_related("job"):
            if run.job.arguments == arguments:
                return run
        job = jobs.enqueue("sync", title, arguments, actor=actor, lock=connection.lock)
        return _run_of(job, connection)


def run_now(
    connection: Connection,
    order: Order | None = None,
    *,
    actor: str = "",
    listener: Listener | None = None,
) -> dict[str, Any]:
    """Carry out the order in this process, and return its report. Raises HubError."""
    title, arguments = _job_for(connection, order or Order())
    job = jobs.run_here(
        "sync",
        title,
        arguments,
        listener=listener,
        wait_seconds=_LOCK_WAIT_SECONDS,
        actor=actor,
        lock=connection.lock,
    )
    return dict(job.result or {})


def _job_for(connection: Connection, order: Order) -> tuple[str, dict[str, Any]]:
    app = connection.app
    ways = directions(app.connector)
    kind = Kind(order.kind or next(iter(ways)))
    if kind in (Kind.PUSH, Kind.PULL) and kind not in ways:
        raise HubError(f"{app.verbose_name} has no {kind}. It can {' and '.join(ways)}.")
    if kind is Kind.ACTION and order.action not in app.connector.actions:
        known = ", ".join(app.connector.actions) or "none"
        raise HubError(f"{app.verbose_name} has no action {shown(order.action)}. It has: {known}.")
    what = app.connector.actions[order.action].label if kind is Kind.ACTION else kind.label
    if order.repair:
        what = "Repair"
    title = f"{what}{' preview' if order.dry_run else ''}: {connection}"
    notice = order.notice and list(order.notice)
    arguments = {**asdict(order), "kind": kind.value, "notice": notice}
    return title, {"connection": connection.pk, "order": arguments}


def _run_of(job: Job, connection: Connection) -> Run:
    order = job.arguments["order"]
    fields = {"connection": connection, "kind": order["kind"], "dry_run": order["dry_run"]}
    return Run.objects.get_or_create(job=job, defaults=fields)[0]


@jobs.job_kind("sync", queue="syncs")
def _sync(running: jobs.Running) -> dict[str, Any]:
    job = running.job
    connection = Connection.objects.filter(pk=job.arguments["connection"]).first()
    if connection is None:
        raise HubError("The connection has been deleted.")
    order = Order(**job.arguments["order"])
    if order.kind == Kind.ACTION and job.attempts > 1:
        raise HubError("This was interrupted, and is never repeated unasked. See the platform.")
    context = Context(connection, _run_of(job, connection), running)
    context.wait_seconds = order.wait_seconds
    # A preview or a look at the platform says nothing of whether syncing works.
    counts = not order.dry_run and (order.repair or order.kind not in (Kind.CHECK, Kind.ACTION))
    try:
        with opened(context) as connector:
            report = _carry_out(connector, order, Results(_run_of(job, connection)))
    except (jobs.Cancelled, jobs.Later):
        raise
    except Exception as error:
        if counts:
            _note_failure(connection, error)
            take_stock(connection)
        if isinstance(error, pushing.Interrupted):
            return error.report
        raise
    if not order.dry_run and "blocked" not in report:
        take_stock(connection)
    if counts:
        _note_success(connection, order)
    return report


def _carry_out(connector: Connector[Any], order: Order, results: Results) -> dict[str, Any]:
    if order.kind == Kind.ACTION:
        said = connector.actions[order.action].perform(connector, order.arguments)
        return {"run": results.run.pk, "message": connector.context.redacted(said)}
    kind, drift, full = order.kind, {}, order.full
    if kind == Kind.CHECK:
        pushes, repair = isinstance(connector, Pusher), order.repair and not order.dry_run
        drift = checking.check(connector, results, repair=repair and pushes)
        if not repair:
            return drift
        kind, full, results = Kind.PUSH if pushes else Kind.PULL, True, Results(results.run)
        drift = {"repaired": {name: drift[name] for name in checking.COUNTS}}
    confirmed = order.confirm_withdrawals
    if isinstance(connector, Puller) and kind == Kind.PULL:
        notice = Notice(*order.notice) if order.notice else None
        return Pull(connector, results, full=full, confirmed=confirmed).run(notice) | drift
    assert isinstance(connector, Pusher)
    if kind == Kind.FOLLOW_UP:
        return pushing.follow_up(connector, results)
    if order.dry_run:
        return pushing.preview(connector, results, retry=order.retry)
    return (
        pushing.push(connector, results, full=full, retry=order.retry, confirmed=confirmed) | drift
    )


def _note_success(connection: Connection, order: Order) -> None:
    open_links = connection.links.filter(state__in=(Link.State.WAITING, Link.State.PENDING))
    if order.kind == Kind.PULL and connection.paused and open_links.exists():
        return  # It is the push that is stuck, and a pull that works says nothing of that.
    resume(connection)
    if oldest := open_links.order_by("updated_at").values_list("updated_at", flat=True).first():
        # The longer something has been queued on the platform, the less often it is asked about.
        age = timezone.now() - oldest
        pause = min(max(age, timedelta(seconds=15)), timedelta(hours=1))
        connection.note(retry_at=timezone.now() + pause)


def _note_failure(connection: Connection, error: Exception) -> None:
    pauses = isinstance(error, Misconfigured)
    trouble = str(error) if isinstance(error, HubError) else "An unexpected error. See the log."
    failures = connection.failures + 1
    asked = error.retry_after if isinstance(error, Temporary) else 0
    delay = timedelta(seconds=max(asked, min(10 * 2 ** min(failures - 1, 10), 3600)))
    is_news = not connection.paused and (pauses or failures == FAILURES_BEFORE_NOTICE)
    connection.note(
        paused=pauses or connection.paused,
        trouble=trouble,
        failures=failures,
        retry_at=timezone.now() + delay,
    )
    if is_news and connection.notify:
        subject = f"The connection {connection} {'has paused' if pauses else 'keeps failing'}"
        try:
            send_mail(subject, trouble, None, [connection.notify])
        except OSError as failure:
            logger.warning("%s: the notice could not be mailed: %s", connection, failure)
