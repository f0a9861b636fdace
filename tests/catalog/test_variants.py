import pytest

from catalog.models import Article, Revision
from catalog.writing.verify import verify
from tests.builders import put, resolved, stored, write
from tests.catalog.files.making import take
from tests.prices import asked, rate

pytestmark = pytest.mark.django_db

SHIRT = {
    "code": "SHIRT",
    "name": {"en": "Shirt", "es": "Camisa"},
    "gtin": "2000000000015",
    "variant_axes": ["size"],
    "attributes": {"fabric": "cotton"},
    "logistics_units": [{"code": "box", "quantity": "10", "gtin": "12000000000012"}],
    "rates": [{"price_list": "default", "price": "20"}],
}


def variant(size, **fields):
    return {"code": f"SHIRT-{size}", "parent": "SHIRT", "attributes": {"size": size}, **fields}


def test_a_variant_inherits_what_it_does_not_state_but_no_identifier():
    box_rate = {"price_list": "default", "unit": "box", "price": "180"}
    put(SHIRT, variant("M", name="Shirt M", net_weight_kg="0.2", rates=[box_rate]))
    assert resolved("SHIRT-M") == {
        "code": "SHIRT-M",
        "status": "active",
        "parent": "SHIRT",
        "name": {"en": "Shirt M", "es": "Camisa"},
        "net_weight_kg": "0.2",
        "attributes": {"fabric": "cotton", "size": "M"},
        "logistics_units": [{"code": "box", "quantity": "10", "net_weight_kg": "2"}],
        "rates": [{"price_list": "default", "price": "20"}, box_rate],
    }
    assert "logistics_units" not in stored("SHIRT-M")


@pytest.mark.parametrize("dry_run", [False, True])
def test_a_variant_may_come_batches_before_its_parent(dry_run):
    filler = [{"code": f"F{n}", "name": "F"} for n in range(1100)]
    twin = {**variant("M"), "code": "TWIN"}
    report = write(variant("M"), SHIRT, *filler, twin, dry_run=dry_run)
    assert (report.created, [each.reason for each in report.errors]) == (
        1102,
        ["duplicate_variant"],
    )


def test_a_parents_change_reaches_its_variants():
    put(SHIRT, variant("M"), variant("L"))
    put({"code": "SHIRT", "name": "Blouse", "status": "inactive"})
    assert Article.objects.get(code="SHIRT-M").display_name == "Blouse"
    assert resolved("SHIRT-M")["status"] == "inactive"
    assert Revision.objects.latest("number").variants == ["SHIRT-L", "SHIRT-M"]
    assert list(verify()) == []


def test_two_variants_can_swap_their_values_but_not_share_them():
    put(SHIRT, variant("M"), variant("L"))
    as_large = {"code": "SHIRT-M", "attributes": {"size": "L"}}
    assert write(as_large).errors[0].message == 'The variant "SHIRT-L" has the same size.'
    assert put(as_large, {"code": "SHIRT-L", "attributes": {"size": "M"}}).updated == 2


def test_a_parent_cannot_drop_what_a_variant_needs_unless_the_variant_does_too():
    put(SHIRT, variant("M", rates=[{"price_list": "default", "unit": "box", "price": "1"}]))
    no_units = {"code": "SHIRT", "logistics_units": None}
    assert write(no_units).errors[0].reason == "has_variants"
    assert put(no_units, {"code": "SHIRT-M", "rates": None}).updated == 2


def test_variants_do_not_nest():
    put(SHIRT, variant("M"), {"code": "OTHER", "name": "Other"})
    assert write({"code": "X", "parent": "SHIRT-M"}).errors[0].reason == "nested_variant"
    demoted = {"code": "SHIRT", "parent": "OTHER", "variant_axes": None}
    assert write(demoted).errors[0].reason == "has_variants"


