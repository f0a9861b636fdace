"""Sending what is waiting, and recording what the platform answers."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from django.db import transaction

from catalog.problems import Problem
from catalog.reading import BATCH_SIZE, batched
from connectors.core import wire
from connectors.core.connector import Answer, Change, Confirmed, Deferred, Failed, Pending, Pusher
from connectors.core.engine.results import Results
from connectors.core.failures import Misconfigured, Rejected
from connectors.core.models import Link
from connectors.core.models.links import save_links

# When this many articles alone get one answer and none gets another, the fault is not theirs.
_SAME_REJECTIONS = 25


class Sender:
    def __init__(self, connector: Pusher[Any], results: Results) -> None:
        self.connector = connector
        self.context = connector.context
        self.results = results
        self._rejections: list[str] = []
        self._answered = 0

    def send_waiting(self) -> None:
        total = self.context.connection.links.filter(state=Link.State.WAITING).count()
        done = 0
        for links in self._batches(Link.State.WAITING):
            self.context.progress(done, total, "Sending")
            changes = [_change(link) for link in links]
            # Noted first, so that a crash cannot hide what the platform may have received.
            for ids in batched(link.pk for link in links):
                Link.objects.filter(pk__in=ids).update(in_doubt=True, was_sent=True)
            self._send({link.code: link for link in links}, changes)
            done += len(links)

    def poll_pending(self) -> bool:
        """Ask once. True if some are still pending."""
        left = False
        for links in self._batches(Link.State.PENDING):
            unanswered = {link.code: link for link in links}
            self._record(unanswered, self.connector.poll([_change(link) for link in links]))
            left |= any(link.state == Link.State.PENDING for link in links)
        return left

    def _batches(self, state: str) -> Iterator[list[Link]]:
        # Withdrawals go first: a platform may refuse a second product on sale with the same GTIN.
        batches = chain.from_iterable(
            self.context.link_batches(BATCH_SIZE, state=state, withdrawing=withdrawing, **level)
            for level in ({"parent": ""}, {"parent__gt": ""})
            for withdrawing in (True, False)
        )
        links = chain.from_iterable(batches)
        if size := self.connector.batch_size:
            yield from batched(links, size)
        elif everything := list(links):
            yield everything

    def _send(self, links: dict[str, Link], changes: list[Change]) -> None:
        try:
            self._record(links, self._answers(changes))
        except Rejected as rejection:
            rest = [change for change in changes if change.code in links]
            if len(rest) > 1 and self.connector.batch_size:
                self._send(links, rest[: len(rest) // 2])
                self._send(links, rest[len(rest) // 2 :])
                return
            self._rejections.append(str(rejection))
            if not self._answered and self._rejections == [str(rejection)] * _SAME_REJECTIONS:
                raise Misconfigured(f"Every article gets the same answer. {rejection}") from None
            self._record(links, [Failed(change.code, str(rejection)) for change in rest])

    def _answers(self, changes: list[Change]) -> Iterator[Answer]:
        silent = {change.code for change in changes}
        for answer in self.connector.send(changes):
            silent.discard(answer.code)
            self._answered += 1
            yield answer
        for code in silent:
            yield Deferred(code, "The platform's reply did not mention it.")

    def _record(self, unanswered: dict[str, Link], answers: Iterable[Answer]) -> None:
        """Answers that came before an error are kept. Their links leave `unanswered`."""
        answered = []
        try:
            for answer in answers:
                if link := unanswered.pop(answer.code, None):
                    before = link.row()
                    self._apply(link, answer)
                    # The same answer again leaves `updated_at`, by which later runs are spaced.
                    if link.row() != before:
                        answered.append(link)
        finally:
            with transaction.atomic():
                save_links(answered)
                self.results.save()

    def _apply(self, link: Link, answer: Answer) -> None:
        if isinstance(answer, Confirmed):
            self.results.add(link.code, link.action, link.warnings)
            self.results.warn(link.code, link.warnings)
            link.remote_id = self.context.redacted(answer.remote_id)[:256] or link.remote_id
            link.answer, link.was_sent = f"Confirmed as {link.action}.", True
            link.settle(link.wanted)
            return
        link.answer = self.context.redacted(answer.message)
        if isinstance(answer, Failed):
            if answer.partly or (link.held and not self.connector.atomic):
                link.in_doubt = link.was_sent = True
            link.set_state(Link.State.FAILED, [Problem((), link.answer, answer.reason)])
            self.results.add(link.code, "failed", link.problems)
        elif isinstance(answer, Pending):
            link.in_doubt = link.was_sent = True
            link.set_state(Link.State.PENDING)
            link.ticket = answer.ticket
        else:
            link.in_doubt = link.was_sent = True
            link.set_state(Link.State.WAITING)


def _change(link: Link) -> Change:
    held = wire.loads(link.held) if link.held else None
    payload = wire.loads(link.wanted)
    doubted = [wire.loads(each) for each in link.possible if each not in (link.held, link.wanted)]
    state = link.withdrawing, link.in_doubt, link.ticket
    return Change(link.code, payload, held, link.remote_id, *state, doubted)
