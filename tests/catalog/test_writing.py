import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog.models import Article, Attribute, Category, Changeset, Job, Proposal, Rate, Revision
from catalog.writing import Entry, Mode, Origin, Source, WriteOptions, Writer, write_articles
from catalog.writing.verify import verify
from tests.builders import (
    TESTS,
    attribute,
    every_attribute_type,
    full_document,
    put,
    stored,
    write,
)

pytestmark = pytest.mark.django_db


def wine(**fields):
    return {"code": "W1", "name": "Wine", **fields}


def rate(price, **fields):
    return {"price_list": "default", "price": price, **fields}


def reasons(report):
    return [(error.code, error.field, error.reason) for error in report.errors]


def test_an_article_with_every_section_is_stored_unchanged():
    every_attribute_type()
    assert put(full_document()).created == 1
    assert stored("RIO-075") == full_document()
    assert list(verify()) == []


def test_values_are_stored_in_canonical_form():
    put(
        {
            "code": " W1\u00a0",
            "name": " Wine ",
            "brand": "",
            "content": {"quantity": 0.75, "unit": "LTR"},
            "net_weight_kg": "7.5E-5",
            "rates": [rate("6.90", unit="base", min_quantity=0)],
            "version": 7,
        }
    )
    assert stored("W1") == {
        "code": "W1",
        "status": "active",
        "name": {"en": "Wine"},
        "content": {"quantity": "0.75", "unit": "l"},
        "net_weight_kg": "0.000075",
        "rates": [{"price_list": "default", "price": "6.9"}],
    }


def test_a_decomposed_accent_is_the_same_code():
    put({"code": "CAF\u00c9", "name": "Coffee"})
    assert put({"code": "CAFE\u0301", "name": "Coffee"}).unchanged == 1


def test_an_unchanged_article_costs_no_changeset_and_no_revision():
    put(wine(rates=[rate("6.9")]))
    report = put(wine(rates=[rate(6.90)]))
    assert (report.unchanged, report.changeset) == (1, None)
    assert (Changeset.objects.count(), Revision.objects.count()) == (1, 1)


def test_merge_keeps_what_is_absent_and_null_clears():
    units = [{"code": "case", "quantity": 6, "box_type": "COL"}, {"code": "crate", "quantity": 12}]
    put(wine(name={"en": "Wine", "es": "Vino"}, brand="A", logistics_units=units, rates=[rate(5)]))
    put(
        {
            "code": "W1",
            "name": "Red wine",
            "brand": None,
            "logistics_units": [{"code": "case", "quantity": 3}, {"code": "crate", "remove": True}],
            "rates": [rate(14, unit="case")],
        }
    )
    assert stored("W1") == {
        "code": "W1",
        "status": "active",
        "name": {"en": "Red wine", "es": "Vino"},
        "logistics_units": [{"code": "case", "quantity": "3", "box_type": "COL"}],
        "rates": [rate("5"), rate("14", unit="case")],
    }
    assert list(verify()) == []


def test_clearing_the_last_amount_removes_the_rate():
    put(wine(rates=[rate(5, vat_percent=21)]))
    put(wine(rates=[rate(None)]))
    assert "rates" not in stored("W1")


def test_an_open_ended_rate_finds_the_one_in_force():
    put(wine(rates=[rate(4), rate(5, valid_from="2020-01-01"), rate(9, valid_from="2999-01-01")]))
    put(wine(rates=[rate(6, open_ended=True)]))
    assert [each["price"] for each in stored("W1")["rates"]] == ["4", "6", "9"]


def test_replace_drops_what_is_absent_and_fill_sets_only_what_is_empty():
    put(wine(brand="A", barcode="x"))
    put(wine(brand="B"), mode=Mode.REPLACE)
    put(wine(name={"en": "Other", "es": "Vino"}, brand=None, group_code="G"), mode=Mode.FILL)
    assert stored("W1") == {
        "code": "W1",
        "status": "active",
        "name": {"en": "Wine", "es": "Vino"},
        "brand": "B",
        "group_code": "G",
    }


