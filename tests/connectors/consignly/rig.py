from tests.connectors.rigs import Rig


class RIG(Rig):
    platform = "consignly"
    secret_setting = "client_secret"
    reads = "GET .*/products"

    def seed(self, code, name, active=True, **fields):
        self.sandbox.store(code, name, status=1 if active else 2, **fields)

    def seed_unreadable(self, code):
        self.seed(code, None)
