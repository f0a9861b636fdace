"""B2Market's two habits: every list is paged, and every write is a message in a queue."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal
from urllib.parse import quote, urlsplit

from catalog.problems import printable
from connectors.b2market.settings import B2MarketSettings
from connectors.core import wire
from connectors.core.context import Context
from connectors.core.failures import Misconfigured, Rejected, Temporary
from connectors.core.http import Client
from connectors.core.transport import Reply
from connectors.core.wire import Payload

REFUSING_STATUSES = (400, 404, 409, 413, 422)
_FAILED = ("failed", "failure", "error", "rejected", "cancelled", "canceled")


@dataclass(frozen=True)
class Refusal:
    words: str
    is_temporary: bool = False


Outcome = Refusal | Literal["completed", "queued"]


class Api:
    def __init__(self, http: Client, context: Context, settings: B2MarketSettings) -> None:
        self.http = http
        self._context = context
        self._settings = settings
        self._has_answered = False
        self._is_slow = False

    def probe(self) -> None:
        """Raises unless the login and the data root are right."""
        if not self._has_answered:
            self.http.json("GET", "Product/getProduct", params={"page": 1, "pageSize": 1})
            self._has_answered = True

    def rows(self, path: str, **params: str) -> Iterator[Payload]:
        """Each row once. Pages are asked for by number, because `nextPageUrl` may name any host."""
        page, read, more, seen = 0, 0, True, set[str]()
        while more:
            page += 1
            query = {**params, "page": page, "pageSize": self._settings.page_size}
            reply = self.http.json("GET", path, params=query)
            rows, paging = reply.get("data"), as_object(reply.get("pagination"))
            pages, total = _count(paging.get("totalPages")), _count(paging.get("totalItems"))
            more = page < pages if pages else bool(paging.get("nextPageUrl"))
            by_id = {text(row.get("id")) or wire.dumps(row): row for row in objects(rows)}
            fresh = [row for key, row in by_id.items() if key not in seen]
            if isinstance(rows, list) and not fresh and page >= pages and len(seen) >= total:
                return
            seen.update(by_id)
            read += len(objects(rows))
            if (
                not isinstance(rows, list)
                or (_count(paging.get("currentPage")) or page) != page
                or (not fresh if more else read < total)
            ):
                raise Temporary(f"B2Market's list {path} was cut short at page {page}.")
            yield from fresh

    def rows_if_any(self, path: str, **params: str) -> list[Payload] | None:
        """None if the account does not offer this list, or has no row with the id asked for."""
        try:
            return list(self.rows(path, **params))
        except (Misconfigured, Rejected):
            self.probe()
            return None

    def submit(self, call: str, rows: list[Payload]) -> str | Refusal:
        """The id of the queued message. Sending it twice is safe: a duplicate is refused."""
        method = "POST" if call.startswith("create") else "PUT"
        reply = self.http.request(
            method, f"Product/{call}", json=rows, accept=REFUSING_STATUSES, expect=dict
        )
        if refusal := self.refusal_in(reply):
            return refusal
        if not (message := message_in(reply)):
            raise Temporary("B2Market took a write, but named no message to follow.")
        return message

    def outcome(self, message: str) -> Outcome:
        path = f"message/status/{quote(message, safe='')}"
        reply = self.http.request("GET", path, accept=REFUSING_STATUSES, expect=dict)
        if refusal := self.refusal_in(reply):
            return refusal
        statuses = set()
        for row in objects(reply.json().get("data")):
            status = text(row.get("status")).lower()
            if row.get("errorMessage") or status in _FAILED:
                return Refusal(printable(row.get("errorMessage") or status, 300))
            statuses.add(status)
        return "completed" if statuses == {"completed"} else "queued"

    def wait_for(self, message: str) -> Outcome:
        """Once one message has outlasted the run's patience, no other is waited for."""
        if not self._is_slow:
            for _ in self._context.polls():
                if (outcome := self.outcome(message)) != "queued":
                    return outcome
        self._is_slow = True
        return "queued"

    def refusal_in(self, reply: Reply) -> Refusal | None:
        if reply.status == 404:
            self.probe()  # A wrong data root is a 404 too.
        body = _body(reply)
        if reply.status < 300 and not body.get("error"):
            return None
        words = printable(body.get("error") or f"HTTP {reply.status}", 300)
        return Refusal(words, is_temporary=_count(body.get("code")) >= 500)


def message_in(reply: Reply) -> str:
    """Only the id is taken from `statusUrl`, so that the token goes to no other host."""
    with suppress(ValueError):
        return urlsplit(text(_body(reply).get("statusUrl"))).path.rstrip("/").rpartition("/")[2]
    return ""


def code_of(row: Payload) -> str:
    """What was made by hand in B2Market has only the platform's own id."""
    return text(row.get("idRemote")) or text(row.get("id"))


def is_of(company_id: str, product: Payload) -> bool:
    ids = {text(as_object(product.get("company")).get(key)) for key in ("id", "idRemote")}
    return ids == {""} or company_id in ids


def text(value: Any) -> str:
    return "" if value is None else str(value).strip()


def as_object(value: Any) -> Payload:
    return value if isinstance(value, dict) else {}


def objects(items: Any) -> list[Payload]:
    listed = items if isinstance(items, list) else [items]
    return [item for item in listed if isinstance(item, dict)]


def _body(reply: Reply) -> Payload:
    with suppress(ValueError):
        return as_object(reply.json())
    return {}


def _count(value: Any) -> int:
    return int(digits) if (digits := text(value)[:12]).isdecimal() else 0
