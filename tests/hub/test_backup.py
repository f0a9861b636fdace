import json
import threading
from io import StringIO
from zipfile import ZipFile

import pytest
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection

from catalog.jobs.presence import present_as
from catalog.models import Article
from catalog.querying.filters import select_articles
from catalog.writing.verify import verify
from connectors.core.configuring import configure
from connectors.core.models import Connection
from connectors.core.registry import platform_named
from connectors.core.runs import run_now
from hub.operations import archive, backup
from tests.builders import every_attribute_type, full_document, put, stored
from tests.processes import Hub

pytestmark = pytest.mark.django_db(transaction=True)

RICE = {"code": "RICE", "name": "Rice", "categories": {"main": ["pantry"]}}


def command(*arguments):
    call_command(*map(str, arguments), stdout=(output := StringIO()))
    return output.getvalue().splitlines()[0]


def every_row():
    """Secrets aside, which are encrypted anew."""
    return {
        model._meta.label: [
            {name: value for name, value in row.items() if not name.startswith("sealed_")}
            for row in model._base_manager.order_by("pk").values()
        ]
        for model in archive.saved_models()
    }


@pytest.fixture(autouse=True)
def _own_files(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "uploads"


@pytest.fixture
def sandbox():
    with platform_named("consentio").sandbox() as sandbox:
        yield sandbox


@pytest.fixture
def saved(tmp_path):
    put(RICE)
    command("backup", file := tmp_path / "hub.zip")
    put({"code": "LATER", "name": "Later"})
    return file


def test_a_backup_brings_back_every_row_file_and_secret(tmp_path, settings, sandbox):
    every_attribute_type()
    put(full_document(), RICE)
    User.objects.create_user("ana")
    default_storage.save("attachments/a/rice.png", ContentFile(b"\x89PNG"))
    run_now(configure(Connection(name="shop", platform="consentio"), sandbox.connection_settings()))
    before, file = every_row(), tmp_path / "hub.zip"
    assert command("backup", file) == f"Saved 2 articles, 2 revisions and 1 files in {file}."

    call_command("flush", interactive=False)
    settings.SECRET_KEY = "the key of another hub"
    settings.STORAGES = {
        **settings.STORAGES,
        "default": {"BACKEND": "hub.storage.backend.DatabaseStorage"},
    }
    assert command("restore", file).startswith("Restored 2 articles, 2 revisions and 1 files")
    assert (every_row(), list(verify())) == (before, [])
    assert default_storage.open("attachments/a/rice.png").read() == b"\x89PNG"
    assert [each.code for each in select_articles({"search": "rioja"})] == ["RIO-075"]
    put({"code": "RICE", "name": "Bomba rice"})
    report = run_now(Connection.objects.get())
    assert (report["created"], report["updated"]) == (0, 1)


def test_a_write_during_a_backup_goes_through_and_is_wholly_left_out(tmp_path, monkeypatch):
    def write_elsewhere():
        put({"code": "LATER", "name": "Later"})
        connection.close()

    def write_table(zipped, model, real=backup._write_table):
        count = real(zipped, model)
        if model is Article:
            (writer := threading.Thread(target=write_elsewhere)).start()
            writer.join()
        return count

    put(RICE)
    monkeypatch.setattr(backup, "_write_table", write_table)
    rows = backup.back_up(tmp_path / "hub.zip")["rows"]
    assert (rows["catalog.Article"], rows["catalog.Revision"], Article.objects.count()) == (1, 1, 2)


def test_restore_overwrites_only_a_stopped_hub_and_only_when_asked(saved):
    with pytest.raises(CommandError, match="Add --overwrite"):
        command("restore", saved)
    with present_as("scheduler"), pytest.raises(CommandError, match="The hub is running"):
        command("restore", saved, "--overwrite")
    assert stored("LATER") is not None
    command("restore", saved, "--overwrite")
    assert [article.code for article in Article.objects.all()] == ["RICE"]


def cut_short(file):
    file.write_bytes(file.read_bytes()[:2000])


def rewritten(entry, change):
    def damage(file):
        with ZipFile(file) as old:
            entries, comment = {name: old.read(name) for name in old.namelist()}, old.comment
        with ZipFile(file, "w") as new:
            new.comment = comment
            for name, content in entries.items():
                new.writestr(name, change(content) if name == entry else content)

    return damage


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (cut_short, "is not a backup, or is damaged"),
        (rewritten("tables/catalog.revision.jsonl", lambda rows: rows[:-9]), "is damaged"),
        (
            rewritten("tables/catalog.revision.jsonl", lambda rows: rows.splitlines()[0]),
            "refuses the backup",
        ),
        (
            rewritten("manifest.json", lambda text: json.dumps(json.loads(text) | {"schema": []})),
            "Restore it with the version that made it",
        ),
    ],
)
def test_a_backup_that_cannot_be_used_changes_nothing(saved, damage, message):
    before = every_row()
    damage(saved)
    with pytest.raises(CommandError, match=message):
        command("restore", saved, "--overwrite")
    assert every_row() == before


def test_a_backup_is_private_and_replaces_only_another_backup(saved, tmp_path):
    assert command("backup", saved).startswith("Saved 2 articles")
    assert saved.stat().st_mode & 0o777 == 0o600
    (prices := tmp_path / "prices.csv").write_text("code")
    with pytest.raises(CommandError, match="exists and is not a backup"):
        command("backup", prices)
    assert prices.read_text() == "code"


@pytest.mark.slow
def test_a_backup_moves_a_hub_from_sqlite_to_this_database(tmp_path, sandbox):
    old = Hub(tmp_path)
    load = "from hub.demo.loading import *; load_sample_catalogue()"
    login = [f"--set={key}={value}" for key, value in sandbox.connection_settings().items()]
    steps = [
        ["shell", "--command", load],
        ["connect", "shop", "--platform", "consentio", *login],
        ["sync", "shop"],
        ["backup", "hub.zip"],
    ]
    assert [old.run(*step).returncode for step in steps] == [0, 0, 3, 0]
    command("restore", tmp_path / "hub.zip")
    assert (Article.objects.count(), list(verify())) == (253, [])
    put({"code": "LEM-KG", "name": "Sicilian lemons"})
    report = run_now(Connection.objects.get())
    assert (report["created"], report["updated"]) == (0, 1)
