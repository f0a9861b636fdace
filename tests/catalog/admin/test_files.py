from io import BytesIO

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from catalog.admin.files import wizard
from catalog.models import Article, Category, Changeset, ImportProfile, Job, Proposal
from tests.builders import put, run_queued_jobs, stored
from tests.people import logged_in

pytestmark = pytest.mark.django_db

LIST = "Ref;Thing;Cost\nA1;Apple;1,50\nB2;<b>Banana</b>;cheap\n"
COLUMNS = {"column-0": "code", "column-1": "name", "column-2": "rates.default.price"}


def upload(client, content=LIST, name="list.csv"):
    file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
    return client.post("/admin/catalog/article/import/", {"import_file": file}, follow=True)


def as_shown(form):
    return {field.name: field.value() for field in form if field.value() not in (None, False)}


def preview(client, page, **fields):
    data = {**as_shown(page.context["mapping"]), **fields, "step": "preview"}
    return client.post(page.request["PATH_INFO"], data, follow=True)


def confirm(client, page):
    data = {"preview": page.context["job"].pk}
    return client.post("/admin/catalog/article/process_import/", data, follow=True)


def promised(previewed):
    """The preview's counts, as the import's page words them."""
    done = {"New": "Created", "To change": "Updated", "Refused": "Failed"}
    return [(done.get(label, label), *rest) for label, *rest in previewed.context["counts"]]


def test_the_preview_writes_nothing_and_the_import_gives_its_counts_once():
    client = logged_in("curator")
    columns = upload(client)
    assert b"<b>Banana" not in columns.content
    previewed = preview(client, columns, **COLUMNS)
    assert (Article.objects.count(), previewed.context["job"].output.name != "") == (0, True)
    first, second = confirm(client, previewed), confirm(client, previewed)
    assert first.context["job"] == second.context["job"]
    assert previewed.context["counts"] == [("New", 1, ""), ("Refused", 1, "bad")]
    assert first.context["counts"] == [("Created", 1, ""), ("Failed", 1, "bad")]
    assert stored("A1")["rates"] == [{"price_list": "default", "price": "1.5"}]
    assert (Changeset.objects.get().actor, stored("B2")) == ("curator", None)


def test_a_remembered_mapping_meets_the_next_file_and_can_be_changed():
    client = logged_in("curator")
    replace = {"replace-0-column": "Cost", "replace-0-old": "cheap", "replace-0-new": "0,10"}
    constant = {"constant-0": "brand", "constant-0-value": "Own"}
    previewed = preview(
        client, upload(client), **COLUMNS, **replace, **constant, save_profile="Grower"
    )
    assert not ImportProfile.objects.exists()
    confirm(client, previewed)
    assert (stored("B2")["brand"], stored("B2")["rates"][0]["price"]) == ("Own", "0.1")
    assert (
        b"In Cost, cheap is read as 0,10"
        in client.get(
            f"/admin/catalog/importprofile/{ImportProfile.objects.get().pk}/change/"
        ).content
    )

    columns = upload(client, "Ref;Thing;Cost\nA1;Pear;9,50\n")
    assert columns.context["found"]["detected"]["profile"] == "Grower"
    previewed = preview(client, columns, **{"column-1": ""})
    assert b"moves by more than half" in previewed.content
    back = client.get(f"{columns.request['PATH_INFO']}?preview={previewed.context['job'].pk}")
    assert [field.value() for _, field in back.context["mapping"].columns] == [
        "code",
        "",
        "rates.default.price",
    ]
    confirm(client, previewed)
    assert (stored("A1")["name"], stored("A1")["rates"][0]["price"]) == ({"en": "Apple"}, "9.5")


def test_it_asks_for_the_sheet_and_names_what_is_wrong_with_a_broken_file():
    book = openpyxl.Workbook()
    for title in ("Spring", "Autumn"):
        sheet = book.create_sheet(title)
        sheet.append(["code", "name"])
        sheet.append([title, "Tulip"])
    book.save(file := BytesIO())
    client = logged_in("curator")
    asking = upload(client, file.getvalue(), "bulbs.xlsx")
    assert asking.context["mapping"] is None
    columns = client.post(
        asking.request["PATH_INFO"], {"step": "read", "sheet": "Autumn"}, follow=True
    )
    confirm(client, preview(client, columns))
    assert Article.objects.get().code == "Autumn"
    broken = upload(client, file.getvalue()[:900], "cut.xlsx")
    assert (broken.context["mapping"], broken.context["job"].error != "") == (None, True)


def test_a_large_file_waits_for_a_worker(monkeypatch):
    monkeypatch.setattr(wizard, "QUICK_BYTES", 10)
    client = logged_in("curator")
    waiting = upload(client)
    assert b"Waiting for a worker" in waiting.content
    run_queued_jobs()
    assert len(client.get(waiting.request["PATH_INFO"]).context["mapping"].columns) == 3


def test_a_full_list_deactivates_what_its_preview_showed():
    put(*({"code": code, "name": "Old", "supplier": "farm"} for code in ("A1", "GONE")))
    client = logged_in("curator")
    confirm(client, preview(client, upload(client), **COLUMNS, deactivate_missing="farm"))
    assert (stored("A1")["status"], stored("GONE")["status"]) == ("active", "inactive")


def test_roles_hold_in_the_wizard():
    put({"code": "A1", "name": "Apple"})
    assert upload(logged_in("viewer")).status_code == 403

    pricing = logged_in("pricing")
    refused = preview(pricing, upload(pricing, "code,name\nA1,Pear\n"))
    assert refused.context["result"]["errors"][0]["reason"] == "forbidden"
    assert confirm(logged_in("curator"), refused).status_code == 404

    contributor = logged_in("contributor")
    columns = upload(contributor, "code,name,category\nA1,Pear,\nC3,Cherry,Invented\n")
    confirm(contributor, preview(contributor, columns, create_missing="on"))
    assert (Proposal.objects.get().code, stored("A1")["name"]) == ("A1", {"en": "Apple"})
    assert not Category.objects.exists()


def test_a_viewer_exports_a_filter_with_chosen_columns():
    put({"code": "A1", "name": "Apple", "brand": "Own"}, {"code": "B2", "name": "Banana"})
    client = logged_in("viewer")
    url = '/admin/catalog/article/export/?filter={"brand":"Own"}'
    data = {"format": "csv", "what": "articles"}
    assert "columns" in client.post(url, {**data, "columns": ["nonsense"]}).context["form"].errors
    client.post(url, {**data, "columns": ["brand"]})
    download = client.get(f"/admin/catalog/job/{Job.objects.get().pk}/download/")
    assert download.getvalue().decode("utf-8-sig").split() == ["code,brand", "A1,Own"]


def test_the_picker_offers_a_new_attribute_and_any_valid_path():
    client = logged_in("viewer")

    def first(**query):
        return client.get("/admin/catalog/targets/", query).json()["results"][0]

    assert first(new="attributes.proof")["text"] == "New attribute: proof"
    assert first(term="rates.trade.price")["id"] == "rates.trade.price"
    assert first(term="gross weight")["children"][0]["id"] == "gross_weight_kg"
