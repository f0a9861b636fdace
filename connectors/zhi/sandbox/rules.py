"""What ZHI takes: strings only, in the documented shapes. A rule cleans a value or raises."""

import re
from collections.abc import Callable
from typing import Any

Rule = Callable[[Any], Any]
EMPTY: tuple[Any, ...] = ("", [], {})


class BadRequest(Exception):
    """Answered with 400."""


def trimmed(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: trimmed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [trimmed(item) for item in value]
    if not isinstance(value, str):
        raise BadRequest("only string values are accepted")
    return value.strip()


def without(value: Any, *unwanted: Any) -> Any:
    if isinstance(value, dict):
        items = {key: without(item, *unwanted) for key, item in value.items()}
        return {key: item for key, item in items.items() if item not in unwanted}
    if isinstance(value, list):
        return [item for each in value if (item := without(each, *unwanted)) not in unwanted]
    return value


def _checked(rule: Rule, value: Any) -> Any:
    return value if value in (*EMPTY, "-") else rule(value)


def like(pattern: str) -> Rule:
    def rule(value: Any) -> Any:
        if not (isinstance(value, str) and re.fullmatch(pattern, value, re.DOTALL)):
            raise ValueError(value)
        return value

    return rule


def many(rule: Rule) -> Rule:
    def each(value: Any) -> Any:
        if not isinstance(value, list):
            raise ValueError(value)
        return [_checked(rule, item) for item in value]

    return each


def keyed(key: Rule, rule: Rule) -> Rule:
    def each(value: Any) -> Any:
        if not isinstance(value, dict):
            raise ValueError(value)
        return {key(name): _checked(rule, item) for name, item in value.items()}

    return each


def shape(*required: str, lenient: bool = False, **fields: Rule) -> Rule:
    """A lenient object skips a bad value in silence, as the platform's imports are said to."""

    def rule(value: Any) -> Any:
        if not isinstance(value, dict) or not all(value.get(name) for name in required):
            raise ValueError(value)
        taken = {}
        for name in value.keys() & fields.keys():
            try:
                taken[name] = _checked(fields[name], value[name])
            except ValueError:
                if not lenient or name in required:
                    raise
        return taken

    return rule


def _all(rule: Rule, names: str) -> dict[str, Any]:
    return dict.fromkeys(names.split(), rule)


def _part(**fields: Any) -> Rule:
    return shape(lenient=True, **fields)


def _feature(value: Any) -> Any:
    return _range(value) if isinstance(value, list) else _FEATURE(value)


def _range(value: Any) -> Any:
    if len(ends := many(NUMBER)(value)) != 2:
        raise ValueError(value)
    return ends


TEXT = like(".*")
NUMBER = like(r"-?[0-9]+(\.[0-9]+)?")
FLAG = like("true|false")
DAY = like("[0-9]{4}-[0-9]{2}-[0-9]{2}")
IDENTIFIER = like("[A-Za-z0-9_-]{1,16}")
TEXTS = keyed(like("[a-z]{2}"), TEXT)
_COUNTRY = like("[A-Z]{2}")
_GTIN = like("[0-9]{8,14}")
_UNIT = like("[A-Z0-9]{2,3}")
_LENGTH_UNIT = like("CMT|DMT|KMT|MMT|MTR")
_WEIGHT_UNIT = like("GRM|KGM|MGM|TNE")
_FEATURE = like(r"EV[0-9]{6}|true|false|NA|UN|-?[0-9]+(\.[0-9]+)?")

ATTRIBUTE_VALUES: dict[str, Rule] = {
    "M": TEXTS,
    "T": TEXT,
    "N": NUMBER,
    "R": _range,
    "L": FLAG,
    "D": DAY,
    "S": TEXT,
    "MS": many(TEXT),
    "REF": lambda value: value,
}
_SEO = _part(
    index=FLAG, follow=FLAG, **_all(TEXTS, "canonical url metaDescription metaKeywords title h1")
)
_WWW = many(_part(imageUrl=TEXT, **_all(TEXTS, "header text imageTitle imageAlt")))
_GENERAL = _part(
    **_all(
        TEXT,
        """altPid supplier supplierPid supplierAltPid manufacturerName manufacturerShortName
        manufacturerPid brandName discountGroupId bonusGroupId unNumber classificationCode pkwiu
        scipNumber ufiCode customsCommodityCode""",
    ),
    **_all(
        TEXTS,
        """productName longDescription minimalDescription marketingText tenderText
        applicationInstruction supplierProductName brandSeries brandVariation
        discountGroupDescription bonusGroupDescription properShippingName""",
    ),
    **_all(
        NUMBER,
        """shelfLifePeriod netLength netWidth netHeight netDiameter netWeight netVolume
        netWeightOfHazardousSubstances volumeOfHazardousSubstances lithiumAmount batteryEnergy
        warrantyConsumer warrantyBusiness factorOfCustomsCommodityCode""",
    ),
    **_all(
        FLAG,
        """batteryContained ceMarking productInStock sdsIndicator limitedQuantities
        exceptedQuantities environmentalHazards liIonTested nos274""",
    ),
    **_all(DAY, "validFrom expirationDate reachDate"),
    **_all(many(TEXT), "specialProvision hazardLabel hazardTrigger"),
    gtin=_GTIN,
    keyword=keyed(like("[a-z]{2}"), many(TEXT)),
    productStatus=like("PRE-LAUNCH|ACTIVE|ON HOLD|PLANNED WITHDRAWAL|OBSOLETE"),
    productCondition=like("NEW|USED|REFURBISHED"),
    productType=like("PHYSICAL|CONTRACT|LICENSE|SERVICE"),
    rohsIndicator=like("true|false|exempt"),
    reachIndicator=like("true|false|no data"),
    countryOfOrigin=many(_COUNTRY),
    netDimensionUnit=_LENGTH_UNIT,
    netWeightUnit=_WEIGHT_UNIT,
    netVolumeUnit=like("LTR|MLT|MMQ|MTQ"),
    packingGroup=like("I|II|III"),
    transportCategory=like("[0-4]"),
    aggregationState=like("[LSG]"),
    hazardClass=many(like(r"[13789]|[24]\.[123]|[56]\.[12]")),
    tunnelCode=like("[A-E]"),
    ghsLabelCode=many(like("GHS0[1-9]")),
    ghsSignalWord=like("[DW]"),
    hazardStatement=many(like("(EU|AU)?H[0-9]{3}")),
    precautionaryStatement=many(like("P[0-9]{3}")),
)
PRODUCT = _part(
    productId=TEXT,
    overallInformation=_GENERAL,
    etimDescription=_part(
        version=like("[6-9]"),
        classId=like("EC[0-9]{6}"),
        groupId=like("EG[0-9]{6}"),
        features=keyed(like("EF[0-9A-Z]{6}"), _feature),
    ),
    orderInformation=_part(
        **_all(_UNIT, "orderUnit contentUnit"),
        **_all(NUMBER, "quantityMin quantityInterval deliveryTime contentUnitQuantity"),
    ),
    packingInformation=many(
        _part(
            gtin=_GTIN,
            packingUnitCode=_UNIT,
            gs1_128=TEXT,
            packageBreak=FLAG,
            dimensionUnit=_LENGTH_UNIT,
            weightUnit=_WEIGHT_UNIT,
            **_all(NUMBER, "quantity packingParts length width height diameter weight"),
        )
    ),
    priceInformation=many(
        _part(
            priceUnit=_UNIT,
            priceOnRequest=FLAG,
            priceCurrency=like("[A-Z]{3}"),
            vat=like(r"0(\.[0-9]+)?|1"),
            territory=many(_COUNTRY),
            **_all(DAY, "validStartDate validEndDate"),
            **_all(NUMBER, "priceUnitFactor priceQuantity listPrice customerSpecificPrice"),
            recommendedRetailPrice=NUMBER,
        )
    ),
    attachments=many(
        _part(
            type=like("ATX[0-9]{3}"),
            language=many(like("[a-z]{2}")),
            uri=TEXT,
            description=TEXTS,
            **_all(DAY, "issueDate expirationDate"),
        )
    ),
    attributes=keyed(TEXT, lambda value: value),
    lca=_part(database=TEXT, uuid=TEXT),
    additionalTechnicalDescription=keyed(TEXT, TEXT),
    seo=_SEO,
    www=_WWW,
    relatedProducts=many(
        _part(relatedProductId=like(".{1,32}"), relationType=like("[A-Z_-]+"), quantity=NUMBER)
    ),
    relationsByAttribute=many(TEXT),
    categories=keyed(TEXT, many(TEXT)),
    labels=many(TEXT),
)

_PARTY: dict[str, Any] = {"identifier": IDENTIFIER, **_all(TEXT, "name gln duns")}
REFERENCE: dict[str, Rule] = {
    "labels": shape(
        "identifier",
        identifier=IDENTIFIER,
        letter=like("[A-Z]"),
        color=like("yellow|orange|red|green|blue|violet|brown|black|grey"),
        description=TEXT,
    ),
    "attributes": shape(
        "identifier",
        identifier=like(".{1,60}"),
        type=like("|".join(ATTRIBUTE_VALUES)),
        indicatedField=like("[A-Z0-9_]+"),
        importance=like("[0-9]|1[0-5]"),
        values=many(shape("identifier", identifier=TEXT, value=TEXTS)),
        **_all(TEXTS, "name description"),
        **_all(FLAG, "global productCharacteristic forSynch"),
    ),
    "attribute-groups": shape(
        "identifier",
        identifier=like(".{1,16}"),
        name=TEXTS,
        question=TEXT,
        **_all(many(TEXT), "attributes answersYes answersNo"),
    ),
    "relations-by-attribute": shape(
        "identifier",
        "attribute",
        identifier=IDENTIFIER,
        attribute=TEXT,
        name=TEXTS,
        products=many(TEXT),
    ),
    "suppliers": shape(
        "identifier",
        "name",
        manufacturer=FLAG,
        country=_COUNTRY,
        **_PARTY,
        **_all(TEXT, "vatId street postalCode city contactPerson phone email website logo"),
        **_all(TEXT, "description mailingList"),
    ),
    "buyers": shape("identifier", "name", **_PARTY),
    "categories": shape(
        "categoryTreeIdentifier",
        categoryTreeIdentifier=IDENTIFIER,
        categoryTreeName=TEXTS,
        categoryTreeAttributes=many(TEXT),
        categories=many(
            shape(
                "identifier",
                identifier=IDENTIFIER,
                parent=IDENTIFIER,
                name=TEXTS,
                attributes=many(TEXT),
                seo=_SEO,
                www=_WWW,
            )
        ),
    ),
}
DEFAULTS = {
    "labels": {"letter": "A", "color": "yellow", "permanent": "false"},
    "attributes": {
        "type": "M",
        "global": "true",
        "importance": "0",
        **dict.fromkeys(
            ["permanent", "productCharacteristic", "forSynch", "inCompletenessMask"], "false"
        ),
    },
    "suppliers": {"manufacturer": "false"},
}
