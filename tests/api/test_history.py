from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from catalog.models import CatalogState, Revision
from tests.api.conftest import api_with, refusal
from tests.builders import put


def feed(api, after=0, **query):
    reply = api.get("changes/", after=after, **query).json()
    return [tuple(change.values()) for change in reply["results"]], reply["last"], reply["more"]


def remove(code):
    put({"code": code}, mode=lambda stored, given: None)


def test_the_feed_lists_every_change_in_order(reader):
    put({"code": "A", "name": "Apple"}, {"code": "B", "name": "Bean"})
    put({"code": "A", "name": "Apple"}, {"code": "B", "status": "inactive"})
    remove("A")
    assert feed(reader, 1) == (
        [(2, "B", "created"), (3, "B", "updated"), (4, "A", "removed")],
        4,
        False,
    )
    assert feed(reader, 4) == feed(reader, "latest") == ([], 4, False)


def test_a_parents_change_lists_its_variants_on_the_same_page(reader):
    put({"code": "P", "name": "Shirt"}, {"code": "S", "parent": "P"}, {"code": "M", "parent": "P"})
    assert feed(reader)[0] == [(1, "P", "created"), (2, "S", "created"), (3, "M", "created")]
    put({"code": "P", "brand": "Loom"})
    put({"code": "X", "name": "Other"})
    family = [(4, "P", "updated"), (4, "M", "updated"), (4, "S", "updated")]
    assert feed(reader, 3, page_size=2) == (family, 4, True)
    assert feed(reader, 4, page_size=2) == ([(5, "X", "created")], 5, False)


def prune_first_revision():
    Revision.objects.filter(number=1).delete()
    CatalogState.objects.update(pruned_through=2)


def test_a_reader_who_has_fallen_behind_is_told(reader):
    for name in "Apple", "Pear", "Plum":
        put({"code": "A", "name": name})
    prune_first_revision()
    assert refusal(reader.get("changes/", after=1)) == (410, "behind", "after")
    assert feed(reader, 2) == ([(3, "A", "updated")], 3, False)
    assert refusal(reader.get("articles/A/", revision=1)) == (410, "pruned", "revision")
    assert reader.results("history/articles/A/")[1]["changes"] is None


def test_history_says_who_changed_which_field(reader):
    put({"code": "A/1", "name": "Apple"})
    put({"code": "A/1", "name": "Pear", "brand": "Orchard"})
    remove("A/1")
    first = reader.get("history/articles/A%2F1/", page_size=2).json()
    removal, update = first["results"]
    assert (removal["action"], update["actor"], update["changeset"] > 0) == (
        "removed",
        "tests",
        True,
    )
    assert update["changes"] == [
        {"field": "name.en", "old": "Apple", "new": "Pear"},
        {"field": "brand", "old": None, "new": "Orchard"},
    ]
    assert [each["action"] for each in reader.results(first["next"])] == ["created"]
    assert refusal(reader.get("history/articles/B/")) == (404, "not_found", "code")


def test_an_article_is_read_as_it_was_with_the_parent_of_the_time(reader):
    put({"code": "P", "name": "Shirt"}, {"code": "S", "parent": "P", "barcode": "old"})
    put({"code": "P", "name": "Blouse"})
    put({"code": "S", "barcode": "new"})

    def at(revision):
        article = reader.get("articles/S/", revision=revision, resolved="true").json()
        return article["name"]["en"], article["barcode"], article["version"]

    assert [at(2), at(3), at(4)] == [
        ("Shirt", "old", 1),
        ("Blouse", "old", 1),
        ("Blouse", "new", 2),
    ]
    assert refusal(reader.get("articles/S/", revision=1)) == (404, "not_found", "revision")


@pytest.mark.django_db(transaction=True)
def test_a_reader_misses_nothing_while_several_write():
    reader, writers = api_with("read"), [api_with() for _ in range(4)]

    def write(number):
        try:
            for step in range(8):
                # Batches of very different sizes, so that commits would overtake each other.
                codes = [f"W{number}-{step}-{n}" for n in range(40 if number % 2 else 1)]
                writers[number].post("bulk/articles/", [{"code": c, "name": c} for c in codes])
        finally:
            connection.close()

    seen, last, finished = [], 0, False
    with ThreadPoolExecutor(4) as pool:
        running = [pool.submit(write, number) for number in range(4)]
        while not finished:
            finished = all(each.done() for each in running)
            changes, last, _ = feed(reader, last)
            seen += changes
    assert [each.result() for each in running] == [None] * 4
    assert [revision for revision, _, _ in seen] == list(range(1, 657))
    assert len({code for _, code, _ in seen}) == 656
