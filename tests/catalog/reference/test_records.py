import pytest

from catalog.models import Article, CatalogState, Category, SavedFilter
from catalog.problems import Refused
from catalog.reference.records import (
    delete_record,
    read_record,
    record_schema,
    upsert_records,
)
from catalog.reference.snapshot import KINDS, Ref
from tests.builders import TESTS, put, read_records

pytestmark = pytest.mark.django_db

RECORDS = {
    "language": {"code": "pt-BR"},
    "party": {
        "code": "cafe",
        "name": "Café Norte",
        "is_supplier": False,
        "is_manufacturer": False,
        "is_buyer": True,
        "gln": "2000000000015",
        "country": "ES",
    },
    "label": {"code": "new", "name": {"en": "New", "es": "Nuevo"}},
    "warehouse": {"code": "north"},
    "season": {"code": "winter"},
    "price_list": {"code": "cafe", "currency": "GBP", "buyer": "cafe", "territories": ["GB"]},
    "attribute_group": {"code": "taste", "position": 2},
    "attribute": {
        "code": "colour",
        "type": "select",
        "group": "taste",
        "position": 0,
        "importance": 8,
        "metadata": {"erp": {"id": 7}},
        "options": [{"code": "red", "name": {"en": "Red"}, "position": 3}],
    },
    "option": {"code": "red", "name": {"en": "Red"}, "attribute": "colour", "position": 3},
    "tree": {"code": "web"},
    "category": {"code": "wine", "tree": "web", "position": 0, "required_attributes": ["colour"]},
}


def upsert(kind, *records, **options):
    report = upsert_records(kind, records, TESTS, **options)
    assert report.errors == []
    return report


def errors(report):
    return [(each.row, each.field, each.reason) for each in report.errors]


def parents():
    return {each["code"]: each.get("parent") for each in read_records("category")}


def test_every_kind_is_read_as_it_was_written_and_writing_it_again_changes_nothing():
    assert list(RECORDS) == list(KINDS)
    for kind, record in RECORDS.items():
        upsert(kind, record)
        assert read_records(kind) == [record]
        assert record.keys() <= record_schema(kind)["properties"].keys()
        stamp = CatalogState.current().reference_stamp
        assert upsert(kind, record).unchanged == 1
        assert CatalogState.current().reference_stamp == stamp


def test_what_is_given_wins_what_is_absent_stays_and_null_clears():
    upsert("attribute", {"code": "size", "name": {"en": "Size", "es": "Talla"}, "unit": "mm"})
    report = upsert("attribute", {"code": "size", "name": {"es": None, "pl": "Rozmiar"}})
    assert report.updated == 1
    assert read_record(Ref("attribute", "size"))["unit"] == "mm"
    upsert("attribute", {"code": "size", "unit": None, "name": "Width"})
    record = read_record(Ref("attribute", "size"))
    assert (record["name"], record.get("unit")) == ({"en": "Width", "pl": "Rozmiar"}, None)


def test_each_bad_record_is_refused_alone():
    report = upsert_records(
        "attribute",
        [
            {"code": "good"},
            "text",
            {"name": "No code"},
            {"code": "a.b"},
            {"code": "b", "type": "colour", "importance": 16},
            {"code": "c", "name": "a\x00", "position": "1e11"},
            {"code": "d", "size": 1},
            {"code": "e", "group": "nope"},
            {"code": "f", "metadata": {"x": float("nan")}},
            {"code": "g", "type": "reference", "field": "nope"},
            {"code": "h", "options": [{"code": "x", "position": "first"}]},
            {"code": "good", "unit": "mm"},
        ],
        TESTS,
    )
    assert errors(report) == [
        (2, "", "invalid"),
        (3, "code", "invalid"),
        (4, "code", "invalid"),
        (5, "type", "invalid"),
        (5, "importance", "invalid"),
        (6, "name", "invalid"),
        (6, "position", "invalid"),
        (7, "size", "unknown_key"),
        (8, "group", "unknown_reference"),
        (9, "metadata", "invalid"),
        (10, "field", "invalid"),
        (11, "options.0.position", "invalid"),
        (12, "code", "duplicate"),
    ]
    assert [each["code"] for each in read_records("attribute")] == ["good"]


def test_price_lists_that_would_give_a_buyer_two_prices_are_refused():
    report = upsert_records(
        "price_list",
        [
            {"code": "a", "territories": ["ES"]},
            {"code": "b", "territories": ["ES"]},
            {"code": "c", "buyer": "cafe"},
            {"code": "d", "buyer": "cafe"},
        ],
        TESTS,
        create_missing=True,
    )
    assert errors(report) == [(2, "territories", "invalid"), (4, "", "invalid")]
    assert report.created_reference == [Ref("party", "cafe")]


