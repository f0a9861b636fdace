"""Rows from which a kitchen can cost a recipe, order, and tell variants apart."""

import pytest

from catalog.models import Attribute, AttributeGroup, AttributeOption, Party, PriceList
from connectors.apicbase.contents import as_string
from tests.builders import attribute, put
from tests.connectors.rigs import counts
from tests.prices import rate


@pytest.fixture
def echo():
    return False


BY_KG = [rate("5", per="kg")]


def content(text):
    return dict(zip(("quantity", "unit"), text.split(), strict=True))


def case(**fields):
    return [{"code": "case", "quantity": "12", **fields}]


def offers(rig):
    """Such as `12 x 250 g at 5/kg, in 2s`."""
    return {
        key: f"{as_string(row['package_description'])} at {row['price']}"
        + (f"/{row['price_unit']}" if row["price_type_code"] else "")
        + (f", in {row['order_multiplier']}s" if "order_multiplier" in row else "")
        for key, row in rig.sandbox.assortment().items()
        if row["orderable"]
    }


def reasons(report):
    return sorted(each["reason"] for each in report["warnings"])


# By code: the article's fields, and what its base unit and its case offer.
COSTED = {
    "chicken": (
        {"content": content("1 piece"), "net_weight_kg": "1.4", "rates": BY_KG},
        ["1400 g at 5/kg", "12 x 1400 g at 5/kg"],
    ),
    "eggs": (
        {"content": content("0.5 dozen"), "net_weight_kg": "0.36"},
        ["6 x 60 g at 1.5", "12 x 6 x 60 g at 18"],
    ),
    "buns": (
        {"content": content("7 piece"), "net_weight_kg": "1", "rates": [rate("20", per="dozen")]},
        ["1 kg at 11.667", "12 x 1 kg at 140"],
    ),
    "oil": (
        {"content": content("1 l"), "net_weight_kg": "0.916", "rates": BY_KG},
        ["1 l at 4.58", "12 x 1 l at 54.96"],
    ),
    "weighed-soup": (
        {
            "content": content("1 l"),
            "net_weight_kg": "1.1",
            "variable_weight": True,
            "rates": BY_KG,
        },
        ["1100 g at 5/kg", "12 x 1100 g at 5/kg"],
    ),
    "essence": (
        {"content": content("48 tsp_us"), "rates": [rate("0.3", per="tsp_us")]},
        ["8 fl oz (US) at 230.4/gal (US)", "12 x 8 fl oz (US) at 230.4/gal (US)"],
    ),
    "flour": (
        {"content": content("20 kg"), "rates": [rate("612.5", per="t")]},
        ["20 kg at 12.25", "12 x 20 kg at 147"],
    ),
    "can": (
        {"content": content("1 can_10"), "net_weight_kg": "3", "rates": BY_KG},
        ["3 kg at 5/kg", "12 x 3 kg at 5/kg"],
    ),
    "weighed-case": (
        {"content": None, "logistics_units": case(net_weight_kg="4.2")},
        ["350 g at 1.5", "12 x 350 g at 18"],
    ),
    "weighed-case-by-kg": (
        {"content": None, "logistics_units": case(net_weight_kg="4.2"), "rates": BY_KG},
        [None, "12 x 350 g at 5/kg"],
    ),
    "thirds": (
        {"content": content("1 piece"), "logistics_units": case(net_weight_kg="5")},
        ["1 piece at 1.5", "5 kg at 18"],
    ),
    "heavier-case": (
        {"logistics_units": case(net_weight_kg="3.3"), "rates": BY_KG},
        ["250 g at 5/kg", "12 x 275 g at 5/kg"],
    ),
    "rounded-weight": (
        {"content": content("12 oz"), "net_weight_kg": "0.34"},
        ["12 oz at 1.5", "12 x 12 oz at 18"],
    ),
    "straws": (
        {
            "content": None,
            "logistics_units": case(pieces="600"),
            "rates": [rate("2", unit="case", per="piece", price_quantity="100")],
        },
        [None, "12 x 50 piece at 12"],
    ),
    "jam": (
        {"rates": [rate("2", min_quantity="6")], "ordering": {"minimum": "6", "step": "6"}},
        ["250 g at 2, in 6s", "12 x 250 g at 24"],
    ),
    "from-18": (
        {"rates": [rate("2", min_quantity="18")]},
        ["250 g at 2, in 18s", "12 x 250 g at 24, in 2s"],
    ),
    "tier-at-the-step": (
        {"rates": [rate("3"), rate("2", min_quantity="8")], "ordering": {"step": "8"}},
        ["250 g at 2, in 8s", "12 x 250 g at 24, in 2s"],
    ),
    "tier-between-steps": (
        {
            "rates": [rate("20", unit="case", min_quantity="3")],
            "ordering": {"unit": "case", "step": "2"},
        },
        [None, "12 x 250 g at 20, in 4s"],
    ),
    "promotion": (
        {"rates": [rate("3"), rate("2", valid_from="2020-01-01", valid_to="2999-01-01")]},
        ["250 g at 2", "12 x 250 g at 24"],
    ),
}


