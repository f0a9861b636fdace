import pytest

from catalog.completeness import Completeness, completeness
from catalog.models import Article, Attribute, Job
from catalog.reference.records import upsert_records
from catalog.reference.snapshot import current_reference
from catalog.writing import rescoring
from tests.builders import TESTS, put, resolved, run_queued_jobs

pytestmark = pytest.mark.django_db


@pytest.fixture
def wine():
    upsert_records(
        "attribute",
        [
            {"code": "alcohol", "type": "number", "importance": 7},
            {"code": "tasting", "type": "translated_text", "importance": 1},
            {"code": "maker", "type": "reference", "field": "brand"},
        ],
        TESTS,
    )
    upsert_records(
        "category",
        [
            {"code": "wine", "required_attributes": ["alcohol", "maker"]},
            {"code": "red", "parent": "wine", "required_attributes": ["tasting"]},
            {"code": "gifts"},
        ],
        TESTS,
    )
    put(
        {
            "code": "A",
            "name": {"en": "Rioja", "es": "Rioja"},
            "description": "Oaky.",
            "brand": "Casa Ejemplo",
            "categories": {"main": ["red"]},
            "attributes": {"tasting": "Cherry"},
            "rates": [{"price_list": "default", "price": "7"}],
        },
        {"code": "A-1", "parent": "A", "attributes": {"alcohol": "0"}},
    )


def scores():
    return dict(Article.objects.values_list("code", "completeness"))


def test_each_language_has_its_weighted_score_and_its_list_of_what_is_missing(wine):
    assert completeness(resolved("A"), current_reference()) == {
        "en": Completeness(60, ["attributes.alcohol"]),
        "es": Completeness(40, ["description.es", "attributes.alcohol", "attributes.tasting.es"]),
    }


def test_a_variant_counts_what_it_inherits_and_follows_its_parent(wine):
    assert scores() == {"A": 60, "A-1": 100}
    put({"code": "A", "brand": None})
    assert scores() == {"A": 55, "A-1": 95}


def test_scores_follow_a_change_of_importance_and_a_move(wine):
    upsert_records("attribute", [{"code": "alcohol", "importance": 3}], TESTS)
    assert scores()["A"] == 75
    upsert_records("category", [{"code": "red", "parent": "gifts"}], TESTS)
    assert scores()["A"] == 100


def test_a_new_language_gets_its_scores(wine):
    upsert_records("language", [{"code": "pl"}], TESTS)
    assert Article.objects.get(code="A-1").completeness_by_language["pl"] == 65


def test_a_large_catalogue_is_scored_again_by_a_job(wine, monkeypatch):
    monkeypatch.setattr(rescoring, "INLINE_LIMIT", 1)
    Attribute.objects.filter(code="alcohol").update(importance=3)
    rescoring.requirements_may_have_changed()
    assert (scores()["A"], Job.objects.get().kind) == (60, "rescore")
    run_queued_jobs()
    assert scores()["A"] == 75
