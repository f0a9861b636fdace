from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command

from connectors.apicbase.packages import comparable
from connectors.apicbase.sandbox import CUSTOMER
from connectors.core.failures import Misconfigured, Temporary
from tests.builders import put
from tests.connectors.rigs import counts

NO_CASE = {"code": "A", "logistics_units": [{"code": "case", "remove": True}]}
HOTEL = {"customer_number": "H 7/1", "price_list": "trade", "filter": {"brand": "Sol"}}


@pytest.fixture
def rig(rig):
    rates = [{"price_list": "default", "price": "1.5"}, {"price_list": "trade", "price": "1.2"}]
    put(rig.article("A", "Almonds", brand="Sol", rates=rates), rig.article("B", "Basil"))
    return rig


def last_file(rig, customer=CUSTOMER):
    rows = [file.rows for file in rig.sandbox.files if file.customer_number == customer][-1]
    return {row["third_party_id"]: row["orderable"] for row in rows}


def uploads(rig):
    return [file.customer_number for file in rig.sandbox.files]


@pytest.mark.parametrize("replaces", [False, True])
def test_a_removed_pack_stays_in_every_later_file_as_not_orderable(rig, replaces):
    rig.sandbox.replaces = replaces
    rig.run()
    put(NO_CASE)
    rig.run()
    put({"code": "A", "name": "Sweet almonds"})
    rig.run()
    assert last_file(rig) == {"A": True, "A:case": False, "B": True, "B:case": True}
    assert rig.sandbox.assortment()["A:case"]["name"] == "Sweet almonds"
    assert counts(rig.run("check")) == {"matching": 2}


def test_an_article_whose_price_has_ended_is_withdrawn_and_says_why(rig):
    rig.run()
    put({"code": "B", "rates": [{"price_list": "default", "valid_to": "2020-01-01"}]})
    report = rig.run()
    assert counts(report) == {"withdrawn": 1, "unchanged": 1}
    assert "has no price today" in report["warnings"][0]["message"]
    assert last_file(rig) == {"A": True, "A:case": True, "B": False, "B:case": False}
    assert counts(rig.run(full=True)) == {"unchanged": 1}


def test_a_blocked_article_stays_in_the_file_as_it_was(rig):
    rig.run()
    put({"code": "A", "name": "A" * 301}, {"code": "B", "name": "Thai basil"})
    assert counts(rig.run()) == {"updated": 1, "blocked": 1}
    assert rig.sandbox.files[-1].rows[0]["name"] == "Almonds"


def test_each_customer_has_its_prices_and_range_and_only_changed_files_go(rig):
    rig.connect(customers=[{**HOTEL, "supplier_outlet_id": "3"}])
    rig.run()
    prices = {key: row["price"] for key, row in rig.sandbox.assortment("H 7/1").items()}
    assert prices == {"A": Decimal("1.2"), "A:case": Decimal("14.4")}
    assert counts(rig.run("check")) == {"matching": 2}
    put({"code": "A", "rates": [{"price_list": "trade", "price": "1.1"}]})
    rig.run()
    assert uploads(rig) == [CUSTOMER, "H 7/1", "H 7/1"]
    put({"code": "A", "brand": "Luna"})
    rig.run()
    assert (last_file(rig, "H 7/1"), last_file(rig)["A"]) == ({"A": False, "A:case": False}, True)


def test_a_customer_with_no_articles_or_taken_off_gets_no_file(rig):
    rig.connect(customers=[HOTEL, {"customer_number": "0", "filter": {"brand": "None"}}])
    rig.run()
    rig.connect(customers=[])
    assert counts(rig.run()) == {"updated": 1, "unchanged": 1}
    assert uploads(rig) == [CUSTOMER, "H 7/1"]


@pytest.mark.parametrize(
    "customers", ["[", [HOTEL, HOTEL], [{"price_list": "trade"}], [{**HOTEL, "filter": {"x": 1}}]]
)
def test_a_wrong_list_of_customers_is_refused(rig, customers):
    with pytest.raises(ValidationError):
        rig.connect(customers=customers)


def test_a_partial_sync_stays_pending_and_is_not_uploaded_again(rig):
    rig.sandbox.syncs_to = 2
    report = rig.run(wait_seconds=0)
    assert counts(report) == counts(rig.run(wait_seconds=0)) == {"pending": 2}
    assert report["warnings"][0]["message"].endswith("only part of the file 910000001.")
    rig.sandbox.syncs_to = 3
    assert (counts(rig.run()), uploads(rig)) == ({"created": 2}, [CUSTOMER])


def test_a_pack_that_only_a_pending_file_held_is_withdrawn_with_its_article(rig):
    rig.run()
    rig.sandbox.syncs_to = 1
    put({"code": "A", "logistics_units": [{"code": "sack", "quantity": "40"}]})
    rig.run(wait_seconds=0)
    put({"code": "A", "status": "inactive"})
    rig.run(wait_seconds=0)
    assert last_file(rig)["A:sack"] is False


def test_a_file_that_the_platform_has_lost_goes_again(rig):
    rig.sandbox.syncs_to = 1
    rig.run(wait_seconds=0)
    rig.sandbox.files, rig.sandbox.syncs_to = [], 3
    assert counts(rig.run()) == {"created": 2}


@pytest.mark.parametrize("fault", ["lost_reply", "500"])
def test_after_a_lost_reply_the_file_is_there_exactly_once(rig, fault):
    rig.run()
    put(NO_CASE)
    rig.sandbox.misbehave(fault, on=rig.writes)
    assert counts(rig.run()) == {"updated": 1, "unchanged": 1}
    assert (len(uploads(rig)), last_file(rig)["A:case"]) == (2, False)


