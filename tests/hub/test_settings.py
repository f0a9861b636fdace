import pytest

from tests.processes import Hub, free_port

pytestmark = pytest.mark.slow


def test_djangos_own_command_finds_the_database_created(tmp_path):
    hub = Hub(tmp_path, DJANGO_SUPERUSER_PASSWORD="a long enough one")
    done = hub.run("createsuperuser", "--noinput", "--username", "ana", "--email", "a@example.com")
    assert (done.returncode, done.stderr) == (0, "")
    assert (tmp_path / "hub-data" / "hub.sqlite3").exists()
    assert (tmp_path / "hub-data" / "secret-key").stat().st_mode & 0o777 == 0o600


def test_the_production_settings_pass_djangos_deployment_check(tmp_path):
    done = Hub(tmp_path, HUB_URL="https://hub.example.com").run("check", "--deploy")
    assert done.stdout + done.stderr == "System check identified no issues (0 silenced).\n"


@pytest.mark.parametrize(
    ("name", "value", "advice"),
    [
        ("DATABASE_URL", "mysql://ana:hunter2@localhost/hub", "an address such as postgres://"),
        ("CELERY_BROKER_URL", "redis://:hunter2@localhost:port", "an address such as redis://"),
        ("HUB_KEEP_LOGS_DAYS", "-1", "a whole number"),
        ("HUB_API_MAX_BODY_MB", "20MB", "a whole number"),
        ("HUB_API_REQUESTS_PER_MINUTE", "many", "a whole number"),
        ("HUB_STORAGE", "tape", "one of disk, database"),
        ("HUB_TIME_ZONE", "Mars/Olympus", "a time zone such as"),
        ("HUB_LANGUAGE", "English", "a language code such as"),
        ("HUB_CURRENCY", "€", "a currency code such as"),
    ],
)
def test_a_wrong_setting_is_named_without_its_secret(tmp_path, name, value, advice):
    done = Hub(tmp_path, **{name: value}).run("verify")
    assert done.returncode == 1
    assert done.stderr.startswith(f"The hub's settings are wrong: {name} must be {advice}")
    assert "hunter2" not in done.stderr


def test_an_unreachable_database_gets_a_message_without_its_password(tmp_path):
    url = f"postgres://ana:hunter2@127.0.0.1:{free_port()}/hub"
    done = Hub(tmp_path, DATABASE_URL=url).run("verify")
    assert done.returncode == 1
    assert done.stderr.startswith("CommandError: The database cannot be used:")
    assert "hunter2" not in done.stderr


def test_a_command_starts_without_loading_celery(tmp_path):
    done = Hub(tmp_path, PYTHONPROFILEIMPORTTIME="1").run("verify", "--help")
    modules = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "catalog.writing" in modules
    assert "celery" not in modules
