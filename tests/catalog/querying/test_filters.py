from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import product

import pytest
from django.db.models import Q
from django.utils import timezone

from catalog.models import Article, Attribute, Category, CategoryTree, SavedFilter
from catalog.querying import fields, parts
from catalog.querying.filters import (
    FilterError,
    depends_on_clock,
    fields_used,
    register_field,
    select_articles,
)
from catalog.writing import Origin, Source
from tests.builders import every_attribute_type, full_document, put

pytestmark = pytest.mark.django_db

EVERY = {"RIO-075", "RIO-W", "BEER", "50%_*", "TEA"}
RIOJAS = "RIO-075 RIO-W"


def day(offset):
    return (timezone.localdate() + timedelta(days=offset)).isoformat()


@pytest.fixture
def catalogue():
    every_attribute_type()
    Attribute.objects.create(code="un", type="reference", field="dangerous_goods.un_number")
    main = CategoryTree.objects.create(code="main")
    drinks = Category.objects.create(tree=main, code="drinks")
    wine = Category.objects.create(tree=main, code="wine", parent=drinks)
    Category.objects.create(tree=main, code="red-wine", parent=wine)
    put(
        full_document(),
        {
            "code": "RIO-W",
            "parent": "RIO-075",
            "name": {"es": "Blanco Añejo"},
            "attributes": {"colour": "white", "alcohol": "11"},
            "categories": {"web": ["summer"]},
            "logistics_units": [{"code": "case", "quantity": "6", "pieces": "12"}],
            "rates": [{"price_list": "default", "price": "5"}],
            "dangerous_goods": {"ph": "4"},
        },
        {
            "code": "BEER",
            "status": "inactive",
            "name": {"en": "Weißbier ŁÓDŹ", "es": "ПИВО Σοφός"},
            "brand": "Æble Brød",
            "gtin": "20000004",
            "labels": ["new"],
            "categories": {"main": ["drinks"]},
            "attributes": {
                "alcohol": "5",
                "grapes": ["garnacha"],
                "organic": True,
                "bottled": day(-3),
                "serve_at": {"to": "8"},
            },
            "rates": [
                {"price_list": "default", "price": "2"},
                {"price_list": "default", "price": "3", "valid_from": day(-1)},
                {"price_list": "default", "price": "4", "valid_from": day(5)},
            ],
            "metadata": {"12": "dozen", 'a"b.c': "odd"},
        },
        {"code": "50%_*", "status": "draft", "name": "100% juice", "orderable": False},
    )
    put({"code": "TEA", "name": "Tea"}, origin=Origin(Source.ADMIN, "Zoë"))
    Article.objects.filter(code="TEA").update(created_at=datetime(2020, 5, 17, 12, tzinfo=UTC))


def codes(spec):
    found = list(select_articles(spec).values_list("code", flat=True))
    assert len(found) == len(set(found))
    return set(found)


