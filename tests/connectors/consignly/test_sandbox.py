"""The sandbox refuses what Consignly documents as wrong."""

import time

import pytest
import requests

from connectors.consignly.sandbox import CLIENT_ID, CLIENT_SECRET, PARTNER, ConsignlySandbox

LOGIN = {"grant_type": "client_credentials", "client_id": CLIENT_ID, "client_secret": CLIENT_SECRET}


@pytest.fixture
def sandbox():
    with ConsignlySandbox() as sandbox:
        sandbox.stock()
        yield sandbox


def call(sandbox, path="", method="GET", partner=PARTNER, token=None, **options):
    headers = {"Authorization": f"Bearer {token or sandbox.issue_token()}"}
    url = f"{sandbox.url}/v1/partners/{partner}/products{path}"
    return requests.request(method, url, headers=headers, **options)


def test_the_login_takes_a_form_with_the_right_secret(sandbox):
    bodies = {"data": LOGIN}, {"json": LOGIN}, {"data": {**LOGIN, "client_secret": "wrong"}}
    replies = [requests.post(f"{sandbox.url}/connect/token", **body) for body in bodies]
    assert [reply.status_code for reply in replies] == [200, 400, 400]


@pytest.mark.parametrize(
    ("wrong", "status"),
    [
        ({"token": "stale"}, 401),
        ({"partner": "a-carrier"}, 404),
        ({"path": "?PageSize=501"}, 400),
        ({"path": "?PageIndex=0"}, 400),
        ({"path": "?ProductStatus=active"}, 400),
        ({"path": "/WH-TEA"}, 404),
        ({"method": "POST"}, 405),
        ({"path": "/convert-units", "method": "POST", "json": {}}, 400),
        ({"path": "/convert-units", "method": "POST", "json": {"conversions": [{}]}}, 400),
    ],
)
def test_a_wrong_request_is_refused(sandbox, wrong, status):
    assert call(sandbox, **wrong).status_code == status


def test_too_many_requests_are_refused(sandbox):
    sandbox.calls.extend([time.monotonic()] * 2999)
    assert [call(sandbox).status_code for _ in range(2)] == [200, 429]


def test_rows_are_flat_and_have_no_status(sandbox):
    (row,) = call(sandbox, "?SearchText=bleach").json()["products"]
    assert (row["productGroupName"], "status" in row) == ("Cleaning", False)


def test_a_cascade_splits_from_the_largest_unit_down(sandbox):
    asked = {"code": "WH-TEA", "inputMetricType": 1, "inputQuantity": 111, "metricResolution": 2}
    reply = call(sandbox, "/convert-units", "POST", json={"conversions": [asked]}).json()
    assert [each["value"] for each in reply["results"][0]["metrics"]] == [0, 2, 2, 3]