def test_each_row_has_the_measure_and_the_multiple_that_its_price_needs(rig):
    put(*(rig.article(code, code, **fields) for code, (fields, _) in COSTED.items()))
    report = rig.run()
    assert report["errors"] == []
    assert [w["code"] for w in report["warnings"] if w["reason"] == "weight_differs"] == [
        "heavier-case"
    ]
    found = offers(rig)
    assert {code: [found.get(code), found.get(f"{code}:case")] for code in COSTED} == {
        code: offered for code, (_, offered) in COSTED.items()
    }
    assert counts(rig.run(full=True)) == {"unchanged": len(COSTED)}
    assert counts(rig.run("check")) == {"matching": len(COSTED)}


def test_a_price_by_a_measure_that_the_article_does_not_state_blocks_it(rig):
    put(rig.article("A", "Ham"), rig.article("B", "Syrup", rates=[rate("2", per="l")]))
    rig.run()
    put({"code": "A", "content": None, "rates": BY_KG})
    assert [(each["code"], each["message"]) for each in rig.run()["errors"]] == [
        ("A", "The price is by the kg, so a package has no cost. Give the net weight."),
        ("B", "The price is by the l, so a package has no cost. Give the content in that measure."),
    ]


def variant(code, **fields):
    return {"code": code, "parent": "Y", **fields}


def test_variants_name_their_axis_values_in_the_connections_language(rig):
    flavour = attribute("flavour", "select", "plain")
    AttributeOption.objects.create(attribute=flavour, code="s", name={"en": "Fig", "es": "Higo"})
    attribute("fat", "number", unit="%")
    put(
        rig.article("Y", {"en": "Yoghurt", "es": "Yogur"}, variant_axes=["flavour", "fat"]),
        variant("Y1", attributes={"flavour": "s", "fat": "3.5"}),
        variant("Y2", attributes={"flavour": "plain"}, name={"en": "Greek yoghurt"}),
    )
    rig.run()
    assert rig.offered() == {"Y1": "Yoghurt (Fig, 3.5 %)", "Y2": "Greek yoghurt"}
    rig.connect(language="es")
    rig.run()
    assert rig.offered() == {"Y1": "Yogur (Higo, 3.5 %)", "Y2": "Yogur (plain)"}


def test_namesakes_with_no_axis_are_told_apart_by_what_differs(rig):
    put(
        rig.article("Y", "Yoghurt"),
        variant("Y1", content=content("1 kg")),
        variant("Y2", attributes={"fruit": "Fig"}),
        variant("Y3", attributes={"fruit": "Lime"}),
        variant("Y4", name="S" * 300),
        variant("Y5", name="S" * 300),
    )
    rig.run()
    assert rig.offered() == {
        "Y1": "Yoghurt (1 kg)",
        "Y2": "Yoghurt (250 g, Fig)",
        "Y3": "Yoghurt (250 g, Lime)",
        "Y4": "S" * 294 + "… (Y4)",
        "Y5": "S" * 294 + "… (Y5)",
    }