CASES = {
    "logic": [
        ({}, "RIO-075 RIO-W BEER 50%_* TEA"),
        ({"or": [{"code": "TEA"}, {"status": "draft"}]}, "TEA 50%_*"),
        ({"or": [{"code": "TEA"}, {}]}, "RIO-075 RIO-W BEER 50%_* TEA"),
        ({"or": []}, ""),
        ({"and": [{"labels": "new"}, {"status": "active"}]}, RIOJAS),
        ({"labels": "new", "not": {"attributes.alcohol": {"gt": 12}}}, "RIO-W BEER"),
        ({"status": {"not": "active"}}, "BEER 50%_*"),
        ({"code": []}, ""),
    ],
    "text": [
        ({"code": ["TEA", "beer", "50%_*"]}, "TEA 50%_*"),
        ({"code": "rio*"}, RIOJAS),
        ({"code": "RIO-?"}, "RIO-W"),
        ({"code": "*\\*"}, "50%_*"),
        ({"code": {"is": "RIO*"}}, ""),
        ({"code": {"contains": "%_"}}, "50%_*"),
        ({"name": "rio*"}, RIOJAS),
        ({"name": "*75 cl"}, "RIO-075"),
        ({"name.es": "blanco anejo"}, "RIO-W"),
        ({"name.es": None}, "TEA 50%_*"),
        ({"name": {"starts_with": "WEISS", "ends_with": "lodz"}}, "BEER"),
        ({"name": ["пиво ΣΟΦΟΣ", "TÉA"]}, "BEER TEA"),
        ({"brand": "aeble brod"}, "BEER"),
        ({"brand": {"like": "casa*"}}, RIOJAS),
        ({"brand": {"empty": True}}, "TEA 50%_*"),
        ({"description.en": {"contains": "OAK"}}, RIOJAS),
        ({"gtin": "02000000000015"}, "RIO-075"),
        ({"gtin": ["20000004"]}, "BEER"),
        ({"gtin": "2000*"}, "RIO-075 BEER"),
        ({"supplier_code": "00417"}, "RIO-075"),
        ({"search": "anejo"}, "RIO-W"),
    ],
    "columns": [
        ({"net_weight_kg": "0.7450"}, RIOJAS),
        ({"net_weight_kg": {"gt": "0.745"}}, ""),
        ({"height_mm": {"from": 40, "to": 300}}, RIOJAS),
        ({"content.quantity": {"lt": 1000}, "content.unit": "ML"}, RIOJAS),
        ({"content": None}, "BEER 50%_* TEA"),
        ({"orderable": True}, "RIO-075 RIO-W BEER TEA"),
        ({"variable_weight": False}, RIOJAS),
        ({"supplier": "bodegas"}, RIOJAS),
        ({"manufacturer": "bodegas"}, ""),
        ({"season": {"empty": False}}, RIOJAS),
        ({"parent": "RIO-075"}, "RIO-W"),
        ({"parent": None, "variants": None}, "BEER 50%_* TEA"),
        ({"variants": "RIO-W"}, "RIO-075"),
        ({"variant_axes": "colour"}, "RIO-075"),
        ({"former_codes": "RIO-OLD"}, "RIO-075"),
        ({"version": {"in": [1]}, "updated_by": "zoe", "created_by": "z*"}, "TEA"),
    ],
    "sets": [
        ({"labels": {"any": ["new", "promoted"]}}, "RIO-075 RIO-W BEER"),
        ({"labels": {"all": ["new", "promoted"]}}, RIOJAS),
        ({"labels": {"only": ["new"]}}, "BEER"),
        ({"labels": {"without": ["promoted"]}}, "BEER 50%_* TEA"),
        ({"labels": {"any": "new", "without": "promoted"}}, "BEER"),
        ({"warehouses": "north"}, RIOJAS),
        ({"category": "drinks"}, "RIO-075 RIO-W BEER"),
        ({"category": "wine"}, RIOJAS),
        ({"direct_category": "drinks"}, "BEER"),
        ({"category": {"only": "wine"}}, RIOJAS),
        ({"category": None}, "50%_* TEA"),
        ({"categories.web": {"all": ["gifts", "spain"]}}, "RIO-075"),
        ({"categories": "summer"}, "RIO-W"),
    ],
    "attributes": [
        ({"attributes.alcohol": {"gte": "12"}}, "RIO-075"),
        ({"attributes.alcohol": {"gt": 5, "lte": 11}}, "RIO-W"),
        ({"attributes.alcohol": [5, "13.50"]}, "RIO-075 BEER"),
        ({"attributes.origin": "es"}, RIOJAS),
        ({"attributes.tasting": "cere*"}, RIOJAS),
        ({"attributes.tasting.en": "cere*"}, ""),
        ({"attributes.organic": False}, RIOJAS),
        ({"attributes.organic": {"empty": True}}, "50%_* TEA"),
        ({"attributes.colour": "red"}, "RIO-075"),
        ({"attributes.grapes": {"only": ["garnacha"]}}, "BEER"),
        ({"attributes.serve_at": 15}, RIOJAS),
        ({"attributes.serve_at": {"from": -20, "to": 0}}, "BEER"),
        ({"attributes.serve_at.to": {"lt": 10}}, "BEER"),
        ({"attributes.bottled": "2025-03-01"}, RIOJAS),
        ({"attributes.un": "3065"}, RIOJAS),
        ({"attributes": None}, "50%_* TEA"),
    ],
    "dates": [
        ({"attributes.bottled": {"last": "4 days"}}, "BEER"),
        ({"attributes.bottled": {"last": "3 days"}}, ""),
        ({"attributes.bottled": "today-3"}, "BEER"),
        ({"rates.valid_from": {"next": "6 days"}}, "BEER"),
        ({"created_at": "2020-05-17"}, "TEA"),
        ({"created_at": {"to": "2020-05-17"}}, "TEA"),
        ({"created_at": {"lt": "2020-05-17T13:00+02:00"}}, ""),
        ({"created_at": {"lt": "this_year-1"}}, "TEA"),
        ({"created_at": {"last": "2 hours"}}, "RIO-075 RIO-W BEER 50%_*"),
        ({"updated_at": {"gt": "this_week"}}, ""),
        ({"updated_at": {"from": "this_month-2", "to": "this_month-1"}}, ""),
    ],
    "sections": [
        ({"ordering.minimum": {"gte": 2, "lt": 10}}, RIOJAS),
        ({"handling.batch": "required"}, RIOJAS),
        ({"dangerous_goods": None}, "BEER 50%_* TEA"),
        ({"dangerous_goods.dangerous": True}, RIOJAS),
        ({"dangerous_goods.ph": 4}, "RIO-W"),
        ({"dangerous_goods.flash_point_c": {"lt": 0}}, RIOJAS),
        ({"dangerous_goods.precautionary_statements": {"only": ["P210", "p403+p235"]}}, RIOJAS),
        ({"dangerous_goods.precautionary_statements": {"only": ["P210"]}}, ""),
        ({"dangerous_goods.hazard_classes": "3"}, RIOJAS),
        ({"dangerous_goods.hazard_classes.standard": "ADR"}, RIOJAS),
        ({"dangerous_goods.shipping_name": "alcoholic*"}, RIOJAS),
        ({"etim.class": "EC000042", "etim.features.EF000001": "EV000080"}, RIOJAS),
        ({"etim.features.EF000001": {"gt": 0}}, ""),
        ({"etim.features.EF000002": True}, RIOJAS),
        ({"etim.features.EF000003": {"gt": 30}}, RIOJAS),
        ({"etim.features.EF000004": 3}, RIOJAS),
        ({"etim.features.EF000004": {"gt": 5}}, ""),
        ({"etim.features.EF000005": "not_applicable"}, RIOJAS),
        ({"etim.features": {"empty": False}}, RIOJAS),
        ({"seo.title.en": "buy*", "seo.follow": False}, RIOJAS),
        ({"lca.database": "environdec"}, RIOJAS),
        ({"metadata.12": "dozen", 'metadata.a"b.c': "odd"}, "BEER"),
    ],
    "parts": [
        ({"logistics_units": None}, "BEER 50%_* TEA"),
        ({"logistics_units": {"type": "pallet", "quantity": 100}}, RIOJAS),
        ({"logistics_units": {"type": "case", "quantity": 100}}, ""),
        ({"logistics_units.case.pieces": 6}, "RIO-075"),
        ({"logistics_units.case.gross_weight_kg": "7.6"}, RIOJAS),
        ({"logistics_units.pallet": {"empty": False}}, RIOJAS),
        ({"logistics_units.gtin": "12000000000012"}, "RIO-075"),
        ({"rates.default.price": {"lt": 6}}, "RIO-W BEER"),
        ({"rates.default.price": [2, 4, "6.5"]}, ""),
        ({"rates.default.price": 3}, "BEER"),
        ({"rates.default.pallet.on_request": True}, RIOJAS),
        ({"rates.price": "6.5"}, "RIO-075"),
        ({"rates": {"price": 4, "in_force": "today+5"}}, "BEER"),
        ({"rates": {"price_list": "trade", "in_force": "2026-06-30"}}, RIOJAS),
        ({"rates": {"price_list": "trade", "in_force": "2026-07-01"}}, ""),
        ({"rates": {"in_force": True, "empty": True}}, "50%_* TEA"),
        ({"rates": {"or": [{"price": 2}, {"unit": "case"}]}}, "RIO-075 BEER"),
        ({"attachments.type": "main_picture"}, RIOJAS),
        ({"attachments": {"languages": "es", "title.en": "data*"}}, RIOJAS),
        ({"attachments.data_sheet.expires_on": {"gt": "2027-12-31"}}, RIOJAS),
        ({"relations.accessory.code": "CORKSCREW"}, RIOJAS),
    ],
    "completeness": [
        ({"completeness": 100}, RIOJAS),
        ({"completeness.es": {"lt": 10}}, "50%_* TEA"),
        ({"missing": "description"}, "BEER 50%_* TEA"),
        ({"missing": ["gtin", "rates"]}, "RIO-W 50%_* TEA"),
    ],
}


