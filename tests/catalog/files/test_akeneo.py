"""Akeneo's exports."""

import io

import pytest

from catalog.completeness import completeness
from catalog.models import Attribute, AttributeOption, Category, PriceList
from catalog.problems import HubError
from catalog.reference.records import read_record
from catalog.reference.snapshot import Ref, current_reference
from tests.builders import put, resolved, stored
from tests.catalog.files.making import catalogue, counts, dump, load, take, workbook

ATTRIBUTES = """\
code;label-en_US;label-fr_FR;group;localizable;scopable;type;default_metric_unit;unique
ref;Reference;Référence;general;0;0;pim_catalog_identifier;;1
title;Title;Titre;general;1;0;pim_catalog_text;;0
description;Description;Description;general;1;1;pim_catalog_textarea;;0
ean;EAN;EAN;general;0;0;pim_catalog_text;;1
price;Price;Prix;general;0;0;pim_catalog_price_collection;;0
weight;Weight;Poids;build;0;0;pim_catalog_metric;GRAM;0
power;Power;Puissance;build;0;0;pim_catalog_metric;WATT;0
cord;Cord;Cordon;build;0;0;pim_catalog_metric;METER;0
shade;Shade;Teinte;build;0;0;pim_catalog_simpleselect;;0
socket;Socket;Douille;build;0;0;pim_catalog_simpleselect;;0
rooms;Rooms;Pièces;general;0;0;pim_catalog_multiselect;;0
dimmable;Dimmable;Variable;build;0;0;pim_catalog_boolean;;0
launch;Launch;Lancement;general;0;1;pim_catalog_date;;0
nickname;Nickname;Surnom;general;1;0;pim_catalog_text;;0
photo;Photo;Photo;general;0;0;pim_catalog_image;;0
"""
OPTIONS = """code;label-en_US;attribute;sort_order
amber;Amber;shade;2
opal;Opal;shade;1
hall;Hall;rooms;1
den;Den;rooms;2
"""
CATEGORIES = """code;label-en_US;parent
desk;Desk lamps;lights
lights;Lights;shop
shop;Shop;
outlet;Outlet;
last;Last pieces;outlet
"""
FAMILIES = """\
code;label-en_US;attributes;attribute_as_label;requirements-ecommerce;requirements-print
lamps;Lamps;ref,title,description,price,ean,weight,power;title;ref,title,price;ref,power
bulbs;Bulbs;ref,nickname;nickname;ref;ref
"""
FAMILY_VARIANTS = """code;family;label-en_US;variant-axes_1;variant-axes_2;variant-attributes_1
lamps;lamps;By shade;shade;;shade
twice;lamps;By shade and socket;shade;socket;shade
"""
STRUCTURE = (ATTRIBUTES, OPTIONS, CATEGORIES, FAMILIES, FAMILY_VARIANTS)


@pytest.fixture
def structure():
    for content in STRUCTURE:
        take(content)


def products(*rows):
    """A product file with Akeneo's usual columns, and those of these rows."""
    usual = ["uuid", "ref", "categories", "enabled", "family", "groups"]
    headers = list(dict.fromkeys([*usual, *(header for row in rows for header in row)]))
    lines = [headers, *([row.get(header, "") for header in headers] for row in rows)]
    return "".join(";".join(line) + "\n" for line in lines)


def lamp(ref="L1", **cells):
    return {"ref": ref, "title-en_US": "Lamp"} | {k.replace("__", "-"): v for k, v in cells.items()}


def assert_comes_back_unchanged(articles):
    for format in "csv", "xlsx":
        assert counts(take(dump(format))) == (0, 0, articles, 0)


def test_each_structure_file_is_known_previewed_and_taken_once():
    found = []
    for content in STRUCTURE:
        preview, report = take(content, dry_run=True), take(content)
        assert counts(preview) == counts(report)
        assert counts(take(content)) == (0, 0, report.created, 0)
        found.append((report.detected["system"], report.created, report.not_kept))
    assert found == [
        ("Akeneo attributes", 15, ["unique"]),
        ("Akeneo options", 4, []),
        ("Akeneo categories", 5, []),
        ("Akeneo families", 2, ["attributes", "which channel requires an attribute"]),
        ("Akeneo family variants", 2, ["variant-attributes_1"]),
    ]