def test_a_new_namesake_renames_its_sibling_as_the_preview_says(rig):
    put(rig.article("Y", "Yoghurts"), variant("Y1", name="Skyr"))
    rig.run()
    put(variant("Y2", name="Skyr", content=content("1 kg")))
    assert counts(rig.run(dry_run=True)) == counts(rig.run()) == {"created": 1, "updated": 1}
    assert rig.offered() == {"Y1": "Skyr (250 g)", "Y2": "Skyr (1 kg)"}


def test_each_kind_that_is_not_sent_is_said_once_by_a_preview_and_by_every_run(rig):
    rig.connect(package_form="string")
    group = AttributeGroup.objects.create(code="g1", name={"de": "Nährwerte"})
    attribute("a1", "number", group=group)
    attribute("a2", "text", name={"fr": "Allergènes"})
    held = {
        "attributes": {"a1": "12", "a2": "lait", "serving_size": "30 g"},
        "rates": [rate("2"), rate("1.8", min_quantity="100")],
        "ordering": {"unit": "case", "minimum": "2"},
    }
    inner = {"gtin": "2000000000015", "orderable": False}
    put(rig.article("A", "Almonds", **held, **inner), rig.article("B", "Basil", **held))
    kinds = ["allergens", "inner_gtin", "minimum", "nutrition", "order_step", "portions", "tiers"]
    for report in rig.run(dry_run=True), rig.run(), rig.run():
        assert reasons(report) == [f"{kind}_not_sent" for kind in kinds]
    assert "lait" not in str(rig.sandbox.files)


def test_attributes_are_recognised_by_their_words_and_not_by_look_alikes(rig):
    kinds = {
        "allergens": ["alergenos", "containsMilk", "gluten_free", "Lebensmittelallergene"],
        "nutrition": ["energy_kcal", "energy", "wartosc_odzywcza", "Eiweiß", "fat", "sel"],
        "portions": ["portions", "porzione", "servings"],
        "": ["energy_class", "serving_temperature", "serve_at", "father", "salsa", "traceability"],
    }
    Attribute.objects.bulk_create(Attribute(code=c) for codes in kinds.values() for c in codes)
    put(*(rig.article(c, c, attributes={c: "1"}) for codes in kinds.values() for c in codes))
    rig.run()
    for kind, codes in kinds.items():
        said = {code: [each.reason for each in rig.link(code).unsent] for code in codes}
        assert said == {code: [f"{kind}_not_sent"] if kind else [] for code in codes}


def test_a_list_in_another_currency_than_the_hubs_is_warned_of_until_it_is_confirmed(rig):
    PriceList.objects.create(code="uk", currency="GBP")
    put(rig.article("A", "Almonds", rates=[{"price_list": "uk", "price": "2", "cost": "0.77"}]))
    rig.connect(price_list="uk")
    assert reasons(rig.run(dry_run=True)) == ["currency_not_sent"]
    rig.connect(price_list="uk", currency="GBP")
    assert reasons(rig.run()) == []
    assert "0.77" not in str(rig.sandbox.files)


def test_a_preview_says_that_a_further_customer_would_get_a_buyers_own_prices(rig):
    PriceList.objects.create(code="own", buyer=Party.objects.create(code="hotel"))
    put(rig.article("A", "Almonds", rates=[{"price_list": "own", "price": "2"}]))
    rows = [{"customer_number": "77"}, {"customer_number": "78", "price_list": "own"}]
    rig.connect(price_list="own", customers=rows)
    (warning,) = rig.run(dry_run=True)["warnings"]
    assert (warning["reason"], '"77"' in warning["message"]) == ("buyers_own_list", True)


def test_a_check_before_the_first_push_lists_what_an_upload_might_replace(rig):
    rig.seed("X9", "Stranger")
    assert (counts(rig.run("check")), rig.sandbox.files) == ({"unknown": 1}, [])
