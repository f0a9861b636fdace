import os
import re
from urllib.parse import urlsplit

import pytest
import schemathesis
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from catalog.models import Party
from connectors.webhooks.messages import add_delivery
from connectors.webhooks.models import Webhook
from hub.api.schema import openapi_document
from tests.builders import every_attribute_type, full_document, put

EXAMPLES = int(os.environ.get("HUB_FUZZ_EXAMPLES", 6))
CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]


def test_the_schema_is_valid_openapi_and_is_made_without_a_warning(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")


def test_the_schema_describes_the_real_documents_and_filters(client, db):
    schema = client.get("/api/v1/schema/").json()
    shapes = schema["components"]["schemas"]
    assert shapes["Article"]["properties"].keys() >= full_document().keys()
    assert shapes["Article"]["additionalProperties"] is False
    assert shapes["Rate"]["properties"]["price"]["format"] == "decimal"
    listing = schema["paths"]["/api/v1/articles/"]["get"]
    assert {each["name"] for each in listing["parameters"]} >= {"gtin", "updated_from", "cursor"}
    assert "Errors" in str(listing["responses"]["401"])


def test_the_browser_loads_everything_from_the_hub(client, db):
    page = client.get("/api/v1/docs/").content.decode()
    addresses = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(addresses) == 4
    assert [urlsplit(address).netloc for address in addresses] == [""] * 4
    assert [client.get(address).status_code for address in addresses] == [200] * 4


@pytest.fixture
def schema(db):
    """The hub's own schema, aimed at the hub in this process, which holds one of everything."""
    every_attribute_type()
    put(full_document(), {"code": "VARIANT", "parent": "RIO-075"})
    Party.objects.update(is_buyer=True)
    webhook = Webhook(name="erp", url="http://127.0.0.1:1/")
    webhook.start()
    add_delivery(webhook, "ping", {}).attempts.create(status=200)
    loaded = schemathesis.openapi.from_dict(openapi_document())
    loaded.app = get_wsgi_application()
    # As Django's test client does: the test's transaction must outlive each request.
    for signal in request_started, request_finished:
        signal.disconnect(close_old_connections)
    yield loaded
    for signal in request_started, request_finished:
        signal.connect(close_old_connections)


def check(case, api):
    headers = {"Authorization": f"Bearer {api.secret}"}
    return case.call_and_validate(headers=headers, checks=CHECKS)


@pytest.mark.parametrize(
    ("method", "path", "request_parts"),
    [
        ("GET", "articles/", {"query": {"resolved": "true"}}),
        ("GET", "articles/", {"query": {"language": "es"}}),
        ("GET", "history/articles/{code}/", {"path_parameters": {"code": "RIO-075"}}),
        ("GET", "prices/{code}/", {"path_parameters": {"code": "VARIANT"}}),
        ("POST", "convert/", {"body": [{"code": "VARIANT", "quantity": 7}, {"code": "X"}]}),
        ("POST", "bulk/articles/", {"body": [{"code": "A"}], "media_type": "application/json"}),
        ("POST", "bulk/articles/", {"body": "code,name,x\nA,a,1\n", "media_type": "text/csv"}),
        (
            "POST",
            "bulk/articles/",
            {
                "query": {"create_missing": "true"},
                "body": [{"code": "A", "name": "a", "labels": ["unheard-of"]}],
                "media_type": "application/json",
            },
        ),
        ("GET", "webhooks/{name}/deliveries/", {"path_parameters": {"name": "erp"}}),
        *(("GET", f"{each}/", {}) for each in ("rates", "logistics-units", "changes", "parties")),
        *(("GET", f"{each}/", {}) for each in ("attributes", "categories", "price-lists")),
    ],
)
def test_full_replies_lie_within_the_schema(schema, api, method, path, request_parts):
    case = schema[f"/api/v1/{path}"][method].Case(**request_parts)
    assert check(case, api).status_code == 200


@pytest.mark.slow
def test_generated_requests_find_no_500_and_no_reply_outside_the_schema(schema, api):
    for result in schema.get_all_operations():

        @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=HealthCheck)
        @given(st.one_of(map(result.ok().as_strategy, GenerationMode)), st.booleans())
        def fuzz(case, aim):
            if aim and "code" in case.path_parameters:
                case.path_parameters["code"] = "RIO-075"
            check(case, api)

        fuzz()
