from connectors.apicbase.sandbox import CUSTOMER
from tests.builders import put
from tests.connectors.rigs import Rig


class RIG(Rig):
    platform = "apicbase"
    secret_setting = "client_secret"
    writes = "POST .*/files/"
    reads = "GET .*/packages"

    def article(self, code, name, **fields):
        return {
            "code": code,
            "name": name,
            "content": {"quantity": "250", "unit": "g"},
            "logistics_units": [{"code": "case", "quantity": "12"}],
            "rates": [{"price_list": "default", "price": "1.5"}],
            **fields,
        }

    def offered(self):
        rows = self.sandbox.assortment().values()
        return {row["shared_id"]: row["name"] for row in rows if row["orderable"]}

    def refuse(self, code):
        # Apicbase refuses whole files, so the hub must stop a bad article itself.
        put({"code": code, "brand": "B" * 151})

    def seed(self, code, name, active=True, **fields):
        new = {"price": 1, "price_type_code": 0, "package_description_str": "1 kg"}
        known = self.sandbox.assortment().get(code, new)
        ids = {"third_party_id": code, "shared_id": code}
        self.sandbox.store(CUSTOMER, {**known, **ids, "name": name, "orderable": active, **fields})
