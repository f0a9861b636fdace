from playwright.sync_api import expect

from catalog.admin.specs import url_with_filter
from catalog.writing import Origin, Source
from tests.builders import put, run_queued_jobs, stored


def priced(code, category, price):
    rates = [{"price_list": "default", "price": price}]
    return {"code": code, "name": code, "categories": {"main": [category]}, "rates": rates}


def test_raising_a_categorys_prices_by_three_per_cent(browse):
    put(priced("RIOJA", "wine", "6.9"), priced("CAVA", "wine", "10"), priced("ALE", "beer", "2"))
    page = browse("pricing")
    page.goto(url_with_filter({"category": "wine"}))
    page.get_by_role("button", name="Bulk edit").click()
    page.get_by_label("Change by").fill("3")
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_role("row", name="RIOJA")).to_contain_text("7.11")
    page.get_by_role("button", name="Apply to 2 articles").click()
    page.wait_for_url("**/job/**")
    run_queued_jobs()
    expect(page.get_by_role("link", name="Undo")).to_be_visible()
    prices = [stored(code)["rates"][0]["price"] for code in ("RIOJA", "CAVA", "ALE")]
    assert prices == ["7.11", "10.3", "2"]


def test_merging_two_duplicates_and_undoing_it(browse):
    put(
        {"code": "A", "name": "Crème fraîche", "group_code": "dairy", "labels": ["new"]},
        {"code": "B", "name": "CREME FRAICHE", "group_code": "cream", "labels": ["sale"]},
    )
    page = browse("curator")
    page.goto("/admin/catalog/quality/")
    expect(page.get_by_role("row", name="Packs dearer")).to_contain_text("None")
    page.get_by_role("link", name="Likely duplicates").click()
    page.get_by_role("link", name="Compare A with B").click()
    page.get_by_role("radio", name="cream", exact=True).check()
    page.get_by_role("radio", name="Both").check()
    page.get_by_role("button", name="Merge into A").click()
    expect(page.get_by_text("B has been merged into A.")).to_be_visible()
    merged = stored("A")
    assert (merged["group_code"], merged["labels"]) == ("cream", ["new", "sale"])
    assert (merged["former_codes"], stored("B")) == (["B"], None)

    page.get_by_role("link", name="See it, or undo it").click()
    page.get_by_role("link", name="Undo", exact=True).click()
    page.get_by_role("button", name="Undo for 2 articles").click()
    expect(page.get_by_text("has been undone")).to_be_visible()
    assert (stored("A")["group_code"], stored("B")["group_code"]) == ("dairy", "cream")


def test_accepting_a_proposal(browse):
    put({"code": "A", "name": "Rioja", "brand": "Old"})
    put({"code": "A", "brand": "New"}, origin=Origin(Source.API, "bodega", needs_review=True))
    page = browse("curator")
    page.goto("/admin/catalog/proposal/")
    expect(page.get_by_role("row", name="Brand")).to_contain_text("New")
    page.get_by_role("button", name="Accept").click()
    expect(page.get_by_text("1 proposal accepted.")).to_be_visible()
    expect(page.get_by_text("Nothing waits for review")).to_be_visible()
    assert stored("A")["brand"] == "New"
