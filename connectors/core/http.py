"""The HTTP client of all connectors: login, retries, the rate limit, and what a failure means."""

import base64
import ipaddress
import random
import re
import time
from collections import deque
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import requests
from django.conf import settings

from catalog.problems import shown
from connectors.core import wire
from connectors.core.failures import LostReply, Misconfigured, Rejected, Temporary
from connectors.core.transport import NoReply, Reply, exchange

ATTEMPTS = 6
# A platform that asks for a longer pause gets it between runs, not while holding a worker.
LONGEST_WAIT_SECONDS = 90
_CONFIGURATION_STATUSES = (401, 403, 404, 405, 407, 410)
_HEADER_VALUE = re.compile(r"[!-~]+")


class Logged(NamedTuple):
    """A request and its reply, without secrets."""

    method: str
    url: str
    status: int | None
    request: str
    reply: str
    milliseconds: int


@dataclass(frozen=True)
class Login:
    """A request that gives a bearer token. The body is either `json` or `form`."""

    url: str
    json: Mapping[str, str] | None = None
    form: Mapping[str, str] | None = None
    token_key: str = "access_token"
    refused_statuses: Collection[int] = (401,)
    """How the platform says that a token has expired."""


@dataclass(frozen=True)
class BasicAuth:
    username: str
    password: str


def is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


