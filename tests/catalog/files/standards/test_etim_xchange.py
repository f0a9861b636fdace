import json

import pytest

from catalog.models import Party, PriceList
from catalog.problems import HubError
from tests.builders import stored
from tests.catalog.files.making import counts, load, take
from tests.catalog.files.standards.making import item, made, settles, xchange


def test_the_sample_of_etim_international(samples):
    report = settles((samples / "etim_xchange_2.0_sample.json").read_bytes())
    article = stored("221099")
    assert (article["manufacturer_code"], article["etim"]["class"]) == ("04011969", "EC011533")
    assert article["dangerous_goods"]["un_number"] == "2297"
    (rate,) = article["rates"]
    assert (rate["price"], PriceList.objects.get(code=rate["price_list"]).currency) == ("23", "GBP")
    assert [unit["quantity"] for unit in article["logistics_units"]] == ["1", "6"]
    assert {"Product/LcaEnvironmental", "Pricing/AllowanceSurcharge"} <= set(report.not_kept)


def test_each_item_is_an_article_with_what_its_product_states():
    features = [
        {"EtimFeatureCode": "EF000001", "EtimValueNumeric": 2.5},
        {"EtimFeatureCode": "EF000002", "EtimValueLogical": False},
        {"EtimFeatureCode": "EF000003", "EtimValueRangeLower": "-5", "EtimValueRangeUpper": "70"},
        {"EtimFeatureCode": "EF000004", "ReasonNoValue": "MV"},
    ]
    classes = [
        {"EtimReleaseVersion": "8.0", "EtimClassCode": "EC000001"},
        {"EtimReleaseVersion": "9.0", "EtimClassCode": "EC003248", "EtimFeatures": features},
    ]
    own = {"ItemStatus": "OBSOLETE", "ItemDescriptions": [{"MinimalItemDescription": "Drum"}]}
    cable = made("P1", item("I1"), item("I2", ItemDetails=own), EtimClassification=classes)
    cable["ProductIdentification"]["ProductGtin"] = ["2000000000015"]
    settles(xchange(cable), 2)
    assert stored("I1") == {
        "code": "I1",
        "status": "active",
        "name": {"en": "Cable"},
        "supplier": "Voltway",
        "supplier_code": "I1",
        "manufacturer": "Lumo",
        "manufacturer_code": "P1",
        "etim": {
            "version": "9.0",
            "class": "EC003248",
            "features": {
                "EF000001": "2.5",
                "EF000002": False,
                "EF000003": {"from": "-5", "to": "70"},
                "EF000004": "unknown",
            },
        },
    }
    assert (stored("I2")["name"], stored("I2")["status"]) == ({"en": "Drum"}, "inactive")


def test_a_product_without_items_is_an_article_but_an_item_without_a_number_is_refused():
    report = load(xchange(made("P1"), made("P2", {"Ordering": {"OrderUnit": "C62"}})))
    assert (stored("P1")["name"], stored("P2")) == ({"en": "Cable"}, None)
    assert [(each.row, each.message) for each in report.errors] == [(2, "The code is missing.")]


def test_version_1_has_flat_relations_and_more_attachment_types():
    related = {"RelationType": "SPAREPART", "RelatedManufacturerProductNumber": "P2"}
    rohs = {
        "AttachmentType": "ATX008",
        "AttachmentDetails": [{"AttachmentUri": "https://a.test/r"}],
    }
    first = made("P1", item("I1"), ProductRelations=[related], ProductAttachments=[rohs])
    report = settles(xchange(first, made("P2", item("I2")), SchemaVersion="1.1"), 2)
    assert stored("I1")["relations"] == [{"type": "spare_part", "code": "I2"}]
    assert stored("I1")["attachments"] == [{"type": "declaration", "url": "https://a.test/r"}]
    assert (report.detected["system"], report.detected["version"]) == ("ETIM xChange", "1.1")


def test_the_language_currency_and_supplier_may_follow_the_products():
    cable = made("P1", item("I1", Pricing=[{"GrossListPrice": "3", "NetPrice": "2"}]))
    supplier = {"Product": [cable], "SupplierName": "Voltway", "SupplierIdGln": "2000000000015"}
    late = {"Supplier": [supplier], "Language": ["sv-SE"], "CurrencyCode": "SEK"}
    settles(json.dumps(late))
    assert stored("I1")["name"] == {"sv": "Cable"}
    assert stored("I1")["rates"] == [
        {"price_list": "net_customer_sek", "price": "2"},
        {"price_list": "sek", "price": "3"},
    ]
    assert Party.objects.get(code="Voltway").gln == "2000000000015"


