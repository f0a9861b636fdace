from catalog.models import Changeset
from catalog.writing import Report
from catalog.writing.renaming import rename_category
from tests.builders import TESTS, put
from tests.catalog.reference.states import save, there_and_back


def hose():
    save("attribute", {"code": "reach", "type": "number", "unit": "m"})
    save("price_list", {"code": "nordic", "currency": "SEK"})
    rates = [{"price_list": "nordic", "price": "349"}]
    put({"code": "HOSE", "name": "Hose", "attributes": {"reach": "25"}, "rates": rates})


def test_a_new_unit_converts_the_values_and_the_report_names_the_changeset(api):
    hose()
    report = api.post("bulk/attributes/", [{"code": "reach", "unit": "cm"}]).json()
    assert api.get("articles/HOSE/").json()["attributes"] == {"reach": "2500"}
    assert [each["reason"] for each in report["warnings"]] == ["unit_changed"]
    assert Changeset.objects.get(pk=report["changeset"]).actor.startswith("erp")


def test_a_currency_changes_under_rates_only_as_a_corrected_label(api):
    hose()

    def price():
        answer = api.get("prices/HOSE/", price_list="nordic").json()
        return answer["currency"], answer["price"]

    refused = api.post("bulk/price-lists/", [{"code": "nordic", "currency": "EUR"}]).json()
    assert [(e["field"], e["reason"]) for e in refused["errors"]] == [
        ("currency", "not_convertible")
    ]
    assert price() == ("SEK", "349")
    api.post("bulk/price-lists/", [{"code": "nordic", "currency": "EUR", "relabel": True}])
    assert price() == ("EUR", "349")


def test_a_deletion_is_a_changeset(api):
    save("label", {"code": "new", "name": "Just in"})

    def delete():
        assert api.delete("labels/new/").status_code == 204
        return Report(Changeset.objects.first().pk)

    there_and_back(delete)


def test_a_category_is_read_by_its_former_code(api):
    save("category", {"code": "teas"})
    rename_category("teas", "tea", TESTS)
    assert api.get("categories/teas/").json()["code"] == "tea"
    assert api.get("categories/%00/").status_code == 404