@pytest.mark.parametrize("few_rows", [0, parts.FEW_ROWS])
@pytest.mark.parametrize("subject", CASES)
def test_a_filter_selects_its_articles_and_not_selects_the_rest(
    catalogue, subject, few_rows, monkeypatch
):
    monkeypatch.setattr(parts, "FEW_ROWS", few_rows)
    for spec, expected in CASES[subject]:
        assert codes(spec) == set(expected.split()), spec
        assert codes({"not": spec}) == EVERY - set(expected.split()), spec


def test_a_variant_is_as_inactive_as_its_parent(catalogue):
    report = put({"code": "RIO-075", "status": "inactive"})
    assert codes({"status": "active"}) == {"TEA"}
    assert codes({"changeset": report.changeset}) == {"RIO-075"}


def test_a_filter_narrows_the_given_articles(catalogue):
    articles = Article.objects.filter(parent=None)
    assert [each.code for each in select_articles({"category": "wine"}, articles)] == ["RIO-075"]


def test_a_saved_filter_is_followed(catalogue):
    SavedFilter.objects.create(name="Cheap", filter={"rates.default.price": {"lt": 6}})
    spec = {"saved": "Cheap", "status": "active"}
    assert codes(spec) == {"RIO-W"}
    assert fields_used(spec) == {"saved", "rates", "status"}
    assert depends_on_clock(spec)


