"""One ARTICLE or PRODUCT element, as an article and its variants."""

from catalog.documents.schema import Values
from catalog.files.formats.bmecat.features import read_features, variants_of
from catalog.files.formats.bmecat.header import Header, company
from catalog.files.formats.bmecat.media import read_media
from catalog.files.formats.bmecat.prices import read_prices
from catalog.files.formats.standards.catalogue import Catalogue
from catalog.files.formats.standards.draft import Draft
from catalog.files.formats.standards.hazards import read_hazards
from catalog.files.formats.standards.nodes import Node
from catalog.files.formats.standards.revising import CHANGE

_RELATIONS = {
    "accessories": "accessory",
    "base_product": "main_product",
    "consists_of": "consists_of",
    "diff_orderunit": "similar",
    "followup": "successor",
    "mandatory": "mandatory",
    "select": "select",
    "similar": "similar",
    "sparepart": "spare_part",
}
_HAZARDS = {
    "un_number": "UN_NUMBER",
    "packing_group": "PACKING_GROUP",
    "signal_word": "GHS_SIGNAL_WORD",
    "pictograms": "GHS_LABEL_CODE",
    "hazard_statements": "HAZARD_STATEMENT",
    "precautionary_statements": "PRECAUTIONARY_STATEMENT",
}


def read_product(product: Node, line: int, header: Header, catalogue: Catalogue) -> list[Draft]:
    draft = Draft(header.conventions, line)
    code, mode = product.get("SUPPLIER_PID"), product.attribute("mode")
    named = header.parties.get(product.get("SUPPLIER_IDREF"))
    draft.put("code", code)
    draft.put("supplier_code", code)
    draft.put("supplier", company(named, "supplier", catalogue) if named else header.supplier)
    if mode == "delete":
        product.children.clear()
        draft.values |= {CHANGE: True, "status": "inactive"}
        return [draft]
    if header.transaction == "T_UPDATE_PRICES":
        draft.put(CHANGE, True)
        read_prices(draft, product, header)
        return [draft]
    if header.is_update and mode == "new":
        draft.put("status", "active")
    extensions = product.one("USER_DEFINED_EXTENSIONS")
    _describe(draft, product.one("PRODUCT_DETAILS"), header, catalogue)
    draft.put("brand", extensions.get("BRAND_NAME"))
    _order(draft, product, extensions)
    _measure(draft, product.one("PRODUCT_LOGISTIC_DETAILS"), extensions)
    _hazards(draft, extensions)
    read_prices(draft, product, header)
    read_media(draft, product, header, catalogue)
    for reference in product.all("PRODUCT_REFERENCE"):
        quantity = Node(reference.name)
        quantity.text = reference.attribute("quantity")
        kind = _RELATIONS.get(reference.attribute("type"), "other")
        draft.relate(kind, reference.get("PROD_ID_TO"), quantity)
    return [draft, *variants_of(draft, read_features(draft, product))]


def _describe(draft: Draft, details: Node, header: Header, catalogue: Catalogue) -> None:
    texts = {"name": "DESCRIPTION_SHORT", "description": "DESCRIPTION_LONG"}
    for path, key in (texts | {"seo.keywords": "KEYWORD"}).items():
        draft.put(path, header.conventions.by_language(details.all(key)))
    numbers = [
        each
        for each in (*details.children.get("INTERNATIONAL_PID", ()), *details.all("EAN"))
        if each.text and each.attribute("type") in ("", "gtin", "ean", "upc")
    ]
    for each in numbers:
        each.is_read = each.text.lstrip("0") == numbers[0].text.lstrip("0")
    draft.values |= draft.gtin(numbers[0]) if numbers else {}
    if named := header.parties.get(details.get("MANUFACTURER_IDREF")):
        draft.put("manufacturer", company(named, "manufacturer", catalogue))
    else:
        draft.put("manufacturer", catalogue.party("manufacturer", details.get("MANUFACTURER_NAME")))
    draft.put("manufacturer_code", details.get("MANUFACTURER_PID"))


def _order(draft: Draft, product: Node, extensions: Node) -> None:
    order = product.one("PRODUCT_ORDER_DETAILS")
    draft.sold_as(order.one("ORDER_UNIT"), order.one("CONTENT_UNIT"), order.one("NO_CU_PER_OU"))
    lead_time = product.one("PRODUCT_DETAILS/DELIVERY_TIME")
    draft.ordered(order.one("QUANTITY_MIN"), order.one("QUANTITY_INTERVAL"), lead_time)
    packs = "PACKING_UNITS/PACKING_UNIT"
    for pack in extensions.all(packs) or order.all(packs):
        # The two quantities are the fewest and the most order units that go in this packing.
        most, fewest = pack.one("QUANTITY_MAX"), pack.one("QUANTITY_MIN")
        fewest.is_read = most.text in ("", fewest.text)
        if unit := draft.pack(pack.one("PACKING_UNIT_CODE"), most if most.text else fewest):
            path = f"logistics_units.{unit['code']}."
            unit |= draft.gtin(pack.one("GTIN"), f"{path}gtin")
            unit |= _physical(draft, pack, "", "gross_weight_kg", path)


def _measure(draft: Draft, logistics: Node, extensions: Node) -> None:
    draft.values |= _physical(draft, logistics.one("PRODUCT_DIMENSIONS"), "", "gross_weight_kg")
    net = extensions.one("PRODUCT_LOGISTIC_DETAILS")
    draft.values |= _physical(draft, net, "NET", "net_weight_kg")
    draft.customs(
        logistics.texts("CUSTOMS_TARIFF_NUMBER/CUSTOMS_NUMBER"),
        logistics.texts("COUNTRY_OF_ORIGIN"),
    )


def _physical(draft: Draft, node: Node, prefix: str, weight: str, path: str = "") -> Values:
    """BMEcat measures in kilograms and metres."""
    sizes = {"length_mm": "LENGTH", "width_mm": "WIDTH", "height_mm": "DEPTH"}
    return (
        draft.measured("kg", path, **{weight: node.one(f"{prefix}WEIGHT")})
        | draft.measured("m", path, **{name: node.one(prefix + key) for name, key in sizes.items()})
        | draft.measured("m3", path, volume_m3=node.one(f"{prefix}VOLUME"))
    )


def _hazards(draft: Draft, extensions: Node) -> None:
    holders = [
        *extensions.all("SPECIAL_TREATMENT_CLASS_DETAILS"),
        *extensions.all("PRODUCT_LOGISTIC_DETAILS"),
        extensions,
    ]

    def found(key: str) -> list[Node]:
        return [node for holder in holders for node in holder.all(key) if node.text]

    read_hazards(
        draft,
        draft.conventions.by_language(found("SHIPPING_NAME")),
        [node.text for node in found("HAZARD_CLASS")],
        **{name: found(key) for name, key in _HAZARDS.items()},
    )
