import json

import pytest
from django.core.management import CommandError, call_command

from connectors.core import secrets
from connectors.core.failures import Misconfigured
from connectors.core.models import Connection
from tests.builders import put

pytestmark = pytest.mark.django_db

REQUIRED = ("--platform", "consentio", "--set", "workspace_id=1", "--set", "api_key=hush-hush")


def test_connect_works_offline_encrypts_and_updates(monkeypatch):
    monkeypatch.setenv("SHOP_KEY", "from-the-environment")
    call_command("connect", "shop", *REQUIRED, "--set", "language=ES", "map.categories.wine=001")
    call_command(
        "connect", "shop", "--set", "api_key=env:SHOP_KEY", "--set", 'filter={"brand": "A"}'
    )
    connection = Connection.objects.get()
    assert (connection.settings, connection.language) == ({"workspace_id": "1"}, "es")
    assert connection.filter == {"brand": "A"}
    assert connection.secrets() == {"api_key": "from-the-environment"}
    assert "from-the" not in str(Connection.objects.values().get())
    assert str(connection.code_mappings.get()) == "wine → 001"


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("api_key=", "api_key: This setting is required"),
        ("api_key=env:NOT_SET_ANYWHERE", "is not set"),
        ("colour=red", "colour: There is no such setting"),
        ("base_url=http://example.com", "Use https://"),
        ("base_url=https://user:pass@example.com", "no login"),
        ("schedule=often", "schedule: A schedule is"),
        ("filter={", "filter: This must be JSON"),
        ('filter={"nonsense": 1}', "filter: .*nonsense"),
        ("withdrawal_limit=101", "at most 100"),
        ("pull.rates=maybe", "the rules are overwrite, fill, ignore"),
        ("map.planets.mars=4", "This platform maps"),
    ],
)
def test_connect_names_a_bad_setting_and_saves_nothing(setting, message):
    with pytest.raises(CommandError, match=message) as error:
        call_command("connect", "shop", *REQUIRED, "--set", setting)
    assert "hush-hush" not in str(error.value)
    assert not Connection.objects.exists()


def test_sync_prints_the_report_and_exits_with_3_while_an_article_is_blocked(rig, capsys):
    put(rig.article("A", "Apple"), {"code": "B", "name": "No category"})
    for created in (1, 0):
        with pytest.raises(SystemExit, match="3"):
            call_command("sync", "shop", "--json")
        report = json.loads(capsys.readouterr().out)
        assert (report["created"], report["unchanged"], report["blocked"]) == (
            created,
            1 - created,
            1,
        )
        assert (report["errors"][0]["code"], report["errors"][0]["field"]) == (
            "B",
            "categories.main",
        )


def test_check_reports_drift_and_repair_mends_it(rig, capsys):
    put(rig.article("A", "Apple"))
    rig.run()
    rig.seed("A", "Tampered")
    with pytest.raises(SystemExit, match="3"):
        call_command("sync", "shop", "--check")
    assert 'A, name: The platform has "Tampered"; the hub has "Apple".' in capsys.readouterr().out
    call_command("sync", "shop", "--check", "--repair")
    assert rig.offered() == {"A": "Apple"}


def test_a_wrong_key_an_unreachable_platform_and_an_unknown_name_are_clear_errors(rig):
    put(rig.article("A", "Apple"))
    with pytest.raises(CommandError, match="Consentio refused the login with HTTP 401"):
        call_command("connect", "shop", "--set", "api_key=wrong", "--test")
    rig.sandbox.stop()
    with pytest.raises(CommandError, match="no connection could be made"):
        call_command("sync", "shop")
    with pytest.raises(CommandError, match=r'no connection "shp"\. There are: shop'):
        call_command("sync", "shp")


def test_secrets_move_to_a_new_key(rig, settings):
    settings.HUB_ENCRYPTION_KEYS = ["new"]
    assert secrets.reseal_all() == 2
    settings.SECRET_KEY = "the old one is gone"
    assert rig.connection.secrets() == {"api_key": "sandbox-api-key"}
    settings.HUB_ENCRYPTION_KEYS = []
    with pytest.raises(Misconfigured, match="enter the secret again"):
        rig.run()
    assert rig.connect().secrets() == {"api_key": "sandbox-api-key"}
