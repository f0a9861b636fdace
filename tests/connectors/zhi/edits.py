"""Edits of one field of a product, as someone would make them on ZHI."""

from copy import deepcopy
from decimal import Decimal

from catalog.documents.paths import pruned, value_at, with_value
from tests.connectors.rigs import Edit

KEPT = "metadata.zhi:*"
GENERAL, ORDER, ETIM = "overallInformation", "orderInformation", "etimDescription"


class Product:
    def __init__(self, account, name):
        self.account, self.name = account, name

    def at(self, path):
        return deepcopy(value_at(self.account.products.get(self.name), path))

    def put(self, path, value):
        self.account.store(pruned(with_value(self.account.products[self.name], path, value)))

    def field(self, path, value, *fields, **more):
        name = f"{'.'.join(path)} = {value}"
        if self.at(path) != value:
            make, holds = lambda: self.put(path, value), lambda: alike(self.at(path), value)
            yield Edit(name, make, holds, fields, **more)

    def item(self, path, old, new, *fields, **more):
        """Replace, add or drop one element of a list."""
        items = self.at(path) or []
        if new in items:
            return
        edited = [each for each in items if each != old] + [new] * (new is not None)

        def holds():
            found = self.at(path) or []
            if isinstance(old, dict) and new:
                changed = {k: new.get(k) for k in old | new if old.get(k) != new.get(k)}
                return any(all(alike(e.get(k), v) for k, v in changed.items()) for e in found)
            if isinstance(new, dict):
                return any(all(alike(e.get(k), v) for k, v in new.items()) for e in found)
            return new in found if new else old not in found

        name = f"{'.'.join(path)}: {old} becomes {new}"
        yield Edit(name, lambda: self.put(path, edited), holds, fields, **more)


def alike(first, second):
    if isinstance(first, list) and isinstance(second, list):
        return sorted(first) == sorted(second)
    return first == second


def of_product(account, name, random):
    product = Product(account, name)
    kinds = [_texts, _status, _general, _goods, _packs, _prices, _prices, _reference, _links, _etim]
    return random.choice(kinds)(product, random)


def _texts(product, random):
    text = f"Text {random.randrange(999)}"
    yield from product.field((GENERAL, "productName", "en"), text, "name.en")
    yield from product.field((GENERAL, "productName", "pl"), text, "name.pl")
    yield from product.field((GENERAL, "longDescription", "en"), text, "description.en")
    yield from product.field((GENERAL, "longDescription", "en"), None, "description.en")
    yield from product.field((GENERAL, "keyword", "en"), [text, "a"], "attributes.zhi_keyword*")
    yield from product.field(("seo", "title", "en"), text, "seo.title.en")
    yield from product.field(("additionalTechnicalDescription", "Note"), text, KEPT)
    block = {"header": {"en": text}}
    yield from product.item(("www",), None, block, "attributes.zhi_www_*")


def _status(product, random):
    path, now = (GENERAL, "productStatus"), product.at((GENERAL, "productStatus"))
    if now in ("ACTIVE", "OBSOLETE"):
        yield from product.field(path, "ACTIVE" if now == "OBSOLETE" else "OBSOLETE", "status")
    if now != "OBSOLETE":
        yield from product.field(path, "ON HOLD", "attributes.zhi_product_status")


def _general(product, random):
    number = str(random.randrange(2, 90))
    yield from product.field((GENERAL, "brandName"), f"Brand {number}", "brand")
    yield from product.field((GENERAL, "brandName"), None, "brand")
    yield from product.field((GENERAL, "manufacturerName"), f"Maker {number}", "manufacturer")
    yield from product.field((GENERAL, "ceMarking"), "false", "attributes.zhi_ce_marking")
    if product.at((GENERAL, "netWeight")):
        yield from product.field((GENERAL, "netWeight"), f"{number}.5", "net_weight_kg")
    if product.at((ORDER, "contentUnit")):
        yield from product.field((ORDER, "contentUnitQuantity"), number, "content.*", most=2)
    yield from product.field((ORDER, "deliveryTime"), number, "ordering.lead_time_days")
    for name in ("quantityMin", "quantityInterval"):
        count = random.choice([number, "120"])
        yield from product.field((ORDER, name), count, "ordering.*", most=3)
    yield from product.field(("lca", "uuid"), f"0000-{number}", "lca.uuid")


