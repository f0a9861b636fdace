import pytest
from PIL import Image
from playwright.sync_api import expect

from catalog.models import Category
from tests.builders import attribute, every_attribute_type, full_document, put, stored
from tests.catalog.admin.forms import article_url


@pytest.fixture(autouse=True)
def rioja(transactional_db):
    every_attribute_type()
    put(full_document(), {"code": "TEA", "name": "Tea", "categories": {"main": ["tea"]}})


def pick(page, label, words):
    page.get_by_role("combobox", name=label, exact=True).click()
    page.keyboard.type(words)
    page.locator(".select2-results__option--highlighted", has_text=words).click()


def test_an_article_is_found_edited_and_its_history_read(browse):
    attribute("cork", "multi_select", "natural", "screw")
    page = browse("curator")
    page.goto("/admin/catalog/article/")
    pick(page, "Category", "red-wine")
    expect(page.get_by_text("1 article", exact=True)).to_be_visible()
    page.get_by_role("link", name="Rioja Crianza").click()

    page.get_by_label("Name (Spanish)", exact=True).fill("Tinto")
    page.get_by_role("tab", name="Content").press("ArrowRight")
    pick(page, "Add an attribute", "cork")
    pick(page, "Cork", "screw")
    page.get_by_role("tab", name="Packaging").click()
    page.get_by_role("button", name="Add logistics unit").click()
    page.keyboard.type("crate")
    page.keyboard.press("Tab")
    page.keyboard.type("many")
    page.get_by_role("tab", name="Rates").click()
    page.get_by_role("button", name="Save").click()

    expect(page.get_by_text('"many" is not a number')).to_be_visible()
    page.get_by_label("Quantity", exact=True).nth(2).fill("12")
    page.keyboard.press("Enter")
    expect(page.get_by_text("RIO-075 has been saved.")).to_be_visible()
    page.get_by_role("tab", name="History").click()
    expect(page.get_by_role("row", name="Name (Spanish) Rioja Crianza 75 cl Tinto")).to_be_visible()
    page.get_by_role("link", name="Back to the list").click()
    expect(page.get_by_text("1 article", exact=True)).to_be_visible()

    expected = full_document()
    expected["name"]["es"] = "Tinto"
    expected["attributes"]["cork"] = ["screw"]
    expected["logistics_units"].insert(1, {"code": "crate", "quantity": "12"})
    assert stored("RIO-075") == expected


def test_the_second_editor_meets_a_conflict_and_loses_nothing(browse):
    anna, ben = browse("curator", "anna"), browse("curator", "ben")
    for page, brand in (anna, "Anna's"), (ben, "Ben's"):
        page.goto(article_url("TEA"))
        page.get_by_label("Brand").fill(brand)
    anna.get_by_label("Group code").fill("hot")
    ben.get_by_label("Description (English)").first.fill("A long text.")

    anna.get_by_role("button", name="Save").click()
    expect(anna.get_by_text("TEA has been saved.")).to_be_visible()
    ben.get_by_role("button", name="Save").click()

    expect(ben.get_by_text("anna changed this article while you were editing it")).to_be_visible()
    expect(ben.get_by_role("row", name="Brand Anna's Ben's")).to_be_visible()
    ben.get_by_role("button", name="Save with my values").click()
    expect(ben.get_by_text("TEA has been saved.")).to_be_visible()
    tea = stored("TEA")
    assert (tea["brand"], tea["group_code"]) == ("Ben's", "hot")
    assert tea["description"] == {"en": "A long text."}


def test_every_field_has_a_label(page):
    unlabelled = """() => [...document.querySelectorAll('#content :is(input, select, textarea)')]
        .filter(field => field.type !== 'hidden' && !field.labels.length && !field.ariaLabel)
        .map(field => field.outerHTML)"""
    for url in "/admin/catalog/article/", article_url("RIO-075"):
        page.goto(url)
        expect(page.locator(".select2-selection[aria-label]").first).to_be_attached()

        assert page.evaluate(unlabelled) == []


def test_a_category_is_moved_by_dragging(page):
    page.goto("/admin/catalog/category/")
    page.on("dialog", lambda dialog: dialog.accept())

    page.locator("[data-code=tea]").drag_to(page.locator("[data-code=red-wine]"))

    expect(page.locator("[data-code=red-wine]")).to_contain_text("2 articles")
    assert Category.objects.get(code="tea").parent.code == "red-wine"


def test_choosing_a_file_to_upload_leaves_the_boxes_beside_it_alone(page, tmp_path):
    Image.new("RGB", (2, 2)).save(picture := tmp_path / "apple.png")

    page.goto(article_url("TEA"))
    page.get_by_role("tab", name="Media").click()
    page.get_by_role("button", name="Add picture or document").click()
    page.get_by_label("Or upload a file").set_input_files(picture)
    page.get_by_role("button", name="Save").click()

    expect(page.get_by_text("TEA has been saved.")).to_be_visible()
    (attachment,) = stored("TEA")["attachments"]
    assert (attachment.keys(), attachment["type"]) == ({"type", "file"}, "picture")