def test_attributes_get_their_types_units_and_built_in_fields(structure):
    found = {
        each.code: each.field or f"{each.type} {each.unit}" for each in Attribute.objects.all()
    }
    assert {code: text.strip() for code, text in found.items()} == {
        "ref": "code",
        "title": "name",
        "description": "description",
        "ean": "gtin",
        "price": "rates.default.price",
        "weight": "net_weight_kg",
        "power": "number W",
        "cord": "number m",
        "shade": "select",
        "socket": "select",
        "rooms": "multi_select",
        "dimmable": "boolean",
        "launch": "date",
        "nickname": "translated_text",
        "photo": "text",
    }
    assert list(current_reference().options("shade")) == ["opal", "amber"]


def test_attribute_groups_get_their_names(structure):
    take("code;label-en_US;attributes;sort_order\nbuild;Construction;power,cord;3\n")
    group = read_record(Ref("attribute_group", "build"))
    assert group == {"code": "build", "name": {"en": "Construction"}, "position": 3}


def test_each_root_is_a_tree_and_a_later_file_finds_it(structure):
    take("code;label-en_US;parent\nclip;Clip lamps;desk\n")
    path = current_reference().category_path("shop", "clip")
    assert [each.code for each in path] == ["shop", "lights", "desk", "clip"]
    assert set(current_reference().categories("outlet")) == {"outlet", "last"}


def test_a_product_with_every_kind_of_column(structure):
    content = products(
        lamp(
            uuid="u-1",
            categories="desk,last",
            enabled="0",
            family="lamps",
            groups="spring",
            title__fr_FR="Lampe",
            ean="4006381333931",
            price__EUR="1.250",
            price__USD="1,50",
            weight="750.0000",
            weight__unit="GRAM",
            power="0.0600",
            power__unit="KILOWATT",
            cord="150",
            cord__unit="CENTIMETER",
            shade="amber",
            rooms="hall,den",
            dimmable="1",
            launch__ecommerce="2026-03-01T00:00:00+01:00",
            photo="https://example.com/l1.jpg",
            updated="2026-04-01",
        )
    )
    report = take(content)
    assert stored("L1") == {
        "code": "L1",
        "status": "inactive",
        "name": {"en": "Lamp", "fr": "Lampe"},
        "gtin": "4006381333931",
        "net_weight_kg": "0.75",
        "labels": ["spring"],
        "categories": {"families": ["lamps"], "outlet": ["last"], "shop": ["desk"]},
        "attributes": {
            "cord": "1.5",
            "dimmable": True,
            "launch": "2026-03-01",
            "photo": "https://example.com/l1.jpg",
            "power": "60",
            "rooms": ["den", "hall"],
            "shade": "amber",
        },
        "rates": [
            {"price_list": "default", "price": "1.25"},
            {"price_list": "usd", "price": "1.5"},
        ],
        "attachments": [{"type": "picture", "url": "https://example.com/l1.jpg"}],
        "metadata": {"akeneo_uuid": "u-1"},
    }
    assert dict(PriceList.objects.values_list("code", "currency")) == {
        "default": "EUR",
        "usd": "USD",
    }
    assert (report.warnings, report.not_kept) == (
        [],
        ["updated", "the files of photo (their paths are)"],
    )
    assert counts(take(content)) == (0, 0, 1, 0)
    assert_comes_back_unchanged(1)


def test_a_family_s_requirements_count_towards_completeness(structure):
    take(products(lamp(family="lamps", price__EUR="5")))
    missing = completeness(stored("L1"), current_reference())["en"].missing
    assert missing == ["description.en", "attributes.power"]


def test_the_first_channel_gives_the_value_and_one_that_differs_is_kept_beside_it(structure):
    def texts(web, paper):
        return {"description__en_US__print": paper, "description__en_US__ecommerce": web}

    take(products(lamp("A", **texts("Web", "Paper")), lamp("B", **texts("", "Paper"))))
    assert (stored("A")["description"], stored("B")["description"]) == (
        {"en": "Web"},
        {"en": "Paper"},
    )
    assert stored("A")["attributes"] == {"description_print": {"en": "Paper"}}
    take(products(lamp("A", **texts("Same", "Same"))))
    assert "attributes" not in stored("A")


def test_two_regions_of_a_language_stay_apart_in_later_files_too():
    take("sku;name-en_GB;name-en_US;name-de_CH\nA;Colour;Color;Farbe\n")
    take("sku;name-en_GB\nA;Colours\n")
    assert stored("A")["name"] == {"de": "Farbe", "en": "Color", "en-GB": "Colours"}


