import pytest

from tests.connectors.rigs import rig_for


@pytest.fixture(autouse=True)
def _quick_backoff(settings):
    settings.HUB_HTTP_BACKOFF_SECONDS = 0.002


@pytest.fixture
def platform():
    """A platform's own tests override this. The engine is tested through Consentio."""
    return "consentio"


@pytest.fixture
def echo():
    """Override or parametrize it with False for a sandbox that answers in its own way."""
    return True


@pytest.fixture
def rig(db, platform, echo):
    rig = rig_for(platform)
    rig.sandbox.echo = echo
    with rig.sandbox:
        rig.connect()
        yield rig
