from decimal import Decimal

import pytest

from catalog.models import Article
from connectors.consignly.sandbox_products import conversion, identifier
from connectors.core.configuring import try_login
from connectors.core.failures import Misconfigured, Temporary
from tests.builders import put, stored
from tests.connectors.rigs import counts


def fields(findings):
    return [each["field"] for each in findings]


def test_a_product_comes_with_every_field_and_comes_once(rig):
    hazard = {"dgStandard": 2, "dgHazardClass": {"name": "Corrosive"}}
    rig.seed(
        "0042",
        "Descaler",
        group="Cleaning",
        lengthMM=90,
        widthMM=80,
        heightMM=250,
        volumeM3=Decimal("0.0018000000000000002"),
        weightKG=Decimal("1.25"),
        barcode="DS/42",
        gtin="2000000000015",
        serialTrackingMode=3,
        batchUsage=3,
        expiryUsage=2,
        receiveInstructions="Count them.",
        pickInstructions="Wear gloves.",
        isDangerousGood=True,
        dgUnNumber="UN1805",
        dgProperShippingName="Phosphoric acid solution",
        dgTechnicalName="Phosphoric acid",
        dgPackagingGroup=3,
        dgHazchemEac="2R",
        dgFlashpointDegC="-4.5 °C",
        dgMarinePollutant=False,
        dgPhLevel=0,
        dgHazardClasses=[{**hazard, "dgHazardCategory": {"name": "1B"}}],
        unitConversions=[
            conversion("Carton", "Virtual pallet", 50, 300),
            conversion("Each", "Carton", 6, 6, gtin="12000000000012"),
        ],
    )
    assert rig.run()["warnings"] == []
    assert stored("0042") == {
        "code": "0042",
        "status": "active",
        "name": {"en": "Descaler"},
        "base_unit": "Each",
        "group_code": "Cleaning",
        "gtin": "2000000000015",
        "barcode": "DS/42",
        "gross_weight_kg": "1.25",
        "length_mm": "90",
        "width_mm": "80",
        "height_mm": "250",
        "volume_m3": "0.0018",
        "logistics_units": [
            {"code": "carton", "type": "carton", "quantity": "6", "gtin": "12000000000012"},
            {"code": "pallet", "type": "pallet", "quantity": "50", "contains": "carton"},
        ],
        "handling": {
            "serial_tracking": "release",
            "batch": "required",
            "best_before_date": "hidden",
            "expiry_date": "optional",
            "packaging_date": "hidden",
            "production_date": "hidden",
            "sell_by_date": "hidden",
            "receiving_instructions": "Count them.",
            "picking_instructions": "Wear gloves.",
        },
        "dangerous_goods": {
            "dangerous": True,
            "un_number": "1805",
            "shipping_name": {"en": "Phosphoric acid solution"},
            "technical_name": "Phosphoric acid",
            "packing_group": "III",
            "hazard_classes": [{"standard": "au_ghs7", "name": "Corrosive", "category": "1B"}],
            "hazchem_code": "2R",
            "flash_point_c": "-4.5",
            "marine_pollutant": False,
            "ph": "0",
        },
    }
    assert counts(rig.run()) == {"unchanged": 1}


def test_zero_and_null_mean_not_known_and_keep_what_the_hub_knows(rig):
    put({"code": "A", "name": "Apron", "gross_weight_kg": "0.3"})
    rig.seed("A", "Apron", lengthMM=0, gtin="0000000000000", unitType=None, productUnitType=None)
    assert rig.run()["warnings"] == []
    assert stored("A").keys().isdisjoint({"length_mm", "width_mm", "volume_m3", "gtin", "barcode"})
    assert stored("A")["gross_weight_kg"] == "0.3"


def test_the_weight_can_be_the_net_one(rig):
    rig.connect(weight="net")
    rig.seed("A", "Apron", weightKG=2)
    rig.run()
    assert stored("A")["net_weight_kg"] == "2"


