"""ZHI's fields, and the place of each in the hub.

A field with no place of its own is an attribute: `ceMarking` is `attributes.zhi_ce_marking`.
"""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from catalog import etim_codes
from catalog.problems import Path
from connectors.zhi import forms, vocabulary
from connectors.zhi.forms import (
    AMOUNT,
    DAY,
    FLAG,
    LINE,
    NAME,
    NUMBER,
    OPTIONS,
    POSITIVE,
    TEXT,
    TEXTS,
    Form,
    choice,
    coded,
    matching,
)

PREFIX = "zhi_"
RELATIONS_ATTRIBUTE = "zhi_relations_by_attribute"
ACTIVE, WITHDRAWN = "ACTIVE", "OBSOLETE"


class Unit(NamedTuple):
    """The field that names the unit of some others."""

    name: str
    powers: Mapping[str, int]


class Field(NamedTuple):
    name: str
    path: Path
    form: Form
    unit: Unit | None = None
    longest: int = 0
    """ETIM xChange's limit for a field of like name. ZHI publishes none, so it only warns."""


def _at(name: str, path: str, form: Form, unit: Unit | None = None, longest: int = 0) -> Field:
    return Field(name, tuple(path.split(".")), form, unit, longest)


def snake_case(name: str) -> str:
    return re.sub("(?<=[a-z])(?=[A-Z0-9])", "_", name).lower()


def _extra(name: str, form: Form, unit: Unit | None = None, longest: int = 0) -> Field:
    path = ("attributes", f"{PREFIX}{snake_case(name)}")
    return Field(name, path, forms.of_any_type(form), unit, longest)


ORDER_UNIT = coded(etim_codes.ORDER_UNITS)
_NET_SIZE = Unit("netDimensionUnit", vocabulary.LENGTH_UNITS)
_SIZE = Unit("dimensionUnit", vocabulary.LENGTH_UNITS)