def test_other_prices_and_channels_get_lists_of_their_own(settings):
    settings.HUB_CURRENCY = "USD"
    take("sku;name-en_US;price-ecommerce-USD;price-b2b-USD;msrp-EUR\nA;Lamp;3;2;4\n")
    prices = {rate["price_list"]: rate["price"] for rate in stored("A")["rates"]}
    assert prices == {"default": "3", "b2b-usd": "2", "msrp-eur": "4"}


def test_no_two_columns_meet_in_one_attribute_or_price_list():
    take(
        "sku;name-en_US;note-ecommerce;note-print;note_print;price-EUR;prix-EUR\n"
        "A;Lamp;web;paper;own;1;2\n"
    )
    assert stored("A")["attributes"] == {"note": "web", "note_print": "own", "note_print_": "paper"}
    assert [rate["price_list"] for rate in stored("A")["rates"]] == ["default", "prix-eur"]


def test_a_product_leaves_a_tree_that_its_cell_no_longer_names(structure):
    take(products(lamp("A", categories="desk,last")))
    take(products(lamp("A", categories="desk"), lamp("B", categories="last")))
    assert stored("A")["categories"] == {"shop": ["desk"]}


def test_the_family_s_label_names_a_product_without_a_name(structure):
    rows = [{"ref": code, "family": code, "nickname-en_US": "Glow"} for code in ("bulbs", "lamps")]
    report = load(products(*rows))
    assert stored("bulbs")["name"] == {"en": "Glow"}
    assert [(each.row, each.field, each.reason) for each in report.errors] == [
        (3, "name", "required")
    ]
    take(products(*rows), constants={"name": "Unnamed"})
    assert [stored(code)["name"]["en"] for code in ("bulbs", "lamps")] == ["Glow", "Unnamed"]


def test_associations_by_code_uuid_and_quantity(structure):
    take(products(lamp("OLD", uuid="u-old")))
    put({"code": "KIT", "name": "Kit", "relations": [{"type": "successor", "code": "NEXT"}]})
    kit = lamp(
        "KIT",
        X_SELL__product_uuids="u-2,u-old,u-lost",
        UPSELL__product_models="big",
        SET__products="L1,L2",
        SET__products__quantity="2|8",
        SEEN_WITH__products="L1",
        PACK__groups="spring",
    )
    content = products(kit, lamp("", uuid="u-2"))
    report = take(content)
    assert [tuple(each.values()) for each in stored("KIT")["relations"]] == [
        ("consists_of", "L1", "2"),
        ("consists_of", "L2", "8"),
        ("cross_sell", "OLD"),
        ("cross_sell", "u-2"),
        ("other", "L1"),
        ("successor", "NEXT"),
        ("upsell", "big"),
    ]
    assert report.not_kept == [
        "associations with groups (PACK-groups)",
        "the association type SEEN_WITH (its relations are “other”)",
        "associations with uuids that neither the file nor the hub has (1)",
    ]
    assert counts(take(content)) == (0, 0, 2, 0)


MODELS = """code;family_variant;parent;categories;title-en_US;price-EUR;shade
arc-opal;twice;arc;;;;opal
arc;twice;;desk;Arc;90;
dot;lamps;;desk;Dot;20;
"""
VARIANTS = products(
    {"ref": "ARC-1", "parent": "arc-opal", "family": "lamps", "socket": "e27"},
    {"ref": "DOT-1", "parent": "dot", "family": "lamps", "shade": "amber"},
)


def test_product_models_of_one_and_two_levels_become_parents(structure):
    assert counts(take(MODELS)) == (3, 0, 0, 0)
    assert counts(take(VARIANTS)) == (2, 0, 0, 0)
    arc = resolved("ARC-1")
    assert (arc["parent"], arc["group_code"], arc["name"], arc["status"]) == (
        ("arc-opal", "arc", {"en": "Arc"}, "active")
    )
    assert (arc["attributes"]["shade"], arc["rates"][0]["price"]) == ("opal", "90")
    assert (stored("arc")["status"], stored("arc-opal")["variant_axes"]) == (
        ("draft", ["shade", "socket"])
    )
    assert stored("dot")["categories"] == {"families": ["lamps.lamps"], "shop": ["desk"]}
    assert [counts(take(each)) for each in (MODELS, VARIANTS)] == [(0, 0, 3, 0), (0, 0, 2, 0)]
    assert_comes_back_unchanged(5)


