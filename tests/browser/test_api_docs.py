from playwright.sync_api import expect

from hub.models import Token
from tests.builders import put


def test_the_api_browser_runs_a_search_with_nothing_from_the_internet(page):
    put({"code": "RIO-075", "name": "Rioja"})
    _, secret = Token.issue(name="shop")
    # The page is a large script, and slow to start on a busy machine.
    page.set_default_timeout(90_000)
    page.goto("/api/v1/docs/")
    page.get_by_role("button", name="Authorize").click()
    page.locator(".auth-container input").fill(secret)
    page.locator(".auth-container .authorize").click()
    page.locator(".auth-container .btn-done").click()
    page.locator("[data-tag=articles]").click()
    search = page.locator("#operations-articles-search_articles")
    search.locator(".opblock-summary-control").click()
    search.get_by_role("button", name="Try it out").click()
    search.locator("textarea").fill('{"name": "rio*"}')
    search.get_by_role("button", name="Execute").click()
    expect(search.locator(".live-responses-table")).to_contain_text("RIO-075")
