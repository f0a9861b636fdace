from connectors.b2market.sandbox import COMPANY
from tests.connectors.rigs import Rig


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