def test_a_product_whose_model_is_missing_stands_alone_until_it_comes(structure):
    content = products(lamp("DOT-1", parent="dot"))
    assert "import Akeneo's product models first" in take(content).warnings[0].message
    assert (stored("DOT-1").get("parent"), stored("DOT-1")["group_code"]) == (None, "dot")
    take(MODELS)
    take(content)
    assert stored("DOT-1")["parent"] == "dot"


def test_products_alone_get_attributes_from_their_columns():
    report = take(
        "item,categories,enabled,family,name,depth,depth-unit,note-fr_FR,lumen\n"
        "007,desk,1,lamps,Lamp,2,CENTIMETER,Jolie,800\n008,desk,1,lamps,Lamp,1,INCH,,90.5\n"
    )
    assert stored("007")["attributes"] == {"depth": "2", "lumen": "800", "note": {"fr": "Jolie"}}
    assert stored("008")["attributes"]["depth"] == "2.54"
    assert [each.reason for each in report.warnings] == ["out_of_order"] * 2
    take("code;label-en_US;type;default_metric_unit\ndepth;Depth;pim_catalog_metric;METER\n")
    assert Attribute.objects.get(code="depth").unit == "cm"


def test_a_workbook_is_read_like_the_csv(structure):
    take(workbook(["ref", "family", "title-en_US", "price-EUR"], [4551, "lamps", "Lamp", 1.125]))
    assert stored("4551")["rates"] == [{"price_list": "default", "price": "1.125"}]


def test_a_bad_value_costs_its_row_or_itself_and_the_refused_rows_are_known_again(structure):
    content = products(lamp("A", power="3", power__unit="HORSEPOWER"), lamp("B"))
    report = load(content, refused=(file := io.BytesIO()))
    assert [each.message for each in report.errors] == [
        'Column "power": "3 horsepower" is not a number of W.'
    ]
    assert counts(take(file.getvalue(), on_error="cell")) == (1, 0, 0, 0)
    assert set(catalogue()) == {"A", "B"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("code;is_two_way;label-en_US\nX;0;Ex\n", "no place for Akeneo's association types"),
        ("sku;name-en_US;name-en_US\nA;b;c\n", '2 columns have the header "name-en_US"'),
        ("family;enabled;name-en_US\nA;1;c\n", "No column holds the product's identifier"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(content, message):
    with pytest.raises(HubError, match=message):
        load(content)


def test_options_may_come_before_their_attributes():
    assert counts(take(OPTIONS)) == (4, 0, 0, 0)
    assert Attribute.objects.get(code="rooms").type == "select"
    assert counts(take(ATTRIBUTES)) == (13, 2, 0, 0)
    assert Attribute.objects.get(code="rooms").type == "multi_select"


def test_a_family_before_its_attributes_or_an_unknown_type_is_refused_by_row():
    assert load(FAMILIES).errors[0].message == 'There is no attribute "power". Create it first.'
    report = load("code;label-en_US;type\na;A;pim_catalog_text\nb;B;hologram\n")
    assert [(each.row, each.field) for each in report.errors] == [(3, "type")]


def test_a_supplier_s_list_with_a_family_is_not_taken_for_akeneo():
    assert "system" not in take("sku;name;family;price-EUR\nA;Lamp;Lights;5\n").detected


@pytest.mark.slow
def test_the_real_demo_catalogue(samples):
    expected = {"attributes": 55, "attribute_options": 72, "categories": 140, "families": 14}
    for name, rows in (expected | {"products": 1109}).items():
        content, failed = (samples / "akeneo" / f"{name}.csv").read_bytes(), 12 * (rows > 1000)
        assert counts(load(content, dry_run=True)) == (rows, 0, 0, failed)
        assert counts(report := load(content)) == (rows, 0, 0, failed)
        assert counts(load(content)) == (0, 0, rows, failed)
    assert {(each.field, each.reason) for each in report.errors} == {("name", "required")}
    assert AttributeOption.objects.count() == 72
    assert Category.objects.filter(tree__code__in=["master", "sales"]).count() == 140
    shirt = stored("AKNTS_BPXS")
    assert shirt["description"] == {"en": "Akeneo T-Shirt", "fr": "T-Shirt Akeneo"}
    assert [rate["price"] for rate in shirt["rates"]] == ["10", "14"]
    assert shirt["attributes"]["tshirt_style"] == ["crewneck", "short_sleeve"]
    assert_comes_back_unchanged(1109)
    for what in "attributes", "categories":
        for format in "csv", "xlsx":
            report = take(dump(format, what=what))
            assert (report.what, report.created, report.updated) == (what, 0, 0)
