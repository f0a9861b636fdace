"""A sync damages nothing, on either side. The sandbox answers in its own way unless told."""

from copy import deepcopy

import pytest

from catalog.models import Category, CategoryTree
from catalog.writing.renaming import rename_category
from connectors.core.configuring import map_code
from tests.builders import TESTS, attribute, put, stored
from tests.connectors.consentio.rig import attributes, kinds, unit
from tests.connectors.rigs import counts
from tests.laws.reference import all_records

LEAVES = kinds(("001", "Vegetables"), ("110", "Leaves"))
CITRUS = kinds(("002", "Fruit"), ("110", "Citrus"))
PACKS = [
    {"code": "case", "quantity": "15", "pieces": "180"},
    {"code": "pallet", "quantity": "40", "contains": "case"},
]


@pytest.fixture
def echo():
    return False


def there(rig, code="A"):
    return rig.sandbox.records[code]


def path(rig, code="A"):
    return [kind["code"] for kind in there(rig, code)["product_kinds"]]


def texts(rig, code="A"):
    return sorted((each["attribute"], each["value"]) for each in there(rig, code)["attributes"])


def reasons(report):
    return [(each["field"], each["reason"]) for each in report["warnings"]]


def pushed(rig, *mappings, **fields):
    """A push, and a full pull that must change nothing."""
    for mapping in mappings:
        map_code(rig.connection, *mapping)
    put(rig.article("A", "Apple") | fields)
    report, before = rig.run("push"), (stored("A"), all_records())
    assert report["errors"] == []
    assert counts(rig.run("pull", full=True)).keys() == {"unchanged"}
    assert (stored("A"), all_records()) == before
    return report


def pulled(rig):
    """A pull, after which a push must have nothing to send."""
    report = rig.run("pull")
    assert report["errors"] == []
    assert counts(rig.run("push")).keys() == {"unchanged"}
    return report


def edited(rig, code="A", **fields):
    put({"code": code, **(fields or {"name": "Edited"})})
    assert rig.run("push")["updated"] == 1
    assert counts(rig.run("push", full=True)).keys() == {"unchanged"}
    assert counts(rig.run("pull", full=True)).keys() == {"unchanged"}


def change(rig, section, index, **fields):
    record = deepcopy(there(rig))
    record[section][index] |= fields
    record[section][index] = {k: v for k, v in record[section][index].items() if v is not None}
    rig.sandbox.store(record)


def test_pieces_come_back_as_pieces_and_not_as_the_packs_inside(rig):
    pushed(rig, logistics_units=PACKS)
    change(rig, "logistics_units", 0, pieces_per_unit="240")
    rig.run("pull")
    rig.run("push")
    assert stored("A")["logistics_units"][0] == {"code": "case", "quantity": "15", "pieces": "240"}
    assert there(rig)["logistics_units"][0]["pieces_per_unit"] == "240"


def test_a_figure_for_the_pallet_that_was_taken_out_there_stays_out(rig):
    pushed(rig, logistics_units=PACKS)
    change(rig, "logistics_units", 0, units_per_pallet=None)
    assert pulled(rig)["changeset"] is None
    edited(rig)
    assert "units_per_pallet" not in there(rig)["logistics_units"][0]


def test_what_is_mapped_to_one_code_stays_apart(rig):
    attribute("colour", "select", "red", "ruby")
    put(rig.article("B", "Pear") | {"categories": {"main": ["apples"]}})
    pushed(
        rig,
        *[("categories", code, "110") for code in ("apples", "fruit")],
        *[("options", code, "R") for code in ("red", "ruby")],
        *[("box_types", code, "COL") for code in ("box", "crate")],
        *[("units", code, "01") for code in ("case", "tray")],
        attributes={"colour": "ruby"},
        logistics_units=[
            {"code": "case", "quantity": "12", "box_type": "crate"},
            {"code": "tray", "quantity": "4"},
        ],
    )
    assert [stored(code)["categories"]["main"] for code in "AB"] == [["fruit"], ["apples"]]


def test_kinds_of_one_code_stay_in_their_own_families(rig):
    rig.seed("A", "Lettuce", product_kinds=LEAVES)
    rig.seed("B", "Lemon", product_kinds=CITRUS)
    rig.seed("C", "Rose", product_kinds=kinds(("110", "Flowers")))
    pulled(rig)
    assert [stored(code)["categories"]["main"] for code in "ABC"] == [
        ["110"],
        ["002-110"],
        ["110-2"],
    ]
    assert Category.objects.get(code="002-110").parent.code == "002"
    edited(rig, "B")
    assert path(rig, "B") == ["002", "110"]
    rename_category("002-110", "citrus", TESTS)
    edited(rig, "A", categories={"main": ["citrus"]})
    assert path(rig) == ["002", "110"]
    edited(rig, "B", categories={"main": ["110-2"]})
    assert path(rig, "B") == ["110"]


