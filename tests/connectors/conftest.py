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
def rig(db, platform):
    rig = rig_for(platform)
    with rig.sandbox:
        rig.connect()
        yield rig