def test_a_run_that_ends_between_upload_and_answer_is_taken_up_by_the_next(rig):
    class Dying(list):
        def append(self, file):
            super().append(file)
            rig.sandbox.misbehave("503", times=1000)

    rig.sandbox.files = Dying()
    rig.sandbox.misbehave("lost_reply", on=rig.writes)
    assert counts(rig.run()) == {"failed": 2}
    rig.sandbox.behave()
    assert (counts(rig.run()), uploads(rig)) == ({"created": 2}, [CUSTOMER])


def test_a_refused_file_fails_its_changes_and_holds_back_no_later_ones(rig):
    rig.run()
    rig.sandbox.refused.add("C")
    put(rig.article("C", "Capers"))
    assert counts(rig.run()) == {"failed": 1, "unchanged": 2}
    put(NO_CASE)
    assert counts(rig.run()) == {"updated": 1, "failed": 1, "unchanged": 1}


def test_a_file_refused_for_one_customer_of_two_pauses_the_connection(rig):
    rig.connect(customers=[HOTEL])
    rig.sandbox.refused.add("H 7/1")
    with pytest.raises(Misconfigured, match='customer "H 7/1" was refused'):
        rig.run()
    rig.sandbox.refused.clear()
    assert (counts(rig.run()), uploads(rig)) == ({"created": 2}, [CUSTOMER, "H 7/1"])


@pytest.mark.parametrize("by_url", [False, True])
def test_the_check_reads_every_page_and_finds_a_unit_that_became_a_piece(rig, by_url):
    rig.run()
    rig.sandbox.page_size, rig.sandbox.pages_by_url = 1, by_url
    rig.seed("B", "Basil", package_description={"quantity": 250, "unit_name": "gr"})
    report = rig.run("check")
    assert counts(report) == {"matching": 1, "different": 1}
    assert report["errors"][0]["message"] == 'The platform has "250 piece"; the hub has "250 g".'


def test_a_list_that_is_cut_short_is_not_taken_for_drift(rig):
    rig.run()
    rig.sandbox.page_size = 0
    with pytest.raises(Temporary, match="counts 4 results, but listed 0"):
        rig.run("check")


@pytest.mark.slow
def test_the_alko_list_syncs(rig, samples):
    columns = "Numero=code Nimi=name Pullokoko=content Hinta=rates.default.price EAN=gtin"
    maps = [f"--map={column}" for column in [*columns.split(), "Tyyppi=category"]]
    call_command("import_catalog", str(samples / "alko_price_list_2020-09-15.csv"), *maps)
    assert counts(rig.run()) == {"created": 10_579}
    row = rig.sandbox.assortment()["945096"]
    assert (row["price"], row["package_description"]["quantity"]) == (Decimal("84.99"), 750)


@pytest.mark.parametrize("echo", [True, False])
def test_the_check_tells_another_spelling_of_a_package_from_another_package(rig):
    rig.connect(supplier_outlet_id="007")
    put({"code": "A", "gtin": "2000000000015", "content": {"quantity": "75", "unit": "cl"}})
    rig.run()
    litres = {"quantity": Decimal("0.75"), "unit_name": "l"}
    rig.seed("A", "Almonds", package_description={"quantity": 1, "package": litres})
    assert [each["field"] for each in rig.run("check")["errors"]] == ["5001/A.gtin"]
    rig.seed("A", "Almonds", package_description={**litres, "gtin": "02000000000015"})
    assert counts(rig.run("check")) == {"matching": 2}
    rig.seed("B", "Basil", package_description={"quantity": 250, "unit_name": "kg"})
    assert counts(rig.run("check")) == {"matching": 1, "different": 1}
    rig.run("check", repair=True)
    assert counts(rig.run("check")) == {"matching": 2}


@pytest.mark.parametrize(
    ("read", "sent"),
    [
        ("12x750ml", "12 x 750 cubic_centimeter"),
        ("2/3/0.100 KG", "2 x 3 x 100 g"),
        ("36.854380 g", "1.3 oz"),
        ("6.0 x 1.0 #10", "6 x 1 #10"),
    ],
)
def test_a_package_that_is_read_as_text_is_compared_by_its_meaning(read, sent):
    assert comparable({"package_description": read}) == comparable(
        {"package_description_str": sent}
    )


def test_a_link_of_the_first_release_is_sent_again_only_if_its_payload_was_wrong(rig):
    piece = {"content": {"quantity": "1", "unit": "piece"}, "logistics_units": None}
    put({"code": "A", "ordering": {"step": "6", "lead_time_days": "2"}, "gtin": "2000000000015"})
    put({"code": "B", **piece, "net_weight_kg": "1.4"})
    rig.run()
    shared = '"price_type_code":0,"shared_id":"A","third_party_id":'
    start = '{"brand":"Sol","lead_time":"2 00:00:00","name":"Almonds",'
    bag = '{"gtin":"2000000000015","quantity":250,"unit_name":"g"}'
    held = {
        "A": f'{{"5001":{{"A":{start}"order_multiplier":6,"orderable":true,'
        f'"package_description":{bag},"price":1.5,{shared}"A"}},'
        f'"A:case":{start}"orderable":true,"package_description":{{"package":{bag},"quantity":12}},'
        f'"package_type":"case","price":18,{shared}"A:case"}}}}}}',
        "B": '{"5001":{"B":{"name":"Basil","orderable":true,"package_description":{"quantity":1,'
        '"unit_name":"piece"},"price":1.5,"price_type_code":0,"shared_id":"B",'
        '"third_party_id":"B"}}}',
    }
    for code, payload in held.items():
        rig.connection.links.filter(code=code).update(held=payload)
    rig.connection.note(planned_basis="as version 1 left it")
    assert counts(rig.run()) == {"updated": 1, "unchanged": 1}
    assert rig.link("A").held == held["A"]
