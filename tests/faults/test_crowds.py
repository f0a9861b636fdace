"""Everything at once, on the same articles."""

from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest
import requests
from django.contrib.auth.models import User
from django.test import Client
from lxml import html

from catalog.models import Job
from catalog.reading import documents_by_code
from catalog.writing.verify import verify
from tests.builders import put
from tests.catalog.admin.forms import article_url
from tests.faults.load import hammer
from tests.faults.work import ROWS, ended, queue_import
from tests.processes import PATIENCE, eventually

pytestmark = pytest.mark.faults


def save_in_the_admin(url, cookies, keep_going):
    """Returns the statuses, and the last brand that was acknowledged."""
    statuses, saved = set(), None
    with requests.Session() as browser:
        browser.cookies.update(cookies)
        for turn in count():
            page = browser.get(url, timeout=PATIENCE)
            tree = html.fromstring(page.text)
            for template in tree.xpath("//template"):
                template.drop_tree()
            typed = tree.get_element_by_id("article").form_values()
            form = [*((name, value) for name, value in typed if name != "brand"), ("brand", turn)]
            reply = browser.post(url, form, allow_redirects=False, timeout=PATIENCE)
            statuses |= {page.status_code, reply.status_code}
            saved = str(turn) if reply.status_code == 302 else saved
            if saved and not keep_going():
                return statuses, saved


def test_an_import_api_writes_admin_saves_and_a_sync_lose_no_update(hub, rig, token):
    codes = [f"A{n}" for n in range(0, ROWS, ROWS // 4)]
    put(*({"code": code, "name": "Unnamed"} for code in codes))
    rig.connect(schedule="automatic")
    (login := Client()).force_login(User.objects.create_superuser("ana"))
    cookies = {"sessionid": login.cookies["sessionid"].value}
    _, address = hub.serve()
    job, done = queue_import(), []

    with ThreadPoolExecutor() as pool:
        page = address + article_url("A0")
        api = pool.submit(hammer, f"{address}/api/v1", token, codes, 4, lambda: not done)
        admin = pool.submit(save_in_the_admin, page, cookies, lambda: not done)
        try:
            assert ended(job).status == "done"
        finally:
            done.append(True)

    (statuses, lost), (admin_statuses, brand) = api.result(), admin.result()
    assert (set(statuses), lost, admin_statuses) == ({200}, [], {200, 302})
    documents = documents_by_code(codes)
    assert documents["A0"]["brand"] == brand
    assert [documents[code]["name"]["en"] for code in codes] == [f"Rice {c[1:]}" for c in codes]
    eventually(lambda: len(rig.offered()) == ROWS and "Unnamed" not in rig.offered().values())
    assert (list(verify()), Job.objects.filter(status="failed").count()) == ([], 0)
    assert "locked" not in hub.log