GENERAL = [
    _at("gtin", "gtin", forms.GTIN),
    _at("productName", "name", NAME, longest=255),
    _at("longDescription", "description", TEXTS, longest=10_000),
    _at("supplier", "supplier", forms.OPTION),
    _at("supplierPid", "supplier_code", LINE, longest=35),
    _at("manufacturerName", "manufacturer", forms.OPTION, longest=80),
    _at("manufacturerPid", "manufacturer_code", LINE, longest=35),
    _at("brandName", "brand", LINE, longest=50),
    _at("netLength", "length_mm", POSITIVE, _NET_SIZE),
    _at("netWidth", "width_mm", POSITIVE, _NET_SIZE),
    _at("netHeight", "height_mm", POSITIVE, _NET_SIZE),
    _at("netWeight", "net_weight_kg", POSITIVE, Unit("netWeightUnit", vocabulary.WEIGHT_UNITS)),
    _at("netVolume", "volume_m3", POSITIVE, Unit("netVolumeUnit", vocabulary.VOLUME_UNITS)),
    _at("unNumber", "dangerous_goods.un_number", matching("[0-9]{4}")),
    _at("properShippingName", "dangerous_goods.shipping_name", NAME, longest=255),
    _at("packingGroup", "dangerous_goods.packing_group", matching("I|II|III")),
    _at("hazardClass", "dangerous_goods.hazard_classes", forms.HAZARD_CLASSES),
    _at("ghsLabelCode", "dangerous_goods.pictograms", forms.statements("GHS0[1-9]")),
    _at("ghsSignalWord", "dangerous_goods.signal_word", coded({"D": "danger", "W": "warning"})),
    _at(
        "hazardStatement",
        "dangerous_goods.hazard_statements",
        forms.statements("(?:EU|AU)?H[0-9]{3}"),
    ),
    _at(
        "precautionaryStatement",
        "dangerous_goods.precautionary_statements",
        forms.statements("P[0-9]{3}"),
    ),
    _extra("productStatus", choice("PRE-LAUNCH", ACTIVE, "ON HOLD", "PLANNED WITHDRAWAL")),
    _extra("productCondition", choice("NEW", "USED", "REFURBISHED")),
    _extra("productType", choice("PHYSICAL", "CONTRACT", "LICENSE", "SERVICE")),
    _extra("altPid", TEXT),
    _extra("minimalDescription", TEXTS, longest=80),
    _extra("marketingText", TEXTS, longest=10_000),
    _extra("tenderText", TEXTS, longest=10_000),
    _extra("applicationInstruction", TEXTS, longest=10_000),
    _extra("keyword", forms.KEYWORDS),
    _extra("supplierProductName", TEXTS),
    _extra("supplierAltPid", TEXT, longest=35),
    _extra("manufacturerShortName", TEXT, longest=15),
    _extra("brandSeries", TEXTS, longest=50),
    _extra("brandVariation", TEXTS, longest=50),
    _extra("shelfLifePeriod", NUMBER),
    _extra("batteryContained", FLAG),
    _extra("rohsIndicator", choice("true", "false", "exempt")),
    _extra("ceMarking", FLAG),
    _extra("countryOfOrigin", OPTIONS),
    _extra("productInStock", FLAG),
    _extra("validFrom", DAY),
    _extra("expirationDate", DAY),
    _extra("netDiameter", POSITIVE, _NET_SIZE),
    _extra("discountGroupId", TEXT, longest=20),
    _extra("discountGroupDescription", TEXTS, longest=100),
    _extra("bonusGroupId", TEXT, longest=20),
    _extra("bonusGroupDescription", TEXTS, longest=100),
    _extra("sdsIndicator", FLAG),
    _extra("netWeightOfHazardousSubstances", NUMBER),
    _extra("volumeOfHazardousSubstances", NUMBER),
    _extra("transportCategory", choice(*"01234")),
    _extra("limitedQuantities", FLAG),
    _extra("exceptedQuantities", FLAG),
    _extra("aggregationState", choice(*"LSG")),
    _extra("specialProvision", OPTIONS),
    _extra("classificationCode", TEXT, longest=5),
    _extra("hazardLabel", OPTIONS),
    _extra("environmentalHazards", FLAG),
    _extra("tunnelCode", choice(*"ABCDE")),
    _extra("liIonTested", FLAG),
    _extra("lithiumAmount", NUMBER),
    _extra("batteryEnergy", NUMBER),
    _extra("nos274", FLAG),
    _extra("hazardTrigger", forms.LINES),
    _extra("pkwiu", TEXT),
    _extra("warrantyConsumer", NUMBER),
    _extra("warrantyBusiness", NUMBER),
    _extra("reachIndicator", choice("true", "false", "no data")),
    _extra("reachDate", DAY),
    _extra("scipNumber", TEXT, longest=36),
    _extra("ufiCode", TEXT),
    _extra("customsCommodityCode", TEXT, longest=16),
    _extra("factorOfCustomsCommodityCode", NUMBER),
]
ATTRIBUTE_UNITS = {
    "netDiameter": "mm",
    "netWeightOfHazardousSubstances": "kg",
    "volumeOfHazardousSubstances": "l",
    "lithiumAmount": "g",
    "batteryEnergy": "Wh",
    **dict.fromkeys(["shelfLifePeriod", "warrantyConsumer", "warrantyBusiness"], "months"),
}
SUPPLIERS_OWN = ("supplier", "supplierPid", "supplierProductName", "supplierAltPid")
_NEVER_INDICATED = (
    "gtin productName longDescription altPid minimalDescription marketingText tenderText "
    "applicationInstruction keyword netLength netWidth netHeight netDiameter netWeight netVolume "
    "hazardTrigger"
)
INDICATED = {
    snake_case(field.name).upper(): field
    for field in GENERAL
    if field.name not in (*_NEVER_INDICATED.split(), *SUPPLIERS_OWN)
}
"""What an attribute of the type REF can show."""

