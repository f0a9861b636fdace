import pytest

from catalog.models import Attribute, AttributeOption
from connectors.b2market import sandbox
from connectors.core.configuring import opened
from connectors.core.context import Context
from connectors.core.failures import Misconfigured, Temporary
from tests.builders import put, stored
from tests.connectors.b2market.family import map_codes, prices, put_family, said, writes
from tests.connectors.rigs import counts


def seed_family(rig, characteristic="C5", value="V6"):
    rig.seed("COAT", "Coat")
    rig.sandbox.records["COAT"]["rates"] = []
    row = {
        "idRemote": "77",
        "productGenericId": "COAT",
        "reference": "COAT/L",
        "sku": "0042",
        "warehouses": [{"idRemote": "W3"}],
        "characteristics": [{"characteristicId": characteristic, "subsetValueId": value}],
        "rates": [{"rateId": "R1", "price": "30.10", "pvp": "59.95"}],
        "blocked": False,
        "active": True,
    }
    rig.sandbox.carry_out("createVariantProduct", row)


def test_generics_variants_and_rates_are_pulled_page_by_page_and_not_sent_back(rig):
    seed_family(rig)
    rig.seed("HAT", "Hat")
    map_codes(
        rig,
        ("price_lists", "trade", "R1"),
        ("warehouses", "north", "W3"),
        ("attributes", "size", "C5"),
        ("options", "size.L", "V6"),
    )
    rig.connect(page_size="1")
    assert counts(rig.run("pull")) == {"created": 3}
    assert stored("77") == {
        "code": "77",
        "status": "active",
        "parent": "COAT",
        "warehouses": ["north"],
        "attributes": {"size": "L"},
        "rates": [{"price_list": "trade", "price": "30.1", "retail_price": "59.95"}],
        "metadata": {"b2market_reference": "COAT/L", "b2market_sku": "0042"},
    }
    assert stored("HAT")["rates"] == [{"price_list": "default", "price": "2.5"}]
    assert rig.run("pull")["changeset"] is None
    assert (counts(rig.run("push")), writes(rig)) == ({"unchanged": 3}, [])


def test_a_pulled_variant_gets_no_price_that_it_only_inherits_and_keeps_its_title_and_sku(rig):
    seed_family(rig)
    rig.sandbox.records["COAT"]["rates"] = [{"rateId": "default", "price": "28"}]
    rig.sandbox.records["77"]["languages"] = [{"languageId": "en", "productTitle": "Large coat"}]
    rig.run("pull")
    report = rig.run("push")
    assert (counts(report), said(report)) == ({"unchanged": 2}, ["inherited_price_not_sent"])
    put({"code": "77", "rates": [{"price_list": "default", "price": "29"}]})
    assert counts(rig.run("push")) == {"updated": 1, "unchanged": 1}
    assert prices(rig)["77"] == {"R1": "30.10", "default": "29"}
    assert (rig.offered()["77"], rig.sandbox.records["77"]["sku"]) == ("Large coat", "0042")
    assert rig.run("pull")["changeset"] is None


def test_names_in_a_read_are_matched_with_the_hubs(rig):
    size = Attribute.objects.create(code="size", type="select", name={"es": "Talla"})
    AttributeOption.objects.create(attribute=size, code="l", name={"es": "Grande"})
    seed_family(rig, "TALLA", "Grande")
    rig.run("pull")
    assert stored("77")["attributes"] == {"size": "l"}


def test_a_product_without_observations_replaces_neither_a_name_nor_a_title(rig):
    for code in ("A1", "B2"):
        rig.seed(code, "Title")
        rig.sandbox.records[code]["observations"] = ""
    put({"code": "A1", "name": "Apron"})
    rig.run("pull")
    assert (stored("A1")["name"], stored("B2")["name"]) == ({"en": "Apron"}, {"en": "B2"})
    assert counts(rig.run("pull", full=True)) == {"unchanged": 2}
    rig.drop("A1")
    rig.sandbox.records["B2"]["rates"] = []
    rig.run("check", repair=True)
    assert rig.offered() == {"A1": "Apron", "B2": "Title"}


def test_a_renamed_variant_keeps_its_name(rig):
    put_family()
    put({"code": "SHIRT-S", "name": "Small shirt"})
    rig.run()
    put({"code": "SHIRT-S", "name": "Slim shirt"})
    rig.run()
    rig.run("pull", full=True)
    assert stored("SHIRT-S")["name"] == {"en": "Slim shirt"}
    assert counts(rig.run("check")) == {"matching": 3}


def test_a_price_worked_out_from_a_rate_by_measure_changes_that_rate(rig):
    rates = [{"price_list": "default", "per": "kg", "price": "4"}]
    put({"code": "A1", "name": "Almonds", "net_weight_kg": "0.25", "rates": rates})
    rig.run()
    assert rig.run("pull", full=True)["warnings"] == []
    rig.sandbox.records["A1"]["rates"] = [{"rateId": "default", "price": "3"}]
    assert rig.run("pull")["warnings"] == []
    assert stored("A1")["rates"] == [{"price_list": "default", "per": "kg", "price": "12"}]


def test_another_companys_products_are_left_out(rig):
    rig.seed("A1", "Apron")
    rig.sandbox.records["A1"]["company"] = {"id": "co-2", "idRemote": "sister"}
    with pytest.raises(Misconfigured, match="Check company_id"):
        rig.run("pull")
    rig.seed("B2", "Bib")
    assert (counts(rig.run("pull")), stored("A1")) == ({"created": 1}, None)


def test_a_list_that_is_cut_short_writes_nothing(rig, monkeypatch):
    def emptied_after_the_first(request, *arguments, page=sandbox._page):
        response = page(request, *arguments)
        if request.query["page"] != "1":
            response.body["data"] = []
        return response

    rig.seed("A1", "Apron")
    rig.seed("B2", "Bib")
    rig.connect(page_size="1")
    monkeypatch.setattr(sandbox, "_page", emptied_after_the_first)
    with pytest.raises(Temporary, match="cut short at page 2"):
        rig.run("pull")
    assert stored("A1") is None


def test_the_platforms_lists_are_offered_for_mapping(rig):
    rig.sandbox.languages, rig.sandbox.seasons = {"es": "Spanish"}, ["winter"]
    with opened(Context(rig.connection)) as connector:
        offered = {kind: connector.remote_codes(kind) for kind in connector.mapped_kinds}
    assert offered == {
        "price_lists": [],
        "options": [],
        "attributes": [("size", "Called size")],
        "warehouses": [("sandbox-warehouse", "Main store")],
        "languages": [("la-1", "Spanish")],
        "seasons": [("winter", "Winter")],
        "images": [("logo.png", "Logo")],
        "articles": [],
    }
