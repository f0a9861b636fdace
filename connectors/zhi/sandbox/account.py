"""What one account holds, and what a PUT does to it."""

import re
from collections import Counter
from datetime import datetime, timedelta, timezone
from typing import Any

from connectors.zhi.sandbox import rules
from connectors.zhi.sandbox.rules import EMPTY, without

Record = dict[str, Any]
_AS_SUPPLIER = {"altPid": "supplierAltPid", "productName": "supplierProductName"}
_SUPPLIERS_OWN = ("supplier", "supplierPid", *_AS_SUPPLIER.values())
_RELATIONS = "relations-by-attribute"


def now() -> str:
    return f"{datetime.now(timezone(timedelta(hours=1))):%Y-%m-%d %H:%M:%S}"


class Account:
    def __init__(self, products: dict[str, Record], refused: set[str]) -> None:
        self.products = products
        self.refused = refused
        self.product_limit = 1_000_000
        self.modified: dict[str, str] = {}
        self.reference: dict[str, dict[str, Record]] = {name: {} for name in rules.REFERENCE}
        public = {"identifier": "Public", "permanent": "true", "letter": "P", "color": "blue"}
        self.reference["labels"]["Public"] = public

    def addressed(self, supplier: str | None) -> dict[str, str]:
        """Each product's id, by the id under which a request knows it."""
        if supplier is None:
            return {each: each for each in self.products}
        return {
            general["supplierPid"]: key
            for key, product in self.products.items()
            if (general := product.get("overallInformation", {})).get("supplier") == supplier
            and "supplierPid" in general
        }

    def shown(self, key: str, supplier: str | None) -> Record:
        product = self.products[key]
        general = dict(product.get("overallInformation", {}))
        attributes = dict(product.get("attributes", {}))
        by_constant = {name.upper(): value for name, value in general.items()}
        for name, attribute in self.reference["attributes"].items():
            if value := by_constant.get(attribute.get("indicatedField", "").replace("_", "")):
                attributes[name] = value
        product = {**product, "overallInformation": general, "attributes": attributes}
        if supplier is not None:
            product["productId"] = general["supplierPid"]
            general |= {own: general[its] for own, its in _AS_SUPPLIER.items() if its in general}
            for name in _SUPPLIERS_OWN:
                general.pop(name, None)
        if "lca" in product:
            link = f"https://lca.example/{product['lca'].get('uuid')}"
            product["lca"] = {**product["lca"], "link": link}
        return {**product, "lastModifiedDate": self.modified[key], "modifiedBy": "api"}

    def put_products(self, given: list[Record], options: dict[str, str]) -> Record:
        supplier = options.get("as-supplier")
        rejected: dict[str, list[str]] = {}
        unique = {}
        for product in map(rules.PRODUCT, given):
            key = product.get("productId", "")
            if why := self._objection(key):
                rejected.setdefault(f"rejected ({why})", []).append(key)
            else:
                unique[key] = self._with_known_references(product)
        counts, known = Counter[str](), self.addressed(supplier)
        for key, product in unique.items():
            if options["existing" if key in known else "new"] == "skip":
                continue
            if key not in known and len(self.products) >= self.product_limit:
                counts["limitExceeded"] += 1
                continue
            counts["modified" if key in known else "new"] += 1
            if supplier is not None:
                product = _from_supplier(product, supplier)
                key = known.get(key, f"{supplier}_{key}")
            if options["empty"] == "false" or options["existing"] == "complete":
                product = without(product, *EMPTY)
            old = self.products.get(key, {})
            merged = _merged(old, product, complete=options["existing"] == "complete")
            self.store({**merged, "productId": key})
        return {
            "all": str(len(given)),
            **{why: f"{len(ids)} ({', '.join(ids[:5])})" for why, ids in rejected.items()},
            "unique": str(len(unique)),
            **{name: str(counts[name]) for name in ("new", "modified", "limitExceeded")},
        }

    def store(self, product: Record) -> None:
        self.products[product["productId"]] = without(product, *EMPTY)
        self.modified[product["productId"]] = now()

    def put_reference(self, resource: str, given: list[Record]) -> Record:
        held, unique, rejected = self.reference[resource], {}, 0
        for each in given:
            try:
                record = without(rules.REFERENCE[resource](each), *EMPTY)
                key = record.get("identifier") or record["categoryTreeIdentifier"]
                self._check_reference(key, record, held.get(key, {}))
                unique[key] = {**rules.DEFAULTS.get(resource, {}), **record}
            except ValueError:
                rejected += 1
        replaced = len(unique.keys() & held.keys())
        held |= unique
        if resource == _RELATIONS:
            for key, relation in unique.items():
                self._set_members(key, set(relation.pop("products", ())))
        counts = {"all": len(given), "rejected": rejected, "unique": len(unique)}
        counts |= {"replaced": replaced, "new": len(unique) - replaced}
        return {name: str(count) for name, count in counts.items()}

    def reference_record(self, resource: str, key: str) -> Record:
        record = self.reference[resource][key]
        if resource != _RELATIONS:
            return record
        members = [
            name
            for name, product in self.products.items()
            if key in product.get("relationsByAttribute", ())
        ]
        return {**record, "products": members}

    def _objection(self, key: str) -> str:
        if not key:
            return "no product ID"
        if len(key) > 32:
            return "product ID longer than 32 characters"
        return "locked by another user" if key in self.refused else ""

    def _check_reference(self, key: str, record: Record, old: Record) -> None:
        categories = record.get("categories", [])
        parents = {each["parent"] for each in categories if "parent" in each}
        named = [
            *(name for each in (record, *categories) for name in each.get("attributes", ())),
            *record.get("categoryTreeAttributes", ()),
            *(record[name] for name in ("attribute", "question") if name in record),
        ]
        known = self.reference["attributes"]
        if (
            key in self.refused
            or old.get("permanent") == "true"
            or (record.get("type") == "REF") != ("indicatedField" in record)
            or parents - {each["identifier"] for each in categories}
            or any(name not in known and not re.fullmatch("EF.{6}", name) for name in named)
        ):
            raise ValueError(key)

    def _set_members(self, relation: str, members: set[str]) -> None:
        for key, product in list(self.products.items()):
            relations = set(product.get("relationsByAttribute", ()))
            if (relation in relations) != (key in members):
                self.store({**product, "relationsByAttribute": sorted(relations ^ {relation})})

    def _with_known_references(self, product: Record) -> Record:
        """What the account does not define is skipped in silence."""
        for name, resource in ("labels", "labels"), ("relationsByAttribute", _RELATIONS):
            if name in product:
                product[name] = [each for each in product[name] if each in self.reference[resource]]
        general = product.get("overallInformation") or {}
        if general.get("supplier") and general["supplier"] not in self.reference["suppliers"]:
            del general["supplier"]
        for tree, chosen in (product.get("categories") or {}).items():
            categories = self.reference["categories"].get(tree, {}).get("categories", ())
            known = {each["identifier"] for each in categories}
            product["categories"][tree] = [each for each in chosen if each in known]
        if values := product.get("attributes"):
            product["attributes"] = {k: v for k, v in values.items() if self._takes(k, v)}
        return product

    def _takes(self, name: str, value: Any) -> bool:
        attribute = self.reference["attributes"].get(name)
        if attribute is None or attribute["type"] == "REF":
            return False
        if value in (*EMPTY, "-"):
            return True
        try:
            rules.ATTRIBUTE_VALUES[attribute["type"]](value)
        except ValueError:
            return False
        options = {each["identifier"] for each in attribute.get("values", ())}
        chosen = {"S": [value], "MS": value}.get(attribute["type"], [])
        return options.issuperset(chosen)


def _from_supplier(product: Record, supplier: str) -> Record:
    general = {
        name: value
        for name, value in (product.get("overallInformation") or {}).items()
        if name not in _SUPPLIERS_OWN
    }
    general |= {its: general[own] for own, its in _AS_SUPPLIER.items() if own in general}
    general.pop("altPid", None)
    general |= {"supplier": supplier, "supplierPid": product["productId"]}
    return {**product, "overallInformation": general}


def _merged(old: Any, new: Any, *, complete: bool) -> Any:
    if isinstance(old, dict) and isinstance(new, dict) and new:
        return old | {k: _merged(old.get(k), v, complete=complete) for k, v in new.items()}
    if complete and isinstance(old, list) and isinstance(new, list):
        return old + [each for each in new if each not in old]
    return old if complete and old else new
