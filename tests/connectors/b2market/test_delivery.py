import pytest

from connectors.core.failures import Misconfigured
from tests.builders import put
from tests.connectors.b2market.family import prices, put_family, writes
from tests.connectors.rigs import counts

FAMILY_PRICES = {code: {"default": "10.1"} for code in ("SHIRT", "SHIRT-S", "SHIRT-M")}


def put_many(rig, count):
    put(*(rig.article(f"A{number:02}", "Apron") for number in range(count)))


def run_until_settled(rig):
    """Each run gets no further than queueing its next messages."""
    rig.sandbox.stalled = True
    for _ in range(30):
        if not (report := rig.run(wait_seconds=0))["pending"]:
            return report
        rig.sandbox.stalled = False
        rig.sandbox.work()
        rig.sandbox.stalled = True
    raise AssertionError("It never settled.")


def test_an_edit_is_an_update_and_a_new_price_list_a_new_product_rate(rig):
    put_family()
    rig.run()
    writes(rig)
    rates = [{"price_list": "default", "price": "11"}, {"price_list": "trade", "price": "9"}]
    put({"code": "SHIRT-S", "rates": rates, "warehouses": ["north"]})
    assert counts(rig.run()) == {"updated": 1, "unchanged": 2}
    update = {
        "productId": "SHIRT-S",
        "active": True,
        "sku": "SHIRT-S",
        "seasonId": "summer",
        "warehouses": [{"idRemote": "north"}],
        "characteristics": [{"characteristicId": "size", "subsetValueId": "S"}],
    }
    inherited = {"pvp": "19.9", "pvpr": "21"}
    assert writes(rig) == [
        ("updateVariantProduct", [update]),
        (
            "updateProductRate",
            [{"productId": "SHIRT-S", "rateId": "default", "price": "11", **inherited}],
        ),
        ("createProductRate", [{"productId": "SHIRT-S", "rateId": "trade", "price": "9"}]),
    ]


def test_a_withdrawal_only_sets_active_to_false(rig):
    put_family()
    rig.run()
    writes(rig)
    put({"code": "SHIRT", "status": "inactive"})
    assert counts(rig.run()) == {"withdrawn": 3}
    sent = [(call, row) for call, rows in writes(rig) for row in rows]
    assert sorted(sent, key=lambda each: each[1]["productId"]) == [
        ("updateGenericProduct", {"productId": "SHIRT", "active": False}),
        ("updateVariantProduct", {"productId": "SHIRT-M", "active": False}),
        ("updateVariantProduct", {"productId": "SHIRT-S", "active": False}),
    ]


def test_a_product_that_has_gone_is_created_for_an_edit_but_not_for_a_withdrawal(rig):
    put_many(rig, 2)
    rig.run()
    rig.answer_empty()
    put({"code": "A00", "status": "inactive"}, {"code": "A01", "name": "Bib"})
    assert counts(rig.run()) == {"withdrawn": 1, "updated": 1}
    assert prices(rig) == {"A01": {"default": "2.5"}}


@pytest.mark.parametrize("atomic", [False, True])
@pytest.mark.parametrize("errors_in_data", [False, True])
def test_a_failed_message_is_split_until_the_bad_article_stands_alone(rig, atomic, errors_in_data):
    rig.sandbox.atomic, rig.sandbox.errors_in_data = atomic, errors_in_data
    put_many(rig, 16)
    rig.seed("A02", "There already")
    rig.refuse("A09")
    report = rig.run()
    assert counts(report) == {"created": 15, "failed": 1}
    [error] = report["errors"]
    assert (error["code"], "breaks a rule" in error["message"]) == ("A09", True)
    assert set(rig.offered().values()) == {"Apron"}
    assert list(prices(rig).values()) == [{"default": "2.5"}] * 15


