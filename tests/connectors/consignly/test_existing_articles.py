"""A pull into an article that the hub already has. The sandbox answers in its own way."""

from decimal import Decimal

import pytest

from catalog.models import Article
from catalog.writing.renaming import rename_article
from connectors.consignly.sandbox_products import conversion, identifier
from tests.builders import TESTS, every_attribute_type, full_document, put, stored
from tests.connectors.consignly.rig import hazard
from tests.connectors.rigs import counts

CASE = {"code": "case", "type": "case", "quantity": "12", "gtin": "12000000000012"}
PALLET = {"code": "euro", "quantity": "40", "contains": "case"}


@pytest.fixture
def echo():
    return False


def pull(rig):
    """It does what its dry run says, and leaves nothing for a second one or for the check."""
    preview, report = rig.run("pull", dry_run=True), rig.run("pull")
    assert (counts(preview), preview["warnings"]) == (counts(report), report["warnings"])
    assert report["errors"] == []
    assert rig.run("pull")["changeset"] is None
    assert rig.run("check")["errors"] == []
    return report


def reasons(report):
    return [(each["code"], each["reason"]) for each in report["warnings"]]


def names():
    return dict(Article.objects.values_list("code", "display_name"))


def packed(rig, *conversions):
    rig.seed("A", "Apron", unitConversions=list(conversions))
    pull(rig)
    return stored("A")["logistics_units"]


def test_hazard_classes_of_other_standards_stay(rig):
    adr, own = {"standard": "adr", "name": "3"}, {"standard": "nz_ghs7", "name": "Toxic"}
    put({"code": "A", "name": "Acid", "dangerous_goods": {"hazard_classes": [adr, own]}})
    rig.seed("A", "Acid", dgHazardClasses=[hazard("8"), hazard("TOXIC", 1)])
    pull(rig)
    added = {"standard": "au_adg", "name": "8"}
    assert stored("A")["dangerous_goods"]["hazard_classes"] == [adr, own, added]
    rig.seed("A", "Acid")
    pull(rig)
    assert stored("A")["dangerous_goods"]["hazard_classes"] == [adr]


def test_what_consignly_only_defaults_or_says_less_exactly_changes_nothing(rig):
    every_attribute_type()
    article = full_document() | {"length_mm": "74.5"}
    article["dangerous_goods"]["marine_pollutant"] = True
    put(article)
    rig.seed(
        "RIO-075",
        "Rioja Crianza",
        group="wine",
        gtin="2000000000015",
        barcode="2000000000015",
        lengthMM=75,
        widthMM=75,
        heightMM=300,
        isVolumeAutoCalculated=True,
        volumeM3=Decimal("0.0017"),
        unitConversions=[
            conversion("Each", "Carton", 6, 6),
            conversion("Each", "Virtual pallet", 600, 600),
        ],
    )
    assert reasons(pull(rig)) == [("RIO-075", "not_marked_dangerous")]
    assert stored("RIO-075") == article


def test_a_change_back_to_a_default_is_pulled(rig):
    put({"code": "A", "name": "Acid", "base_unit": "bottle"})
    jar = {"id": identifier("Jar"), "name": "Jar"}
    rig.seed("A", "Acid", isDangerousGood=True, batchUsage=3, productUnitType=jar)
    pull(rig)
    rig.seed("A", "Acid")
    pull(rig)
    article = stored("A")
    assert (article["base_unit"], article["handling"]) == ("Each", {"batch": "hidden"})
    assert article["dangerous_goods"] == {"dangerous": False}


def test_a_bad_gtin_does_not_replace_the_hubs_barcode(rig):
    put({"code": "A", "name": "Apron", "barcode": "OWN-1"})
    rig.seed("A", "Apron", gtin="2000000000016")
    assert reasons(pull(rig)) == [("A", "invalid_gtin")]
    assert stored("A")["barcode"] == "OWN-1"


