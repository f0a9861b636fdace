import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from connectors.webhooks.delivering import queue_due_deliveries
from connectors.webhooks.models import Webhook
from tests.builders import run_queued_jobs


class Receiver(HTTPServer):
    """Takes every message, but for the replies that a test has put in `replies`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/hook"
        self.requests = []
        self.replies = []

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()

    @property
    def messages(self):
        return [json.loads(body) for _, body in self.requests]


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.requests.append((self.headers, body))
        status, headers = self.server.replies.pop(0) if self.server.replies else (204, {})
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()

    def log_message(self, *args):
        pass


@pytest.fixture
def receiver(settings):
    settings.HUB_WEBHOOKS_ALLOW_PRIVATE = True
    with Receiver() as server:
        yield server


@pytest.fixture
def webhook(db, receiver):
    webhook = Webhook(name="erp", url=receiver.url)
    webhook.start()
    return webhook


def deliver():
    """Do what the scheduler and a worker would."""
    queue_due_deliveries()
    run_queued_jobs()