def test_a_former_code_cannot_become_an_article_again():
    put({"code": "A", "name": "A", "former_codes": ["B"]}, {"code": "C", "name": "C"})
    assert write({"code": "B", "name": "B"}).errors[0].reason == "merged"
    assert write({"code": "C", "former_codes": ["B"]}).errors[0].reason == "code_in_use"
    assert write({"code": "C", "former_codes": ["A"]}).errors[0].reason == "code_in_use"
    assert put({"code": "B", "name": "B"}, {"code": "A", "former_codes": None}).created == 1


RICE = {
    "code": "RICE",
    "name": "Rice",
    "brand": "Paddy",
    "content": {"quantity": "1", "unit": "kg"},
    "net_weight_kg": "1",
    "gross_weight_kg": "1.05",
    "height_mm": "200",
    "attachments": [
        {"type": "main_picture", "url": "https://example.com/rice.jpg"},
        {"type": "data_sheet", "url": "https://example.com/rice.pdf"},
    ],
    "logistics_units": [
        {"code": "case", "quantity": "10", "gross_weight_kg": "11"},
        {"code": "pallet", "quantity": "50", "contains": "case", "gross_weight_kg": "575"},
    ],
    "rates": [rate("2"), rate("18", unit="case")],
}
FIVE_KG = {"code": "RICE-5", "parent": "RICE", "content": {"quantity": "5", "unit": "kg"}}


def weights(code, name):
    article = resolved(code)
    return [level.get(name) for level in (article, *article["logistics_units"])]


def test_a_variants_own_cost_stands_beside_the_inherited_price():
    put({"code": "CAP", "name": "Cap", "rates": [rate("14")]}, {"code": "CAP-R", "parent": "CAP"})
    take("Item No,Cost price\nCAP-R,6.20")
    assert asked("CAP-R", "price", "cost") == ("14", "6.2")
    take("Item No,Net price\nCAP,15")
    assert resolved("CAP-R")["rates"] == [rate("15", cost="6.2")]


def test_a_variant_inherits_the_price_before_and_after_its_promotion():
    promotion = rate("11", valid_from="2090-07-01", valid_to="2090-07-14")
    put(
        {"code": "CAP", "name": "Cap", "rates": [rate("14", vat_percent="21")]},
        {"code": "CAP-G", "parent": "CAP", "rates": [promotion]},
    )
    days = "2090-06-30", "2090-07-01", "2090-07-14", "2090-07-15"
    assert [asked("CAP-G", date=day) for day in days] == ["14", "11", "11", "14"]
    assert asked("CAP-G", "vat_percent", date="2090-07-01") == ("21",)


def test_a_variants_price_takes_over_the_parents_basis_and_hides_its_tiers():
    tiers = [rate("2", per="kg"), rate("1.5", per="kg", min_quantity="100")]
    put(RICE | {"rates": tiers}, FIVE_KG)
    take("Item No,Net price\nRICE-5,1.8")
    assert (asked("RICE-5"), asked("RICE-5", quantity=100)) == ("9", "9")


def test_a_variant_may_state_only_its_vat_rate():
    put(RICE, {"code": "RICE-B", "parent": "RICE"})
    take("Item No,VAT\nRICE-B,4")
    assert asked("RICE-B", "price", "vat_percent") == ("2", "4")


def test_the_parents_measures_hold_only_for_the_parents_content():
    put(RICE, FIVE_KG, FIVE_KG | {"code": "RICE-1", "content": {"quantity": "1000", "unit": "g"}})
    assert weights("RICE-5", "net_weight_kg") == ["5", "50", "2500"]
    assert weights("RICE-5", "gross_weight_kg") == [None, None, None]
    assert "height_mm" not in resolved("RICE-5")
    assert weights("RICE-1", "gross_weight_kg") == ["1.05", "11", "575"]


def test_the_parents_case_price_does_not_hold_beside_a_variants_own_price():
    put(RICE, FIVE_KG | {"rates": [rate("9")]})
    assert asked("RICE-5", unit="case") == "90"


