"""A pull changes what ZHI has changed, and nothing that the mapping merely loses."""

import pytest

from catalog.models import PriceList
from tests.builders import attribute, put, stored
from tests.connectors.rigs import counts

ADR, IMDG = {"standard": "adr", "name": "3"}, {"standard": "imdg", "name": "3"}
CASE_PRICE = {"price_list": "default", "unit": "case", "price": "10", "cost": "7"}
UNITS = [
    {"code": "big", "type": "case", "quantity": "24"},
    {"code": "inner", "type": "pack", "quantity": "3"},
    {"code": "small", "type": "case", "quantity": "4", "contains": "inner"},
]


@pytest.fixture
def echo():
    return False


def pushed(rig, **values):
    """The product, once the article has been pushed and has come back unchanged."""
    put({**rig.article("A1", "Apple"), "rates": [], "logistics_units": [], **values})
    assert counts(rig.run("push")) == {"created": 1}
    assert rig.run("pull", full=True)["changeset"] is None
    return rig.sandbox.records["A1"]


def case_priced(rig):
    case = {"code": "case", "quantity": "12"}
    return pushed(rig, logistics_units=[case], rates=[CASE_PRICE])["priceInformation"]


def pulled(rig):
    """The article after a pull, which leaves nothing to send."""
    assert counts(rig.run("pull")) == {"updated": 1}
    assert counts(rig.run("push")) == {"unchanged": 1}
    return stored("A1")


def test_other_standards_and_whole_statements_stay_beside_what_is_added(rig):
    goods = {"hazard_classes": [ADR, IMDG], "hazard_statements": ["H360FD"]}
    general = pushed(rig, dangerous_goods=goods)["overallInformation"]
    general["hazardClass"].append("8")
    general["hazardStatement"].append("H225")
    assert pulled(rig)["dangerous_goods"] == {
        "hazard_classes": [ADR, IMDG, {"standard": "adr", "name": "8"}],
        "hazard_statements": ["H225", "H360FD"],
    }


def test_a_changed_case_price_is_the_cases(rig):
    case_priced(rig)[0]["listPrice"] = "11"
    assert pulled(rig)["rates"] == [{**CASE_PRICE, "price": "11"}]


def test_a_case_price_gets_an_end_and_a_successor(rig):
    entries = case_priced(rig)
    entries.append({**entries[0], "listPrice": "12", "validStartDate": "2091-01-01"})
    entries[0]["validEndDate"] = "2090-12-31"
    rates = [r for r in pulled(rig)["rates"] if "price" in r]
    assert [(r["unit"], r["price"], r.get("valid_from"), r.get("valid_to")) for r in rates] == [
        ("case", "10", None, "2090-12-31"),
        ("case", "12", "2091-01-01", None),
    ]


def test_a_piece_price_that_is_added_does_not_displace_the_cases(rig):
    case_priced(rig).append({"listPrice": "0.9", "priceCurrency": "EUR"})
    assert pulled(rig)["rates"] == [{"price_list": "default", "price": "0.9"}, CASE_PRICE]
    put({"code": "A1", "brand": "Orchard"})
    rig.run("push")
    entries = rig.sandbox.records["A1"]["priceInformation"]
    assert [each["listPrice"] for each in entries] == ["0.9", "10"]


def test_a_price_for_twelve_pieces_is_not_sent_twice_beside_the_cases(rig):
    case_priced(rig)
    put({"code": "A1", "rates": [{"price_list": "default", "price_quantity": "12", "price": "10"}]})
    assert counts(rig.run("push")) == {"unchanged": 1}


def test_two_lists_in_one_currency_are_told_apart(rig):
    PriceList.objects.create(code="zhi-eur", currency="EUR")
    rates = [{"price_list": "default", "price": "1"}, {"price_list": "zhi-eur", "price": "2"}]
    pushed(rig, rates=rates)["priceInformation"][1]["listPrice"] = "3"
    assert pulled(rig)["rates"] == [rates[0], {**rates[1], "price": "3"}]


def test_a_price_by_a_measure_that_zhi_lacks_keeps_its_measure(rig):
    rate = {"price_list": "default", "per": "cl", "price": "0.07"}
    product = pushed(rig, rates=[rate], content={"quantity": "33", "unit": "cl"})
    product["priceInformation"][0] |= {"listPrice": "0.08", "validStartDate": "2020-01-01"}
    article = pulled(rig)
    assert article["rates"] == [{**rate, "price": "0.08", "valid_from": "2020-01-01"}]
    assert "metadata" not in article


