"""Taking changes through B2Market's queue, a step at a time.

A message's error names no row, and the rows before the bad one may have gone in. So a refused
create is tried as an update, and the other way round; if both are refused, the message is split.
A ticket holds all that a later run needs to go on from any message, which is why the splitting
happens here and not in the engine.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from catalog.problems import shown
from catalog.reading import batched
from connectors.b2market.client import Api, Outcome, Refusal
from connectors.b2market.ids import Ids, NoId
from connectors.b2market.settings import B2MarketSettings
from connectors.b2market.steps import Step, first_step, is_as_pulled, named_in, rate_steps, row_for
from connectors.core import wire
from connectors.core.connector import Answer, Change, Confirmed, Deferred, Failed, Pending
from connectors.core.failures import Misconfigured

# When this many articles alone get one answer and none has gone in, the fault is not theirs.
_SAME_REFUSALS = 25


class Task(NamedTuple):
    change: Change
    later: list[Step]
    """The steps after the one in hand."""


class Attempt(NamedTuple):
    """One message."""

    step: Step
    alone: bool
    refused_before: str = ""
    """What B2Market said to the same rows, sent the other way."""


class Delivery:
    def __init__(
        self, api: Api, ids: Ids, rate_ids: Mapping[str, str], settings: B2MarketSettings
    ) -> None:
        self._api = api
        self._ids = ids
        self._rate_ids = rate_ids
        self._settings = settings
        self._ready: dict[Step, list[Task]] = defaultdict(list)
        self._refusals: Counter[str] = Counter()
        self._has_confirmed = False

    def send(self, changes: list[Change]) -> Iterator[Answer]:
        self._ready.clear()
        for change in changes:
            self._ready[first_step(change)].append(Task(change, []))
        yield from self._drain()

    def resume(self, changes: list[Change]) -> Iterator[Answer]:
        """Go on with the changes whose message has left the queue."""
        messages: dict[tuple[str, Attempt], list[Task]] = defaultdict(list)
        for change in changes:
            message, (step, *rest), later = wire.loads(change.ticket)
            task = Task(change, [Step(*each) for each in later])
            messages[message, Attempt(Step(*step), *rest)].append(task)
        for (message, attempt), tasks in messages.items():
            if (outcome := self._api.outcome(message)) != "queued":
                yield from self._settle(tasks, attempt, outcome)
        yield from self._drain()

    def _drain(self) -> Iterator[Answer]:
        while self._ready:
            step = next(iter(self._ready))
            for tasks in batched(self._ready.pop(step), self._settings.message_size):
                yield from self._try(tasks, step)

    def _try(self, tasks: list[Task], step: Step, refused_before: str = "") -> Iterator[Answer]:
        attempt = Attempt(step, len(tasks) == 1, refused_before)
        message = self._submit([task.change for task in tasks], step)
        outcome = message if isinstance(message, Refusal) else self._api.wait_for(message)
        if outcome != "queued":
            yield from self._settle(tasks, attempt, outcome)
            return
        for change, later in tasks:
            ticket = [message, [list(step), *attempt[1:]], [list(each) for each in later]]
            yield Pending(change.code, wire.dumps(ticket), "It is still in B2Market's queue.")

    def _submit(self, changes: list[Change], step: Step) -> str | Refusal:
        self._ids.look_at({named_in(change, step) for change in changes})
        try:
            rows = [row_for(each, step, self._ids.for_write, self._rate_ids) for each in changes]
        except NoId as error:
            return Refusal(str(error))
        if "idRemote" in rows[0]:
            self._ids.note_created(len(rows))
        return self._api.submit(step.call, rows)

    def _settle(self, tasks: list[Task], attempt: Attempt, outcome: Outcome) -> Iterator[Answer]:
        if not isinstance(outcome, Refusal):
            yield from self._advance(tasks, attempt.step)
        elif outcome.is_temporary:
            message = f"B2Market could not process it just now: {shown(outcome.words, 300)}."
            yield from (Deferred(task.change.code, message) for task in tasks)
        elif attempt.step.verb == "update" and self._ids.follow([each.change for each in tasks]):
            yield from self._try(tasks, attempt.step, attempt.refused_before)
        elif any(task.change.withdrawing for task in tasks):
            yield from self._mend_withdrawals(tasks, attempt, outcome)
        elif not attempt.refused_before and not self._would_copy(tasks, attempt.step):
            yield from self._try(tasks, attempt.step.other_way(), outcome.words)
        elif all(is_as_pulled(task.change, attempt.step) for task in tasks):
            yield from self._advance(tasks, attempt.step)
        elif attempt.alone:
            yield self._failure(tasks[0].change, attempt, outcome)
        else:
            step = attempt.step.other_way() if attempt.refused_before else attempt.step
            yield from self._split(tasks, step)

    def _would_copy(self, tasks: list[Task], step: Step) -> bool:
        """B2Market would not refuse as a duplicate a product that it holds under another id."""
        is_product_update = step.verb == "update" and not step.rate_id
        codes = (task.change.payload["idRemote"] for task in tasks)
        return is_product_update and any(map(self._ids.has_moved, codes))

    def _advance(self, tasks: list[Task], done: Step) -> Iterator[Answer]:
        for change, later in tasks:
            if steps := later if done.rate_id else rate_steps(change, done):
                self._ready[steps[0]].append(Task(change, steps[1:]))
            else:
                self._has_confirmed = True
                yield Confirmed(change.code)

    def _split(self, tasks: list[Task], step: Step) -> Iterator[Answer]:
        for half in filter(None, (tasks[: len(tasks) // 2], tasks[len(tasks) // 2 :])):
            yield from self._try(half, step)

    def _mend_withdrawals(
        self, tasks: list[Task], attempt: Attempt, refusal: Refusal
    ) -> Iterator[Answer]:
        """A product that is not there needs no withdrawing, and is not created for that."""
        rest = []
        for task in tasks:
            if task.change.withdrawing and not self._ids.is_there(task.change.payload["idRemote"]):
                yield Confirmed(task.change.code)
            elif attempt.alone:
                message = f"B2Market refused to withdraw it: {shown(refusal.words, 300)}."
                yield Failed(task.change.code, message)
            else:
                rest.append(task)
        yield from self._split(rest, attempt.step)

    def _failure(self, change: Change, attempt: Attempt, refusal: Refusal) -> Failed:
        step = attempt.step
        said = {step.other_way().verb: attempt.refused_before, step.verb: refusal.words}
        what = f"its price in the rate {shown(step.rate_id)}" if step.rate_id else "the product"
        message = f"B2Market refused to update {what} ({shown(refusal.words, 300)})."
        if attempt.refused_before:
            message = (
                f"B2Market refused to create {what} ({shown(said['create'], 300)}) "
                f"and to update it ({shown(said['update'], 300)})."
            )
        if step.rate_id:
            message += " If that is not the rate's id there, map the price list to it."
        self._refusals[attempt.refused_before] += 1
        if not self._has_confirmed and list(self._refusals.values()) == [_SAME_REFUSALS]:
            raise Misconfigured(f"Every article gets the same answer. {message}")
        return Failed(change.code, message, partly=bool(step.rate_id))
