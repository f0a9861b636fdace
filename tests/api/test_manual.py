"""The manual's examples are run, in their order, against the demo."""

import json
import os
import re
import subprocess

import pytest

from tests.connectors.webhooks.conftest import Receiver
from tests.processes import MANAGE, Hub, eventually

EXAMPLE = re.compile(r"```sh\n([^`]*curl [^`]*)```\n\n```json\n([^`]*)```")


def shortened(reply, printed):
    """The reply, without what the manual leaves out."""
    if isinstance(printed, dict):
        return {key: shortened(reply[key], printed[key]) for key in printed if key in reply}
    if isinstance(printed, list) and len(reply) == len(printed):
        return list(map(shortened, reply, printed))
    return "…" if printed == "…" and reply else reply


@pytest.mark.slow
def test_the_curl_examples_give_the_replies_that_are_printed(tmp_path):
    pages = "".join(
        (MANAGE.parent / "docs" / name).read_text() for name in ("api.md", "webhooks.md")
    )
    examples = EXAMPLE.findall(pages)
    assert len(examples) == pages.count("curl ") > 0
    with Receiver() as receiver, Hub(tmp_path, HUB_WEBHOOKS_ALLOW_PRIVATE="true") as hub:
        _, address = hub.serve("demo")
        token = re.search(r"mdh_\S+", hub.log)[0]
        names = {"HUB": f"{address}/api/v1", "TOKEN": token, "RECEIVER": receiver.url}

        def run(command):
            environment = {"PATH": os.environ["PATH"], **names}
            return json.loads(subprocess.check_output(command, shell=True, env=environment))

        for command, printed in examples:
            assert shortened(run(command), json.loads(printed)) == json.loads(printed), command

        run(
            'curl -H "Authorization: Bearer $TOKEN" -X PUT "$HUB/articles/N/" '
            """--json '{"name": "n"}'"""
        )
        eventually(lambda: any("N" in each["data"]["new"] for each in receiver.messages))
