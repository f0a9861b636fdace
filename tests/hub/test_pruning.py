from datetime import timedelta
from io import StringIO

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.utils import timezone

from catalog.models import CatalogState, Changeset, Job, Revision
from catalog.writing.verify import verify
from hub.operations.pruning import queue_daily
from tests.builders import put, run_queued_jobs, stored

pytestmark = pytest.mark.django_db

LONG_AGO = timezone.now() - timedelta(days=400)


def prune(*arguments):
    call_command("prune", *arguments, stdout=(output := StringIO()))
    return output.getvalue().strip()


def history():
    return list(Revision.objects.order_by("number").values_list("code", "version"))


@pytest.fixture
def old_and_new_history():
    for code, name in [("A", "one"), ("A", "two"), ("B", "one"), ("A", "three")]:
        put({"code": code, "name": name})
    Revision.objects.update(created_at=LONG_AGO)
    Changeset.objects.update(created_at=LONG_AGO)
    put({"code": "A", "name": "four"})


def test_history_is_kept_for_ever_by_default(old_and_new_history):
    assert prune() == "Deleted nothing."
    assert (len(history()), CatalogState.current().pruned_through) == (5, 0)


def test_pruning_keeps_each_article_as_it_was_at_the_cut_off_and_since(old_and_new_history):
    assert prune("--history-days", "365", "--dry-run") == "Would delete revisions (2)."
    assert len(history()) == 5
    assert prune("--history-days", "365") == "Deleted revisions (2)."
    assert history() == [("B", 1), ("A", 3), ("A", 4)]
    assert (Changeset.objects.count(), CatalogState.current().pruned_through) == (3, 4)
    assert (stored("A")["name"], list(verify())) == ({"en": "four"}, [])


def test_old_jobs_go_with_their_files_unless_another_job_needs_them():
    def job(title, file, **fields):
        return Job.objects.create(kind="rescore", title=title, input=file, **fields)

    alone = job("old", ContentFile(b"x", "a.csv"), status="done", finished_at=LONG_AGO)
    shared = job("preview", ContentFile(b"x", "b.csv"), status="done", finished_at=LONG_AGO)
    job("recent", shared.input.name, status="done", finished_at=timezone.now())
    job("waiting", "", created_at=LONG_AGO)
    assert prune() == "Deleted jobs (2)."
    assert [each.title for each in Job.objects.all()] == ["waiting", "recent"]
    assert [default_storage.exists(each.input.name) for each in (alone, shared)] == [False, True]


def test_the_scheduler_prunes_once_a_day(old_and_new_history, settings):
    settings.HUB_KEEP_HISTORY_DAYS = 365
    for _ in range(2):
        queue_daily()
        run_queued_jobs()
    assert [job.result for job in Job.objects.all()] == [{"revisions": 2}]
