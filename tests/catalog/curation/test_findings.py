import pytest

from catalog.curation.findings import CHECKS
from catalog.querying.filters import depends_on_clock, fields_used, select_articles
from catalog.reading import documents_by_code, resolve_all
from catalog.reference.snapshot import current_reference
from tests.builders import put

pytestmark = pytest.mark.django_db

GTIN = "2000000000015"
CASE = {"code": "case", "quantity": "6"}


def article(code, **fields):
    return {"code": code, "name": code, **fields}


def rate(price, **fields):
    return {"price_list": "default", "price": price, **fields}


def listed(key):
    codes = list(CHECKS[key].articles().values_list("code", flat=True))
    notes = CHECKS[key].notes(resolve_all(documents_by_code(codes).values()), current_reference())
    return {code: [note.text for note in notes[code]] for code in codes}


def test_a_gtin_is_shared_in_any_padding_and_on_any_pack_but_not_with_an_inactive_article():
    put(
        article("A", gtin=GTIN),
        article("B", logistics_units=[{**CASE, "gtin": f"0{GTIN}"}]),
        article("C", gtin="20000004"),
        article("D", gtin="20000004", status="inactive"),
    )
    assert listed("shared_gtin") == {
        "A": [f"Shares {GTIN} with B"],
        "B": [f"Shares 0{GTIN} with A"],
    }


def test_duplicates_are_alike_in_name_brand_and_content_or_in_the_suppliers_code():
    litre = {"quantity": "1", "unit": "l"}
    put(
        article("A", name="Crème fraîche", content=litre),
        article("A-1", parent="A", name="Crème fraîche"),
        article("B", name="CREME-FRAICHE", content=litre),
        article("C", name="Crème fraîche", content={"quantity": "2", "unit": "l"}),
        article("D", name="Crème fraîche", content=litre, brand="Other"),
        article("E", supplier="s", supplier_code="1"),
        article("F", supplier="s", supplier_code="1"),
        article("G", supplier="t", supplier_code="1"),
    )
    assert listed("duplicate") == {
        "A": ["Same name, brand and content as B"],
        "B": ["Same name, brand and content as A"],
        "E": ["Same supplier's code as F"],
        "F": ["Same supplier's code as E"],
    }


def test_a_translation_is_missing_only_where_there_is_a_text():
    both = {"en": "Wine", "es": "Vino"}
    put(
        article("A"),
        article("B", name=both),
        article("B-1", parent="B"),
        article("C", name=both, description="Red."),
    )
    assert listed("missing_translation") == {
        "A": ["No name in Spanish"],
        "C": ["No description in Spanish"],
    }


def test_expired_and_missing_rates():
    ended = rate("1", valid_to="2020-01-31")
    put(
        article("NONE"),
        article("ENDED", rates=[ended]),
        article("FOLLOWED", rates=[ended, rate("2", valid_from="2020-02-01")]),
        article("HEIR", parent="FOLLOWED"),
        article("ASK", rates=[{"price_list": "default", "on_request": True}]),
    )
    assert listed("expired_rate") == {"ENDED": ["The base rate in default ended on 2020-01-31"]}
    assert listed("missing_rate") == {
        "NONE": ["It has no rates"],
        "ENDED": ["None of its rates gives a price today"],
    }


def test_net_above_gross_is_found_on_the_article_and_on_its_packs():
    put(
        article("A", net_weight_kg="750", gross_weight_kg="1.2"),
        article("B", net_weight_kg="1", logistics_units=[{**CASE, "gross_weight_kg": "5"}]),
        article("C", net_weight_kg="0.1", logistics_units=[{**CASE, "gross_weight_kg": "0.6"}]),
        article("C-1", parent="C", gross_weight_kg="0.05"),
    )
    assert listed("net_above_gross") == {
        "A": ["It weighs 750 kg net, but 1.2 kg gross"],
        "B": ["The case weighs 6 kg net, but 5 kg gross"],
        "C-1": ["It weighs 0.1 kg net, but 0.05 kg gross"],
    }


def test_a_pack_dearer_than_its_pieces():
    units = [CASE, {"code": "pallet", "quantity": "10", "contains": "case"}]
    put(
        article("A", logistics_units=units, rates=[rate("1"), rate("6.5", unit="case")]),
        article("B", logistics_units=units, rates=[rate("0.7"), rate("4.2", unit="case")]),
        article("C", logistics_units=units, rates=[rate("1"), rate("61", unit="pallet")]),
        article("D", logistics_units=units, rates=[rate("7", unit="case")]),
        article(
            "E",
            logistics_units=units,
            rates=[rate("1"), rate("2", valid_from="2020-01-01"), rate("7", unit="case")],
        ),
    )
    assert listed("dear_pack") == {
        "A": ["In default the case costs 6.5 EUR, and what it holds 6"],
        "C": ["In default the pallet costs 61 EUR, and what it holds 60"],
    }


def test_a_dismissed_finding_leaves_its_list_until_it_is_reopened():
    put(article("A"), article("B"))
    check = CHECKS["missing_rate"]
    check.dismiss("A")
    assert [each.code for each in select_articles({"finding": "missing_rate"})] == ["B"]
    assert [each.code for each in check.articles(dismissed=True)] == ["A"]
    check.reopen("A")
    assert check.articles().count() == 2


def test_every_finding_is_a_filter_that_says_whether_it_reads_prices():
    put(article("A", rates=[rate("1")]))
    for key in CHECKS:
        about_rates = key in ("expired_rate", "missing_rate", "dear_pack")
        assert select_articles({"not": {"finding": key}}).count() == 1
        assert depends_on_clock({"finding": key}) is about_rates
        assert ("rates" in fields_used({"finding": key})) is about_rates
