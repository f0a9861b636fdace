import json

from django.core.management import call_command

from catalog.models import Article, Category
from tests.builders import every_attribute_type, full_document, put, stored
from tests.connectors.rigs import counts


def posts(rig):
    return [each for each in rig.sandbox.requests if each.path.endswith("/references")]


def test_an_article_becomes_one_reference_with_all_its_units(rig):
    every_attribute_type()
    put(full_document())
    red = Category.objects.get(code="red-wine")
    wine = Category.objects.create(tree=red.tree, code="wine", name={"en": "Wine", "es": "Vino"})
    Category.objects.filter(pk=red.pk).update(parent=wine)
    rig.connect(language="es")
    rig.run()
    assert posts(rig)[0].query == {"language": "es"}
    assert posts(rig)[0].json()["references"] == [
        {
            "code": "RIO-075",
            "name": "Rioja Crianza 75 cl",
            "status": "active",
            "organic": "false",
            "description": "Twelve months in oak.\nServe cool.",
            "group_code": "wine",
            "product_kinds": [
                {"code": "wine", "name": "Vino"},
                {"code": "red-wine", "name": "red-wine"},
            ],
            "attributes": [
                {"attribute": "alcohol", "value": "13.5"},
                {"attribute": "bottled", "value": "2025-03-01"},
                {"attribute": "colour", "value": "red"},
                {"attribute": "grapes", "value": "garnacha, tempranillo"},
                {"attribute": "origin", "value": "ES"},
                {"attribute": "serve_at", "value": "14 - 16.5"},
                {"attribute": "tasting", "value": "Cereza"},
            ],
            "logistics_units": [
                {
                    "code": "case",
                    "box_type_code": "COL",
                    "net_weight": "4.47",
                    "pieces_per_unit": "6",
                    "units_per_pallet": "100",
                },
                {"code": "pallet", "net_weight": "447", "pieces_per_unit": "600"},
            ],
            "metadata": {"erp_id": "0042"},
        }
    ]
    rig.run("pull", full=True)
    for section in ("attributes", "logistics_units"):
        assert stored("RIO-075")[section] == full_document()[section]


def test_empty_values_follow_the_references_opposite_rules(rig):
    fields = {"attributes": {"vat": "0", "size": "---", "organic": True}, "metadata": {"a": "NULL"}}
    put({"code": "A", "name": "Apple", "categories": {"main": ["fruit"]}, **fields})
    rig.run()
    assert posts(rig)[0].json()["references"][0] == {
        "code": "A",
        "name": "Apple",
        "status": "active",
        "organic": "true",
        "description": "",
        "group_code": "",
        "product_kinds": [{"code": "fruit", "name": "fruit"}],
    }


def test_all_that_blocks_an_article_is_named_with_its_remedy(rig):
    put({"code": "A", "name": "x" * 257, "logistics_units": [{"code": "case", "quantity": 6}]})
    errors = rig.run()["errors"]
    assert [(error["field"], error["reason"]) for error in errors] == [
        ("name", "name_too_long"),
        ("categories.main", "no_category"),
        ("logistics_units.case.net_weight_kg", "no_net_weight"),
    ]
    assert "units_without_weight=omit" in errors[2]["message"]


def test_each_failure_in_a_200_lands_on_its_own_article(rig):
    rig.sandbox.product_kinds = {"fruit"}
    rig.sandbox.refused = {"A"}
    unknown = {**rig.article("A: B", "Colon"), "categories": {"main": ["toys"]}}
    put(rig.article("A", "Apple"), unknown, rig.article("C", "Cherry"))
    report = rig.run()
    assert {error["code"]: error["message"] for error in report["errors"]} == {
        "A": "Consentio refused it: breaks a rule of this workspace",
        "A: B": "Consentio refused it: product_kinds[0].id 'toys' is not in this workspace",
    }
    assert (report["created"], rig.link("C").remote_id) == (1, "1")


def test_the_sandbox_equals_the_hub_after_every_fault_in_one_sync(rig):
    put(*(rig.article(f"A{n}", f"Apple {n}") for n in range(501)))
    for fault in ("429", "500", "expired_token", "lost_reply"):
        rig.sandbox.misbehave(fault)
    assert counts(rig.run()) == {"created": 501}
    assert rig.offered() == dict(Article.objects.values_list("code", "display_name"))


def test_a_later_pull_asks_only_for_what_has_changed_since(rig):
    rig.run("pull")
    rig.run("pull")
    first, second = (each.query["from"] for each in posts(rig))
    assert first < "2000" < second


def test_the_iowa_list_is_blocked_for_weights_and_then_goes_in_17_requests(rig, samples, capsys):
    columns = {
        "Item Number": "code",
        "Item Description": "name",
        "Category Name": "category",
        "Proof": "attributes.proof",
        "Bottle Volume__ml": "content.quantity",
        "Pack": "logistics_units.case.quantity",
    }
    maps = [f"--map={column}={target}" for column, target in columns.items()]
    path = samples / "iowa_liquor_products_2024.csv"
    call_command("import_catalog", path, *maps, "--set=content.unit=ml", "--json")
    assert json.loads(capsys.readouterr().out)["created"] == 8320
    assert counts(rig.run()) == {"blocked": 8320}
    rig.connect(units_without_weight="omit")
    assert (counts(rig.run()), len(posts(rig))) == ({"created": 8320}, 17)
    assert (counts(rig.run()), len(posts(rig))) == ({"unchanged": 8320}, 17)
    put({"code": "100015", "name": "Edited"})
    assert counts(rig.run()) == {"updated": 1, "unchanged": 8319}
    assert len(posts(rig)[-1].json()["references"]) == 1
