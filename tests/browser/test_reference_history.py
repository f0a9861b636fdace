from playwright.sync_api import expect

from catalog.admin.pages import url_of
from catalog.models import PriceList
from tests.builders import put
from tests.catalog.reference.states import record, save


def test_a_currency_is_corrected_with_the_tick_box_and_undone(browse):
    save("price_list", {"code": "nordic", "currency": "SEK"})
    put({"code": "HOSE", "name": "Hose", "rates": [{"price_list": "nordic", "price": "349"}]})
    page = browse("curator")
    page.goto(url_of(PriceList.objects.get()))
    page.get_by_label("Currency").fill("NOK")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("The list has rates in SEK")).to_be_visible()
    page.get_by_label("Only the label was wrong").check()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("cell", name="NOK")).to_be_visible()

    page.goto("/admin/catalog/changeset/")
    page.get_by_role("link", name="Edit the price list").click()
    expect(page.get_by_role("row", name="Currency")).to_contain_text("SEK")
    page.get_by_role("link", name="Undo").click()
    expect(page.get_by_role("columnheader", name="After the undo")).to_be_visible()
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_text("has been undone")).to_be_visible()
    assert record("price_list", "nordic")["currency"] == "SEK"


def test_a_list_is_imported_after_its_preview(browse):
    save("party", {"code": "acme", "city": "Vigo"})
    page = browse("curator")
    page.goto("/admin/catalog/party/")
    page.get_by_role("link", name="upload Import").click()
    content = b"code,city,Notes\nacme,Braga,\nmolino,Jaen,new\n"
    file = {"name": "parties.csv", "mimeType": "text/csv", "buffer": content}
    page.get_by_label("File").set_input_files(file)
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_role("row", name="City Vigo")).to_contain_text("Braga")
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_text("Imported: 1 added, 1 changed.")).to_be_visible()
    assert record("party", "acme")["city"] == "Braga"