@pytest.mark.parametrize(
    ("fields", "field", "reason"),
    [
        ({"gtin": "2000000000016"}, "gtin", "invalid"),
        ({"brand": "a\x00b"}, "brand", "invalid"),
        ({"brand": "\ud800"}, "brand", "invalid"),
        ({"net_weight_kg": "NaN"}, "net_weight_kg", "invalid"),
        ({"net_weight_kg": "1e999"}, "net_weight_kg", "invalid"),
        ({"net_weight_kg": 0}, "net_weight_kg", "invalid"),
        ({"colour": None}, "colour", "unknown_key"),
        ({"name": None}, "name", "required"),
        ({"status": "gone"}, "status", "invalid"),
        ({"content": {"quantity": 1}}, "content.unit", "required"),
        ({"parent": "nobody"}, "parent", "unknown_parent"),
        ({"rates": "cheap"}, "rates", "invalid"),
        ({"rates": [rate(-1)]}, "rates.default.price", "invalid"),
        ({"rates": [rate(1), rate(2)]}, "rates.default", "duplicate"),
        ({"rates": [rate(1, unit="case")]}, "rates.default.case", "unknown_unit"),
        (
            {"rates": [rate(1, valid_to="2026-06-30"), rate(2, valid_from="2026-06-30")]},
            "rates.default[from=2026-06-30]",
            "overlap",
        ),
        (
            {"logistics_units": [{"code": "a", "quantity": 2, "contains": "a"}]},
            "logistics_units.a.contains",
            "cycle",
        ),
        (
            {"attachments": [{"type": "picture", "url": "javascript:alert(1)"}]},
            "attachments.0.url",
            "invalid",
        ),
    ],
)
def test_a_bad_article_is_refused_alone(fields, field, reason):
    report = write(wine(**fields), {"code": "OK", "name": "Good"})
    assert reasons(report) == [("W1", field, reason)]
    assert (report.created, report.failed) == (1, 1)
    assert list(Article.objects.values_list("code", flat=True)) == ["OK"]


def test_entries_without_a_code_fail_one_by_one():
    report = write(Entry({"name": "A"}, row=2), Entry({"code": " ", "name": "B"}, row=3), 5)
    assert (report.failed, [error.row for error in report.errors]) == (3, [None, 2, 3])


def test_missing_reference_data_is_refused_unless_it_may_be_created():
    document = wine(categories={"main": ["red"]}, attributes={"origin": "ES"}, rates=[rate(1)])
    assert reasons(write(document, create_missing=False)) == [
        ("W1", "categories.main", "unknown_reference"),
        ("W1", "attributes.origin", "unknown_reference"),
    ]
    created = {(ref.kind, ref.code) for ref in put(document).created_reference}
    assert created == {
        ("tree", "main"),
        ("category", "red"),
        ("attribute", "origin"),
        ("price_list", "default"),
    }


def test_refused_articles_and_dry_runs_create_no_reference_data():
    write(wine(attributes={"origin": "ES"}, rates=[rate(1, unit="case")]))
    report = write(wine(attributes={"origin": "ES"}), dry_run=True)
    assert (report.created, len(report.created_reference)) == (1, 1)
    assert not Attribute.objects.exists()
    assert not Article.objects.exists()


def test_a_path_of_names_finds_or_makes_its_categories():
    for _ in range(2):
        writer = Writer(TESTS, WriteOptions(create_missing=True))
        paths = [["Wine", "Red"], ["wine", "RED"], ["Paint", "Red"]]
        codes = [writer.references.category_for("main", path) for path in paths]
        writer.write([wine(categories={"main": codes})])
    assert stored("W1")["categories"] == {"main": ["paint-red", "red"]}
    assert set(Category.objects.values_list("code", "parent__code")) == {
        ("wine", None),
        ("red", "wine"),
        ("paint", None),
        ("paint-red", "paint"),
    }


def test_entries_that_share_a_code_merge_however_far_apart():
    filler = [Entry({"code": f"F{n}", "name": "F"}, row=n + 3) for n in range(1500)]
    report = write(
        Entry(wine(rates=[rate("1")]), row=1),
        Entry({"code": "W2", "name": "A"}, row=2),
        *filler,
        Entry({"code": "W1 ", "name": {"es": "Vino"}}, row=2000),
        Entry({"code": "W2", "name": "B"}, row=2001),
    )
    assert stored("W1")["name"] == {"en": "Wine", "es": "Vino"}
    assert (report.created, report.failed) == (1501, 1)
    assert report.errors[0].message.startswith("Rows 2 and 2001 have the same code")


