import pytest
import requests

from connectors.b2market.sandbox import COMPANY, PASSWORD, ROOT, USERNAME, B2MarketSandbox

COMMON = {"reference": "r", "blocked": False, "active": True}
GENERIC = {"idRemote": "G2", "companyId": COMPANY, "observations": "", **COMMON}
VARIANT = {
    "idRemote": "V2",
    "productGenericId": "G1",
    "warehouses": [{"idRemote": "north"}],
    "characteristics": [{"characteristicId": "size", "subsetValueId": "S"}],
    **COMMON,
}
RATE = {"productId": "G1", "rateId": "retail", "price": "1.5"}


class Account:
    def __init__(self, sandbox, session):
        self.sandbox, self.session = sandbox, session
        login = {"_username": USERNAME, "_password": PASSWORD}
        token = session.post(f"{sandbox.url}/api/login", json=login).json()["token"]
        session.headers["Authorization"] = f"Bearer {token}"

    def ask(self, method, path, **options):
        return self.session.request(method, f"{self.sandbox.url}{ROOT}/{path}", **options)

    def write(self, call, *rows):
        """The reply of the message's status."""
        queued = self.ask("POST" if "create" in call else "PUT", f"Product/{call}", json=rows)
        assert queued.status_code == 201
        return self.ask("GET", f"message/status/{queued.json()['statusUrl'].rpartition('/')[2]}")


@pytest.fixture
def account():
    with B2MarketSandbox() as sandbox, requests.Session() as session:
        session.trust_env = False
        sandbox.absent.add("lacking")
        sandbox.carry_out("createGenericProduct", {**GENERIC, "idRemote": "G1"})
        sandbox.carry_out("createVariantProduct", {**VARIANT, "idRemote": "V1"})
        sandbox.carry_out("createProductRate", RATE)
        yield Account(sandbox, session)


@pytest.mark.parametrize(
    ("call", "row", "code"),
    [
        ("createGenericProduct", {k: v for k, v in GENERIC.items() if k != "observations"}, 400),
        ("createGenericProduct", {**GENERIC, "active": "true"}, 400),
        ("createGenericProduct", {**GENERIC, "items": []}, 400),
        ("createGenericProduct", {**GENERIC, "companyId": "other"}, 404),
        ("createGenericProduct", {**GENERIC, "idRemote": "G1"}, 409),
        ("createVariantProduct", {**VARIANT, "characteristics": []}, 400),
        ("createVariantProduct", {**VARIANT, "warehouses": [{"idRemote": "lacking"}]}, 404),
        ("createVariantProduct", {**VARIANT, "productGenericId": "G9"}, 404),
        ("createVariantProduct", {**VARIANT, "productGenericId": "V1"}, 404),
        ("createProductRate", {**RATE, "price": 2}, 400),
        ("createProductRate", {**RATE, "rateId": "lacking"}, 404),
        ("createProductRate", RATE, 409),
        ("updateProductRate", {**RATE, "rateId": "trade"}, 404),
        ("updateProductRate", {"productId": "G1", "rateId": "retail", "pvpr": "2"}, 400),
        ("updateGenericProduct", {"productId": "G9"}, 404),
        ("updateVariantProduct", {"productId": "V1", "observations": "x"}, 400),
        ("updateVariantProduct", {"productId": "V1", "rates": [{"rateId": "a", "price": 1}]}, 400),
    ],
)
def test_a_wrong_row_is_queued_and_then_refused(account, call, row, code):
    before = dict(account.sandbox.records)
    assert account.write(call, row).json()["code"] == code
    assert account.sandbox.records == before


def test_a_right_row_completes_and_lists_are_paged(account):
    status = account.write("createVariantProduct", VARIANT).json()
    assert status["data"] == [{"status": "completed", "errorMessage": None}]
    page = account.ask("GET", "Product/getProduct?page=2&pageSize=2").json()
    assert [(each["idRemote"], each["associateProduct"]) for each in page["data"]] == [
        ("V2", "pr-1")
    ]
    assert (page["pagination"]["totalPages"], page["pagination"]["nextPageUrl"]) == (2, None)


def test_an_expired_token_is_403_and_the_login_needs_its_underscores(account):
    account.sandbox.tokens.clear()
    assert account.ask("GET", "Product/getProduct").status_code == 403
    login = {"username": USERNAME, "password": PASSWORD}
    assert account.session.post(f"{account.sandbox.url}/api/login", json=login).status_code == 400