def test_a_move_to_a_kind_of_the_same_code_is_pulled(rig):
    rig.seed("A", "Lemon", product_kinds=LEAVES)
    pulled(rig)
    rig.seed("A", "Lemon", product_kinds=CITRUS)
    pulled(rig)
    assert stored("A")["categories"] == {"main": ["002-110"]}


@pytest.mark.parametrize("families", [CITRUS, []])
@pytest.mark.parametrize("last", ["A", "0007"])
def test_a_last_kind_that_is_the_article_itself_is_kept(rig, families, last):
    rig.seed("A", "Lemon", product_kinds=families + kinds((last, "Lemon")))
    before = path(rig)
    pulled(rig)
    edited(rig)
    assert path(rig) == before
    assert not Category.objects.filter(code="A").exists()


def test_an_article_may_have_the_code_of_its_category(rig):
    pushed(rig, categories={"main": ["A"]})
    edited(rig, categories={"main": ["fruit"]})
    assert path(rig) == ["fruit"]


def test_consentios_own_path_to_a_mapped_category_is_kept(rig):
    tree = CategoryTree.objects.create(code="main")
    shop = Category.objects.create(tree=tree, code="shop")
    Category.objects.create(tree=tree, code="lemons", parent=shop)
    map_code(rig.connection, "categories", "lemons", "110")
    rig.seed("A", "Lemon", product_kinds=CITRUS)
    assert pulled(rig)["created_reference"] == []
    edited(rig)
    assert (stored("A")["categories"], path(rig)) == ({"main": ["lemons"]}, ["002", "110"])


def test_of_several_categories_the_one_that_consentio_has_is_kept(rig):
    pushed(rig)
    put({"code": "A", "categories": {"main": ["berries", "fruit"]}})
    report = rig.run("push")
    assert counts(report) == {"unchanged": 1}
    assert reasons(report) == [("categories.main", "further_categories")]


def test_a_number_with_trailing_zeros_is_the_same_number(rig):
    attribute("brix", "number")
    pushed(rig, net_weight_kg="0.3", attributes={"brix": "9.5", "size": "5.5"})
    assert there(rig)["logistics_units"][0]["net_weight"] == "3.6"
    rig.seed("B", "Pear", logistics_units=[unit("01", "3.60"), unit("02", "4.199999999999999289")])
    pulled(rig)
    assert [each["net_weight_kg"] for each in stored("B")["logistics_units"]] == ["3.6", "4.2"]
    assert counts(rig.run("check")) == {"matching": 2}


def test_codes_that_the_hub_cannot_have_go_back_as_they_came(rig):
    codes = ["3.6KG", "3_6KG", "base", "[x]", "01", "01", "L" * 200]
    units = [unit(code, str(n), str(n)) for n, code in enumerate(codes, 1)]
    keys = {"size.min": "57", "organic": "EU", "K" * 200: "long"}
    repeated = attributes({"origin": "ES"}) + attributes({"origin": "FR"})
    rig.seed("A", "Apple", logistics_units=units, attributes=attributes(keys) + repeated)
    before = texts(rig)
    pulled(rig)
    found = {each["code"]: each["quantity"] for each in stored("A")["logistics_units"]}
    assert found.items() > {"3_6KG~2": "1", "3_6KG": "2", "base~2": "3", "01~2": "6"}.items()
    assert stored("A")["attributes"].items() > {"size_min": "57", "origin~2": "FR"}.items()
    edited(rig)
    assert sorted(there(rig)["logistics_units"], key=lambda each: each["net_weight"]) == units
    assert texts(rig) == before
    edited(rig, attributes={"origin": "PT", "size_min": "60"})
    assert texts(rig)[2:] == [("origin", "FR"), ("origin", "PT"), ("size.min", "60")]
    put(rig.article("B", "Pear") | {"attributes": {"size_min": "40"}})
    rig.run("push")
    assert texts(rig, "B") == [("size.min", "40")]


def test_what_the_hub_cannot_hold_costs_a_warning_and_stays_there(rig):
    attribute("brix", "number")
    attribute("picked", "date")
    fields = {
        "group_code": "G" * 300,
        "attributes": attributes({"brix": "sweet", "picked": "May"}),
        "logistics_units": [unit("01", "0", "6"), unit("loose", "5", "0")],
        "metadata": {"K" * 300: "long"},
    }
    rig.seed("A", "Apple", **fields)
    assert [reason for _, reason in reasons(pulled(rig))] == ["value_omitted"] * 5
    assert stored("A")["logistics_units"] == [{"code": "01", "quantity": "6"}]
    edited(rig)
    assert {key: there(rig)[key] for key in fields} == fields
    edited(rig, attributes={"brix": "9"})
    assert texts(rig) == [("brix", "9"), ("picked", "May")]


