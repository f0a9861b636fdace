import pytest
from django.core.management import CommandError, call_command

from catalog.jobs.presence import present_as
from connectors.core.configuring import configure
from connectors.core.failures import Misconfigured
from connectors.core.models import Connection
from connectors.core.secrets import unseal


@pytest.fixture
def connection(db, settings, tmp_path):
    settings.HUB_ENCRYPTION_KEY_FILE, settings.HUB_ENCRYPTION_KEYS = tmp_path / "keys", ["old"]
    login = {"base_url": "http://127.0.0.1:9", "workspace_id": "1", "api_key": "hunter2"}
    return configure(Connection(name="shop", platform="consentio"), login)


def test_a_generated_key_replaces_the_old_one(connection, settings):
    call_command("rotate_key")
    [new] = settings.HUB_ENCRYPTION_KEYS = settings.HUB_ENCRYPTION_KEY_FILE.read_text().split()
    assert new != "old"
    assert Connection.objects.get().secrets() == {"api_key": "hunter2"}
    with pytest.raises(Misconfigured):
        unseal(connection.sealed_secrets)


def test_a_key_from_the_environment_can_be_dropped_afterwards(connection, settings, monkeypatch):
    monkeypatch.setenv("HUB_ENCRYPTION_KEYS", "new,old")
    settings.HUB_ENCRYPTION_KEYS = ["new", "old"]
    call_command("rotate_key")
    settings.HUB_ENCRYPTION_KEYS = ["new"]
    assert Connection.objects.get().secrets() == {"api_key": "hunter2"}


def test_a_key_is_not_generated_behind_a_running_hubs_back(connection):
    with present_as("scheduler"), pytest.raises(CommandError, match="Stop it"):
        call_command("rotate_key")
