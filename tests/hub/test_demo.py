import re

import pytest
import requests
from django.contrib.auth.models import User
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command

from catalog.models import Article, Attachment, Changeset, Proposal
from connectors.core.models import Connection
from connectors.core.registry import platforms
from hub.demo.access import demo_access
from hub.demo.loading import load_sample_catalogue
from tests.builders import resolved
from tests.processes import PATIENCE, Hub, eventually, shared_with_the_test


@pytest.mark.parametrize("language", ["en", "de"])
def test_the_whole_sample_catalogue_loads(db, settings, language):
    settings.HUB_LANGUAGE = language
    load_sample_catalogue()
    assert (Article.objects.count(), Proposal.objects.count()) == (253, 1)
    assert [each.created + each.updated for each in Changeset.objects.all()] == [1, 14, 253]
    assert resolved("TEE-NAV-M")["name"]["es"] == "Camiseta de cuello redondo, azul marino, M"
    assert all(map(default_storage.exists, Attachment.objects.values_list("file", flat=True)))


def test_a_password_that_the_visitor_chose_is_kept(db):
    first = demo_access()
    assert demo_access() == first
    user = User.objects.get()
    user.set_password("my own")
    user.save()
    assert demo_access() == ("", first.token)
    assert User.objects.get().check_password("my own")


def test_the_demo_keeps_out_of_a_hub_with_real_connections(db):
    Connection.objects.create(name="live", platform="consentio")
    with pytest.raises(CommandError, match="connections of its own"):
        call_command("demo")
    assert not Article.objects.exists()


@pytest.mark.slow
def test_an_edit_reaches_the_sandbox_and_outlasts_a_second_run(transactional_db, tmp_path):
    def printed(label):
        return re.findall(rf"{label} +(\S+)", hub.log)

    def name_in_sandbox():
        records = requests.get(f"{printed('Consentio sandbox')[-1]}_sandbox/records").json()
        return records["LEM-KG"]["name"]

    with Hub(tmp_path, **shared_with_the_test()) as hub:
        demo, address = hub.serve("demo")
        assert len(printed("sandbox")) == len(platforms())
        blocked = Connection.objects.get(name="consentio-demo").links.filter(state="blocked")
        assert {link.code for link in blocked} == {"CAB-5X6", "LED-9-4000", "LIM-BAG", "TON-500"}
        requests.patch(
            f"{address}/api/v1/articles/LEM-KG/",
            json={"name": "Sicilian lemons"},
            headers={"Authorization": f"Bearer {printed('API token:')[0]}"},
        ).raise_for_status()
        eventually(lambda: name_in_sandbox() == "Sicilian lemons")
        demo.terminate()
        assert demo.wait(PATIENCE) == 0

        hub.serve("demo")
        assert name_in_sandbox() == "Sicilian lemons"
        first, second = printed("Password:")
        assert first == second
        assert User.objects.get(username="demo").check_password(first)
        assert not re.search("WARNING|ERROR|Traceback", hub.log)
