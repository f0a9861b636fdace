from datetime import timedelta

import pytest
from django.utils import timezone

from catalog.jobs.presence import present_as
from catalog.models import Job, Party, Process
from connectors.core.models import Connection
from hub.models import Token

pytestmark = pytest.mark.django_db


@pytest.fixture
def backlog():
    now = timezone.now()
    Job.objects.create(kind="import", due_at=now - timedelta(minutes=20))
    Job.objects.create(kind="import", due_at=now + timedelta(hours=1))
    Job.objects.create(kind="sync", status="running")
    Job.objects.create(kind="sync", status="failed", finished_at=now, error="<b>Refused</b>")
    Job.objects.create(kind="sync", status="failed", finished_at=now - timedelta(days=2))
    Process.objects.create(name="gone:1", role="syncs", seen_at=now - timedelta(minutes=5))


def scrape(client, **token):
    secret = Token.issue(name="prometheus", **token)[1]
    return client.get("/metrics", headers={"Authorization": f"Bearer {secret}"})


def test_the_page_says_what_is_missing_behind_and_failed(admin_client, backlog):
    assert "No worker is running for syncs" in admin_client.get("/admin/status/").text
    with present_as("imports", "syncs"):
        page = admin_client.get("/admin/status/").text
    assert "No scheduler is running" in page
    assert "The imports are behind." in page
    assert "No worker" not in page
    assert "&lt;b&gt;Refused&lt;/b&gt;" in page


def test_the_metrics_show_processes_the_backlog_and_failures(client, backlog):
    shop = Connection.objects.create(name="shop", platform="consentio", paused=True)
    shop.links.create(code="A", state="blocked")
    with present_as("scheduler", "imports"):
        lines = scrape(client).text.splitlines()
    assert set(lines) >= {
        "# TYPE hub_schedulers gauge",
        "hub_schedulers 1",
        'hub_workers{queue="imports"} 1',
        'hub_workers{queue="syncs"} 0',
        'hub_jobs_waiting{queue="imports"} 1',
        'hub_jobs_running{queue="syncs"} 1',
        'hub_jobs_failed{queue="syncs"} 1',
        'hub_connection_paused{connection="shop"} 1',
        'hub_connection_articles{connection="shop",state="blocked"} 1',
        'hub_connection_articles{connection="shop",state="failed"} 0',
    }


def test_neither_is_public(client):
    assert client.get("/admin/status/").status_code == 302
    assert client.get("/metrics").status_code == 401
    assert scrape(client, supplier=Party.objects.create(code="acme")).status_code == 403