def test_values_keep_consentios_spelling_until_they_are_edited(rig):
    attribute("seedless", "boolean")
    attribute("sizes", "multi_select", "S", "M")
    attribute("keep_at", "range")
    fields = {
        "description": " Ripe.\r\nSweet. ",
        "attributes": attributes({"keep_at": "4", "seedless": "Y", "sizes": "S,M"}),
        "metadata": {"lot": 12, "checked": False, "audit": {"by": ["QA"]}},
    }
    rig.seed("A", "Apple", **fields)
    pulled(rig)
    values = {"keep_at": {"from": "4"}, "seedless": True, "sizes": ["M", "S"]}
    assert stored("A")["attributes"] == values
    assert stored("A")["metadata"] == {"audit": '{"by":["QA"]}', "checked": "false", "lot": "12"}
    edited(rig)
    assert {key: there(rig)[key] for key in fields} == fields


def test_an_option_with_a_comma_stays_one_option(rig):
    attribute("uses", "multi_select", "jam", "juice", "salt, sweet")
    pushed(rig, attributes={"uses": ["jam", "salt, sweet"]})
    change(rig, "attributes", 0, value="salt, sweet, juice")
    pulled(rig)
    assert stored("A")["attributes"] == {"uses": ["juice", "salt, sweet"]}


def test_a_zero_is_pulled_and_is_not_sent_or_lost(rig):
    report = pushed(rig, attributes={"vat_rate": "0", "size": "5"}, metadata={"stock": "0"})
    assert reasons(report) == [("attributes", "sentinel_value"), ("metadata", "sentinel_value")]
    attribute("waxed", "boolean")
    rig.seed("B", "Pear", attributes=attributes({"vat_rate": "0", "size": "NULL", "waxed": "0"}))
    pulled(rig)
    assert stored("B")["attributes"] == {"vat_rate": "0", "waxed": False}


@pytest.mark.parametrize(
    ("kind", "yes", "no"),
    [
        ("text", "Y", "false"),
        ("select", "Sí", "No"),
        ("number", "1", "0"),
        ("boolean", True, False),
    ],
)
def test_organic_is_understood_in_any_type_of_attribute(rig, kind, yes, no):
    attribute("organic", kind, *((yes, no) if kind == "select" else ()))
    assert pushed(rig, attributes={"organic": yes})["warnings"] == []
    assert there(rig)["organic"] == "true"
    rig.seed("A", "Apple", organic="false")
    assert pulled(rig)["warnings"] == []
    assert stored("A")["attributes"] == {"organic": no}


def test_an_attribute_that_shows_the_content_has_its_unit(rig):
    attribute("size", "reference", field="content")
    assert pushed(rig, content={"quantity": "250", "unit": "g"})["warnings"] == []
    assert texts(rig) == [("size", "250 g")]


def test_an_attribute_that_shows_a_field_fills_it_where_it_is_empty(rig):
    attribute("ean", "reference", field="gtin")
    put(rig.article("B", "Pear") | {"logistics_units": None})
    for code, digits in {"A": "2000000000015", "B": "2000000000022", "C": "17"}.items():
        rig.seed(code, "Fruit", attributes=attributes({"ean": digits}))
    assert reasons(pulled(rig)) == [("attributes.ean", "value_omitted")]
    assert [stored(code).get("gtin") for code in "ABC"] == ["2000000000015", "2000000000022", None]
    edited(rig, "C")
    assert texts(rig, "C") == [("ean", "17")]


def test_an_unclear_organic_gives_a_warning(rig):
    report = pushed(rig, attributes={"organic": "in conversion"})
    assert reasons(report) == [("attributes.organic", "unclear_organic")]
    assert there(rig)["organic"] == "false"


def test_a_first_pull_does_not_take_consentios_defaults_for_news(rig):
    own = {"attributes": {"organic": True}, "description": "Crisp.", "group_code": "G"}
    put(rig.article("A", "Apple") | own)
    rig.seed("A", "Apple")
    assert counts(rig.run("pull")) == counts(rig.run("pull", full=True)) == {"unchanged": 1}


def test_a_text_that_is_emptied_there_is_not_filled_from_another_language(rig):
    pushed(rig, description={"en": "Crisp.", "es": "Crujiente."})
    rig.seed("A", "Apple", description="")
    pulled(rig)
    edited(rig)
    assert (stored("A")["description"], there(rig)["description"]) == ({"es": "Crujiente."}, "")


def test_each_kind_of_value_that_is_not_sent_is_said_once(rig):
    rate = {"price_list": "default", "price": "1", "vat_percent": "4"}
    fields = {"rates": [rate], "name": {"en": "Apple", "es": "Manzana"}}
    put(*(rig.article(code, "") | fields for code in "AB"))
    assert sorted(reasons(rig.run("push", dry_run=True))) == [
        ("name", "further_languages"),
        ("rates", "vat_rate_not_sent"),
    ]
    put(*({"code": code, "attributes": {"vat_rate": "4"}} for code in "AB"))
    assert reasons(rig.run("push")) == [("name", "further_languages")]
