"""Whose value wins, when the hub and the platform differ."""

import re

import pytest
from django.core.management import call_command

from catalog.writing import Mode
from connectors.core import wire
from connectors.core.configuring import map_code
from connectors.core.engine.guard import TooManyWithdrawals
from connectors.core.failures import Temporary
from connectors.core.sandbox import Response
from tests.builders import attribute, put, resolved, stored
from tests.connectors.rigs import counts
from tests.laws.articles import day
from tests.prices import rate


def said(report):
    return [(each["field"], each["reason"]) for each in report["warnings"]]


@pytest.fixture
def pushed(rig):
    put(rig.article("A", "Apple"))
    rig.run("push")
    return rig


def test_edits_of_two_fields_on_two_sides_both_arrive(pushed):
    put({"code": "A", "description": "Crisp"})
    pushed.seed("A", "Pippin")
    assert said(pushed.run("pull")) == []
    pushed.run("push")
    assert pushed.sandbox.records["A"].items() >= {"name": "Pippin", "description": "Crisp"}.items()


def test_where_both_edit_one_field_the_platform_wins_and_the_pull_says_so(pushed):
    put({"code": "A", "name": "Ours"})
    pushed.seed("A", "Theirs")
    (warning,) = pushed.run("pull")["warnings"]
    assert warning["message"].startswith('The platform\'s "Theirs" replaces "Ours", which')
    assert stored("A")["name"] == {"en": "Theirs"}


def test_a_full_pull_takes_the_platforms_value_over_an_edit_that_waits(pushed):
    put({"code": "A", "name": "Ours", "description": "Only here"})
    assert said(pushed.run("pull", full=True)) == [("name.en", "edit_replaced")]
    assert (stored("A")["name"], stored("A")["description"]) == (
        {"en": "Apple"},
        {"en": "Only here"},
    )


def test_a_full_pull_keeps_an_edit_that_a_push_could_not_deliver(pushed):
    put({"code": "A", "name": "Ours", "categories": None})
    assert counts(pushed.run("push")) == {"blocked": 1}
    assert counts(pushed.run("pull", full=True)) == {"unchanged": 1}


def test_a_full_pull_takes_what_an_earlier_rule_ignored(pushed):
    pushed.connect(pull_rules={"texts": "ignore"})
    pushed.seed("A", "Pippin")
    pushed.run("pull")
    pushed.connect(pull_rules={})
    pushed.run("pull", full=True)
    assert stored("A")["name"] == {"en": "Pippin"}


def test_a_send_whose_reply_was_lost_is_not_pulled_over_a_later_edit(pushed):
    for name, fault in ("First", "lost_reply"), ("Second", "503"):
        put({"code": "A", "name": name})
        pushed.sandbox.misbehave(fault, times=1000, on=pushed.writes)
        with pytest.raises(Temporary):
            pushed.run("push")
        pushed.sandbox.behave()
    assert pushed.offered() == {"A": "First"}
    assert counts(pushed.run("pull", full=True)) == {"unchanged": 1}
    pushed.run("push")
    assert pushed.offered() == {"A": "Second"}


def test_a_first_send_that_never_arrived_clears_nothing(rig):
    put(rig.article("A", "Apple") | {"description": "Crisp"})
    rig.seed("A", "Apple")
    rig.sandbox.misbehave("503", times=1000, on=rig.writes)
    with pytest.raises(Temporary):
        rig.run("push")
    assert counts(rig.run("pull")) == {"unchanged": 1}


def test_a_record_with_half_a_character_does_not_end_the_run(rig, monkeypatch):
    rig.seed("A", "Apple", metadata={"lot": "HALF", "count": "HUGE"})
    rig.seed("B", "Banana")
    sent = {'"HALF"': '"\\ud83d"', '"HUGE"': "9" * 30}
    listed = rig.sandbox._list

    def spoilt(*request):
        text = re.sub('"HALF"|"HUGE"', lambda m: sent[m[0]], wire.dumps(listed(*request).body))
        return Response(200, text.encode())

    monkeypatch.setattr(rig.sandbox, "_list", spoilt)
    assert counts(rig.run("pull")) == {"created": 2}
    assert stored("A")["metadata"] == {"count": "9" * 30}