# The sections that are one object, with paths from the top of the document.
SECTIONS = {
    "overallInformation": GENERAL,
    "etimDescription": [
        _at("version", "etim.version", forms.ETIM_VERSION),
        _at("groupId", "etim.group", matching("EG[0-9]{6}")),
        _at("classId", "etim.class", matching("EC[0-9]{6}")),
    ],
    "orderInformation": [
        _at("orderUnit", "base_unit", ORDER_UNIT),
        _at("quantityMin", "ordering.minimum", POSITIVE),
        _at("quantityInterval", "ordering.step", POSITIVE),
        _at("deliveryTime", "ordering.lead_time_days", AMOUNT),
        _at("contentUnit", "content.unit", coded(etim_codes.MEASURE_CODES)),
        _at("contentUnitQuantity", "content.quantity", POSITIVE),
    ],
    "lca": [_at("database", "lca.database", LINE), _at("uuid", "lca.uuid", LINE)],
    "seo": [
        _at("index", "seo.index", FLAG),
        _at("follow", "seo.follow", FLAG),
        _at("canonical", "seo.canonical_url", TEXTS),
        _at("url", "seo.url", TEXTS),
        _at("metaDescription", "seo.description", TEXTS),
        _at("metaKeywords", "seo.keywords", TEXTS),
        _at("title", "seo.title", NAME),
        _at("h1", "seo.heading", NAME),
    ],
}

# The items of lists, with paths within one item.
PACKING = [
    _at("packingUnitCode", "type", coded(etim_codes.PACKING_UNITS)),
    _at("quantity", "quantity", POSITIVE),
    _at("gtin", "gtin", forms.GTIN),
    _at("length", "length_mm", POSITIVE, _SIZE),
    _at("width", "width_mm", POSITIVE, _SIZE),
    _at("height", "height_mm", POSITIVE, _SIZE),
    _at("weight", "gross_weight_kg", POSITIVE, Unit("weightUnit", vocabulary.WEIGHT_UNITS)),
]
PRICE = [
    _at("listPrice", "price", AMOUNT),
    _at("customerSpecificPrice", "net_price", AMOUNT),
    _at("recommendedRetailPrice", "recommended_price", AMOUNT),
    _at("priceOnRequest", "on_request", FLAG),
    _at("priceUnit", "per", coded(etim_codes.MEASURE_CODES)),
    _at("priceQuantity", "price_quantity", POSITIVE),
    _at("vat", "vat_percent", forms.FRACTION),
    _at("priceCurrency", "currency", matching("[A-Z]{3}")),
    _at("territory", "territories", forms.statements("[A-Z]{2}")),
    _at("validStartDate", "valid_from", DAY),
    _at("validEndDate", "valid_to", DAY),
]
ATTACHMENT = [
    _at("type", "type", coded(etim_codes.ATTACHMENT_TYPES)),
    _at("uri", "url", forms.URL),
    _at("description", "title", NAME, longest=255),
    _at("language", "languages", forms.LANGUAGES),
    _at("issueDate", "issued_on", DAY),
    _at("expirationDate", "expires_on", DAY),
]
RELATED = [
    _at("relationType", "type", coded(etim_codes.RELATION_TYPES)),
    _at("relatedProductId", "code", LINE),
    _at("quantity", "quantity", POSITIVE),
]
_WWW = {
    "header": TEXTS,
    "text": TEXTS,
    "imageUrl": forms.IMAGE,
    "imageTitle": TEXTS,
    "imageAlt": TEXTS,
}


def www_numbers(attributes: Iterable[str]) -> list[int]:
    """Of the blocks of web content that these attributes belong to."""
    found = (re.match(f"{PREFIX}www_([0-9]+)_", code) for code in attributes)
    return sorted({int(match[1]) for match in found if match})


def www_block(number: int) -> list[Field]:
    """The fields of one block of web content: `attributes.zhi_www_1_header` and so on."""
    return [
        _at(name, f"attributes.{PREFIX}www_{number}_{snake_case(name)}", forms.of_any_type(form))
        for name, form in _WWW.items()
    ]
