"""The sandbox refuses what Apicbase documents as wrong."""

import json
import time

import pytest
import requests

from connectors.apicbase.sandbox import CLIENT_ID, CLIENT_SECRET, CUSTOMER, ROOT, ApicbaseSandbox

KILO = {"quantity": 1, "unit_name": "kg"}
GOOD = {
    "third_party_id": "F1",
    "name": "Flour",
    "price": 2,
    "price_type_code": 0,
    "package_description": KILO,
}


@pytest.fixture(scope="module")
def sandbox():
    with ApicbaseSandbox() as sandbox:
        yield sandbox


def call(sandbox, method, path="", token=None, **options):
    headers = {"Authorization": f"Bearer {token or sandbox.issue_token()}"}
    return requests.request(method, f"{sandbox.url}{ROOT}/files/{path}", headers=headers, **options)


def upload(sandbox, *rows, customer=CUSTOMER):
    rows = [{key: value for key, value in row.items() if value is not None} for row in rows]
    file = {"file": json.dumps(rows)}
    return call(sandbox, "POST", data={"customer_number": customer}, files=file)


def test_the_login_needs_the_supplier_scope(sandbox):
    form = {
        "grant_type": "client_credentials",
        "client_id": CLIENT_ID,
        "client_secret": CLIENT_SECRET,
    }
    url = f"{sandbox.url}/oauth/token/"
    assert requests.post(url, data=form).status_code == 400
    assert requests.post(url, data={**form, "scope": "supplier"}).status_code == 200
    assert call(sandbox, "GET", token="stale").status_code == 401


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ({"name": None}, "name is required"),
        ({"price": None}, "price is required"),
        ({"price": "2"}, "wrong type"),
        ({"currency": "EUR"}, "currency is unknown"),
        ({"price": 1.2345}, "more than 3 decimals"),
        ({"third_party_id": "x" * 51}, "more than 50"),
        ({"price_type_code": 1}, "supported price_unit"),
        ({"price_type_code": 1, "price_unit": "ml"}, "supported price_unit"),
        ({"price_unit": "kg"}, "supported price_unit"),
        ({"lead_time": "3 days"}, "not a duration"),
        ({"gtin": "2000000000015"}, "goes only with"),
        ({"package_description": None}, "is required"),
        ({"package_description": None, "package_description_str": "2/3/100g"}, "pattern"),
        ({"package_description": {"package": KILO}}, "needs a quantity"),
        ({"package_description": {"quantity": 6, "package": {"quantity": 1}}}, "unit_name"),
        ({"package_description": {**KILO, "gtin": "123"}}, "8, 12, 13 or 14"),
    ],
)
def test_a_wrong_row_has_its_file_refused(sandbox, wrong, said):
    reply = upload(sandbox, {**GOOD, **wrong})
    assert (reply.status_code, said in reply.json()["detail"]) == (400, True)


def test_a_wrong_upload_is_refused(sandbox):
    as_json = call(sandbox, "POST", json={"customer_number": CUSTOMER, "file": [GOOD]})
    replies = as_json, upload(sandbox, GOOD, customer=""), upload(sandbox, GOOD, GOOD)
    assert [reply.status_code for reply in replies] == [400, 400, 400]


def test_a_file_is_only_stored_at_first_and_an_unknown_unit_becomes_a_piece(sandbox):
    package = {"quantity": 500, "unit_name": "ml", "gtin": "2000000000016"}
    apic_id = upload(sandbox, {**GOOD, "package_description": package}).json()["apic_id"]
    assert sandbox.assortment() == {}
    assert call(sandbox, "GET", f"{apic_id}/").json()["synced"] == 3
    synced = sandbox.assortment()["F1"]["package_description"]
    assert synced == {"quantity": 500, "unit_name": "piece"}


def test_too_many_requests_are_refused():
    with ApicbaseSandbox() as sandbox:
        sandbox.calls.extend([time.monotonic()] * 99)
        assert [call(sandbox, "GET").status_code for _ in range(2)] == [200, 429]