class Client:
    """Paths are relative to `base_url`, so credentials go to the configured host and no other."""

    def __init__(
        self,
        platform: str,
        base_url: str,
        auth: Login | BasicAuth,
        *,
        per_minute: int,
        secrets: Collection[str] = (),
        log: Callable[[Logged], None] = lambda entry: None,
        before_request: Callable[[], None] = lambda: None,
    ) -> None:
        self.platform = platform
        self.base_url = base_url.rstrip("/")
        self.has_answered = False
        self._auth = auth
        self._secrets = list(secrets)
        self._log = log
        self._before_request = before_request
        self._sent_at: deque[float] = deque(maxlen=per_minute)
        self._authorization = ""
        self._session = requests.Session()
        self._session.trust_env = not is_loopback(base_url)

    def close(self) -> None:
        self._session.close()

    def json(self, method: str, path: str, *, expect: type = dict, **options: Any) -> Any:
        """The reply's JSON, which must be of the type `expect`. Takes `request`'s options."""
        return self.request(method, path, expect=expect, **options).json()

    def request(
        self,
        method: str,
        path: str,
        *,
        params: Mapping[str, Any] | None = None,
        json: Any = None,
        form: Mapping[str, str] | None = None,
        files: Mapping[str, tuple[str, bytes, str]] | None = None,
        repeatable: bool = True,
        attempts: int = ATTEMPTS,
        accept: Collection[int] = (),
        expect: type | None = None,
    ) -> Reply:
        """A reply with a 2xx status, or with one in `accept`. Anything else raises.

        Unless `repeatable`, a request that may have been carried out raises LostReply instead of
        being sent again.
        """
        request = self._prepared(
            method, f"{self.base_url}/{path.lstrip('/')}", json, form, files, params
        )
        refused = self._auth.refused_statuses if isinstance(self._auth, Login) else ()
        for _ in range(2):
            request.headers["Authorization"] = self._authorization or self.log_in()
            reply = self._persist(request, repeatable=repeatable, expect=expect, attempts=attempts)
            if reply.status not in refused:
                break
            self._authorization = ""
        if reply.status < 300 or reply.status in accept:
            self.has_answered = True
            return reply
        if reply.status < 400 or reply.status in _CONFIGURATION_STATUSES:
            raise Misconfigured(f"{self._said(request, reply)} Check the connection's settings.")
        self.has_answered = True
        raise Rejected(self._said(request, reply), reply.status)

    def log_in(self) -> str:
        auth = self._auth
        if isinstance(auth, BasicAuth):
            scheme, token = (
                "Basic",
                base64.b64encode(f"{auth.username}:{auth.password}".encode()).decode(),
            )
        else:
            request = self._prepared("POST", auth.url, auth.json, auth.form)
            reply = self._persist(request, repeatable=True, expect=dict, private=True)
            if reply.status >= 300:
                raise Misconfigured(
                    f"{self.platform} refused the login with HTTP {reply.status}. "
                    "Check the connection's credentials and addresses."
                )
            scheme, token = "Bearer", reply.json().get(auth.token_key)
            if not isinstance(token, str) or not _HEADER_VALUE.fullmatch(token):
                raise Misconfigured(f"{self.platform}'s login gave no token. Check its address.")
        self._secrets.append(token)
        self._authorization = f"{scheme} {token}"
        return self._authorization

    def redacted(self, text: str) -> str:
        for secret in self._secrets:
            # Blanking a shorter one would garble ordinary words, and show where it stands.
            if len(secret) >= 4:
                text = text.replace(secret, "[secret]")
        return text

    def _prepared(
        self, method: str, url: str, json: Any, form: Any, files: Any = None, params: Any = None
    ) -> requests.PreparedRequest:
        headers = {"Accept": "application/json", "User-Agent": "masterdata-hub"}
        if json is not None:
            headers["Content-Type"], form = "application/json", wire.dumps(json).encode()
        return requests.Request(method, url, headers, files, form, params).prepare()

    def _persist(
        self,
        request: requests.PreparedRequest,
        *,
        repeatable: bool,
        expect: type | None,
        attempts: int = ATTEMPTS,
        private: bool = False,
    ) -> Reply:
        """Repeat the request until it gets an answer that is not a temporary failure."""
        for attempt in range(1, attempts + 1):
            asked_wait, maybe_done = 0.0, True
            try:
                reply = self._send(request, private=private)
            except NoReply as failure:
                cause, maybe_done = str(failure), failure.maybe_delivered
            else:
                if reply.status in (408, 429) or reply.status >= 500:
                    cause = f"it answered HTTP {reply.status}"
                    asked_wait, maybe_done = _retry_after(reply), reply.status >= 500
                elif reply.status < 300 and expect and not _is_json(reply, expect):
                    cause = "its reply was not the JSON that it documents"
                else:
                    return reply
            host = urlsplit(request.url or "").netloc
            message = f"{self.platform} could not be reached at {host!s}: {cause}."
            if maybe_done and not repeatable:
                raise LostReply(message, asked_wait)
            if attempt == attempts or asked_wait > LONGEST_WAIT_SECONDS:
                break
            backoff = settings.HUB_HTTP_BACKOFF_SECONDS * 2 ** (attempt - 1)
            time.sleep(max(asked_wait, backoff * random.uniform(0.5, 1)))
        raise Temporary(message, asked_wait)

    def _send(self, request: requests.PreparedRequest, *, private: bool) -> Reply:
        self._before_request()
        if len(self._sent_at) == self._sent_at.maxlen:
            time.sleep(max(0, self._sent_at[0] + 60 - time.monotonic()))
        started = time.monotonic()
        status, answer = None, ""
        try:
            reply = exchange(self._session, request)
            status, answer = reply.status, "" if private else reply.text
            return reply
        except NoReply as failure:
            answer = f"No reply: {failure}."
            raise
        finally:
            # The platform counts a request when it arrives, which is some time before now.
            self._sent_at.append(now := time.monotonic())
            body = request.body if isinstance(request.body, bytes) and not private else b""
            url, sent = (
                self.redacted(request.url or ""),
                self.redacted(body.decode(errors="replace")),
            )
            took = round((now - started) * 1000)
            self._log(Logged(request.method or "", url, status, sent, self.redacted(answer), took))

    def _said(self, request: requests.PreparedRequest, reply: Reply) -> str:
        what = f"{request.method} {urlsplit(request.url or '').path!s}"
        words = " ".join(self.redacted(reply.text).split())
        said = f": {shown(words, 400)}" if words else ""
        return f"{self.platform} answered {what} with HTTP {reply.status}{said}."


def _is_json(reply: Reply, kind: type) -> bool:
    try:
        return isinstance(reply.json(), kind)
    except ValueError:
        return False


def _retry_after(reply: Reply) -> float:
    value = reply.headers.get("Retry-After", "").strip()
    try:
        if re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", value):
            return float(value)
        return max(0, (parsedate_to_datetime(value) - datetime.now(UTC)).total_seconds())
    except (ValueError, TypeError):
        return 0
