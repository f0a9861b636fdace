"""The base of each platform's sandbox: a small, stateful HTTP server on loopback.

A sandbox is written from the platform's reference, never from the connector's mapping. It can be
told to misbehave, from Python with `misbehave` or by posting the same arguments as JSON to
`/_sandbox/faults`. `/` shows what it holds, and `/_sandbox/records` gives that as JSON.
"""

import html
import re
import secrets
import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, ClassVar, Self
from urllib.parse import parse_qsl, unquote, urlsplit

from connectors.core import wire

FAULTS = ("429", "500", "503", "expired_token", "lost_reply", "not_json", "hang")


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    query: dict[str, str]
    headers: Message
    body: bytes

    def json(self) -> Any:
        """Raises ValueError."""
        return wire.loads(self.body)

    def form(self) -> dict[str, str]:
        return dict(parse_qsl(self.body.decode(errors="replace")))


@dataclass(frozen=True)
class Response:
    status: int = 200
    body: Any = b""
    """Bytes go as they are; anything else as JSON."""
    content_type: str = "application/json"
    headers: Mapping[str, str] = field(default_factory=dict)


@dataclass
class _Fault:
    kind: str
    times: int
    on: str


Route = tuple[str, str, Callable[..., Response]]
"""A method, a pattern for the path, and a function of the request and the pattern's groups."""


class Sandbox:
    title: ClassVar[str]
    login_path: ClassVar[str] = "$^"
    """A pattern. Faults pass over the login unless they are aimed at it."""

    def __init__(self, port: int = 0) -> None:
        self.records: dict[str, Any] = {}
        """What the platform holds, by the article's code."""
        self.refused: set[str] = set()
        """Codes that break a rule of the platform's which the hub cannot know."""
        self.echo = True
        """If not, it answers as a real platform may: with its own number format and order, names
        for ids, and defaults for what was left out."""
        self.requests: list[Request] = []
        self.tokens: set[str] = set()
        self.lock = threading.RLock()
        self._faults: list[_Fault] = []
        self._stopped = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", port), _handler_for(self))
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def routes(self) -> Iterable[Route]:
        raise NotImplementedError

    def connection_settings(self) -> dict[str, str]:
        """What a connection needs to reach this sandbox."""
        raise NotImplementedError

    def stock(self) -> None:
        """Fill it with made-up articles, if it is of a platform that the hub cannot write to."""

    def start(self) -> Self:
        threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()
        return self

    def stop(self) -> None:
        if not self._stopped.is_set():
            self._stopped.set()
            self._server.shutdown()
            self._server.server_close()

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *error: object) -> None:
        self.stop()

    def misbehave(self, kind: str, times: int = 1, on: str = "") -> None:
        """Fail the next requests whose "METHOD /path" matches the pattern `on`."""
        if kind not in FAULTS:
            raise ValueError(f"The faults are: {', '.join(FAULTS)}.")
        re.compile(on)
        with self.lock:
            self._faults.append(_Fault(kind, int(times), on))

    def behave(self) -> None:
        with self.lock:
            self._faults.clear()

    def issue_token(self) -> str:
        self.tokens.add(token := secrets.token_urlsafe())
        return token

    def has_token(self, request: Request) -> bool:
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        return scheme == "Bearer" and token in self.tokens

    def answer(self, request: Request) -> Response | None:
        """None closes the connection without a reply."""
        if self._stopped.is_set():
            return None
        with self.lock:
            if request.path == "/" or request.path.startswith("/_sandbox/"):
                return self._control(request)
            self.requests.append(request)
            del self.requests[:-5000]
            fault = self._fault_for(request)
            if fault in ("429", "500", "503"):
                return Response(int(fault), headers={"Retry-After": "0"} if fault == "429" else {})
            if fault == "not_json":
                return Response(200, b"<html>Down for maintenance</html>", "text/html")
            if fault == "expired_token":
                self.tokens.clear()
            if fault != "hang":
                response = self._route(request)
                return None if fault == "lost_reply" else response
        self._stopped.wait(600)
        return None

    def _fault_for(self, request: Request) -> str:
        is_login = re.fullmatch(self.login_path, request.path)
        for fault in self._faults:
            aimed = re.search(fault.on, f"{request.method} {request.path}")
            if fault.times > 0 and aimed and (fault.on or not is_login):
                fault.times -= 1
                return fault.kind
        return ""

    def _route(self, request: Request) -> Response:
        status = 404
        for method, pattern, function in self.routes():
            if match := re.fullmatch(pattern, request.path):
                if method == request.method:
                    return function(request, *map(unquote, match.groups()))
                status = 405
        return Response(status)

    def _control(self, request: Request) -> Response:
        if (request.method, request.path) == ("POST", "/_sandbox/faults"):
            try:
                self.misbehave(**request.json())
            except (TypeError, ValueError, re.error) as error:
                return Response(400, {"error": str(error)})
            return Response(200, {"faults": len(self._faults)})
        if request.path == "/_sandbox/records":
            return Response(200, self.records)
        return Response(
            200, self._page(request.query.get("q", "")).encode(), "text/html; charset=utf-8"
        )

    def _page(self, words: str) -> str:
        texts = {code: wire.dumps(record) for code, record in self.records.items()}
        found = [code for code, text in texts.items() if words.lower() in f"{code} {text}".lower()]
        rows = "".join(
            f"<details{' open' if len(found) < 4 else ''}><summary>{html.escape(code)}</summary>"
            f"<pre>{html.escape(wire.dumps(self.records[code], indent=True))}"
            "</pre></details>"
            for code in found[::-1][:200]
        )
        return (
            f"<!doctype html><html lang=en><meta name=color-scheme content='light dark'>"
            f"<link rel=icon href=data:,><title>{self.title} sandbox</title>"
            f"<body style='font:15px system-ui;max-width:60rem;margin:2rem auto'>"
            f"<h1>{self.title} sandbox</h1><p>A stand-in on this machine, not the platform. "
            f"It holds {len(texts):,} records and has had {len(self.requests):,} requests.</p>"
            f'<form><label>Find <input name=q value="{html.escape(words)}"></label></form>'
            f"<br>{rows}"
        )


def _handler_for(sandbox: Sandbox) -> type[BaseHTTPRequestHandler]:
    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def serve(self) -> None:
            url = urlsplit(self.path)
            body = self.rfile.read(int(self.headers.get("Content-Length") or 0))
            query = dict(parse_qsl(url.query, keep_blank_values=True))
            response = sandbox.answer(Request(self.command, url.path, query, self.headers, body))
            if response is None:
                self.close_connection = True
                return
            with sandbox.lock:
                content = response.body
                content = content if isinstance(content, bytes) else wire.dumps(content).encode()
            with suppress(ConnectionError):
                self.send_response(response.status)
                headers = {
                    "Content-Type": response.content_type,
                    "Content-Length": str(len(content)),
                }
                for name, value in {**headers, **response.headers}.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(content)

        do_GET = do_POST = do_PUT = do_PATCH = do_DELETE = serve

        def log_message(self, format: str, *args: Any) -> None:
            """Quiet: `requests` is the log."""

    return Handler
