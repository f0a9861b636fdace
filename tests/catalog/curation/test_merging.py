import pytest

from catalog.curation.merging import choices, merge_articles
from catalog.models import Changeset, FormerCode
from catalog.problems import HubError
from catalog.reading import document_batches
from catalog.rights import Rights
from catalog.writing.undo import undo
from tests.builders import TESTS, put, stored

pytestmark = pytest.mark.django_db


@pytest.fixture
def before():
    put(
        {
            "code": "KEEP",
            "name": "Rioja",
            "labels": ["new"],
            "content": {"quantity": "750", "unit": "ml"},
            "rates": [{"price_list": "default", "price": "7"}],
            "relations": [{"type": "similar", "code": "GONE"}],
        },
        {
            "code": "GONE",
            "name": {"en": "Rioja Crianza", "es": "Rioja"},
            "labels": ["sale"],
            "content": {"quantity": "75", "unit": "cl"},
            "rates": [{"price_list": "default", "min_quantity": "6", "price": "6"}],
            "former_codes": ["OLDER"],
        },
        {"code": "GONE-1", "parent": "GONE"},
        {
            "code": "GLASS",
            "name": "Glass",
            "relations": [{"type": "accessory", "code": code} for code in ("GONE", "KEEP")],
        },
    )
    return everything()


def everything():
    return [document for batch in document_batches() for document in batch]


def merge(sides=None, rights=None, **options):
    return merge_articles("KEEP", "GONE", sides or {}, TESTS, rights or Rights(), **options)


def test_the_suggestion_fills_gaps_but_does_not_mix_prices(before):
    assert {each.field: each.suggested for each in choices(stored("KEEP"), stored("GONE"))} == {
        "name.en": "survivor",
        "name.es": "duplicate",
        "content": "survivor",
        "labels": "survivor",
        "rates.default": "survivor",
        "rates.default[min=6]": "survivor",
        "relations": "survivor",
    }


def test_the_survivor_takes_the_chosen_fields_the_code_the_variants_and_the_relations(before):
    assert merge({"name.en": "duplicate", "labels": "both", "content": "duplicate"}).errors == []
    assert stored("KEEP") == {
        "code": "KEEP",
        "status": "active",
        "name": {"en": "Rioja Crianza", "es": "Rioja"},
        "content": {"quantity": "75", "unit": "cl"},
        "labels": ["new", "sale"],
        "rates": [{"price_list": "default", "price": "7"}],
        "former_codes": ["GONE", "OLDER"],
    }
    assert (stored("GONE"), stored("GONE-1")["parent"]) == (None, "KEEP")
    assert stored("GLASS")["relations"] == [{"type": "accessory", "code": "KEEP"}]
    assert FormerCode.objects.get(code="GONE").article.code == "KEEP"


def test_a_merge_is_one_changeset_and_can_be_undone(before):
    changeset = Changeset.objects.get(pk=merge().changeset)
    assert (changeset.updated, changeset.removed) == (3, 1)
    assert undo(changeset, "tests").errors == []
    assert everything() == before


def test_nothing_is_merged_if_either_article_has_changed_since_it_was_compared(before):
    for versions in (0, 1), (1, 0):
        assert [each.reason for each in merge(versions=versions).errors] == ["stale"]
        assert everything() == before


def test_prices_are_taken_only_by_someone_who_may_change_them(before):
    report = merge({"rates.default[min=6]": "duplicate"}, Rights(prices=False))
    assert [each.reason for each in report.errors] == ["forbidden"]
    assert everything() == before


@pytest.mark.parametrize("codes", [("KEEP", "KEEP"), ("KEEP", "NOPE"), ("GONE-1", "GONE")])
def test_what_cannot_be_merged_is_refused(before, codes):
    with pytest.raises(HubError):
        merge_articles(*codes, {}, TESTS, Rights())
