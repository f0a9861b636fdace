import json

import pytest
from django.core.management import CommandError, call_command

from catalog.models import Article, Category, Changeset, Revision
from catalog.writing.undo import undo
from catalog.writing.verify import verify
from tests.builders import put, stored

pytestmark = pytest.mark.django_db


def priced(price, **fields):
    return {
        "code": "A",
        "name": "A",
        "rates": [{"price_list": "default", "price": price}],
        **fields,
    }


def undo_report(report, **options):
    return undo(Changeset.objects.get(pk=report.changeset), "tests", **options)


def test_undo_restores_prices_and_removes_new_articles_with_their_categories(capsys):
    put(priced("5"))
    before = stored("A")
    wrong = put(priced("50"), {"code": "B", "name": "B", "categories": {"main": ["typo"]}})
    call_command("undo", wrong.changeset, "--json")
    report = json.loads(capsys.readouterr().out)
    assert (report["updated"], report["removed"], report["failed"]) == (1, 1, 0)
    assert (stored("A"), stored("B")) == (before, None)
    history = Revision.objects.filter(code="B").order_by("number")
    assert [each.action for each in history] == ["created", "removed"]
    assert not Category.objects.exists()
    assert list(verify()) == []


def test_undo_keeps_later_edits_to_other_fields():
    put(priced("5"))
    wrong = put(priced("50"))
    put({"code": "A", "brand": "Later"})
    undo_report(wrong)
    assert stored("A") == priced("5", name={"en": "A"}, status="active", brand="Later")


def test_undo_names_a_conflict_instead_of_overwriting_it():
    put(priced("5"))
    wrong = put(priced("50"))
    put(priced("6"))
    [error] = undo_report(wrong).errors
    assert (error.field, error.reason) == ("rates.default.price", "conflict")
    assert stored("A")["rates"][0]["price"] == "6"
    undo_report(wrong, force=True)
    assert stored("A")["rates"][0]["price"] == "5"


def test_undo_does_not_remove_an_article_that_was_edited_since():
    created = put(priced("5"))
    put({"code": "A", "brand": "Later"})
    assert [error.field for error in undo_report(created).errors] == ["brand"]
    assert undo_report(created, force=True).removed == 1


def test_an_undo_can_be_undone_with_a_family_across_batches():
    variants = [{"code": f"V{n}", "parent": "A"} for n in range(1100)]
    removal = undo_report(put(priced("5"), *variants))
    assert (removal.removed, Article.objects.count()) == (1101, 0)
    assert undo_report(removal).created == 1101
    assert Article.objects.get(code="A").version == 3
    assert list(verify()) == []


def test_a_dry_run_and_a_second_undo_change_nothing():
    created = put(priced("5"))
    assert undo_report(created, dry_run=True).removed == 1
    assert stored("A")
    undo_report(created)
    again = undo_report(created)
    assert (again.unchanged, again.changeset) == (1, None)


def test_an_unknown_changeset_is_a_clear_error():
    with pytest.raises(CommandError, match="There is no changeset 99"):
        call_command("undo", 99)
