from playwright.sync_api import expect

from catalog.admin.specs import url_with_filter
from tests.builders import put, run_queued_jobs, stored


def test_a_field_is_chosen_from_its_group_and_set_on_every_article(browse):
    put({"code": "A", "name": "Rioja", "brand": "Old"}, {"code": "B", "name": "Cava"})
    page = browse("curator")
    page.goto(url_with_filter({"status": "active"}))
    page.get_by_role("button", name="Bulk edit").click()
    page.wait_for_url("**/bulk-edit/**")
    menu = page.get_by_label("Field", exact=True)
    expect(menu.locator("optgroup > option", has_text="Brand")).to_have_count(1)
    menu.select_option(label="Brand")
    page.get_by_label("New value").fill("Bodega Sol")
    expect(menu).to_have_value("brand")
    expect(menu.locator("option[value=brand]")).to_have_count(1)
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_role("row", name="Rioja")).to_contain_text("Bodega Sol")
    page.get_by_role("button", name="Apply to 2 articles").click()
    page.wait_for_url("**/job/**")
    run_queued_jobs()
    expect(page.get_by_role("link", name="Undo")).to_be_visible()
    assert [stored(code)["brand"] for code in "AB"] == ["Bodega Sol", "Bodega Sol"]


def test_a_rounding_warning_shows_before_and_after_the_edit(browse):
    put({"code": "NAIL", "name": "Nail", "rates": [{"price_list": "default", "price": "0.04"}]})
    page = browse("pricing")
    page.goto(url_with_filter({"status": "active"}, "admin:catalog_article_bulk_edit"))
    page.get_by_label("Change by").fill("3")
    page.get_by_label("Rounding").select_option(label="Up, to end in .99")
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_role("link", name="1 warning")).to_be_visible()
    warnings = page.locator("section", has=page.get_by_role("heading", name="Warnings"))
    expect(warnings.get_by_role("row", name="NAIL")).to_contain_text("0.99")
    page.get_by_role("button", name="Apply to 1 article").click()
    page.wait_for_url("**/job/**")
    run_queued_jobs()
    expect(warnings.get_by_role("row", name="NAIL")).to_contain_text("0.99")
