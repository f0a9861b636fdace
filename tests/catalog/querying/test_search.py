import pytest
from django.db import connection

from catalog.models import Article, Changeset, Job, Revision
from catalog.querying import search_index
from catalog.querying.search import search
from catalog.writing.undo import undo
from tests.builders import put, run_queued_jobs

pytestmark = pytest.mark.django_db
on_sqlite = pytest.mark.skipif(connection.vendor != "sqlite", reason="SQLite's own index")


@pytest.fixture
def articles():
    put(
        {
            "code": "CRM-1",
            "name": {"en": "Crème fraîche", "pl": "Śmietana łagodna"},
            "brand": "Großhof",
            "gtin": "200000000011",
            "supplier_code": 'X/"9"',
            "former_codes": ["OLD-7"],
            "logistics_units": [{"code": "case", "quantity": 6, "gtin": "12000000000012"}],
        },
        {"code": "CRM-1-S", "parent": "CRM-1"},
        {"code": "JUICE", "name": "100% juice"},
    )


def found(text):
    return sorted(search(Article.objects.all(), text).values_list("code", flat=True))


@pytest.mark.parametrize("indexed", [False, True])
def test_every_word_is_found_whatever_its_case_accents_or_padding(articles, indexed):
    if indexed:
        search_index.update_index()
    for text in ("CREME", "fraîch crè", "smietana LAGODNA", "grosshof", "crm-1"):
        assert found(text) == ["CRM-1", "CRM-1-S"], text
    for text in ("200000000011", "00200000000011", "12000000000012", 'x/"9"', "old-7"):
        assert found(text) == ["CRM-1"], text
    assert found("%") == found("0% j\x00") == ["JUICE"]
    assert found("creme juice") == found("cr_me") == found("NEAR(a*") == []
    assert found(" ") == ["CRM-1", "CRM-1-S", "JUICE"]


def test_changes_are_found_before_and_after_the_index_catches_up(articles):
    search_index.update_index()
    put({"code": "CRM-1", "name": "Soured cream"}, {"code": "NEW", "name": "Clotted cream"})
    for _ in range(2):
        assert (found("cream"), found("creme")) == (["CRM-1", "CRM-1-S", "NEW"], [])
        search_index.update_index()


@on_sqlite
def test_the_sweep_has_a_lagging_index_updated_and_search_then_uses_it(articles, monkeypatch):
    search_index.queue_update_if_behind()
    assert not Job.objects.exists()
    monkeypatch.setattr(search_index, "TOLERATED_LAG", 2)
    search_index.queue_update_if_behind()
    run_queued_jobs()
    plan = search(Article.objects.all(), "juice").explain()
    assert "catalog_search VIRTUAL TABLE" in plan
    assert "SCAN catalog_article" not in plan


@on_sqlite
def test_removed_articles_leave_the_index(articles):
    search_index.update_index()
    undo(Changeset.objects.get(), "tests")
    search_index.update_index()
    with connection.cursor() as cursor:
        assert cursor.execute("SELECT count(*) FROM catalog_search").fetchone() == (0,)


@on_sqlite
def test_an_index_of_other_data_is_not_trusted(articles):
    search_index.update_index()
    Article.objects.filter(code="JUICE").update(search_text="restored")
    Revision.objects.update(created_at="2020-01-01T00:00Z")
    assert found("restored") == ["JUICE"]
    search_index.update_index()
    assert found("restored") == ["JUICE"]


@on_sqlite
def test_search_works_where_the_index_could_not_be_created(articles):
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE catalog_search RENAME TO elsewhere")
    search_index.update_index()
    assert found("juice") == ["JUICE"]


@pytest.mark.skipif(connection.vendor != "postgresql", reason="PostgreSQL's own index")
def test_postgresql_can_search_through_its_trigram_index(articles):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")
    assert "article_search" in search(Article.objects.all(), "juice").explain()
