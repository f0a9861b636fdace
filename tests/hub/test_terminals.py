"""Commands in terminals, and on files, that do not use UTF-8."""

import json
import os

import pytest

from catalog.models import Changeset
from tests.builders import stored
from tests.processes import Hub, shared_with_the_test

pytestmark = [pytest.mark.slow, pytest.mark.django_db(transaction=True)]

ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
UTF_8 = {"PYTHONUTF8": "1"}
LIST = "code,Désignation\nA,Crème\n".encode()


@pytest.mark.parametrize(
    ("terminal", "name", "title"),
    [
        (ASCII, "épicerie.csv".encode(), "épicerie.csv"),
        (UTF_8, "épicerie.csv".encode("latin-1"), "\ufffdpicerie.csv"),
    ],
)
def test_a_file_goes_in_and_out_whatever_its_name_and_the_terminal(tmp_path, terminal, name, title):
    (tmp_path / os.fsdecode(name)).write_bytes(LIST)
    hub = Hub(tmp_path, **shared_with_the_test(), **terminal)

    done = hub.run("import_catalog", os.fsdecode(name))
    assert (done.returncode, done.stderr) == (0, "")
    assert "1 created" in done.stdout
    assert (Changeset.objects.get().title, stored("A")["name"]) == (title, {"en": "Crème"})
    exported = hub.run("export_catalog", "-", "--format", "jsonl", encoding="utf-8")
    assert json.loads(exported.stdout)["name"] == {"en": "Crème"}


@pytest.mark.parametrize(
    "command",
    [
        ["sync", "M\udcfcller"],
        ["connect", "shop", "--platform", "consentio", "--set", "password=M\udcfcller"],
    ],
)
def test_an_argument_in_another_encoding_is_refused_with_the_remedy(tmp_path, command):
    done = Hub(tmp_path, **shared_with_the_test(), **UTF_8).run(*command)
    assert (done.returncode, done.stderr) == (
        1,
        "CommandError: An argument is not UTF-8 text. "
        "Set LANG to the encoding of the terminal or script.\n",
    )
