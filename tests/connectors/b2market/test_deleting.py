import pytest

from catalog.problems import HubError
from tests.builders import put
from tests.connectors.b2market.family import prices, put_family


def withdraw(rig, code):
    rig.run()
    put({"code": code, "status": "inactive"})
    rig.run()


def test_only_a_withdrawn_product_is_deleted(rig):
    put({"code": "A/1", "name": "Apron"})
    rig.run()
    with pytest.raises(HubError, match="not withdrawn"):
        rig.run("action", action="delete", arguments=["A/1"])
    withdraw(rig, "A/1")
    rig.run("action", action="delete", arguments=["A/1"])
    assert (rig.sandbox.records, rig.connection.links.count()) == ({}, 0)


def test_delete_never_touches_a_rate(rig):
    put(rig.article("A1", "Apron"))
    withdraw(rig, "A1")
    with pytest.raises(HubError, match="still has a rate"):
        rig.run("action", action="delete", arguments=["A1"])
    assert prices(rig) == {"A1": {"default": "2.5"}}


def test_deleting_with_rates_takes_variants_first_and_may_cost_others_their_prices(rig):
    put_family()
    put(rig.article("A1", "Apron"))
    withdraw(rig, "SHIRT")
    with pytest.raises(HubError, match="still has the variant"):
        rig.run("action", action="delete_with_rates", arguments=["SHIRT"])
    rig.run("action", action="delete_with_rates", arguments=["SHIRT", "SHIRT-S", "SHIRT-M"])
    assert rig.sandbox.requests[-1].path.endswith("/delete/SHIRT")
    assert prices(rig) == {"A1": {}}