def test_a_product_whose_rate_was_refused_is_still_withdrawn(rig):
    put_many(rig, 1)
    rig.sandbox.absent.add("default")
    assert 'its price in the rate "default"' in rig.run()["errors"][0]["message"]
    assert rig.offered() == {"A00": "Apron"}
    put({"code": "A00", "status": "inactive"})
    assert (counts(rig.run()), rig.offered()) == ({"withdrawn": 1}, {})


def test_variants_wait_without_a_request_while_their_generic_has_failed(rig):
    put_family()
    rig.refuse("SHIRT")
    assert counts(rig.run()) == {"failed": 1, "pending": 2}
    assert {call for call, _ in writes(rig)} == {"createGenericProduct", "updateGenericProduct"}
    assert (counts(rig.run()), rig.sandbox.requests) == ({"failed": 1, "pending": 2}, [])
    rig.sandbox.refused.clear()
    assert counts(rig.run(retry=True)) == {"created": 3}


def test_variants_follow_only_when_their_generics_message_has_completed(rig):
    put_family()
    rig.sandbox.stalled = True
    assert counts(rig.run(wait_seconds=0)) == counts(rig.run(wait_seconds=0)) == {"pending": 3}
    assert [call for call, _ in writes(rig)] == ["createGenericProduct"]
    rig.sandbox.stalled = False
    assert counts(rig.run()) == {"created": 3}
    assert [call for call, _ in writes(rig)] == ["createProductRate", "createVariantProduct"]
    assert prices(rig) == FAMILY_PRICES


def test_splitting_goes_on_from_run_to_run_when_the_queue_is_slow(rig):
    put_many(rig, 4)
    rig.refuse("A02")
    assert [error["code"] for error in run_until_settled(rig)["errors"]] == ["A02"]
    assert prices(rig) == {code: {"default": "2.5"} for code in ("A00", "A01", "A03")}


def test_an_edit_made_while_a_message_is_queued_wins(rig):
    put_many(rig, 2)
    rig.sandbox.stalled = True
    rig.run(wait_seconds=0)
    put({"code": "A01", "name": "Bib"})
    run_until_settled(rig)
    assert rig.offered() == {"A00": "Apron", "A01": "Bib"}
    assert counts(rig.run("check")) == {"matching": 2}


@pytest.mark.parametrize("call", ["GenericProduct", "ProductRate", "VariantProduct"])
def test_a_duplicate_after_a_lost_reply_becomes_an_update(rig, call):
    put_family()
    rig.sandbox.misbehave("lost_reply", on=f"create{call}")
    assert counts(rig.run()) == {"created": 3}
    assert f"update{call}" in dict(writes(rig))
    assert prices(rig) == FAMILY_PRICES


def test_a_run_cut_off_between_product_and_rate_is_finished_by_the_next(rig):
    put_family()
    rig.sandbox.misbehave("503", times=100, on="createProductRate")
    assert counts(rig.run()) == {"failed": 3}
    rig.sandbox.behave()
    assert counts(rig.run()) == {"created": 3}
    assert prices(rig) == FAMILY_PRICES


def test_one_refusal_of_every_article_pauses_the_connection(rig):
    put_many(rig, 40)
    rig.connect(company_id="a-stranger")
    with pytest.raises(Misconfigured, match="no such company"):
        rig.run()
    assert rig.connection.paused


def test_a_wrong_data_root_pauses_the_connection(rig):
    put_many(rig, 1)
    rig.connect(base_url=f"{rig.sandbox.url}/api/v9")
    with pytest.raises(Misconfigured, match="HTTP 404"):
        rig.run()


def test_products_can_be_named_by_the_platforms_own_ids(rig):
    rig.sandbox.takes_remote_ids = False
    rig.connect(product_ids="local", message_size="1")
    put_family()
    assert counts(rig.run()) == {"created": 3}
    assert [len(rows) for _, rows in writes(rig)] == [1, 1, 1, 1]
    assert prices(rig) == FAMILY_PRICES
