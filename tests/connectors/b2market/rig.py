from decimal import Decimal

from connectors.b2market.sandbox import COMPANY
from connectors.core import wire
from connectors.core.codes import Codes
from tests.connectors.rigs import Edit, Rig
from tests.laws.articles import CODES


class RIG(Rig):
    platform = "b2market"
    secret_setting = "password"
    writes = "(POST|PUT) .*/Product/"
    reads = "GET .*/Product/"

    def article(self, code, name):
        return {"code": code, "name": name, "rates": [{"price_list": "default", "price": "2.5"}]}

    def offered(self):
        return {
            code: each["languages"][0]["productTitle"]
            for code, each in self.sandbox.records.items()
            if each["active"]
        }

    def seed(self, code, name, active=True):
        row = {
            "companyId": COMPANY,
            "reference": code,
            "observations": name,
            "blocked": False,
            "active": active,
            "languages": [{"languageId": "en", "productTitle": name, "productDescription": ""}],
        }
        if code in self.sandbox.records:
            self.sandbox.carry_out("updateGenericProduct", {"productId": code, **row})
        else:
            self.sandbox.carry_out("createGenericProduct", {"idRemote": code, **row})
            rate = {"productId": code, "rateId": "default", "price": "2.5"}
            self.sandbox.carry_out("createProductRate", rate)

    def seed_unreadable(self, code):
        self.seed(code, "Unreadable")
        self.sandbox.records[code]["rates"] = [{"rateId": "default", "price": "-1"}]

    def variations(self):
        mapped = [
            ("price_lists", "default", "3"),
            ("price_lists", "trade", "4"),
            ("attributes", "origin", "7"),
            *(("options", f"origin.{code}", str(40 + n)) for n, code in enumerate(CODES)),
            ("warehouses", "north", "W1"),
            ("articles", CODES[1], "erp-2"),
            ("images", "bottle.png", "logo.png"),
        ]
        return [
            ({}, []),
            ({}, mapped),
            ({"product_ids": "local", "page_size": "2", "price_lists": "default"}, mapped[2:]),
            ({"name_in_observations": "false", "without_price": "block"}, mapped[:2]),
        ]

    def seed_full(self, code, random):
        """A generic, or now and then a variant of one that is there."""
        code, records = self._id_remote(code), self.sandbox.records
        if code in records:
            return
        lists = random.sample(["default", "trade", "outlet"], random.randint(1, 2))
        rates = [
            {
                "rateId": self._codes().out("price_lists", each),
                "price": f"{random.randint(1, 99)}.50",
            }
            | random.choice([{}, {"pvp": "120", "pvpr": "125"}])
            for each in lists
        ]
        row = {
            "idRemote": code,
            "reference": random.choice([code, f"REF/{code}"]),
            "observations": random.choice(["", "Fragile"]),
            "blocked": random.random() < 0.5,
            "active": True,
            "languages": [{"languageId": "es", "productTitle": "Suyo", "productDescription": "Sí"}],
        }
        generics = [k for k, each in records.items() if k[0] == "X" and "companyId" in each]
        if code[0] == "X" and generics:
            row |= {
                "productGenericId": records[generics[0]]["id"],
                "sku": "0042",
                "warehouses": [{"idRemote": "depot"}],
                "characteristics": [{"characteristicId": "fit", "subsetValueId": "slim"}],
                "items": [{"itemId": "logo.png"}],
            }
            self.sandbox.carry_out("createVariantProduct", row | {"rates": rates})
            return
        self.sandbox.carry_out("createGenericProduct", row | {"companyId": COMPANY})
        for rate in rates:
            self.sandbox.carry_out("createProductRate", rate | {"productId": records[code]["id"]})

    def edits(self, code, random):
        key, records = self._id_remote(code), self.sandbox.records
        if not (record := records.get(key)):
            return []
        word = f"E{random.randint(1, 999)}"

        def edit(field, value, *fields, **options):
            def make():
                records[key] = records[key] | {field: value}

            def holds():
                return _plain(records[key][field]) == _plain(value)

            return Edit(f"{field}: {value}", make, holds, fields, **options)

        def rate_edit(rate_id, name, amount, *fields):
            def rates():
                return {rate["rateId"]: rate for rate in records[key]["rates"]}

            def make():
                rate = rates().get(rate_id, {"rateId": rate_id}) | {name: amount}
                records[key] = records[key] | {"rates": [*(rates() | {rate_id: rate}).values()]}

            def holds():
                return abs(Decimal(rates()[rate_id].get(name, 0)) - Decimal(amount)) < 0.0001

            return Edit(f"{name} in {rate_id}: {amount}", make, holds, fields)

        amount = f"{random.randint(101, 300)}.25"
        edits = [
            edit("active", not record["active"], "status"),
            edit("reference", word, "metadata.b2market_reference"),
            rate_edit(word, "price", amount, "rates.*"),
        ]
        for rate in record["rates"]:
            edits += [
                rate_edit(rate["rateId"], name, amount, "rates.*") for name in ("price", "pvp")
            ]
        if "companyId" in record:
            return [*edits, edit("observations", word, "name.*"), edit("observations", "")]
        first, *others = record["characteristics"]
        added = {"characteristicId": f"c{word}", "subsetValueId": "yes"}
        return [
            *edits,
            edit("sku", word, "metadata.b2market_sku"),
            edit("warehouses", [*record["warehouses"], {"idRemote": word}], "warehouses"),
            edit("warehouses", [{"idRemote": word}], "warehouses"),
            edit("characteristics", [first | {"subsetValueId": word}, *others], "attributes.*"),
            edit("characteristics", [first, *others, added], "attributes.*"),
        ]

    def _codes(self):
        return Codes(self.connection.code_mappings.values_list("kind", "code", "remote_code"))

    def _id_remote(self, code):
        return self._codes().out("articles", code)


def _plain(value):
    return sorted(map(wire.dumps, value)) if isinstance(value, list) else value
