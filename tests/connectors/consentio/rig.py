from tests.connectors.rigs import Rig


class RIG(Rig):
    platform = "consentio"
    secret_setting = "api_key"
    writes = "POST .*/references"
    reads = "GET .*/references"

    def article(self, code, name):
        return {
            "code": code,
            "name": name,
            "net_weight_kg": "0.25",
            "categories": {"main": ["fruit"]},
            "logistics_units": [{"code": "case", "quantity": "12"}],
        }

    def offered(self):
        with self.sandbox.lock:  # The fault tests look while a worker sends.
            records = list(self.sandbox.records.items())
        return {code: each["name"] for code, each in records if each["status"] == "active"}

    def seed(self, code, name, active=True, **fields):
        known = self.sandbox.records.get(
            code, {"product_kinds": [{"code": "fruit", "name": "Fruit"}]}
        )
        status = "active" if active else "inactive"
        self.sandbox.store({**known, "code": code, "name": name, "status": status, **fields})

    def seed_unreadable(self, code):
        unit = {"code": "01", "net_weight": "heavy", "pieces_per_unit": "6"}
        self.seed(code, "Unreadable", logistics_units=[unit])
