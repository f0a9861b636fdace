"""What a product states for all its trade items."""

import re

from catalog.etim_codes import RELATION_TYPES
from catalog.files.formats.etim_xchange.parts import (
    read_attachments,
    read_country_fields,
    read_status,
    translations,
)
from catalog.files.formats.standards.catalogue import Catalogue
from catalog.files.formats.standards.conventions import feature_unit
from catalog.files.formats.standards.draft import ETIM_FEATURE, Draft
from catalog.files.formats.standards.features import Feature, code_for
from catalog.files.formats.standards.hazards import read_hazards
from catalog.files.formats.standards.nodes import Node

BY_PRODUCT = "by product"
"""Marks a relation that names a manufacturer's product instead of a supplier's item."""

_HAZARDS = {
    "un_number": "UnNumber",
    "packing_group": "PackingGroup",
    "signal_word": "SignalWord",
    "pictograms": "LabelCode",
    "hazard_statements": "HazardStatement",
    "precautionary_statements": "PrecautionaryStatement",
}
_ETIM_VALUES = ("Code", "Numeric", "Logical", "RangeLower", "RangeUpper")


def read_product(draft: Draft, product: Node, catalogue: Catalogue) -> None:
    identity = product.one("ProductIdentification")
    draft.put("code", identity.get("ManufacturerProductNumber"))
    draft.put("manufacturer_code", identity.get("ManufacturerProductNumber"))
    manufacturer = catalogue.party(
        "manufacturer",
        identity.get("ManufacturerName"),
        gln=identity.get("ManufacturerIdGln"),
        duns=identity.get("ManufacturerIdDuns"),
    )
    draft.put("manufacturer", manufacturer)
    draft.put("brand", identity.get("BrandName"))
    draft.customs(identity.texts("CustomsCommodityCode"), identity.texts("CountryOfOrigin"))
    read_attachments(draft, product.all("ProductAttachments"))
    _describe(draft, product.one("ProductDetails"))
    legislation = product.one("Legislation")
    read_hazards(
        draft,
        translations(draft, legislation, "UnShippingName"),
        legislation.texts("HazardClass"),
        **{name: legislation.all(key) for name, key in _HAZARDS.items()},
    )
    _relate(draft, product)
    _classify(draft, product.all("EtimClassification"))
    for classification in product.all("OtherClassifications"):
        _read_other_classification(draft, classification)
    read_country_fields(draft, product, "Product")


def _describe(draft: Draft, details: Node) -> None:
    read_status(draft, details.one("ProductStatus"))
    for texts in details.all("ProductDescriptions"):
        language = draft.conventions.language_of(texts.get("DescriptionLanguage"))
        name = texts.get("UniqueMainProductDescription", "MinimalProductDescription")
        draft.put(f"name.{language}", name)
        description = texts.get("FullProductDescription", "ProductMarketingText")
        draft.put(f"description.{language}", description)
        draft.put(f"seo.keywords.{language}", ", ".join(texts.texts("ProductKeyword")))
        page = texts.one("ProductPageUrl", "ProductPageUri")
        page.is_read = draft.attach("product_page", page.text, languages=[language])


def _relate(draft: Draft, product: Node) -> None:
    for relation in product.all("ProductRelations"):
        kind = RELATION_TYPES.get(relation.get("RelationType").upper(), "other")
        # Version 1 has one related product in each relation.
        for other in relation.all("RelatedProducts") or [relation]:
            code = other.get("RelatedManufacturerProductNumber")
            draft.relate(kind, code, other.one("RelatedProductQuantity"))
    for relation in draft.values.get("relations", ()):
        relation[BY_PRODUCT] = True


def _classify(draft: Draft, classifications: list[Node]) -> None:
    """Of several releases, the hub keeps the newest."""

    def release(node: Node) -> int:
        number = re.match("[0-9]{1,3}", node.get("EtimReleaseVersion"))
        return int(number[0]) if number else 0

    newest = max(classifications, key=release, default=Node())
    for each in classifications:
        each.is_read = each is newest
    draft.put("etim.version", newest.get("EtimReleaseVersion"))
    draft.put("etim.class", newest.get("EtimClassCode"))
    for feature in newest.all("EtimFeatures"):
        code = feature.get("EtimFeatureCode")
        feature.is_read = bool(ETIM_FEATURE.fullmatch(code))
        if feature.is_read:
            given = [feature.one(f"EtimValue{key}") for key in _ETIM_VALUES]
            draft.etim_feature(code, given, feature.one("ReasonNoValue"))


def _read_other_classification(draft: Draft, node: Node) -> None:
    system = f"{node.get('ClassificationName')} {node.get('ClassificationVersion')}".strip()
    draft.fact(code_for(system), system, node.texts("ClassificationClassCode"))
    for feature in node.all("ClassificationFeatures"):
        name = feature.get("ClassificationFeatureName")
        given = [text for n in "12" if (text := feature.get(f"ClassificationFeatureValue{n}"))]
        unit = feature_unit(feature.get("ClassificationFeatureUnit"))
        feature.is_read = bool(code_for(name) and given)
        if feature.is_read:
            named = {draft.conventions.language: name}
            draft.features.append(
                Feature(code_for(name), named, {"": given}, unit, is_range=len(given) == 2)
            )
