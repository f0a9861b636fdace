import openpyxl
from playwright.sync_api import expect

from catalog.models import Article
from tests.builders import put, stored


def test_a_messy_workbook_goes_through_the_wizard_and_is_undone(browse, tmp_path):
    put({"code": "1001", "name": "Cider", "rates": [{"price_list": "default", "price": "2"}]})
    before = stored("1001")
    book = openpyxl.Workbook()
    for row in (
        ["Orchard Wholesale"],
        ["Prices from January"],
        [],
        ["Artikelnummer", "Omschrijving", "Inhoud", "Prijs", "Herkomst regio"],
        [1001, "Cider", "6 x 75 cl", "€ 2,25", "Normandy"],
        [],
        [1002, "Perry", "12x33cl", 1.8, "Devon"],
        [1003, "Gift box", "XL", 15, None],
    ):
        book.active.append(row)
    book.save(file := tmp_path / "orchard.xlsx")

    page = browse("curator")
    page.goto("/admin/catalog/article/")
    page.get_by_role("link", name="Import").click()
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Upload").click()

    expect(page.get_by_text("Normandy · Devon")).to_be_visible()
    page.get_by_role("combobox", name="Where Herkomst regio goes").click()
    page.get_by_role("option", name="New attribute: herkomst_regio").click()
    page.get_by_role("button", name="Preview the changes").click()

    expect(page.get_by_role("cell", name='"XL"')).to_be_visible()
    expect(page.locator("ins", has_text="2.25")).to_be_visible()
    assert stored("1001") == before
    page.get_by_role("button", name="Import", exact=True).click()

    expect(page.get_by_role("link", name="Undo")).to_be_visible()
    assert stored("1002")["attributes"] == {"herkomst_regio": "Devon"}
    assert stored("1002")["logistics_units"][0]["quantity"] == "12"
    page.get_by_role("link", name="Undo").click()
    with page.expect_navigation():
        page.get_by_role("button", name="Undo").click()
    assert (stored("1001"), Article.objects.count()) == (before, 1)
