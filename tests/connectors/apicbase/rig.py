from connectors.apicbase.sandbox import CUSTOMER
from tests.builders import put
from tests.connectors.rigs import Edit, Rig


class RIG(Rig):
    platform = "apicbase"
    secret_setting = "client_secret"
    writes = "POST .*/files/"
    reads = "GET .*/packages"

    def run(self, kind="", **order):
        # The limit is by the minute, and a history of runs stands for days.
        self.sandbox.calls.clear()
        return super().run(kind, **order)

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

    def variations(self):
        hotel = {"customer_number": "77", "price_list": "trade"}
        bar = {"customer_number": "78", "filter": {"category": "drinks"}, "supplier_outlet_id": "3"}
        plain = {"package_form": "string", "alphanumeric_ids": True, "without_content": "block"}
        return [
            ({}, []),
            ({"customers": [hotel, bar]}, [("package_types", "case", "crate")]),
            ({**plain, "language": "es", "currency": "EUR", "customers": [bar]}, []),
        ]

    def edits(self, code, random):
        """Drift in one row of one customer."""
        customers = self.sandbox.records.get(code, {})
        places = [(number, key) for number, rows in sorted(customers.items()) for key in rows]
        if not places:
            return []
        number, key = random.choice(places)
        rows = customers[number]
        row = rows[key]
        values = {
            "name": "Renamed there",
            "brand": "Another brand",
            "package_type": "sack",
            "price": row["price"] + 1,
            "price_type_code": 1 - row["price_type_code"],
            "orderable": not row["orderable"],
            "package_description": {"quantity": 7, "package": row["package_description"]},
        }

        def edit(name, value):
            return Edit(
                name,
                lambda: self.sandbox.store(number, {**row, name: value}),
                lambda: rows[key].get(name) == value,
                (),
            )

        removal = Edit("removal", lambda: rows.pop(key), lambda: key not in rows, ())
        return [removal, *(edit(*each) for each in values.items())]