def test_what_follows_from_a_pulled_change_is_named_and_sent(pushed):
    pushed.sandbox.records["A"]["logistics_units"][0]["pieces_per_unit"] = "24"
    (warning,) = pushed.run("pull", full=True)["warnings"]
    assert warning["message"].endswith('logistics_units.case.net_weight_kg from "3" to "6".')
    assert counts(pushed.run("pull", full=True)) == {"unchanged": 1}
    assert stored("A")["logistics_units"] == [{"code": "case", "quantity": "24"}]
    pushed.run("push")
    assert pushed.sandbox.records["A"]["logistics_units"] == [
        {"code": "case", "net_weight": "6", "pieces_per_unit": "24"}
    ]


def test_a_pack_that_has_a_price_is_not_dropped_and_the_rest_is_taken(pushed):
    put({"code": "A", "rates": [{"price_list": "default", "unit": "case", "price": "9"}]})
    pushed.seed("A", "Pippin", logistics_units=[])
    assert said(pushed.run("pull")) == [("logistics_units.case", "not_taken")]
    assert (stored("A")["name"], len(stored("A")["logistics_units"])) == ({"en": "Pippin"}, 1)


def test_a_parents_change_is_not_pinned_on_its_variants(pushed):
    put({"code": "V", "parent": "A"})
    pushed.run("push")
    pushed.seed("A", "Pippin")
    assert counts(pushed.run("pull", full=True)) == {"updated": 1, "unchanged": 1}
    assert counts(pushed.run("pull", full=True)) == {"unchanged": 2}
    pushed.run("push")
    assert pushed.offered() == {"A": "Pippin", "V": "Pippin"}


def test_a_change_to_a_whole_family_goes_to_the_parent_alone(rig):
    put(rig.article("P", "Shirt"), {"code": "V", "parent": "P"})
    for code in "VP":
        rig.seed(code, "Blouse")
    rig.run("pull")
    assert (stored("P")["name"], stored("V").get("name")) == ({"en": "Blouse"}, None)
    assert rig.run("pull", full=True)["changeset"] is None


def test_a_pulls_preview_prints_old_and_new_values(pushed, capsys):
    pushed.seed("A", "Pippin")
    call_command("sync", "shop", "--pull", "--dry-run")
    assert '  A: name.en "Apple" → "Pippin"\n' in capsys.readouterr().out


@pytest.mark.parametrize("platform", ["zhi"])
def test_a_price_from_the_minimum_order_goes_and_is_changed_in_its_tier(rig):
    rate = {"price_list": "default", "min_quantity": "6", "price": "3"}
    put(rig.article("A", "Jam") | {"rates": [rate], "ordering": {"minimum": "6"}})
    rig.run("push")
    (entry,) = rig.sandbox.records["A"]["priceInformation"]
    assert entry["listPrice"] == "3"
    entry["listPrice"] = "4"
    rig.run("pull", full=True)
    assert stored("A")["rates"] == [rate | {"price": "4"}]


def test_an_edit_there_of_what_the_hub_removed_is_no_drift_after_a_pull(pushed):
    put({"code": "A"}, mode=lambda stored, given: None)
    pushed.run("push")
    pushed.seed("A", "Pippin", active=False)
    assert (pushed.run("pull")["changeset"], stored("A")) == (None, None)
    assert counts(pushed.run("check")) == {"matching": 1}


def test_filling_leaves_a_value_that_the_platform_cannot_show(rig):
    attribute("sugar", "number")
    put(rig.article("A", "Apple") | {"attributes": {"sugar": "0"}})
    rig.connect(pull_rules={"attributes": "fill"})
    given = [{"attribute": "sugar", "value": "4"}, {"attribute": "origin", "value": "ES"}]
    rig.seed("A", "Apple", attributes=given)
    rig.run("pull")
    assert stored("A")["attributes"] == {"origin": "ES", "sugar": "0"}


def test_a_first_pull_publishes_no_draft(rig):
    put(rig.article("A", "Apple") | {"status": "draft"})
    rig.seed("A", "Apple")
    rig.run("pull")
    assert stored("A")["status"] == "draft"


