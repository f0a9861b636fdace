"""A parent with two variants, and ways to see what reached the sandbox."""

from connectors.core.models import CodeMapping
from tests.builders import put

SHIRT = {
    "code": "SHIRT",
    "name": {"en": "Shirt", "es": "Camisa"},
    "description": {"en": "Plain cotton."},
    "variant_axes": ["size"],
    "season": "summer",
    "attributes": {"fabric": "cotton"},
    "rates": [
        {"price_list": "default", "price": "10.1", "retail_price": "19.9", "recommended_price": 21}
    ],
}


def variant(size, **fields):
    return {"code": f"SHIRT-{size}", "parent": "SHIRT", "attributes": {"size": size}, **fields}


def put_family():
    put(SHIRT, variant("S"), variant("M"))


def map_codes(rig, *mappings):
    for kind, code, remote_code in mappings:
        CodeMapping.objects.create(
            connection=rig.connection, kind=kind, code=code, remote_code=remote_code
        )


def writes(rig):
    """Each write since the last call, as its name and its rows."""
    requests = [r for r in rig.sandbox.requests if r.method != "GET" and "/Product/" in r.path]
    rig.sandbox.requests.clear()
    return [(each.path.rpartition("/")[2], each.json()) for each in requests]


def prices(rig):
    return {
        code: {rate["rateId"]: rate["price"] for rate in record["rates"]}
        for code, record in rig.sandbox.records.items()
    }


def reasons(rig, code):
    return [(problem.field, problem.reason) for problem in rig.link(code).problems]


def said(report):
    return [each["reason"] for each in report["warnings"]]


def tamper(rig, code, **fields):
    rig.sandbox.records[code] = rig.sandbox.records[code] | fields


def settled(rig):
    """Whether a full pull, a push and a check all find nothing to do."""
    writes(rig)
    pull, push = rig.run("pull", full=True), rig.run("push", full=True)
    found = pull["changeset"], pull["errors"], push["errors"], writes(rig)
    assert found == (None, [], [], []), found
    return rig.run("check")["errors"] == []