@pytest.mark.parametrize(("barcode", "kept"), [(None, "2000000000016"), ("OWN-1", "OWN-1")])
def test_a_bad_gtin_becomes_the_barcode_if_there_is_none(rig, barcode, kept):
    rig.seed("A", "Apron", gtin="2000000000016", barcode=barcode)
    assert fields(rig.run()["warnings"]) == ["gtin"]
    assert (stored("A").get("gtin"), stored("A")["barcode"]) == (None, kept)


def test_a_value_that_the_hub_cannot_hold_costs_only_a_warning(rig):
    rig.seed("A", "Acid", widthMM=-1, batchUsage=9, dgFlashpointDegC="> 60", dgPhLevel=15)
    report = rig.run()
    assert counts(report) == {"created": 1}
    assert fields(report["warnings"]) == [
        "width_mm",
        "handling.batch",
        "dangerous_goods.flash_point_c",
        "dangerous_goods.ph",
    ]


@pytest.mark.parametrize("honoured", ["ProductStatus", "Status"])
def test_every_page_is_read_with_one_detail_call_a_product(rig, honoured):
    rig.sandbox.stock()
    rig.sandbox.largest_page, rig.sandbox.status_parameter = 5, honoured
    report = rig.run()
    assert (counts(report), report["warnings"]) == ({"created": 12}, [])
    assert stored("WH-SCL")["status"] == "inactive"
    assert sum("/products/" in request.path for request in rig.sandbox.requests) == 12
    assert counts(rig.run("check")) == {"matching": 12}


def test_a_list_shorter_than_its_total_changes_nothing(rig):
    rig.sandbox.stock()
    rig.sandbox.unlisted = {"WH-TEA"}
    with pytest.raises(Temporary, match="counts 11 products, but listed 10"):
        rig.run()
    assert not Article.objects.exists()


def test_a_product_without_details_fails_alone(rig):
    rig.seed("A", "Apron")
    rig.seed("B", "Broom")
    rig.refuse("B")
    report = rig.run()
    assert (counts(report), report["errors"][0]["code"]) == ({"created": 1, "failed": 1}, "B")


def test_a_conversion_that_has_gone_is_removed(rig):
    carton = conversion("Each", "Carton", 6, 6)
    rig.seed("A", "Apron", unitConversions=[carton, conversion("Carton", "Outer", 4, 24)])
    rig.run()
    rig.seed("A", "Apron", unitConversions=[conversion("Each", "Outer", 20, 20)])
    rig.run()
    assert stored("A")["logistics_units"] == [{"code": "outer", "type": "outer", "quantity": "20"}]


def test_a_unit_that_is_switched_off_is_not_orderable_and_not_audited(rig):
    off = {"id": identifier("Tray"), "name": "Tray", "status": 2}
    rig.seed("A", "Apron", unitConversions=[conversion("Each", "Tray", 6, 6, outputUnitType=off)])
    rig.run()
    assert stored("A")["logistics_units"][0]["orderable"] is False
    assert counts(rig.run("check")) == {"matching": 1}


def test_the_check_believes_convert_units_over_the_details(rig):
    rig.seed("A", "Apron", unitConversions=[conversion("Each", "Carton", 6, 6)])
    rig.run()
    rig.sandbox.item_rates["A", "Carton"] = 8
    assert [error["message"] for error in rig.run("check")["errors"]] == [
        'Consignly converts 60,000 items into 7500 of "carton"; '
        "the hub, with 6 in each, into 10000."
    ]


def test_the_repair_mends_a_conversion_that_was_edited_in_the_hub(rig):
    rig.sandbox.stock()
    rig.run()
    put({"code": "WH-BLE", "logistics_units": [{"code": "carton", "quantity": "4"}]})
    assert "logistics_units.pallet.quantity" in fields(rig.run("check")["errors"])
    assert rig.run("check", repair=True)["updated"] == 1
    assert counts(rig.run("check")) == {"matching": 12}


def test_the_login_test_notices_credentials_of_another_partner(rig):
    rig.sandbox.token_partner = "another"
    with pytest.raises(Misconfigured, match='belong to the partner "another"'):
        try_login(rig.connection)
