"""What a connector can see of the hub during one run."""

import time
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property
from typing import Any

from django.conf import settings
from django.utils import timezone

from catalog.documents.schema import Document
from catalog.jobs import Running
from catalog.problems import HubError, shown
from catalog.querying.lineage import successors
from catalog.reading import BATCH_SIZE, documents_by_code
from catalog.reference.snapshot import Ref, current_reference
from connectors.core.codes import Codes
from connectors.core.http import BasicAuth, Client, Logged, Login
from connectors.core.models import Connection, Exchange, Link, Run

_LOGGED_CHARACTERS = 32_000


class Context:
    def __init__(
        self, connection: Connection, run: Run | None = None, running: Running | None = None
    ) -> None:
        self.connection = connection
        self.run = run
        self.is_preview = running is None or bool(run and run.dry_run)
        """Nothing of it is kept: a dry run, or a page that shows a plan."""
        self.language: str = connection.language or settings.HUB_LANGUAGE
        self.today = timezone.localdate()
        self.reference = current_reference()
        self.load_codes()
        self.memory: dict[str, Any] = connection.memory
        """The connector's own JSON, kept between runs by `remember`."""
        self.created_reference: list[Ref] = []
        """What `pull_reference` has created, or in a preview would create."""
        self.clients: list[Client] = []
        self.wait_seconds: float = 20
        """How long this run waits for something that the platform has queued."""
        self._running = running

    def load_codes(self) -> None:
        self.codes = Codes(self.connection.code_mappings.values_list("kind", "code", "remote_code"))

    def client(
        self,
        base_url: str,
        auth: Login | BasicAuth,
        *,
        per_minute: int,
        before_request: Callable[[], None] = lambda: None,
    ) -> Client:
        def before() -> None:
            self.progress()
            before_request()

        client = Client(
            str(self.connection.app.verbose_name),
            base_url,
            auth,
            per_minute=per_minute,
            secrets=self.connection.secrets().values(),
            log=self._log,
            before_request=before,
        )
        self.clients.append(client)
        return client

    def remember(self, **values: Any) -> None:
        self.memory.update(values)
        self.connection.note(memory=self.memory)

    @cached_property
    def successors(self) -> dict[str, str]:
        """Today's code, for each code that an article had before a rename."""
        return successors()

    def documents(self, codes: Iterable[str]) -> dict[str, Document]:
        """The articles' own documents, by the codes that the platform has for them."""
        today = {code: self.successors.get(code, code) for code in codes}
        found = documents_by_code(today.values())
        return {code: found[each] for code, each in today.items() if each in found}

    def links(self, codes: Collection[str]) -> dict[str, Link]:
        return {link.code: link for link in self.connection.links.filter(code__in=codes)}

    def link_batches(self, size: int = BATCH_SIZE, **conditions: Any) -> Iterator[list[Link]]:
        links, last = self.connection.links.filter(**conditions).order_by("pk"), 0
        while batch := list(links.filter(pk__gt=last)[:size]):
            last = batch[-1].pk
            yield batch

    def withdrawn_links(self, codes: Collection[str]) -> list[Link]:
        """For deleting on the platform: the next sync would bring any other article back."""
        links = self.links(codes)
        for code in codes:
            if code not in links or links[code].state != Link.State.WITHDRAWN:
                raise HubError(
                    f"{shown(code)} is not withdrawn on this connection, so nothing was deleted. "
                    "Deactivate it and sync first."
                )
        return list(links.values())

    def forget(self, codes: Collection[str]) -> None:
        self.connection.links.filter(code__in=codes).delete()

    def polls(self) -> Iterator[None]:
        """Yields at once, and then at growing intervals until `wait_seconds` have passed."""
        deadline, pause = time.monotonic() + self.wait_seconds, settings.HUB_HTTP_BACKOFF_SECONDS
        yield
        while (left := deadline - time.monotonic()) > 0:
            time.sleep(min(pause, left))
            pause = min(pause * 1.5, 10)
            self.progress()
            yield

    def progress(
        self, done: int | None = None, total: int | None = None, stage: str | None = None
    ) -> None:
        """Raises Cancelled if the run should stop."""
        if self._running:
            job = self._running.job
            if done is None:
                done, total = job.done, job.total
            self._running.progress(done, total, stage)

    def redacted(self, text: str) -> str:
        """A platform's words, safe to store and to show."""
        for client in self.clients:
            text = client.redacted(text)
        return text.replace("\x00", "").encode(errors="replace").decode()[:2000]

    def close(self) -> None:
        for client in self.clients:
            client.close()

    def _log(self, entry: Logged) -> None:
        if self.run and settings.HUB_EXCHANGE_DAYS:
            entry = entry._replace(request=_clipped(entry.request), reply=_clipped(entry.reply))
            Exchange.objects.create(run=self.run, **entry._asdict())


def _clipped(text: str) -> str:
    rest = len(text) - _LOGGED_CHARACTERS
    return text if rest <= 0 else f"{text[:_LOGGED_CHARACTERS]}… ({rest:,} more characters)"