def test_a_first_pull_that_would_deactivate_many_stops_and_its_preview_says_so(rig):
    put(*(rig.article(f"A{n}", "Apple") for n in range(20)))
    for n in range(20):
        rig.seed(f"A{n}", "Apple", active=False)
    assert said(rig.run("pull", dry_run=True)) == [("", "withdrawal_limit")]
    with pytest.raises(TooManyWithdrawals, match="20 of 20"):
        rig.run("pull")


def test_a_pulled_article_outside_the_filter_keeps_its_link_and_its_edits(rig):
    rig.seed("A", "Apple")
    rig.connect(filter={"brand": "Ours"})
    rig.run("pull")
    put({"code": "A", "name": "Curated"})
    assert counts(rig.run("push")) == {}
    assert rig.link("A").state == "pulled"
    rig.seed("A", "Apple", description="Crisp")
    rig.run("pull", full=True)
    assert (stored("A")["name"], stored("A")["description"]) == ({"en": "Curated"}, {"en": "Crisp"})


def test_an_edit_made_while_the_platform_is_read_is_kept(pushed, monkeypatch):
    pushed.seed("A", "Pippin")
    monkeypatch.setattr(
        "connectors.core.engine.pulling.guard", lambda *_: put({"code": "A", "group_code": "new"})
    )
    pushed.run("pull")
    assert (stored("A")["name"], stored("A")["group_code"]) == ({"en": "Pippin"}, "new")
    assert counts(pushed.run("push")) == {"updated": 1}


def test_a_check_says_that_edits_wait_without_calling_them_drift(pushed):
    put({"code": "A", "name": "Ours"})
    report = pushed.run("check")
    assert (counts(report), said(report)) == ({"matching": 1}, [("", "waiting")])


@pytest.mark.parametrize("platform", ["zhi"])
def test_a_price_that_would_overlap_is_not_taken_and_costs_nothing_else(pushed):
    promotion = {"price_list": "default", "price": "6", "valid_from": day(0), "valid_to": day(9)}
    put(pushed.article("A", "Apple") | {"rates": [promotion]}, mode=Mode.REPLACE)
    pushed.seed("A", "Pippin")
    pushed.sandbox.records["A"]["priceInformation"][0]["validEndDate"] = "2099-12-31"
    assert ("rates.default", "not_taken") in said(pushed.run("pull"))
    assert (stored("A")["name"], stored("A")["rates"]) == ({"en": "Pippin"}, [promotion])


def test_a_value_that_cannot_be_read_does_not_clear_the_hubs(rig):
    attribute("alcohol", "number")
    put(rig.article("A", "Wine") | {"attributes": {"alcohol": "13.5"}})
    rig.run("push")
    rig.seed("A", "Red wine", attributes=[{"attribute": "alcohol", "value": "12,5"}])
    assert ("attributes.alcohol", "not_taken") in said(rig.run("pull"))
    assert (stored("A")["name"], stored("A")["attributes"]) == (
        {"en": "Red wine"},
        {"alcohol": "13.5"},
    )


@pytest.mark.parametrize("platform", ["zhi"])
def test_a_mistyped_gtin_or_a_price_in_an_unknown_unit_clears_nothing(rig):
    put(rig.article("A", "Apple") | {"gtin": "2000000000053"})
    rig.run("push")
    before, product = stored("A"), rig.sandbox.records["A"]
    product["overallInformation"]["gtin"] = "2000000000054"
    product["priceInformation"][0]["priceUnit"] = "CS"
    assert {("gtin", "not_taken"), ("rates.default", "not_taken")} <= {*said(rig.run("pull"))}
    assert before.items() <= stored("A").items()


@pytest.mark.parametrize("platform", ["zhi"])
def test_half_of_a_combined_statement_stays_when_the_other_is_dropped(rig):
    goods = {"precautionary_statements": ["P210", "P301+P310"]}
    put(rig.article("A", "Solvent") | {"dangerous_goods": goods})
    rig.run("push")
    sections = rig.sandbox.records["A"].values()
    (section,) = (each for each in sections if "P310" in str(each))
    next(each for each in section.values() if "P310" in each).remove("P310")
    assert said(rig.run("pull")) == []
    assert stored("A")["dangerous_goods"] == {"precautionary_statements": ["P210", "P301"]}


