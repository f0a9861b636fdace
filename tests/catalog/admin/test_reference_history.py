import pytest

from catalog.admin.pages import url_of
from catalog.models import Article, Attribute, Category, Changeset, Label, Party, PriceList
from catalog.writing import Report
from tests.builders import put, stored
from tests.catalog.admin.forms import edit, texts
from tests.catalog.admin.test_reference import imported
from tests.catalog.reference.states import record, save, there_and_back
from tests.people import logged_in

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def hose():
    save("attribute", {"code": "reach", "type": "number", "unit": "m"})
    save("attribute", {"code": "colour", "type": "select", "options": ["red"]})
    save("price_list", {"code": "nordic", "currency": "SEK"})
    save("category", {"code": "garden"}, {"code": "tools"})
    save("label", {"code": "new"}, {"code": "sale"})
    rates = [{"price_list": "nordic", "price": "349"}]
    put({"code": "HOSE", "name": "Hose", "attributes": {"reach": "25"}, "rates": rates})


def change(client, model, code, changes):
    url = url_of(model.objects.get(code=code))
    return edit(client, url, changes, f"{model._meta.model_name}_form")


def delete_labels(client):
    ids = list(Label.objects.values_list("pk", flat=True))
    data = {"action": "delete_selected", "_selected_action": ids, "post": "yes"}
    client.post("/admin/catalog/label/", data)


NEW_OPTION = {"name.en": "Hue", "options-TOTAL_FORMS": 2, "options-1-code": "blue"}


@pytest.mark.parametrize(
    "action",
    [
        lambda c: change(c, Attribute, "colour", NEW_OPTION | {"options-1-position": 1}),
        lambda c: change(c, Attribute, "reach", {"unit": "cm"}),
        lambda c: change(c, PriceList, "nordic", {"currency": "EUR", "relabel": "on"}),
        lambda c: change(c, Category, "tools", {"position": 3, "required_attributes": ["reach"]}),
        lambda c: edit(c, "/admin/catalog/party/add/", {"code": "acme"}, "party_form"),
        lambda c: c.post("/admin/catalog/category/", {"move": "tools", "parent": "garden"}),
        lambda c: c.post("/admin/catalog/category/", {"up": "tools"}),
        lambda c: imported(c, Label, b"code,name.pl\nnew,Nowy\nlast,\n"),
        delete_labels,
    ],
)
def test_each_change_in_the_admin_is_one_changeset_that_can_be_undone(curator, action):
    def write():
        count = Changeset.objects.count()
        action(curator)
        assert Changeset.objects.count() == count + 1
        return Report(Changeset.objects.first().pk)

    there_and_back(write)


def test_the_form_refuses_what_the_values_cannot_follow_and_names_the_tick_box(curator):
    for response in (
        change(curator, PriceList, "nordic", {"currency": "EUR"}),
        change(curator, Attribute, "reach", {"unit": "kg"}),
    ):
        assert "tick “Only the label was wrong”" in response.text
    assert record("price_list", "nordic")["currency"] == "SEK"
    assert record("attribute", "reach")["unit"] == "m"


def test_the_changeset_and_its_undo_show_old_and_new_values(curator):
    changeset = Changeset(pk=save("label", {"code": "new", "name": "Just in"}).changeset)
    url = f"/admin/catalog/changeset/{changeset.pk}/undo/"

    assert "1 record" in texts(curator.get("/admin/catalog/changeset/"), "//tbody/tr")[0]
    assert texts(curator.get(url_of(changeset)), "//tbody/tr") == ["Name (English) empty Just in"]
    assert texts(curator.get(url), "//tbody/tr") == ["Name (English) Just in empty"]
    logged_in("pricing").post(url)
    assert record("label", "new")["name"] == {"en": "Just in"}
    curator.post(url)
    assert record("label", "new") == {"code": "new"}


def test_each_value_is_shown_in_the_unit_that_it_had(curator):
    changeset = Changeset(pk=save("attribute", {"code": "reach", "unit": "cm"}).changeset)
    history = curator.get(f"/admin/catalog/article/{Article.objects.get().pk}/tab/history/")
    undo = curator.get(f"/admin/catalog/changeset/{changeset.pk}/undo/")

    assert "Reach 25 m 2500 cm" in texts(curator.get(url_of(changeset)), "//tbody/tr")
    assert {"Reach 25 m 2500 cm", "Reach empty 25 m"} <= set(texts(history, "//tbody/tr"))
    assert "Reach 2500 cm 25 m" in texts(undo, "//tbody/tr")


def test_an_old_version_is_restored_in_the_present_unit(curator):
    put({"code": "HOSE", "attributes": {"reach": "30"}})
    save("attribute", {"code": "reach", "unit": "cm"})

    curator.post(f"/admin/catalog/article/{Article.objects.get().pk}/restore/1/", {"version": 3})

    assert stored("HOSE")["attributes"] == {"reach": "2500"}


def test_an_old_version_is_not_restored_in_another_currency(curator):
    put({"code": "HOSE", "rates": None})
    save("price_list", {"code": "nordic", "currency": "EUR"})

    url = f"/admin/catalog/article/{Article.objects.get().pk}/restore/1/"

    assert "was in SEK at that time" in curator.post(url, {"version": 2}).text
    assert "rates" not in stored("HOSE")


def test_files_that_the_first_release_exported_are_imported(curator):
    imported(curator, Party, b"\xef\xbb\xbfcode,name,is_supplier,is_buyer\r\n007,'=1,no,yes\r\n")
    imported(
        curator,
        PriceList,
        b'code,name.en,currency,buyer,territories\r\ntrade,Trade,USD,007,"ES, PT"\r\n',
    )
    imported(curator, Category, b"tree,code,name.en,parent,position\r\nmain,a,A,tools,-2\r\n")

    party = record("party", "007")
    assert (party["name"], party["is_supplier"], party["is_buyer"]) == ("=1", False, True)
    assert record("price_list", "trade") == {
        "code": "trade",
        "name": {"en": "Trade"},
        "currency": "USD",
        "buyer": "007",
        "territories": ["ES", "PT"],
    }
    assert [record("category", "a")[key] for key in ("parent", "position")] == ["tools", -2]


def test_an_imported_list_changes_a_currency_only_when_that_is_confirmed(curator):
    refused = imported(curator, PriceList, b"code,currency\nnordic,EUR\n")
    assert "The list has rates in SEK" in refused.text
    imported(curator, PriceList, b"code,currency,relabel\nnordic,EUR,yes\n")
    assert record("price_list", "nordic")["currency"] == "EUR"


def test_an_export_follows_the_search(curator):
    export = curator.post("/admin/catalog/label/export/?q=sale", {"format": 0, "resource": 0})
    assert export.content.decode("utf-8-sig").split() == ["code,name.en,metadata", "sale,,"]