def test_a_dry_run_reports_and_leaves_nothing():
    report = upsert("category", {"code": "wine", "tree": "web"}, dry_run=True, create_missing=True)
    assert (report.created, report.dry_run) == (1, True)
    assert read_records("category") == read_records("tree") == []


def test_a_child_may_come_before_its_parent_and_a_branch_can_be_turned_over():
    upsert("category", {"code": "red", "parent": "wine"}, {"code": "wine"})
    assert parents() == {"red": "wine", "wine": None}
    upsert(
        "category",
        {"code": "wine", "parent": "red"},
        {"code": "red", "parent": "drinks"},
        {"code": "drinks"},
    )
    assert parents() == {"drinks": None, "red": "drinks", "wine": "red"}


def test_cycles_and_orphans_are_refused_and_the_rest_goes_in():
    upsert("category", {"code": "wine"}, {"code": "red", "parent": "wine"})
    report = upsert_records(
        "category",
        [
            {"code": "wine", "parent": "red"},
            {"code": "red", "name": "Red"},
            {"code": "self", "parent": "self"},
            {"code": "grandchild", "parent": "orphan"},
            {"code": "orphan", "parent": "nope"},
            {"code": "young", "parent": "red"},
        ],
        TESTS,
        rows=range(11, 17),
    )
    assert errors(report) == [
        (11, "parent", "cycle"),
        (13, "parent", "cycle"),
        (14, "parent", "unknown_reference"),
        (15, "parent", "unknown_reference"),
    ]
    assert parents() == {"red": "wine", "wine": None, "young": "red"}


def test_thousands_of_categories_take_few_queries(django_assert_max_num_queries):
    records = [{"code": f"c{n}", "parent": f"c{n // 20}" if n else None} for n in range(2000)]
    with django_assert_max_num_queries(110):
        assert upsert("category", *reversed(records)).created == 2000
    with django_assert_max_num_queries(70):
        assert upsert("category", *({**each, "name": "X"} for each in records)).updated == 2000
    assert Category.objects.get(code="c1999").parent.code == "c99"


def test_a_new_requirement_changes_the_completeness():
    put({"code": "A", "name": "Rioja", "categories": {"main": ["wine"]}})
    upsert("attribute", {"code": "origin"})
    upsert("category", {"code": "wine", "required_attributes": ["origin"]})
    assert Article.objects.get().completeness == 50
    upsert("category", {"code": "wine", "required_attributes": None})
    assert Article.objects.get().completeness == 55


def test_options_merge_by_code_and_one_in_use_cannot_be_removed():
    upsert("attribute", {"code": "size", "type": "select", "options": ["S", "M", "L"]})
    put({"code": "A", "name": "Shirt", "attributes": {"size": "M"}})
    upsert("attribute", {"code": "size", "options": ["XL", {"code": "S", "remove": True}]})
    assert [each["code"] for each in read_records("option", "size")] == ["M", "L", "XL"]
    report = upsert_records(
        "attribute", [{"code": "size", "options": [{"code": "M", "remove": True}]}], TESTS
    )
    assert 'used by 1 article ("A")' in report.errors[0].message
    assert errors(upsert_records("attribute", [{"code": "size", "type": "text"}], TESTS)) == [
        (1, "type", "invalid")
    ]


@pytest.mark.parametrize(
    ("ref", "used_by"),
    [
        (Ref("label", "new"), '2 articles ("A", "B")'),
        (Ref("party", "cafe"), '1 article ("A") and 1 price list ("cafe")'),
        (Ref("language", "es"), '1 article ("B")'),
        (Ref("category", "wine", "main"), '1 category ("red")'),
        (Ref("season", "winter"), 'the saved filter "Cold"'),
    ],
)
def test_what_is_in_use_is_kept_and_the_answer_says_why(ref, used_by):
    put(
        {"code": "A", "name": "A", "labels": ["new"], "supplier": "cafe"},
        {"code": "B", "name": {"es": "B"}, "labels": ["new"]},
    )
    upsert("price_list", {"code": "cafe", "buyer": "cafe"})
    upsert("category", {"code": "wine"}, {"code": "red", "parent": "wine"})
    upsert("season", {"code": "winter"})
    SavedFilter.objects.create(name="Cold", filter={"season": "winter"})
    with pytest.raises(Refused) as caught:
        delete_record(ref, TESTS)
    assert f"is used by {used_by}." in str(caught.value)
    assert read_record(ref) is not None


def test_an_unused_attribute_goes_with_its_options():
    upsert("attribute", {"code": "size", "type": "select", "options": ["S"]})
    delete_record(Ref("attribute", "size"), TESTS)
    assert read_records("attribute") == read_records("option") == []
    with pytest.raises(Refused, match="There is no attribute"):
        delete_record(Ref("attribute", "size"), TESTS)