def test_the_hubs_packs_keep_their_codes_and_nesting_through_edits_there(rig):
    put({"code": "A", "name": "Apron", "logistics_units": [CASE, PALLET]})
    flat = conversion("Each", "Virtual pallet", 480, 480)
    assert packed(rig, conversion("Each", "Carton", 12, 12), flat) == [CASE, PALLET]
    smaller = [CASE | {"quantity": "10"}, PALLET | {"quantity": "48"}]
    assert packed(rig, conversion("Each", "Carton", 10, 10), flat) == smaller
    assert packed(rig, conversion("Each", "Box", 10, 10), flat) == smaller


def test_a_pack_is_found_by_its_gtin_before_its_size_and_by_its_size_before_its_name(rig):
    carton = {"code": "carton", "quantity": "6"}
    put({"code": "A", "name": "Apron", "logistics_units": [carton, CASE]})
    assert packed(
        rig,
        conversion("Each", "Inner", 6, 6),
        conversion("Inner", "Outer", 3, 18, gtin=CASE["gtin"]),
        conversion("Inner", "Carton", 2, 12),
    ) == [
        carton,
        CASE | {"quantity": "18"},
        {"code": "carton-2", "type": "carton", "quantity": "2", "contains": "carton"},
    ]


def test_packs_that_consignly_nests_the_other_way_round_get_its_sizes(rig):
    packs = [
        {"code": "tray", "quantity": "2"},
        {"code": "box", "quantity": "4", "contains": "tray"},
    ]
    put({"code": "A", "name": "Apron", "logistics_units": packs})
    packed(rig, conversion("Each", "Tray", 2, 2))
    assert packed(rig, conversion("Each", "Box", 3, 3), conversion("Box", "Tray", 4, 12)) == [
        {"code": "box", "quantity": "3"},
        {"code": "tray", "quantity": "12"},
    ]


def test_a_pack_that_consignly_stocks_as_its_item_is_not_taken_for_the_article(rig):
    put({"code": "A", "name": "Apron", "gross_weight_kg": "0.3", "logistics_units": [CASE]})
    rig.seed("A", "Apron", gtin=CASE["gtin"], weightKG=4)
    assert reasons(pull(rig)) == [("A", "pack_is_stocked")]
    assert (stored("A")["gross_weight_kg"], stored("A").get("gtin")) == ("0.3", None)


@pytest.fixture
def recoded(rig):
    rig.seed("A", "Apron")
    rig.run("pull")
    rig.recode("A", "B")
    rig.sandbox.records["B"]["name"] = "Blue apron"


def test_a_product_is_followed_when_its_code_changes(rig, recoded):
    assert [each["message"] for each in pull(rig)["warnings"]] == [
        'The product of the article "A" now has the code "B". '
        'Rename the article to "B", or change the code back in Consignly.'
    ]
    assert names() == {"A": "Blue apron"}
    rename_article("A", "B", TESTS)
    assert (pull(rig)["warnings"], names()) == ([], {"B": "Blue apron"})


def test_an_article_that_has_the_new_code_already_is_left_alone(rig, recoded):
    put({"code": "B", "name": "Broom"})
    assert 'The hub has another article "B".' in pull(rig)["warnings"][0]["message"]
    assert names() == {"A": "Blue apron", "B": "Broom"}


def test_swapped_codes_do_not_swap_the_articles(rig):
    rig.seed("A", "Apron")
    rig.seed("B", "Broom")
    rig.run("pull")
    for codes in ("AX", "BA", "XB"):
        rig.recode(*codes)
    assert sorted(reasons(pull(rig))) == [("A", "code_changed"), ("B", "code_changed")]
    assert names() == {"A": "Apron", "B": "Broom"}


def test_a_new_product_with_the_old_code_waits_until_the_code_is_free(rig, recoded):
    rig.seed("A", "Axe", id=identifier("another"))
    assert reasons(pull(rig)) == [("A", "code_changed"), ("A", "code_reused")]
    rename_article("A", "B", TESTS)
    assert (reasons(pull(rig)), names()) == ([("B", "code_reused")], {"B": "Blue apron"})
    put({"code": "B", "former_codes": None})
    put({"code": "A", "name": "New"})
    assert (reasons(pull(rig)), names()) == ([], {"A": "Axe", "B": "Blue apron"})
