import json

import pytest
from django.core.cache import cache
from django.test import Client

from hub.models import Token


class Api:
    """A client with a token. Bodies are JSON, unless they are bytes already."""

    def __init__(self, secret):
        self.secret = secret
        self._client = Client(headers={"Authorization": f"Bearer {secret}"})

    def request(self, method, path, body=None, *, headers=None, type="application/json", **query):
        if body is not None and not isinstance(body, bytes):
            body = json.dumps(body)
        address = path if path.startswith("http") else f"/api/v1/{path}"
        return self._client.generic(
            method, address, body or b"", type, headers=headers, query_params=query or None
        )

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def post(self, path, body=None, **options):
        return self.request("POST", path, body, **options)

    def put(self, path, body, **options):
        return self.request("PUT", path, body, **options)

    def patch(self, path, body, **options):
        return self.request("PATCH", path, body, **options)

    def delete(self, path, **options):
        return self.request("DELETE", path, **options)

    def results(self, path, **query):
        response = self.get(path, **query)
        assert response.status_code == 200, response.content
        return response.json()["results"]

    def codes(self, path="articles/", **query):
        return [each["code"] for each in self.results(path, **query)]


def api_with(scope="write", name="erp", **fields):
    return Api(Token.issue(name=name, scope=scope, **fields)[1])


def refusal(response):
    """The status, with the reason and the field of the first error."""
    error = response.json()["errors"][0]
    assert error.keys() == {"row", "code", "field", "message", "reason"}
    return response.status_code, error["reason"], error["field"]


@pytest.fixture(autouse=True)
def _fresh_throttle():
    cache.clear()


@pytest.fixture
def api(db):
    return api_with()


@pytest.fixture
def reader(db):
    return api_with("read", "shop")
