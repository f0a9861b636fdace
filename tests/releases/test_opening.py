"""Each release's stored hub opens whole in this version."""

import json
import tarfile
from pathlib import Path

import pytest
from django.apps import apps
from django.core.files.storage import default_storage
from django.core.management import call_command

from catalog.models import Attribute, Category, Changeset, PriceList, Revision
from catalog.querying.filters import select_articles
from catalog.querying.search_index import update_index
from catalog.reading import document_batches
from catalog.writing.undo import undo
from catalog.writing.verify import verify
from connectors.core.models import Connection
from connectors.core.runs import Order, run_now
from tests.builders import put, stored
from tests.connectors.rigs import counts
from tests.processes import Hub

RELEASES = ["0.1.0"]


@pytest.fixture(params=RELEASES)
def kept(request, tmp_path):
    with tarfile.open(Path(__file__).with_name(f"{request.param}.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


def assert_whole_after_restoring(backup, kept, client, *options):
    call_command("restore", str(backup), *options)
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


@pytest.mark.django_db(transaction=True)
def test_its_backup_overwrites_a_hub_and_that_hubs_search_index(kept, client, settings):
    settings.MEDIA_ROOT = kept / "restored"
    put({"code": "LATER", "name": "Lentils"})
    update_index()
    assert_whole_after_restoring(kept / "backup.zip", kept, client, "--overwrite")
    assert stored("LATER") is None
    update_index()
    assert [each.code for each in select_articles({"search": "rice"})] == ["RICE"]
    assert list(select_articles({"search": "lentils"})) == []


@pytest.mark.django_db(transaction=True)
def test_its_connection_goes_on_from_its_links(kept, settings):
    settings.MEDIA_ROOT = kept / "restored"
    call_command("restore", str(kept / "backup.zip"))
    report = run_now(Connection.objects.get(), Order(dry_run=True))
    assert counts(report) == {"unchanged": 3}


def everything():
    return {
        "articles": [document for batch in document_batches() for document in batch],
        "attributes": set(Attribute.objects.values_list("code", "type", "unit")),
        "categories": set(Category.objects.values_list("tree__code", "code", "parent__code")),
        "price lists": set(PriceList.objects.values_list("code", "currency")),
    }


@pytest.mark.django_db(transaction=True)
def test_each_of_its_changesets_can_be_undone_and_that_undo_undone(kept, settings):
    settings.MEDIA_ROOT = kept / "restored"
    call_command("restore", str(kept / "backup.zip"))
    undos = []
    for changeset in list(Changeset.objects.order_by("-pk")):
        before, report = everything(), undo(changeset, "tests")
        assert (report.errors, report.changeset is None) == ([], False)
        undos.append((report.changeset, before))
    assert everything()["articles"] == []

    for number, before in reversed(undos):
        assert undo(Changeset.objects.get(pk=number), "tests").errors == []
        assert everything() == before
    assert list(verify()) == []
