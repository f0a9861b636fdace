"""Each release's stored hub opens whole in this version."""

import json
import tarfile
from pathlib import Path

import pytest
from django.apps import apps
from django.core.files.storage import default_storage
from django.core.management import call_command

from catalog.models import Changeset, Revision
from catalog.writing.verify import verify
from connectors.core.models import Connection
from tests.builders import stored
from tests.processes import Hub

RELEASES = ["0.1.0"]


@pytest.fixture(params=RELEASES)
def kept(request, tmp_path):
    with tarfile.open(Path(__file__).with_name(f"{request.param}.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


def assert_whole_after_restoring(backup, kept, client):
    call_command("restore", str(backup))
    facts = json.loads((kept / "facts.json").read_text())
    articles = [json.loads(line) for line in (kept / "articles.jsonl").read_text().splitlines()]

    assert list(verify()) == []
    assert [stored(each["code"]) for each in articles] == articles
    revisions = Revision.objects.order_by("number").values_list("code", "body")
    assert list(map(list, revisions)) == facts["revisions"]
    for label, count in facts["rows"].items():
        assert apps.get_model(label)._base_manager.count() >= count, label
    assert Connection.objects.get().secrets() == facts["secrets"]
    with default_storage.open(stored("RICE")["attachments"][0]["file"]) as upload:
        assert upload.read() == b"%PDF-1.4 rice"
    bearer = {"Authorization": f"Bearer {facts['token']}"}
    assert client.get("/api/v1/articles/RICE/", headers=bearer).json()["version"] == 2
    call_command("undo", Changeset.objects.get(source="import").pk)
    assert stored("RICE")["rates"] == [{"price_list": "default", "price": "2"}]


@pytest.mark.django_db(transaction=True)
@pytest.mark.slow
def test_its_database_opens(kept, client, settings):
    settings.MEDIA_ROOT = kept / "restored"
    # A process opens and migrates it. Its backup brings it within the test's reach.
    Hub(kept).run("backup", "opened.zip", check=True)
    assert_whole_after_restoring(kept / "opened.zip", kept, client)


@pytest.mark.django_db(transaction=True)
def test_its_backup_is_restored(kept, client, settings):
    settings.MEDIA_ROOT = kept / "restored"
    assert_whole_after_restoring(kept / "backup.zip", kept, client)
