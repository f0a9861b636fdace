import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from catalog.admin.pages import url_of
from catalog.admin.reference import attributes
from catalog.models import Attribute, AttributeOption, Category, Label, Language, Party, PriceList
from catalog.reference.records import upsert_records
from catalog.reference.snapshot import KINDS
from tests.builders import TESTS, put, read_records, run_queued_jobs, stored
from tests.catalog.admin.forms import edit, texts
from tests.people import logged_in

pytestmark = pytest.mark.django_db


def test_names_are_edited_by_language_and_the_code_stays(curator, rioja):
    label = Label.objects.get(code="new")

    edit(curator, url_of(label), {"code": "other", "name.es": "Nuevo"}, "label_form")

    label.refresh_from_db()
    assert (label.code, label.name) == ("new", {"en": "new", "es": "Nuevo"})


def test_a_viewer_reads_names_by_language(rioja):
    for row in (
        Attribute.objects.get(code="colour"),
        Category.objects.first(),
        PriceList.objects.first(),
    ):
        type(row).objects.update(name={"es": "Añejo"})
        page = logged_in("viewer").get(url_of(row)).text

        assert "Spanish:</span> Añejo" in page


def test_search_ignores_accents(curator):
    Label.objects.create(code="a", name={"es": "Añejo"})
    Label.objects.create(code="b")

    assert texts(curator.get("/admin/catalog/label/?q=ANEJO"), "//tbody//th") == ["Añejo"]


def test_territories_are_typed_as_a_list_and_checked(curator):
    add = "/admin/catalog/pricelist/add/"

    refused = edit(curator, add, {"code": "iberia", "territories": "ES, XX"}, "pricelist_form")
    edit(curator, add, {"code": "iberia", "territories": "ES, PT"}, "pricelist_form")

    assert "is not a two-letter country code" in refused.text
    assert PriceList.objects.get().territories == ["ES", "PT"]


def test_options_are_edited_with_their_attribute(curator, rioja):
    changes = {
        "options-TOTAL_FORMS": 3,
        "options-0-code": "renamed",
        "options-0-name.es": "Tinto",
        "options-2-code": "rose",
        "options-2-position": 5,
    }
    colour = Attribute.objects.get(code="colour")

    edit(curator, url_of(colour), changes | {"type": "text"}, "attribute_form")

    assert Attribute.objects.get(code="colour").type == "select"
    assert list(colour.options.values_list("code", "name")) == [
        ("red", {"es": "Tinto"}),
        ("white", {}),
        ("rose", {}),
    ]


def test_an_entry_in_use_cannot_be_deleted_and_the_page_says_what_uses_it(curator, rioja):
    used, unused = Label.objects.get(code="new"), Label.objects.create(code="unused")

    refused = curator.post(f"/admin/catalog/label/{used.pk}/delete/", {"post": "yes"})
    curator.post(f"/admin/catalog/label/{unused.pk}/delete/", {"post": "yes"})

    assert "is used by 1 article (&quot;RIO-075&quot;)" in refused.text
    assert list(Label.objects.values_list("code", flat=True)) == ["new", "promoted"]


@pytest.mark.parametrize("limit", [0, 2000])
def test_a_type_is_converted_after_a_preview(curator, monkeypatch, limit):
    monkeypatch.setattr(attributes, "INLINE_LIMIT", limit)
    put({"code": "A", "name": "A", "attributes": {"proof": "40.0"}})
    url = f"/admin/catalog/attribute/{Attribute.objects.get().pk}/convert/"

    curator.post(url, {"type": "number"})
    run_queued_jobs()
    assert Attribute.objects.get().type == "text"

    curator.post(url, {"type": "number", "apply": ""})
    run_queued_jobs()
    assert (Attribute.objects.get().type, stored("A")["attributes"]) == ("number", {"proof": "40"})


def test_a_value_that_cannot_be_converted_is_named(curator, rioja):
    url = f"/admin/catalog/attribute/{Attribute.objects.get(code='origin').pk}/convert/"

    response = curator.post(url, {"type": "number", "apply": ""})

    assert texts(response, "//tbody/tr")[0].startswith("RIO-075 Origin")
    assert Attribute.objects.get(code="origin").type == "text"