def test_a_pack_with_a_new_code_there_keeps_all_else_and_a_dropped_one_is_warned_of(rig):
    case = {"code": "case", "quantity": "12", "gtin": "2000000000022"}
    rate = {"price_list": "default", "unit": "case", "price": "9"}
    put(rig.article("A", "Apple") | {"logistics_units": [case], "rates": [rate]})
    rig.run("push")
    rig.sandbox.records["A"]["logistics_units"][0]["code"] = "02"
    assert said(rig.run("pull")) == []
    assert stored("A")["logistics_units"] == [case | {"code": "02", "type": "case"}]
    assert stored("A")["rates"] == [rate | {"unit": "02"}]
    assert counts(rig.run("push")) == {"unchanged": 1}
    put({"code": "A", "rates": None})
    rig.seed("A", "Apple", logistics_units=[])
    assert said(rig.run("pull")) == [("logistics_units.02", "pack_dropped")]


@pytest.mark.parametrize("platform", ["b2market"])
def test_a_variants_new_price_leaves_its_inherited_tier_and_case_price(rig):
    rates = [rate("10"), rate("9", min_quantity="10"), rate("85", unit="case")]
    packs = [{"code": "case", "quantity": "10"}]
    put(
        {"code": "P", "name": "Shirt", "logistics_units": packs, "rates": rates},
        {"code": "V", "parent": "P", "attributes": {"size": "S"}},
    )
    rig.run("push")
    rig.sandbox.carry_out(
        "updateProductRate", {"productId": "V", "rateId": "default", "price": "11"}
    )
    rig.run("pull")
    assert [each["price"] for each in resolved("V")["rates"]] == ["11", "9", "85"]


@pytest.mark.parametrize(("platform", "echo"), [("b2market", False)])
def test_a_rate_that_may_be_a_mapped_list_does_not_become_a_new_one(rig):
    map_code(rig.connection, "price_lists", "default", "3")
    put(rig.article("A", "Apron"))
    rig.seed("A", "Apron")
    rig.sandbox.records["A"]["rates"] = [{"rateId": "3", "price": "7"}]
    for _ in range(2):
        assert said(rig.run("pull")) == [("", "unknown_name")]
    assert stored("A")["rates"] == [rate("2.5")]


@pytest.mark.parametrize("platform", ["zhi"])
def test_a_pulled_price_factor_follows_the_content(rig):
    order = {"orderUnit": "C62", "contentUnit": "MTK", "contentUnitQuantity": "1.8"}
    price = {
        "priceCurrency": "EUR",
        "listPrice": "10",
        "priceUnit": "MTK",
        "priceUnitFactor": "1.8",
    }
    rig.seed("A", "Board", orderInformation=order, priceInformation=[price])
    rig.run("pull")
    put({"code": "A", "content": {"quantity": "2"}})
    rig.run("push")
    assert rig.sandbox.records["A"]["priceInformation"][0]["priceUnitFactor"] == "2"


@pytest.mark.parametrize("odd", [lambda given: given["nothing"], lambda given: {"parent": ["P"]}])
def test_a_record_that_a_connector_trips_over_is_refused_alone(rig, monkeypatch, odd):
    connector = rig.connection.app.connector
    to_values = connector.to_values

    def tripping(self, remote, references, warnings):
        given = to_values(self, remote, references, warnings)
        return odd(given) if remote.code == "B" else given

    monkeypatch.setattr(connector, "to_values", tripping)
    rig.seed("A", "Apple")
    rig.seed("B", "Banana")
    report = rig.run("pull")
    assert counts(report) == {"created": 1, "failed": 1}
    assert [(each["code"], each["reason"]) for each in report["errors"]] == [
        ("B", "unreadable_record")
    ]


@pytest.mark.parametrize("status", ["active", "draft", "inactive"])
def test_a_pull_warns_when_a_product_on_sale_again_is_outside_the_filter(pushed, status):
    put({"code": "A", "status": status})
    pushed.connect(filter={"code": "B"})
    assert counts(pushed.run("push", confirm_withdrawals=True)) == {"withdrawn": 1}
    pushed.sandbox.records["A"]["status"] = "active"
    assert said(pushed.run("pull")) == [("status", "not_taken")]
