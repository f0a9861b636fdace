import pytest

from tests.api.conftest import refusal
from tests.builders import put, run_queued_jobs
from tests.connectors.rigs import rig_for


@pytest.fixture
def rig(db):
    rig = rig_for("consentio")
    with rig.sandbox:
        rig.connect()
        put(rig.article("A", "Apple"))
        yield rig


def test_a_sync_is_started_and_followed_to_its_report(api, rig):
    def sync(**query):
        response = api.post("connections/shop/sync/", **query)
        assert response.status_code == 202
        run_queued_jobs()
        return api.get(response.json()["status_url"]).json()["result"]["created"]

    assert (sync(dry_run="true"), rig.offered()) == (1, {})
    assert (sync(), rig.offered()) == (1, {"A": "Apple"})


def test_a_sync_that_is_asked_for_wrongly_does_not_start(api, rig):
    assert refusal(api.post("connections/other/sync/")) == (404, "not_found", "")
    assert refusal(api.post("connections/shop/sync/", {"dry_run": True})) == (400, "invalid", "")
    assert not rig.connection.runs.exists()
