"""One HTTP request, bounded in time and size whatever the other side does."""

import threading
import time
from collections.abc import Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

import requests
import urllib3
from django.conf import settings

from connectors.core import wire

CONNECT_SECONDS = 10
MAX_REPLY_BYTES = 64 * 1024 * 1024


@dataclass(frozen=True)
class Reply:
    status: int
    headers: Mapping[str, str]
    body: bytes

    @property
    def text(self) -> str:
        return self.body.decode(errors="replace").replace("\x00", "")

    def json(self) -> Any:
        return wire.loads(self.body)


class NoReply(Exception):
    def __init__(self, cause: str, *, maybe_delivered: bool = True) -> None:
        super().__init__(cause)
        self.maybe_delivered = maybe_delivered


def exchange(
    session: requests.Session, request: requests.PreparedRequest, *, seconds: float = 0
) -> Reply:
    """Redirects are not followed, because they would take the credentials elsewhere."""
    seconds = seconds or settings.HUB_HTTP_DEADLINE_SECONDS
    reply: Future[Reply] = Future()

    def work() -> None:
        try:
            reply.set_result(_receive(session, request, seconds))
        except Exception as error:
            reply.set_exception(error)

    # Socket timeouts start again with each byte, so only a second thread can end a trickle.
    threading.Thread(target=work, name="http", daemon=True).start()
    try:
        return reply.result(timeout=seconds)
    except (TimeoutError, requests.ReadTimeout, urllib3.exceptions.ReadTimeoutError):
        raise NoReply(f"no complete reply came within {seconds:g} seconds") from None
    except requests.exceptions.SSLError:
        raise NoReply("no secure connection could be made") from None
    except (requests.RequestException, urllib3.exceptions.HTTPError, OSError) as error:
        reason = getattr(error.args[0] if error.args else None, "reason", None)
        if isinstance(reason, urllib3.exceptions.ConnectTimeoutError):
            raise NoReply("no connection could be made", maybe_delivered=False) from None
        raise NoReply("the connection broke before the reply was complete") from None


def _receive(session: requests.Session, request: requests.PreparedRequest, seconds: float) -> Reply:
    deadline = time.monotonic() + seconds
    environment: Any = session.merge_environment_settings(request.url, {}, True, None, None)
    adapter = session.get_adapter(request.url or "")
    with adapter.send(request, timeout=(CONNECT_SECONDS, seconds), **environment) as response:
        body = bytearray()
        while chunk := response.raw.read1(65536, decode_content=True):
            body += chunk
            if len(body) > MAX_REPLY_BYTES:
                raise NoReply(f"the reply is larger than {MAX_REPLY_BYTES // 2**20} MB")
            if time.monotonic() > deadline:
                raise TimeoutError
        return Reply(response.status_code, response.headers, bytes(body))
