import pytest

from catalog.models import Attribute
from tests.builders import attribute, put, stored
from tests.catalog.files.making import catalogue, column, dump, empty_the_hub, take
from tests.catalog.files.standards.making import bmecat, feature, features, product


def types():
    return dict(Attribute.objects.values_list("code", "type"))


def test_norway_is_not_false():
    take("Item No,Title,attributes.made_in\nCOD-1,Cod,NO\n")
    take("Item No,Title,attributes.made_in\nCOD-2,Cod,IS\n")
    assert [each["attributes"]["made_in"] for each in catalogue().values()] == ["NO", "IS"]


@pytest.mark.parametrize(
    ("code", "cells"),
    [
        ("extra", ["no", "no"]),
        ("extra", ["SI"]),
        ("extra", ["JA"]),
        ("extra", ["SIM"]),
        ("extra", ["ja", "no"]),
        ("country_of_origin", ["NO", "SI"]),
        ("hs_code", ["8471.30"]),
        ("version", ["1.10", "1.2"]),
        ("postcode", ["10115"]),
        ("lot_number", ["10-10-2024"]),
    ],
)
def test_what_may_be_a_code_stays_text(code, cells):
    _, articles = column(f"attributes.{code}", *cells)
    assert [each["attributes"][code] for each in articles] == cells
    assert types() == {code: "text"}


@pytest.mark.parametrize(
    ("code", "cells", "kind"),
    [
        ("organic", ["Yes"], "boolean"),
        ("organic", ["no", "yes"], "boolean"),
        ("organic", ["SI", "NO"], "boolean"),
        ("organic", ["Sí"], "boolean"),
        ("organic", ["JA", "NEIN"], "boolean"),
        ("has_code", ["false"], "boolean"),
        ("number_of_doors", ["4"], "number"),
        ("model_weight", ["4.50"], "number"),
    ],
)
def test_enough_evidence_still_gives_a_type(code, cells, kind):
    column(f"attributes.{code}", *cells)
    assert types() == {code: kind}


@pytest.mark.parametrize(
    "content",
    [
        "Type,SKU,Name,Regular price,Attribute 1 name,Attribute 1 value(s)\n"
        "simple,COD,Cod,9,Catch,NO\n",
        "Handle,Title,Variant SKU,product.metafields.custom.catch\nfish,Fish,COD,NO\n",
        "sku;family;enabled;categories;name-en_US;catch\nCOD;;1;;Cod;NO\n",
        bmecat(product("COD", features(feature("Catch", "NO")))),
    ],
    ids=["woocommerce", "shopify", "akeneo", "bmecat"],
)
def test_other_systems_files_need_the_same_evidence(content):
    assert "system" in take(content).detected
    assert stored("COD")["attributes"] == {"catch": "NO"}


def test_a_catalogue_judges_a_feature_by_all_its_articles():
    first = features(feature("Coated", "no"), feature("Version", "1.10"))
    take(bmecat(product("A", first), product("B", features(feature("Coated", "yes")))))
    assert stored("A")["attributes"] == {"coated": False, "version": "1.10"}


def test_an_export_says_that_a_number_named_like_a_code_is_a_number():
    attribute("version", "number")
    put({"code": "A", "name": "Lamp", "attributes": {"version": "1.125"}})
    exported = dump()
    empty_the_hub()
    Attribute.objects.all().delete()
    take(exported)
    assert (types(), stored("A")["attributes"]) == ({"version": "number"}, {"version": "1.125"})