def test_an_option_is_merged_into_another(curator, rioja):
    url = f"/admin/catalog/attribute/{Attribute.objects.get(code='colour').pk}/merge-option/"

    curator.post(url, {"option": "red", "into": "white", "apply": ""})

    assert stored("RIO-075")["attributes"]["colour"] == "white"
    assert not AttributeOption.objects.filter(code="red").exists()


def exported(client, model, format):
    url = f"/admin/catalog/{model._meta.model_name}/export/"
    return client.post(url, {"format": format, "resource": 0}).content


def imported(client, model, content, format=0):
    url = f"/admin/catalog/{model._meta.model_name}"
    upload = {"import_file": SimpleUploadedFile("file", content), "format": format, "resource": 0}
    preview = client.post(f"{url}/import/", upload)
    if form := preview.context.get("confirm_form"):
        given = {name: value or "" for name, value in form.initial.items()}
        assert client.post(f"{url}/process_import/", given).status_code == 302
    return preview


RECORDS = {
    "language": [{"code": "es"}],
    "party": [{"code": "007", "name": "=1+1", "phone": "+34 600", "is_buyer": True}],
    "label": [{"code": "-5", "name": {"en": "@home", "es": "'=Añejo"}}],
    "warehouse": [{"code": "north"}],
    "season": [{"code": "winter"}],
    "price_list": [{"code": "trade", "buyer": "007", "territories": ["ES", "PT"]}],
    "attribute_group": [{"code": "look", "position": -1}],
    "attribute": [{"code": "colour", "type": "select", "group": "look", "importance": 3}],
    "option": [{"attribute": "colour", "code": "red", "name": {"en": "<clear>"}}],
    "tree": [{"code": "main"}, {"code": "web"}],
    "category": [
        {"tree": "main", "code": "z"},
        {"tree": "main", "code": "a", "parent": "z", "description": {"es": "Dos\nlíneas"}},
        {"tree": "web", "code": "z"},
    ],
}


@pytest.mark.parametrize("format", [0, 1], ids=["csv", "xlsx"])
def test_all_reference_data_survives_export_and_import(curator, format):
    for kind, records in RECORDS.items():
        assert upsert_records(kind, records, TESTS).errors == []
    before = {kind: read_records(kind) for kind in KINDS}
    files = {model: exported(curator, model, format) for model in KINDS.values()}
    for model in reversed(files):
        model.objects.all().delete()

    for model, content in files.items():
        imported(curator, model, content, format)

    assert {kind: read_records(kind) for kind in KINDS} == before


def test_an_export_holds_no_formula(curator):
    Party.objects.create(code="p", name="=1+1", phone="+34 600")

    row = exported(curator, Party, 0).decode().splitlines()[1].split(",")

    assert {"'=1+1", "'+34 600"} <= set(row)


def test_a_blank_cell_keeps_the_stored_value(curator):
    Language.objects.create(code="es")
    Label.objects.create(code="a", name={"en": "Kept", "es": "Borrado"})

    imported(curator, Label, b"code,name.en,name.es\na,,<clear>\n")

    assert Label.objects.get().name == {"en": "Kept"}


@pytest.mark.parametrize(
    ("model", "content", "message"),
    [
        (Party, b"code,gln\nok,\nbad,123\n", "is not a GLN"),
        (Party, b"code,name\n,Nameless\n", "The code is missing"),
        (Party, b"name\nNo code\n", "code"),
        (Attribute, b"code,type\na,colourful\n", "is not a type of attribute"),
        (Attribute, b"code,position\na,first\n", "is not a number"),
        (Attribute, b"code,group\na,lost\n", "There is no attribute group"),
        (Category, b"tree,code\nlost,a\n", "There is no category tree"),
    ],
)
def test_a_bad_file_is_explained_and_nothing_is_imported(curator, model, content, message):
    preview = imported(curator, model, content)

    assert message in preview.text
    assert "confirm_form" not in preview.context
    assert not model.objects.exists()
