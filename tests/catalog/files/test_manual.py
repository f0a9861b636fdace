"""The examples of the page on importing are run in their order."""

import re
import shlex
from contextlib import suppress
from pathlib import Path

from django.core.management import call_command

from tests.processes import MANAGE

BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?```(csv|console|text)\n(.*?)```", re.DOTALL)


def test_the_commands_print_what_the_manual_shows(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    blocks = BLOCK.findall((MANAGE.parent / "docs" / "importing.md").read_text())
    assert {kind for _, kind, _ in blocks} == {"csv", "console", "text"}
    printed = ""
    for name, kind, text in blocks:
        if kind == "csv":
            Path(name).write_text(text)
        elif kind == "console":
            for command in text.replace("\\\n", "").splitlines():
                with suppress(SystemExit):
                    call_command(*shlex.split(command)[1:])
                printed = re.sub(r"(Changeset|undo) \d+", r"\1 1", capfd.readouterr().out)
        else:
            assert [part for part in text.split("…\n") if part not in printed] == [], printed
