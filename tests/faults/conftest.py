import re
import threading

import pytest

from catalog.jobs import queue
from hub.models import Token
from tests.connectors.rigs import rig_for
from tests.processes import PATIENCE, Hub, shared_with_the_test


@pytest.fixture
def hub(transactional_db, tmp_path, monkeypatch):
    # The test's own broker reaches no other process, so the real scheduler does the waking.
    monkeypatch.setattr(queue, "wake", lambda jobs: None)
    with Hub(tmp_path, **shared_with_the_test(), HUB_HTTP_BACKOFF_SECONDS="0.01") as hub:
        yield hub


@pytest.fixture
def rig(hub):
    rig = rig_for("consentio")
    with rig.sandbox:
        rig.connect()
        yield rig


@pytest.fixture
def token(hub):
    return Token.issue(name="tests", scope="write")[1]


@pytest.fixture
def stall():
    """Has a sandbox carry out its nth matching request and then never reply to it."""
    over = threading.Event()

    def stall(sandbox, pattern, nth=1):
        reached, answer, seen = threading.Event(), sandbox.answer, []

        def stalling(request):
            response = answer(request)
            if re.match(pattern, f"{request.method} {request.path}"):
                seen.append(request)
                if len(seen) == nth:
                    reached.set()
                    over.wait(5 * PATIENCE)
            return response

        sandbox.answer = stalling
        return reached

    yield stall
    over.set()
