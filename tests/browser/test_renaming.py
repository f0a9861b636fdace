from playwright.sync_api import expect

from catalog.models import Article, Category
from tests.builders import put, stored


def test_an_article_and_its_category_are_renamed_from_their_pages(browse):
    put({"code": "PL-1", "name": "Plum", "categories": {"main": ["stone"]}})
    page = browse("curator")
    for model, code in (Category, "drupes"), (Article, "PLUM-1"):
        page.goto(f"/admin/catalog/{model._meta.model_name}/{model.objects.get().pk}/change/")
        page.get_by_role("link", name="Rename").click()
        page.get_by_label("New code").fill(code)
        page.get_by_role("button", name="Rename").click()
        expect(page.get_by_text(f'has been renamed to "{code}"')).to_be_visible()
    page.get_by_role("tab", name="History").click()
    expect(page.get_by_text("Renamed by")).to_be_visible()
    assert stored("PLUM-1")["categories"] == {"main": ["drupes"]}
