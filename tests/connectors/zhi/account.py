"""A made-up account that uses every section and every kind of reference data."""

from copy import deepcopy


def texts(english, polish):
    return {"en": english, "pl": polish}


def _attribute(identifier, kind, **more):
    return {"identifier": identifier, "type": kind, "name": texts(identifier, "Cecha"), **more}


def _options(*names):
    return [{"identifier": name, "value": texts(name.title(), f"{name}owy")} for name in names]


SEO = {
    "index": "false",
    "follow": "true",
    "canonical": {"en": "https://shop.example/sealants"},
    "url": {"en": "https://shop.example/sealants/roof"},
    "metaDescription": texts("Seals a roof in the rain", "Uszczelnia dach w deszczu"),
    "metaKeywords": {"en": "roof, sealant"},
    "title": texts("Roof sealant", "Uszczelniacz dekarski"),
    "h1": {"en": "For wet roofs"},
}
WWW = [
    {
        "header": texts("Works wet", "Na mokro"),
        "text": {"en": "No <em>primer</em> needed."},
        "imageUrl": "https://shop.example/wet.png",
        "imageTitle": {"en": "A wet roof"},
        "imageAlt": {"en": "Rain on tiles"},
    },
    {"header": {"en": "Also for gutters"}},
]
REFERENCE = {
    "attributes": [
        _attribute("finish", "M", importance="7", description={"en": "How it looks when dry"}),
        _attribute("batch", "T", forSynch="true"),
        _attribute("coverage", "N", productCharacteristic="true"),
        _attribute("works at", "R"),
        _attribute("paintable", "L"),
        _attribute("tested", "D", **{"global": "false"}),
        _attribute("tint", "S", values=_options("slate", "brick")),
        _attribute("sticks_to", "MS", values=_options("zinc", "felt", "tile")),
        _attribute("smell", "N"),
        _attribute("shown_brand", "REF", indicatedField="BRAND_NAME"),
        _attribute("shown_tunnel", "REF", indicatedField="TUNNEL_CODE"),
    ],
    "attribute-groups": [
        {"identifier": "use", "name": texts("Use", "Użycie"), "attributes": ["coverage", "tint"]},
        {
            "identifier": "painting",
            "name": {"en": "Painting"},
            "question": "paintable",
            "answersYes": ["finish"],
            "answersNo": ["tint"],
        },
    ],
    "labels": [
        {"identifier": "autumn", "letter": "J", "color": "brown", "description": "Autumn offer"},
        {"identifier": "unused"},
    ],
    "suppliers": [
        {
            "identifier": "dachchem",
            "name": "Dachchem",
            "manufacturer": "true",
            "vatId": "PL0000000001",
            "gln": "2000000010014",
            "duns": "004400221",
            "street": "Smolna 3",
            "postalCode": "00-950",
            "city": "Radom",
            "country": "PL",
            "contactPerson": "The order desk",
            "phone": "+48 000 000 000",
            "email": "orders@dachchem.example",
            "website": "dachchem.example",
            "logo": "https://dachchem.example/logo.png",
            "description": "Roofing chemicals",
            "mailingList": "a@dachchem.example;b@dachchem.example",
        }
    ],
    "buyers": [{"identifier": "roofers", "name": "Roofers", "gln": "2000000010020"}],
    "categories": [
        {
            "categoryTreeIdentifier": "trade",
            "categoryTreeName": texts("Trade", "Hurt"),
            "categoryTreeAttributes": ["batch"],
            "categories": [
                {"identifier": "roof", "name": texts("Roof", "Dach"), "seo": SEO, "www": WWW},
                {"identifier": "wall", "name": {"en": "Wall"}},
                {
                    "identifier": "sealants",
                    "parent": "roof",
                    "name": {"en": "Sealants"},
                    "attributes": ["coverage", "tint"],
                },
            ],
        }
    ],
    "relations-by-attribute": [
        {"identifier": "by-tint", "attribute": "tint", "name": texts("Tints", "Odcienie")},
        {"identifier": "by-size", "attribute": "EF000008", "name": {"en": "Sizes"}},
    ],
}
GENERAL = {
    "gtin": "2000000000015",
    "altPid": "-",
    "productName": texts("Roof sealant", "Uszczelniacz dekarski"),
    "longDescription": texts("Stays soft.\nCures in a day.", "Trwale plastyczny."),
    "minimalDescription": {"en": "Sealant"},
    "marketingText": {"en": "Dry by tomorrow"},
    "tenderText": {"en": "Bitumen sealant, one part"},
    "applicationInstruction": {"en": "Brush off moss first"},
    "keyword": {"en": ["roof", "leak, small"], "pl": ["dach"]},
    "productStatus": "PLANNED WITHDRAWAL",
    "productCondition": "NEW",
    "supplier": "dachchem",
    "supplierPid": "0077",
    "supplierProductName": {"pl": "Dachfix"},
    "supplierAltPid": "DF-77",
    "manufacturerName": "Smoła i Syn",
    "manufacturerShortName": "SiS",
    "manufacturerPid": "S77",
    "brandName": "Dachfix",
    "brandSeries": {"en": "Rain"},
    "brandVariation": {"en": "Slate"},
    "shelfLifePeriod": "18",
    "batteryContained": "-",
    "rohsIndicator": "exempt",
    "ceMarking": "true",
    "countryOfOrigin": ["CZ", "PL"],
    "productInStock": "false",
    "validFrom": "2025-04-01",
    "expirationDate": "2031-04-01",
    "productType": "PHYSICAL",
    "netLength": "22.5",
    "netWidth": "5",
    "netHeight": "-",
    "netDiameter": "4.8",
    "netDimensionUnit": "CMT",
    "netWeight": "415",
    "netWeightUnit": "GRM",
    "netVolume": "407",
    "netVolumeUnit": "MLT",
    "discountGroupId": "R7",
    "discountGroupDescription": {"en": "Roofing"},
    "bonusGroupId": "Q4",
    "bonusGroupDescription": {"en": "Year's end"},
    "sdsIndicator": "true",
    "unNumber": "1133",
    "netWeightOfHazardousSubstances": "0.08",
    "volumeOfHazardousSubstances": "0.095",
    "properShippingName": texts("Adhesives", "Kleje"),
    "packingGroup": "III",
    "transportCategory": "3",
    "limitedQuantities": "false",
    "exceptedQuantities": "true",
    "aggregationState": "S",
    "specialProvision": ["SP640"],
    "hazardClass": ["3", "6.1"],
    "classificationCode": "F1",
    "hazardLabel": ["3"],
    "environmentalHazards": "false",
    "tunnelCode": "E",
    "ghsLabelCode": ["GHS02", "GHS07"],
    "ghsSignalWord": "W",
    "hazardStatement": ["EUH066", "H226"],
    "precautionaryStatement": ["P102", "P210"],
    "liIonTested": "false",
    "lithiumAmount": "0",
    "batteryEnergy": "0",
    "nos274": "false",
    "hazardTrigger": ["xylene", "naphtha"],
    "pkwiu": "20.30.22.0",
    "warrantyConsumer": "999",
    "warrantyBusiness": "6",
    "reachIndicator": "no data",
    "reachDate": "2024-11-05",
    "scipNumber": "00000000-aaaa-4bbb-8ccc-000000000077",
    "ufiCode": "0000-0000-0000-0077",
    "customsCommodityCode": "03214101",
    "factorOfCustomsCommodityCode": "0.415",
}
PRODUCT = {
    "productId": "DF/77 slate",
    "overallInformation": GENERAL,
    "etimDescription": {
        "version": "9",
        "classId": "EC000801",
        "groupId": "EG000049",
        "features": {
            "EF000007": "EV000270",
            "EF000011": "true",
            "EF000012": ["-30", "80.5"],
            "EF000013": "310",
            "EF000014": "NA",
            "EF000015": "UN",
        },
    },
    "orderInformation": {
        "orderUnit": "CQ",
        "quantityMin": "12",
        "quantityInterval": "6",
        "deliveryTime": "0",
        "contentUnit": "MLT",
        "contentUnitQuantity": "310",
    },
    "packingInformation": [
        {
            "gtin": "12000000000012",
            "packingUnitCode": "BX",
            "quantity": "12",
            "gs1_128": "(01)12000000000012",
            "packageBreak": "true",
            "packingParts": "2",
            "length": "2.4",
            "width": "2",
            "height": "1.55",
            "diameter": "-",
            "dimensionUnit": "DMT",
            "weight": "5.2",
            "weightUnit": "KGM",
        },
        {"gtin": "12000000000013", "packingUnitCode": "BX", "quantity": "48"},
        {"packingUnitCode": "ZZ", "quantity": "1200", "weight": "0.55", "weightUnit": "TNE"},
        {"packingUnitCode": "WR", "quantity": "-"},
    ],
    "priceInformation": [
        {
            "priceUnit": "CQ",
            "priceUnitFactor": "1",
            "priceQuantity": "1",
            "priceOnRequest": "false",
            "listPrice": "4.35",
            "customerSpecificPrice": "3.9",
            "recommendedRetailPrice": "6.49",
            "priceCurrency": "EUR",
            "vat": "0.055",
            "territory": ["AT", "CZ"],
            "validStartDate": "2026-02-01",
            "validEndDate": "2027-01-31",
        },
        {"priceUnit": "CQ", "listPrice": "4.5", "priceCurrency": "EUR", "territory": ["CZ"]},
        {"priceUnit": "CQ", "listPrice": "4.6", "priceCurrency": "EUR"},
        {
            "priceUnit": "CQ",
            "customerSpecificPrice": "9",
            "priceCurrency": "GBP",
            "territory": ["GB"],
        },
        {"priceUnit": "LTR", "priceUnitFactor": "0.31", "listPrice": "61", "priceCurrency": "PLN"},
        {"priceUnit": "CQ", "listPrice": "19", "priceCurrency": "PLN"},
        {"priceUnit": "BX", "listPrice": "1300", "priceCurrency": "CZK"},
        {"priceUnit": "CQ", "priceOnRequest": "true", "priceCurrency": "USD", "vat": "-"},
    ],
    "attachments": [
        {
            "type": "ATX019",
            "language": ["en", "pl"],
            "uri": "https://dachchem.example/77.pdf",
            "description": texts("Safety sheet", "Karta charakterystyki"),
            "issueDate": "2025-01-09",
            "expirationDate": "2030-01-09",
        },
        {"type": "ATX007", "uri": "https://dachchem.example/old.pdf"},
    ],
    "attributes": {
        "finish": texts("Matt", "Matowy"),
        "batch": "007",
        "coverage": "12.5",
        "works at": ["-5", "35"],
        "paintable": "false",
        "tested": "2025-02-28",
        "tint": "slate",
        "sticks_to": ["felt", "zinc"],
        "smell": "-",
    },
    "lca": {"database": "ITBPOLAND", "uuid": "00000000-1111-4222-8333-000000000077"},
    "additionalTechnicalDescription": {"Skin time [min.]": "20", "Note": '["not", "a list"]'},
    "seo": SEO,
    "www": WWW,
    "relatedProducts": [
        {"relatedProductId": "GUN-1", "relationType": "CROSS-SELLING", "quantity": "2"},
        {"relatedProductId": "DF-78", "relationType": "SUCCESSOR"},
    ],
    "relationsByAttribute": ["by-size", "by-tint"],
    "categories": {"trade": ["sealants", "wall"]},
    "labels": ["Public", "autumn"],
}


def furnish(sandbox):
    """Through the sandbox's own rules, so that nothing here is something ZHI would not hold."""
    for resource, records in deepcopy(REFERENCE).items():
        assert sandbox.account.put_reference(resource, records)["rejected"] == "0"
    options = {"new": "add", "existing": "replace", "empty": "false"}
    sandbox.account.put_products([deepcopy(PRODUCT)], options)
    assert sandbox.records == {PRODUCT["productId"]: PRODUCT}
