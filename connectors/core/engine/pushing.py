"""A push: plan, guard, send, and wait for what the platform has queued."""

from typing import Any

from django.db import transaction
from django.db.models import Count, Min

from catalog.models import Article, CatalogState
from catalog.problems import Problem
from catalog.reading import batched
from catalog.reference.snapshot import current_reference
from connectors.core.connector import Pusher
from connectors.core.context import Context
from connectors.core.engine import candidates
from connectors.core.engine.guard import guard, guard_warnings
from connectors.core.engine.planning import plan
from connectors.core.engine.results import Results
from connectors.core.engine.sending import Sender
from connectors.core.failures import Temporary
from connectors.core.models import Connection, Link
from connectors.core.models.links import save_links
from connectors.core.readiness import take_stock

COUNTS = ("created", "updated", "withdrawn", "unchanged", "blocked", "failed", "pending")
State = Link.State


class Interrupted(Temporary):
    """The platform went away part-way. `report` says how far the run got."""

    def __init__(self, cause: Temporary, report: dict[str, Any]) -> None:
        super().__init__(str(cause), cause.retry_after)
        self.report = report


def push(
    connector: Pusher[Any],
    results: Results,
    *,
    full: bool = False,
    retry: bool = False,
    confirmed: bool = False,
) -> dict[str, Any]:
    context, sender = connector.context, Sender(connector, results)
    links = context.connection.links
    if retry:
        links.filter(state=State.FAILED).update(state=State.WAITING, problems_text="", reasons="")
    sender.poll_pending()
    save_plan(connector, full=full)
    context.connection.note(has_pushed=True, pushed_revision=context.connection.planned_revision)
    withdrawals = links.filter(state=State.WAITING, withdrawing=True)
    if not confirmed and (count := withdrawals.count()):
        old_codes = withdrawals.filter(code__in=context.successors).values_list("code", flat=True)
        count -= len(plan(connector, list(old_codes)).replaced)
        guard(context.connection, count, _offered(context.connection))
    try:
        connector.before_sending()
        sender.send_waiting()
        if _wait(sender):
            # What waited for a queued send, or was sent back by it, can go now.
            sender.send_waiting()
            _wait(sender)
    except Temporary as failure:
        if not any(client.has_answered for client in context.clients):
            raise
        raise Interrupted(failure, _report(context, results, failure)) from None
    return _report(context, results)


def follow_up(connector: Pusher[Any], results: Results) -> dict[str, Any]:
    """Ask about what the platform has queued, and send nothing."""
    Sender(connector, results).poll_pending()
    return _report(connector.context, results)


def preview(connector: Pusher[Any], results: Results, *, retry: bool = False) -> dict[str, Any]:
    """What a push would do, with each exact payload. It changes no link and sends nothing."""
    context = connector.context
    done, total, replaced = 0, Article.objects.count(), 0
    unsent: dict[str, tuple[int, str]] = {}
    for codes in candidates.everything(context.connection):
        context.progress(min(done, total), total, "Planning")
        planned = plan(connector, codes)
        for link in planned.links:
            count, first = unsent.get(link.unsent_text, (0, link.code))
            unsent[link.unsent_text] = count + 1, min(first, link.code)
            if link.state == State.WAITING or (retry and link.state == State.FAILED):
                results.add(
                    link.code, link.action, link.warnings, before=link.held, after=link.wanted
                )
                results.warn(link.code, link.warnings)
                replaced += link.code in planned.replaced
            elif link.state in (State.BLOCKED, State.FAILED, State.PENDING):
                results.add(link.code, link.state, link.problems)
                results.error(link.code, link.problems)
            elif link.state == State.SYNCED:
                results.counts["unchanged"] += 1
        results.save()
        done += len(codes)
    results.warn_of_unsent((text, *group) for text, group in unsent.items())
    withdrawals = results.counts["withdrawn"] - replaced
    results.warn("", guard_warnings(context.connection, withdrawals, _offered(context.connection)))
    return results.report(*COUNTS)


def save_plan(connector: Pusher[Any], *, full: bool = False) -> None:
    """Bring the links up to date with the articles. It sends nothing."""
    context, connection = connector.context, connector.context.connection
    # Read before the articles, so that whatever changes meanwhile is planned again next time.
    state = CatalogState.current()
    basis = candidates.basis(connection, state)
    context.reference = current_reference(state)
    context.load_codes()
    narrowed = None if full else candidates.narrowed(connection, state, context.today)
    batches = candidates.everything(connection) if narrowed is None else batched(narrowed)
    done, total = 0, Article.objects.count() if narrowed is None else len(narrowed)
    # If this stops half way, the links reflect no one basis, whatever is changed back later.
    if narrowed is None:
        connection.note(planned_basis="")
    for codes in batches:
        context.progress(min(done, total), total, "Planning")
        context.reference = current_reference()
        _, changed, dropped, _ = plan(connector, codes)
        if changed or dropped:
            with transaction.atomic():
                save_links(changed)
                Link.objects.filter(pk__in=[link.pk for link in dropped]).delete()
        done += len(codes)
    connection.note(
        planned_revision=state.last_revision, planned_basis=basis, planned_day=context.today
    )


def _wait(sender: Sender) -> bool:
    """Poll until nothing is pending or the time is up. True if that has freed waiting links."""
    context = sender.context
    links = context.connection.links
    if not links.filter(state=State.PENDING).exists():
        return False
    context.progress(0, None, "Waiting for the platform")
    for _ in context.polls():
        if not sender.poll_pending():
            return links.filter(state=State.WAITING).exists()
    return False


def _offered(connection: Connection) -> int:
    links = connection.links.exclude(state__in=(State.WITHDRAWN, State.PULLED))
    return links.exclude(held="", in_doubt=False).count()


def _report(context: Context, results: Results, failure: Temporary | None = None) -> dict[str, Any]:
    """What this run did, and all that is still wrong on the connection."""
    states = take_stock(context.connection)
    if failure:
        message = f"{failure} What was not confirmed is sent by the next run."
        results.error("", [Problem((), message, "unreachable")])
    links = context.connection.links.order_by("pk")
    for state in (State.FAILED, State.BLOCKED):
        for link in links.filter(state=state).only("connection", "code", "problems_text")[
            : results.limit
        ]:
            results.error(link.code, link.problems)
            if state == State.BLOCKED:
                results.add(link.code, state, link.problems)
    open_states = [State.PENDING] if failure else [State.PENDING, State.WAITING]
    for code, answer in links.filter(state__in=open_states).values_list("code", "answer")[
        : results.limit
    ]:
        results.add(code, "pending", [Problem((), answer, "pending")])
        results.warn(code, [Problem((), answer, "pending")])
    unsent = context.connection.links.exclude(unsent_text="").values_list("unsent_text")
    results.warn_of_unsent(unsent.annotate(Count("pk"), Min("code")))
    results.save()
    return results.report(
        *COUNTS,
        unchanged=states[State.SYNCED] - results.counts["created"] - results.counts["updated"],
        blocked=states[State.BLOCKED],
        failed=states[State.FAILED] + (states[State.WAITING] if failure else 0),
        pending=sum(states[state] for state in open_states),
    )
