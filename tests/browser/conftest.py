"""Real Chromium against a live server.

`page` is logged in as an administrator, and `browse(role)` opens another person's window. A test
fails on any console error. Nothing leaves the machine: a picture elsewhere is answered with a
blank one, and any other request there is an error.
"""

import shutil

import pytest
from django.conf import settings
from django.test import Client

from tests.people import person

BLANK_PICTURE = '<svg xmlns="http://www.w3.org/2000/svg"/>'


def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


# For one module at a time: while Playwright runs, so does an event loop in this thread, and
# Django's check against that must be back in force for other tests.
@pytest.fixture(scope="module")
def chromium():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if path is None:
        pytest.skip("Chromium is not on PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=20_000)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


@pytest.fixture
def browse(chromium, live_server, transactional_db):
    """`browse("curator")` gives a page, logged in with that role. `page.goto` takes a path."""
    contexts, errors = [], []

    def answer_here(route):
        if route.request.resource_type == "image":
            route.fulfill(body=BLANK_PICTURE, content_type="image/svg+xml")
        else:
            errors.append(f"A request left the hub: {route.request.url}")
            route.abort()

    def open_window(role="admin", name=None, **options):
        client = Client()
        client.force_login(person(role, name))
        context = chromium.new_context(
            base_url=live_server.url, viewport={"width": 1366, "height": 768}, **options
        )
        contexts.append(context)
        name = settings.SESSION_COOKIE_NAME
        cookie = {"name": name, "value": client.cookies[name].value, "url": live_server.url}
        context.add_cookies([cookie])
        context.route(lambda url: not url.startswith(f"{live_server.url}/"), answer_here)
        context.on("console", lambda line: line.type == "error" and errors.append(line.text))
        context.on("weberror", lambda error: errors.append(error.error.stack))
        return context.new_page()

    yield open_window
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def page(browse):
    return browse()
