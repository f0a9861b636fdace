"""What a trade item adds to its product: its number, how it is ordered, its prices and packs."""

from fractions import Fraction

from catalog.documents import values
from catalog.documents.schema import DEFAULT_PRICE_LIST, Values
from catalog.etim_codes import RELATION_TYPES
from catalog.files.formats.etim_xchange.parts import (
    read_attachments,
    read_country_fields,
    read_status,
)
from catalog.files.formats.standards.draft import Draft
from catalog.files.formats.standards.nodes import Node
from catalog.files.formats.standards.prices import NET_PRICES, Price

_AMOUNTS = {
    DEFAULT_PRICE_LIST: {"price": "GrossListPrice", "recommended_price": "RecommendedRetailPrice"},
    NET_PRICES: {"price": "NetPrice"},
}
_SIZES = {"length_mm": "Length", "width_mm": "Width", "height_mm": "Height"}


def read_item(draft: Draft, item: Node, product: Node, currency: str) -> None:
    identity = item.one("ItemIdentification")
    if item.children:
        # An item without its number must not pass for its product.
        draft.values["code"] = identity.get("SupplierItemNumber")
        draft.put("supplier_code", draft.values["code"])
    gtin = identity.one("ItemGtin")
    if not gtin.text and len(product.children.get("TradeItem", ())) <= 1:
        gtin = product.one("ProductIdentification/ProductGtin")
    draft.values |= draft.gtin(gtin)
    _describe(draft, item.one("ItemDetails"))
    order = item.one("Ordering")
    draft.sold_as(
        order.one("OrderUnit"), order.one("UseUnit"), order.one("UseUnitConversionFactor")
    )
    draft.ordered(
        order.one("MinimumOrderQuantity"),
        order.one("OrderStepSize"),
        order.one("StandardOrderLeadTime"),
    )
    _measure(draft, item.one("ItemLogisticDetails"))
    for pricing in item.all("Pricing"):
        _price(draft, pricing, currency)
    for packaging in item.all("PackagingUnit"):
        _pack(draft, packaging)
    for relation in item.all("ItemRelations"):
        kind = RELATION_TYPES.get(relation.get("RelationType").upper(), "other")
        for other in relation.all("RelatedItems") or [relation]:
            code = other.get("RelatedSupplierItemNumber")
            draft.relate(kind, code, other.one("RelatedItemQuantity"))
    read_attachments(draft, item.all("ItemAttachments"))
    read_country_fields(draft, item, "Item")


def _describe(draft: Draft, details: Node) -> None:
    read_status(draft, details.one("ItemStatus"))
    for texts in details.all("ItemDescriptions"):
        language = draft.conventions.language_of(texts.get("DescriptionLanguage"))
        name = texts.get("UniqueMainItemDescription", "MinimalItemDescription")
        draft.put(f"name.{language}", name)


def _measure(draft: Draft, details: Node) -> None:
    sizes = {name: details.one(f"BaseItemNet{key}") for name, key in _SIZES.items()}
    weight, volume = details.one("BaseItemNetWeight"), details.one("BaseItemNetVolume")
    draft.values |= draft.measured(details.get("NetDimensionUnit"), **sizes)
    draft.values |= draft.measured(details.get("NetWeightUnit"), net_weight_kg=weight)
    draft.values |= draft.measured(details.get("NetVolumeUnit"), volume_m3=volume)


def _price(draft: Draft, pricing: Node, currency: str) -> None:
    """A price of which any part cannot be read is left out whole."""
    faults = len(draft.unreadable)
    terms, times = draft.price_basis(
        pricing.one("PriceQuantity"), pricing.one("PriceUnit"), pricing.one("PriceUnitFactor")
    )
    terms["valid_to"] = draft.day(pricing.one("PriceExpiryDate"), "rates")
    if start := draft.day(pricing.one("PriceValidityDate"), "rates"):
        terms["valid_from"] = start
    if vat := draft.number(pricing.one("Vat"), "rates"):
        terms["vat_percent"] = vat
    on_request = draft.flag(pricing.one("PriceOnRequest"), "rates") or None
    currency = (pricing.get("CurrencyCode") or currency).upper()
    prices = []
    for price_list, keys in _AMOUNTS.items():
        amounts: Values = {
            name: values.rounded(Fraction(amount) * times)
            for name, key in keys.items()
            if (amount := draft.number(pricing.one(key), "rates"))
        }
        if amounts or (on_request and price_list == DEFAULT_PRICE_LIST):
            prices.append(Price(price_list, currency, terms | amounts | {"on_request": on_request}))
    if len(draft.unreadable) == faults:
        draft.prices += prices


def _pack(draft: Draft, packaging: Node) -> None:
    identity = packaging.one("PackagingIdentification")
    unit = draft.pack(identity.one("PackagingTypeCode"), identity.one("PackagingQuantity"))
    if unit is None:
        return
    path = f"logistics_units.{unit['code']}."
    unit |= draft.gtin(identity.one("PackagingGtin"), f"{path}gtin")
    # A pack that comes in several parcels has no one size.
    if len(packaging.children.get("PackagingLogisticDetails", ())) == 1:
        details = packaging.one("PackagingLogisticDetails")
        sizes = {name: details.one(f"PackagingType{key}") for name, key in _SIZES.items()}
        weight = details.one("PackagingTypeWeight")
        unit |= draft.measured(details.get("PackagingTypeDimensionUnit"), path, **sizes)
        unit |= draft.measured(details.get("PackagingTypeWeightUnit"), path, gross_weight_kg=weight)
