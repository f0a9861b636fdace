import socket
import threading
import time
from contextlib import contextmanager, suppress

import pytest

from connectors.core import http, transport
from connectors.core.failures import LostReply, Misconfigured, Rejected, Temporary
from connectors.core.http import BasicAuth, Client, Login
from connectors.core.sandbox import Response, Sandbox


class Scripted(Sandbox):
    """Gives the replies in `script`, and then 200."""

    login_path = "/login"

    def __init__(self):
        super().__init__()
        self.script = []

    def routes(self):
        return [
            ("POST", "/login", lambda request: Response(200, {"access_token": self.issue_token()})),
            ("POST", "/things", self.things),
        ]

    def things(self, request):
        if not self.has_token(request):
            return Response(401)
        return self.script.pop(0) if self.script else Response(200, {"ok": True})

    def paths(self):
        return [request.path for request in self.requests]


@pytest.fixture
def server():
    with Scripted() as server:
        yield server


@pytest.fixture
def waits(monkeypatch):
    """The pauses that the client asks for, without taking them."""
    asked = []
    monkeypatch.setattr(http.time, "sleep", asked.append)
    return asked


def client_for(server, per_minute=1000, **options):
    login = Login(f"{server.url}/login", json={"key": "top-secret"})
    return Client(
        "Shop", server.url, login, per_minute=per_minute, secrets=["top-secret"], **options
    )


def test_a_refused_token_gets_one_new_login_and_no_more(server):
    client = client_for(server)
    server.script = [Response(401)]
    assert client.json("POST", "things") == {"ok": True}
    server.script = [Response(401), Response(401)]
    with pytest.raises(Misconfigured, match="HTTP 401"):
        client.json("POST", "things")
    assert server.paths().count("/login") == 3


def test_retry_after_is_obeyed_and_a_long_one_ends_the_run(server, waits):
    server.script = [Response(429, headers={"Retry-After": seconds}) for seconds in ("7", "3600")]
    with pytest.raises(Temporary) as failure:
        client_for(server).json("POST", "things")
    assert (waits, failure.value.retry_after) == ([7], 3600)


def test_the_pause_doubles_with_jitter(server, waits, settings):
    settings.HUB_HTTP_BACKOFF_SECONDS = 1
    server.script = [Response(500)] * 6
    with pytest.raises(Temporary, match="it answered HTTP 500"):
        client_for(server).json("POST", "things")
    assert len(waits) == 5
    assert all(2**n / 2 <= wait < 2**n for n, wait in enumerate(waits))


def test_the_rate_limit_makes_the_next_request_wait(server, waits):
    client = client_for(server, per_minute=3)
    client.json("POST", "things")
    client.json("POST", "things")
    assert waits == []
    client.json("POST", "things")
    assert 0 < waits[0] <= 60


def test_what_must_not_be_repeated_is_sent_again_only_if_it_was_turned_away(server):
    server.misbehave("429")
    server.misbehave("lost_reply")
    with pytest.raises(LostReply):
        client_for(server).json("POST", "things", repeatable=False)
    assert server.paths() == ["/login", "/things", "/things"]


def test_a_redirect_is_not_followed(server):
    with Scripted() as elsewhere:
        server.script = [Response(307, headers={"Location": f"{elsewhere.url}/things"})]
        with pytest.raises(Misconfigured, match="HTTP 307"):
            client_for(server).json("POST", "things")
        assert elsewhere.requests == []


def test_a_secret_that_the_platform_repeats_is_blanked(server):
    log = []
    server.script = [Response(400, {"error": "top-secret is wrong"})]
    with pytest.raises(Rejected, match=r"\[secret\] is wrong"):
        client_for(server, log=log.append).json("POST", "things")
    assert not any(secret in str(log) for secret in ("top-secret", *server.tokens))


def test_an_enormous_reply_is_cut_off(server, monkeypatch):
    monkeypatch.setattr(transport, "MAX_REPLY_BYTES", 2**20)
    server.script = [Response(200, b"0" * 2**21)]
    with pytest.raises(LostReply, match="larger than 1 MB"):
        client_for(server).json("POST", "things", repeatable=False)


@contextmanager
def trickling(start):
    with socket.create_server(("127.0.0.1", 0)) as listener:

        def serve():
            with suppress(OSError), listener.accept()[0] as peer:
                peer.sendall(start)
                for _ in range(100):
                    peer.sendall(b"a")
                    time.sleep(0.05)

        threading.Thread(target=serve, daemon=True).start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"


@pytest.mark.parametrize("start", [b"X-Slow: ", b"Content-Length: 100\r\n\r\n"])
def test_a_trickle_meets_the_deadline(start, settings):
    settings.HUB_HTTP_DEADLINE_SECONDS = 0.3
    with trickling(b"HTTP/1.1 200 OK\r\n" + start) as url:
        client = Client("Shop", url, BasicAuth("a", "b"), per_minute=10)
        with pytest.raises(LostReply, match=r"no complete reply came within 0\.3 seconds"):
            client.request("POST", "things", repeatable=False)
