from tests.connectors.rigs import Rig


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

    def calls(self):
        """The requests since it was last asked, as "METHOD resource"."""
        calls = [f"{r.method} {r.path.split('/', 3)[3]}" for r in self.sandbox.requests]
        self.sandbox.requests.clear()
        return calls