def _goods(product, random):
    lists = {
        "hazardClass": ("hazard_classes", "8"),
        "hazardStatement": ("hazard_statements", "H315"),
        "precautionaryStatement": ("precautionary_statements", "P102"),
        "ghsLabelCode": ("pictograms", "GHS05"),
    }
    for name, (field, code) in lists.items():
        path, field = (GENERAL, name), f"dangerous_goods.{field}"
        yield from product.item(path, None, code, field)
        for each in product.at(path) or ():
            yield from product.item(path, each, None, field)
    yield from product.field((GENERAL, "unNumber"), "1170", "dangerous_goods.un_number")


def _packs(product, random):
    path, units = ("packingInformation",), "logistics_units.*"
    yield from product.item(path, None, {"packingUnitCode": "SA", "quantity": "7"}, units)
    for pack in product.at(path) or ():
        if pack["quantity"] == "-":
            continue
        count = str(Decimal(pack["quantity"]) * 2 + random.randrange(2))
        yield from product.item(path, pack, pack | {"quantity": count}, units, most=2)
        crate = pack | {"packingUnitCode": "CR"}
        yield from product.item(path, pack, crate, f"{units}.type", KEPT, most=2)
        longer = {"dimensionUnit": "MMT", **pack, "length": "333"}
        yield from product.item(path, pack, longer, f"{units}.length_mm")
        yield from product.item(path, pack, pack | {"gs1_128": "(10)7"}, KEPT)
        fields = units, "rates.*", KEPT
        yield from product.item(path, pack, None, *fields, most=12, may_be_refused=True)


def _prices(product, random):
    path, amount = ("priceInformation",), f"{random.randrange(1, 60)}.25"
    entries = product.at(path) or []
    if all(each["priceCurrency"] != "CHF" for each in entries):
        yield from product.item(
            path, None, {"listPrice": amount, "priceCurrency": "CHF"}, "rates.*"
        )
    for entry in entries:
        if "listPrice" not in entry or entry["priceCurrency"] != "EUR":
            continue

        def edit(name, value, *fields, entry=entry, **more):
            return product.item(path, entry, entry | {name: value}, *fields, KEPT, **more)

        yield from edit("listPrice", amount, "rates.*")
        yield from edit("recommendedRetailPrice", amount, "rates.*")
        yield from edit("customerSpecificPrice", amount, "rates.*")
        yield from edit("vat", "0.08", "rates.*", most=2)
        yield from product.item(path, entry, None, "rates.*", KEPT, most=4)
        if sum(each["priceCurrency"] == "EUR" for each in entries) == 1:
            yield from edit("validEndDate", "2099-12-31", "rates.*", most=2)
            yield from edit("validStartDate", "2001-01-01", "rates.*", most=6)


def _reference(product, random):
    reference = product.account.reference
    for label in reference["labels"]:
        yield from product.item(("labels",), None, label, "labels")
    for label in product.at(("labels",)) or ():
        yield from product.item(("labels",), label, None, "labels")
    for name, tree in reference["categories"].items():
        path, category = ("categories", name), random.choice(tree["categories"])["identifier"]
        yield from product.item(path, None, category, "categories.*")
        for each in (product.at(path) or ())[:1]:
            yield from product.item(path, each, None, "categories.*")
    values = {"N": "4.5", "T": "Edited", "L": "true", "D": "2030-01-02", "R": ["1", "2.5"]}
    for name, attribute in reference["attributes"].items():
        options = [each["identifier"] for each in attribute.get("values", ())]
        chosen = {"S": options and options[-1], "MS": options[:1]}
        if value := (values | chosen).get(attribute["type"]):
            path, fields = ("attributes", name), ("attributes.*", KEPT)
            yield from product.field(path, value, *fields, most=2)
            yield from product.field(path, None, *fields, most=2)


def _links(product, random):
    path, manual = ("attachments",), {"type": "ATX016", "uri": "https://a.example/manual.pdf"}
    yield from product.item(path, None, manual, "attachments")
    for each in product.at(path) or ():
        yield from product.item(path, each, None, "attachments", KEPT)
        yield from product.item(path, each, each | {"issueDate": "2020-02-02"}, "attachments", KEPT)
    path, spare = ("relatedProducts",), {"relatedProductId": "Z9", "relationType": "SPAREPART"}
    if all(each["relatedProductId"] != "Z9" for each in product.at(path) or ()):
        yield from product.item(path, None, spare, "relations")
    for each in product.at(path) or ():
        yield from product.item(path, each, None, "relations")
        yield from product.item(path, each, each | {"quantity": "5"}, "relations")


def _etim(product, random):
    if product.at((ETIM, "classId")):
        yield from product.field((ETIM, "classId"), "EC000999", "etim.class")
        for value in ("17.5", "EV000123", "NA", None):
            yield from product.field((ETIM, "features", "EF000003"), value, "etim.features.*")
