import pytest
from django.core.files.base import ContentFile

from catalog import jobs
from catalog.admin import changesets
from catalog.admin.pages import url_of
from catalog.admin.wording import diff_rows
from catalog.models import Job
from tests.builders import put, run_queued_jobs, stored
from tests.catalog.admin.forms import said, texts
from tests.people import logged_in

pytestmark = pytest.mark.django_db


@pytest.fixture
def mistake(db):
    put({"code": "A", "name": "A", "brand": "Old"}, {"code": "B", "name": "B", "brand": "Old"})
    wrong = ({"code": code, "name": code, "brand": "Wrong"} for code in "ABC")
    return f"/admin/catalog/changeset/{put(*wrong).changeset}"


def brands():
    return [(stored(code) or {}).get("brand") for code in "ABC"]


def test_a_changeset_shows_each_articles_diff(curator, mistake):
    rows = texts(curator.get(f"{mistake}/change/"), "//tbody/tr")

    assert rows[:3] == ["Brand Old Wrong", "Brand Old Wrong", "Code empty C"]
    assert "1 added 2 changed" in texts(curator.get("/admin/catalog/changeset/"), "//td")


def test_a_diff_marks_the_words_that_differ_and_escapes_them():
    [row] = diff_rows({"brand": "a very <b> fine wine"}, {"brand": "a very old fine wine"})

    assert row.old == "<span>a very </span><del>&lt;b&gt; </del><span>fine wine</span>"
    assert row.new == "<span>a very </span><ins>old </ins><span>fine wine</span>"


def test_undo_names_conflicts_and_leaves_them(curator, mistake):
    put({"code": "B", "brand": "Mended"})

    preview = curator.get(f"{mistake}/undo/")
    assert texts(preview, "//tbody/tr")[0].startswith('B Brand brand has been changed to "Mended"')
    assert brands() == ["Wrong", "Mended", "Wrong"]

    assert said(curator.post(f"{mistake}/undo/"))[0] == "1 could not be undone: B."
    assert brands() == ["Old", "Mended", None]


def test_undo_overwrites_conflicts_when_asked(curator, mistake):
    put({"code": "B", "brand": "Mended"})

    curator.post(f"{mistake}/undo/", {"force": "on"})

    assert brands() == ["Old", "Old", None]


@pytest.mark.parametrize("limit", [1, 1000])
def test_undo_cannot_get_round_a_role(mistake, monkeypatch, limit):
    monkeypatch.setattr(changesets, "INLINE_LIMIT", limit)

    assert logged_in("pricing").post(f"{mistake}/undo/", {"force": "on"}).status_code == 302
    run_queued_jobs()

    assert brands() == ["Wrong", "Wrong", "Wrong"]


def test_a_large_changeset_is_previewed_and_undone_by_jobs(curator, mistake, monkeypatch):
    monkeypatch.setattr(changesets, "INLINE_LIMIT", 2)

    preview = curator.post(f"{mistake}/undo/", {"preview": ""}).url
    assert 'hx-trigger="every 1s"' in curator.get(preview).text
    run_queued_jobs()
    assert texts(curator.get(preview), "//*[@class='hub-figures']/*") == [
        "2To change",
        "1To remove",
    ]
    assert "every 1s" not in curator.get(preview).text
    assert brands() == ["Wrong", "Wrong", "Wrong"]

    curator.post(f"{mistake}/undo/")
    run_queued_jobs()
    assert brands() == ["Old", "Old", None]


def test_people_cancel_their_own_jobs_and_not_others(db):
    job = jobs.enqueue("undo", "Undo", actor="vera")
    cancel = f"/admin/catalog/job/{job.pk}/cancel/"

    assert logged_in("viewer", "victor").post(cancel).status_code == 403
    logged_in("viewer", "vera").post(cancel)

    assert Job.objects.get().status == "cancelled"


def test_a_job_shows_its_error_as_text_and_gives_its_file(curator):
    job = Job.objects.create(kind="undo", title="<i>x</i>", status="done", error="<i>Bad</i>")
    job.output.save("articles.csv", ContentFile(b"code"))

    download = curator.get(f"/admin/catalog/job/{job.pk}/download/")

    assert "<i>" not in curator.get(url_of(job)).text
    assert download.getvalue() == b"code"
    assert download["Content-Disposition"] == 'attachment; filename="articles.csv"'