@pytest.mark.parametrize(
    ("position", "edit", "code", "changed"),
    [
        (0, {"quantity": "30"}, "big", {"quantity": "30"}),
        (0, {"packingUnitCode": "CR"}, "big", {"type": "crate"}),
        (1, {"packingUnitCode": "CS"}, "inner", {"type": "case"}),
        (2, {"quantity": "36"}, "small", {"quantity": "12"}),
        (2, {"weight": "900", "weightUnit": "GRM"}, "small", {"gross_weight_kg": "0.9"}),
    ],
)
def test_each_pack_is_known_again_after_an_edit(rig, position, edit, code, changed):
    pushed(rig, logistics_units=UNITS)["packingInformation"][position] |= edit
    expected = [unit | changed if unit["code"] == code else unit for unit in UNITS]
    assert pulled(rig)["logistics_units"] == expected


def test_a_text_comes_back_to_its_region_and_keywords_keep_their_order(rig):
    attribute("zhi_keyword", "translated_text")
    words = {"zhi_keyword": {"en": "red\napple\nfruit"}}
    general = pushed(rig, name={"pt-BR": "Maçã"}, attributes=words)["overallInformation"]
    general["productName"]["pt"] = "Pera"
    general["keyword"]["en"].insert(0, "new")
    article = pulled(rig)
    assert article["name"] == {"pt-BR": "Pera"}
    assert article["attributes"] == {"zhi_keyword": {"en": "red\napple\nfruit\nnew"}}


def test_keywords_that_were_cleared_while_withdrawn_do_not_return_in_another_order(rig):
    attribute("zhi_keyword", "translated_text")
    pushed(rig, attributes={"zhi_keyword": {"en": "red\napple"}})
    put({"code": "A1", "status": "draft", "attributes": None})
    assert counts(rig.run("push")) == {"withdrawn": 1}
    assert rig.run("pull", full=True)["changeset"] is None


def test_a_price_that_arrived_unconfirmed_is_cleared_once_it_is_removed(rig):
    put(rig.article("A1", "Apple") | {"rates": [{"price_list": "default", "price": "2"}]})
    rig.sandbox.misbehave("lost_reply", times=1000, on=rig.writes)
    rig.run("push")
    rig.sandbox.behave()
    assert rig.sandbox.records["A1"]["priceInformation"]
    put({"code": "A1", "rates": None})
    rig.run("push")
    assert not rig.sandbox.records["A1"].get("priceInformation")


def test_a_class_is_read_in_the_etim_version_that_it_was_sent_in(rig):
    etim = {"version": "7", "class": "EC000042"}
    pushed(rig, etim=etim)["etimDescription"]["classId"] = "EC000043"
    assert pulled(rig)["etim"] == {"version": "7", "class": "EC000043"}


def test_a_value_off_zhis_lists_goes_back_only_if_it_came_from_there(rig):
    rig.seed("A1", "Apple", overallInformation={"hazardStatement": ["H225", "H299"]})
    rig.run("pull")
    assert counts(rig.run("push")) == {"unchanged": 1}
    put({"code": "A1", "dangerous_goods": {"hazard_statements": ["H298", "H299", "H300"]}})
    (warning,) = rig.run("push")["warnings"]
    assert warning["message"] == '"H298" is not on ZHI\'s list for hazardStatement. It is left out.'
    assert rig.sandbox.records["A1"]["overallInformation"]["hazardStatement"] == ["H299", "H300"]
    assert rig.run("pull", full=True)["changeset"] is None


def test_a_default_that_zhi_filled_in_does_not_replace_an_edit_that_waits(rig):
    pushed(rig, rates=[{"price_list": "default", "price": "1"}])
    rates = [{"price_list": "default", "per": "kg", "price": "4"}]
    put({"code": "A1", "ordering": {"minimum": "6"}, "rates": rates})
    assert rig.run("pull")["changeset"] is None
    assert counts(rig.run("push")) == {"updated": 1}
    assert rig.sandbox.records["A1"]["orderInformation"]["quantityMin"] == "6"