def test_on_error_cell_skips_the_bad_value_and_what_needs_it():
    attribute("alcohol", "number")
    report = write(
        wine(
            attributes={"alcohol": "strong"},
            logistics_units=[{"code": "case", "quantity": "XL"}],
            rates=[rate(1), rate(6, unit="case")],
        ),
        on_error="cell",
    )
    assert report.created == 1
    assert stored("W1") == wine(name={"en": "Wine"}, status="active", rates=[rate("1")])
    assert {"attributes.alcohol", "rates.default.case"} < {each.field for each in report.warnings}


def test_on_error_file_writes_nothing():
    report = write(wine(), {"code": "W2"}, on_error="file")
    assert (report.created, report.skipped, report.failed) == (0, 1, 1)
    assert not Article.objects.exists()
    assert write(wine(), on_error="file").created == 1


def test_new_skip_leaves_unknown_codes_out():
    put(wine())
    report = put(wine(brand="A"), {"code": "W2", "name": "New"}, new="skip")
    assert (report.updated, report.skipped, stored("W2")) == (1, 1, None)


def test_a_stale_version_is_refused():
    put(wine())
    put(Entry(wine(brand="A"), version=1))
    assert reasons(write(Entry(wine(brand="B"), version=1))) == [("W1", "version", "stale")]


def test_the_queries_of_a_batch_do_not_grow_with_its_rows():
    def queries(prefix, count, price):
        documents = [
            {
                "code": f"{prefix}{n}",
                "name": "A",
                "categories": {"main": [f"{prefix}{n % 7}"]},
                "attributes": {"origin": f"{price}"},
                "logistics_units": [{"code": "case", "quantity": price}],
                "rates": [rate(price)],
            }
            for n in range(count)
        ]
        with CaptureQueriesContext(connection) as captured:
            put(*documents)
        return len(captured)

    queries("warm", 3, 1)
    assert queries("a", 5, 1) == queries("b", 400, 1)
    queries("warm", 3, 2)
    assert queries("a", 5, 2) == queries("b", 400, 2)


@pytest.mark.skipif(connection.vendor != "postgresql", reason="needs PostgreSQL")
def test_a_large_write_tells_the_planner_when_a_table_has_grown_fourfold():
    with connection.cursor() as cursor:
        cursor.execute("TRUNCATE catalog_revision CASCADE")  # Forget earlier tests' statistics.
        put(*({"code": f"A{n}", "name": "A" * 200} for n in range(3000)))
        cursor.execute("SELECT reltuples FROM pg_class WHERE relname = 'catalog_revision'")
        assert cursor.fetchone() == (1000,)


def test_a_job_that_runs_again_continues_its_changeset():
    put(*({"code": f"A{n}", "name": "A", "rates": [rate(1)]} for n in range(1200)))
    origin = Origin(Source.BULK_EDIT, "tests", job=Job.objects.create(kind="test", title="Raise"))
    codes = [{"code": f"A{n}"} for n in range(1200)]

    def double(document, values):
        return {**document, "rates": [rate(int(document["rates"][0]["price"]) * 2)]}

    def die(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_articles(codes, origin, WriteOptions(double), progress=die)
    report = write_articles(codes, origin, WriteOptions(double))
    assert report.updated == Changeset.objects.get(pk=report.changeset).updated == 1200
    assert set(Rate.objects.values_list("price", flat=True)) == {2}


def test_a_source_that_needs_review_only_proposes_and_only_once():
    put(wine())
    origin = Origin(Source.API, "supplier", needs_review=True)
    for _ in range(2):
        assert put(wine(brand="A"), origin=origin).proposed == 1
    assert "brand" not in stored("W1")
    assert Proposal.objects.get().after["brand"] == "A"


def test_verify_finds_what_was_changed_behind_the_write_path():
    put(wine(brand="A", rates=[rate(1)]), {"code": "W2", "name": "B"})
    Rate.objects.update(price=2)
    Article.objects.filter(code="W1").update(brand="B")
    Article.objects.filter(code="W2").delete()
    assert {(each.code, each.field) for each in verify()} == {
        ("W1", "brand"),
        ("W1", "rates"),
        ("W2", ""),
    }