def test_languages_keep_their_region_only_to_tell_them_apart():
    tags = ["nl-NL", "nl-BE", "fr-BE"]
    texts = [{"DescriptionLanguage": tag, "MinimalProductDescription": tag} for tag in tags]
    settles(xchange(made("P1", ProductDetails={"ProductDescriptions": texts}), Language=tags))
    assert stored("P1")["name"] == {"fr": "fr-BE", "nl-BE": "nl-BE", "nl-NL": "nl-NL"}


@pytest.mark.parametrize(
    ("ordering", "pricing", "content", "rate"),
    [
        (
            {"OrderUnit": "RG", "UseUnit": "MTR", "UseUnitConversionFactor": "50"},
            {"PriceUnit": "MTR", "PriceUnitFactor": "50", "PriceQuantity": "100"},
            {"quantity": "50", "unit": "m"},
            {"per": "m", "price_quantity": "100", "price": "8"},
        ),
        (
            {"OrderUnit": "C62"},
            {"PriceUnit": "MTK", "PriceUnitFactor": "1.8"},
            {"quantity": "1.8", "unit": "m2"},
            {"per": "m2", "price": "8"},
        ),
        (
            {"OrderUnit": "KG", "UseUnit": "LTR", "UseUnitConversionFactor": "20"},
            {"PriceUnit": "KGM", "PriceUnitFactor": "25"},
            {"quantity": "20", "unit": "l"},
            {"price": "200"},
        ),
    ],
)
def test_a_price_in_another_unit_than_the_order_unit(ordering, pricing, content, rate):
    pricing = [{"GrossListPrice": "8", **pricing}]
    settles(xchange(made("P1", item("I1", Ordering=ordering, Pricing=pricing))))
    assert stored("I1")["content"] == content
    assert stored("I1")["rates"] == [{"price_list": "default", **rate}]


def test_a_price_per_box_of_unknown_size_is_refused():
    pricing = [{"GrossListPrice": "8", "PriceUnit": "BX"}]
    report = load(xchange(made("P1", item("I1", Ordering={"OrderUnit": "C62"}, Pricing=pricing))))
    assert report.errors[0].message.startswith('PriceUnit: The price is per "box", but not how')


def test_sizes_are_converted_and_no_unit_is_guessed():
    sizes = {"BaseItemNetLength": "2", "NetDimensionUnit": "INH", "BaseItemNetWeight": "3"}
    report = take(xchange(made("P1", item("I1", ItemLogisticDetails=[sizes]))))
    assert (stored("I1")["length_mm"], "net_weight_kg" in stored("I1")) == ("50.8", False)
    assert report.warnings[0].message == "BaseItemNetWeight has no unit, so it is left empty."


def test_other_classifications_and_national_fields_become_attributes():
    voltage = {
        "ClassificationFeatureName": "Voltage",
        "ClassificationFeatureValue1": "110",
        "ClassificationFeatureValue2": "240",
    }
    other = {"ClassificationName": "UNSPSC", "ClassificationClassCode": "26121600"}
    national = {"CSProductCharacteristicCode": "FI_7", "CSProductCharacteristicValueBoolean": True}
    cable = made(
        "P1",
        OtherClassifications=[other | {"ClassificationFeatures": [voltage]}],
        ProductCountrySpecificFields=[national],
    )
    settles(xchange(cable))
    expected = {"fi_7": True, "unspsc": "26121600", "voltage": {"from": "110", "to": "240"}}
    assert stored("P1")["attributes"] == expected


def test_only_a_full_catalogue_deactivates_what_it_no_longer_holds():
    take(xchange(made("P1"), made("P2")))
    options = {"deactivate_missing": "Voltway", "confirm": 1}
    with pytest.raises(HubError, match="changes, not a full list"):
        load(xchange(made("P1"), CatalogueType="CHANGE"), **options)
    assert counts(take(xchange(made("P1"), CatalogueType="FULL"), **options)) == (0, 1, 1, 0)
    assert stored("P2")["status"] == "inactive"