def test_a_case_of_another_quantity_inherits_no_price_and_its_pallet_no_weight():
    put(
        RICE, {"code": "B", "parent": "RICE", "logistics_units": [{"code": "case", "quantity": 20}]}
    )
    assert asked("B", unit="case") == "40"
    assert weights("B", "gross_weight_kg") == ["1.05", None, None]


def test_a_variants_picture_replaces_only_the_parents_pictures():
    put(RICE, {"code": "RICE-B", "parent": "RICE"})
    take("Item No,Photo\nRICE-B,https://example.com/brown.jpg")
    assert resolved("RICE-B")["attachments"] == [
        {"type": "picture", "url": "https://example.com/brown.jpg"},
        {"type": "data_sheet", "url": "https://example.com/rice.pdf"},
    ]


def test_a_variant_that_leaves_its_parent_keeps_what_it_inherited():
    put(RICE, {"code": "RICE-B", "parent": "RICE", "name": "Brown rice"})
    assert take("Item No,Parent SKU,Net price\nRICE-B,<clear>,3").warnings == []
    assert stored("RICE-B") == stored("RICE") | {
        "code": "RICE-B",
        "name": {"en": "Brown rice"},
        "rates": [rate("3")],  # As for a variant, its own price replaces the parent's for a case.
    }
    put({"code": "RICE-W", "parent": "RICE"})
    take("Item No,Parent SKU\nRICE-W,<clear>")
    assert stored("RICE-W") == stored("RICE") | {"code": "RICE-W"}


def test_a_variant_that_changes_its_parent_is_told_what_it_loses():
    put(RICE, {"code": "OATS", "name": "Oats", "brand": "Mill"}, FIVE_KG)
    (warning,) = put({"code": "RICE-5", "parent": "OATS"}).warnings
    assert warning.message == (
        'It loses what it inherited from "RICE": attachments, logistics units, rates.'
    )


def test_a_variant_that_leaves_its_parent_keeps_amounts_that_had_different_bases():
    put(RICE, FIVE_KG | {"rates": [rate(cost="0.3", per="kg")]})
    put({"code": "RICE-5", "parent": None})
    assert asked("RICE-5", "price", "cost") == ("2", "1.5")


def test_another_size_with_a_standard_price_inherits_no_other_lists_price():
    kilos = [{"quantity": quantity, "unit": "kg"} for quantity in "15"]
    trade = rate("1.7", price_list="trade", vat_percent="7")
    put(
        {"code": "R", "name": "Rice", "content": kilos[0], "rates": [rate("2"), trade]},
        {"code": "R-5", "parent": "R", "content": kilos[1]},
        {"code": "R-B", "parent": "R"},
    )
    (warning,) = take("Item No,Net price\nR-5,9\nR-B,2.2\n").warnings
    assert warning.message.endswith('so it no longer inherits the prices in "trade".')
    assert resolved("R-5")["rates"] == [rate("9")]
    assert resolved("R-B")["rates"] == [rate("2.2"), trade]


def test_a_variant_that_leaves_with_another_size_keeps_only_what_fits_that():
    rates = [rate("2"), rate("1.8", min_quantity="20"), rate("18", unit="case")]
    packed = {"net_weight_kg": "1", "logistics_units": [{"code": "case", "quantity": "10"}]}
    content = {"quantity": "1", "unit": "kg"}
    put({"code": "R", "name": "Rice", "content": content, "rates": rates, **packed})
    put({"code": "R-5", "parent": "R"})
    take("Item No,Parent SKU,Net price,content\nR-5,<clear>,9,5 kg\n")
    rice = resolved("R-5")
    assert (rice["net_weight_kg"], rice["logistics_units"][0]["net_weight_kg"]) == ("5", "50")
    assert (rice["rates"], rice["name"], "parent" in rice) == ([rate("9")], {"en": "Rice"}, False)
