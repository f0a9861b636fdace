import pytest

from catalog.models import Article, Revision
from catalog.writing.verify import verify
from tests.builders import put, resolved, stored, write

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
