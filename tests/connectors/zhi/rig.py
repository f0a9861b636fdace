from copy import deepcopy

from tests.connectors.rigs import Rig
from tests.connectors.zhi import account, edits


class RIG(Rig):
    platform = "zhi"
    secret_setting = "password"
    writes = "PUT .*/products"
    reads = "GET .*/products"

    def article(self, code, name):
        return {
            "code": code,
            "name": name,
            "base_unit": "piece",
            "net_weight_kg": "0.25",
            "labels": ["fresh"],
            "categories": {"main": ["fruit"]},
            "logistics_units": [{"code": "case", "quantity": "12"}],
            "rates": [{"price_list": "default", "price": "0.4"}],
        }

    def offered(self):
        products = {code: each["overallInformation"] for code, each in self.sandbox.records.items()}
        return {
            code: general["productName"]["en"]
            for code, general in products.items()
            if general.get("productStatus") != "OBSOLETE"
        }

    def seed(self, code, name, active=True, **sections):
        known = self.sandbox.records.get(code, {})
        general = {
            **known.get("overallInformation", {}),
            "productName": {"en": name},
            "productStatus": "ACTIVE" if active else "OBSOLETE",
            **sections.pop("overallInformation", {}),
        }
        product = {**known, **sections, "productId": code, "overallInformation": general}
        self.sandbox.account.store(product)

    def seed_unreadable(self, code):
        self.seed(code, "")

    def variations(self):
        mapped = [
            ("articles", "B", "ZHI-B"),
            ("categories", "red-wine", "wine"),
            ("categories", "white-wine", "wine"),
            ("trees", "web", "shop"),
            ("labels", "new", "offer"),
            ("labels", "promoted", "offer"),
            ("attributes", "alcohol", "ABV"),
            ("options", "grapes.garnacha", "G"),
            ("parties", "bodegas", "S1"),
            ("units", "bottle", "CA"),
            ("box_types", "inner", "PK"),
        ]
        return [
            ({}, []),
            ({"files_url": "https://files.example", "all_reference_data": True}, mapped),
            ({"net_price_list": "trade"}, []),
        ]

    def seed_full(self, code, random):
        held = self.sandbox.account
        if self.id_of(code) in held.products:
            return
        for resource, records in deepcopy(account.REFERENCE).items():
            key = "categoryTreeIdentifier" if resource == "categories" else "identifier"
            held.put_reference(
                resource, [r for r in records if r[key] not in held.reference[resource]]
            )
        product = {k: v for k, v in deepcopy(account.PRODUCT).items() if random.random() < 0.8}
        general = {k: v for k, v in deepcopy(account.GENERAL).items() if k != "gtin"}
        for pack in product.get("packingInformation", [])[:1]:
            del pack["gtin"]
        held.store(product | {"productId": self.id_of(code), "overallInformation": general})

    def edits(self, code, random):
        if (name := self.id_of(code)) not in self.sandbox.records:
            return []
        return list(edits.of_product(self.sandbox.account, name, random))

    def id_of(self, code):
        mapping = self.connection.code_mappings.filter(kind="articles", code=code).first()
        return mapping.remote_code if mapping else code

    def calls(self):
        """The requests since it was last asked, as "METHOD resource"."""
        calls = [f"{r.method} {r.path.split('/', 3)[3]}" for r in self.sandbox.requests]
        self.sandbox.requests.clear()
        return calls
