"""The sandbox refuses what Consentio documents as wrong."""

import pytest
import requests

from connectors.consentio.sandbox import API_KEY, WORKSPACE, ConsentioSandbox

GOOD = {"code": "A", "name": "Apple", "product_kinds": [{"code": "1", "name": "Fruit"}]}
UNIT = {"code": "01", "net_weight": "4.5", "pieces_per_unit": "6"}


@pytest.fixture
def sandbox():
    with ConsentioSandbox() as sandbox:
        yield sandbox


@pytest.fixture
def call(sandbox):
    root = f"{sandbox.url}/v2/partner/{WORKSPACE}"
    token = requests.post(f"{root}/login", json={"api_key": API_KEY}).json()["access_token"]

    def call(*references, method="POST", workspace=WORKSPACE, token=token, **options):
        url = f"{sandbox.url}/v2/partner/{workspace}/references"
        headers = {"Authorization": f"Bearer {token}"}
        return requests.request(
            method, url, json={"references": references}, headers=headers, **options
        )

    return call


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"name": "x" * 257}, "name needs"),
        ({"product_kinds": []}, "product_kinds is required"),
        ({"description": None}, "description must be a string"),
        ({"organic": True}, "organic must be a string"),
        ({"status": "draft"}, "status must be"),
        ({"attributes": [{"attribute": "vat", "value": "0"}]}, "sentinel"),
        ({"attributes": [{"attribute": "vat", "value": 4}]}, "must be a string"),
        ({"logistics_units": [{"code": "01", "pieces_per_unit": "6"}]}, "net_weight"),
        ({"logistics_units": [{**UNIT, "net_weight": 4.5}]}, "must be a string"),
        ({"logistics_units": [{**UNIT, "net_weight": "4,5"}]}, "not a number"),
        ({"logistics_units": [{**UNIT, "units_per_pallet": "0"}]}, "sentinel"),
        ({"metadata": {"a": ""}}, "metadata"),
    ],
)
def test_a_bad_reference_fails_alone_inside_a_200(call, fields, fault):
    reply = call({**GOOD, "code": "BAD", **fields}, GOOD).json()
    assert [each["code"] for each in reply["references"]] == ["A"]
    assert reply["errors"][0].startswith("BAD: ")
    assert fault in reply["errors"][0]


def test_whole_requests_are_refused_with_their_status(call):
    assert call(GOOD, token="stale").status_code == 401
    assert call(GOOD, workspace="1").status_code == 403
    assert call(*[GOOD] * 501).status_code == 422
    assert call(GOOD, params={"language": "xx"}).status_code == 400
    assert call(method="GET", params={"from": "2026-01-01T00:00:00Z"}).status_code == 400
    assert call(method="DELETE").status_code == 405


def test_a_post_replaces_the_record_and_no_status_means_inactive(call, sandbox):
    call({**GOOD, "status": "active", "logistics_units": [UNIT]})
    call(GOOD)
    assert (sandbox.records["A"]["status"], sandbox.records["A"]["id"]) == ("inactive", 1)
    assert "logistics_units" not in sandbox.records["A"]


def test_its_page_shows_markup_as_text_and_faults_can_be_ordered_over_http(call, sandbox):
    call({**GOOD, "name": "<b>Apple</b>"})
    assert "&lt;b&gt;Apple" in requests.get(sandbox.url).text
    requests.post(f"{sandbox.url}/_sandbox/faults", json={"kind": "429"})
    assert [call(GOOD).status_code for _ in range(2)] == [429, 200]