def test_only_relative_dates_and_rates_in_force_depend_on_the_clock(catalogue):
    assert not depends_on_clock(None)
    assert not depends_on_clock({"created_at": {"gt": "2026-01-01"}, "rates.price": 1})
    assert depends_on_clock({"not": {"updated_at": {"last": "7 days"}}})
    assert depends_on_clock({"rates": {"in_force": True}})


def test_another_app_can_add_a_field(catalogue):
    register_field("initial", lambda steps, letter: Q(code__startswith=letter))
    try:
        assert codes({"not": {"initial": "R"}}) == {"BEER", "50%_*", "TEA"}
    finally:
        del fields.FIELDS["initial"]


def nested(depth, spec):
    for _ in range(depth):
        spec = {"not": spec, "code": "*"}
    return spec


def test_the_largest_filters_allowed_run(catalogue):
    assert codes({"code": [f"A{n}" for n in range(9999)] + ["TEA"]}) == {"TEA"}
    assert codes({"attributes.alcohol": list(range(10_000))}) == {"RIO-W", "BEER"}
    assert codes({"or": [{"category": "wine"}] * 100}) == {"RIO-075", "RIO-W"}
    for deepest in (
        {"rates.default.price": {"only": [5]}},
        {"etim.features.EF000004": {"only": [3]}},
        {"attributes.tasting": {"only": ["cherry", "cereza"]}},
        {"logistics_units.case.type": {"only": "case"}},
    ):
        assert "RIO-W" in codes(nested(6, deepest))


BAD = [
    ([], "", "invalid"),
    ({"nmae": "x"}, "nmae", "unknown_field"),
    ({"brand.x": "x"}, "brand.x", "unknown_field"),
    ({"handling.colour": "x"}, "handling.colour", "unknown_field"),
    ({"handling": "x"}, "handling", "invalid"),
    ({"rates": {"colour": "x"}}, "rates.colour", "unknown_field"),
    ({"status": "gone"}, "status", "invalid"),
    ({"status": {"gt": "a"}}, "status.gt", "unknown_operator"),
    ({"or": [{}, {"category": "nope"}]}, "or.1.category", "unknown_reference"),
    ({"or": {}}, "or", "invalid"),
    ({"attributes.nope": 1}, "attributes.nope", "unknown_reference"),
    ({"attributes.alcohol": {"gt": "strong"}}, "attributes.alcohol.gt", "invalid"),
    ({"attributes.alcohol": float("nan")}, "attributes.alcohol", "invalid"),
    ({"name": "a\x00"}, "name", "invalid"),
    ({"metadata.a\x00": "b"}, "metadata.a\\x00", "invalid"),
    ({"name": {}}, "name", "invalid"),
    ({"name": [["a"]]}, "name", "invalid"),
    ({"name": {"empty": "yes"}}, "name.empty", "invalid"),
    ({"created_at": "9999-12-31"}, "created_at", "invalid"),
    ({"created_at": {"last": "ages"}}, "created_at.last", "invalid"),
    ({"saved": "None such"}, "saved", "unknown_reference"),
    ({"saved": "Loop"}, "saved.not.saved", "invalid"),
    ({"code": ["x"] * 10_001}, "code", "too_large"),
    ({"or": [{"code": "x"}] * 101}, "or.100.code", "too_large"),
    (nested(500, {}), ".".join(["not"] * 8), "too_large"),
]


def test_a_bad_filter_names_the_place_and_the_reason(catalogue):
    SavedFilter.objects.create(name="Loop", filter={"not": {"saved": "Loop"}})
    for spec, field, reason in BAD:
        with pytest.raises(FilterError) as caught:
            select_articles(spec)
        assert (caught.value.problem.field, caught.value.problem.reason) == (field, reason)


def test_any_condition_on_any_field_is_either_refused_or_runs(catalogue):
    paths = {key for cases in CASES.values() for spec, _ in cases for key in spec} | {
        *fields.FIELDS
    }
    odd = [None, "%s{}*\\", "\ud800", 1, 1e999, {"only": ["new"]}, {"gt": 10**11}, {"gt": "today"}]
    ran = 0
    for path, condition in product(sorted(paths), odd):
        with suppress(FilterError):
            ran += codes({path: condition}) <= EVERY
    assert ran > 250


def test_a_misspelt_field_gets_a_suggestion():
    with pytest.raises(FilterError, match='Did you mean "name"'):
        select_articles({"nmae": "x"})
