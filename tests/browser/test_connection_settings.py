import re

from playwright.sync_api import expect

from catalog.models import SavedFilter
from tests.builders import put
from tests.connectors.rigs import rig_for


def test_customers_are_added_corrected_and_removed_by_keyboard(browse):
    put({"code": "A", "name": "Almonds", "rates": [{"price_list": "trade", "price": "1"}]})
    SavedFilter.objects.create(name="Nuts", filter={"code": "A"})
    rig, hotel = rig_for("apicbase"), {"customer_number": "77", "filter": {"brand": "Sol"}}
    with rig.sandbox:
        connection = rig.connect(customers=[{"customer_number": "76"}, hotel])
    page = browse("integrator")
    page.goto(f"/admin/connectors/connection/{connection.pk}/settings/")
    rows = page.get_by_role("group", name="Customer")
    rows.first.get_by_label("Remove").press("Space")
    page.get_by_role("button", name="Add customer").press("Enter")
    for typed in ("78", "trade", "euro", "", "Nuts"):
        page.keyboard.type(typed)
        page.keyboard.press("Tab")
    rows.last.get_by_label("Currency").press("Enter")

    currency = rows.last.get_by_label("Currency")
    expect(currency).to_have_accessible_description(re.compile("three capital letters"))
    currency.fill("EUR")
    currency.press("Enter")
    expect(page.get_by_text("The connection shop was saved.")).to_be_visible()
    added = {"price_list": "trade", "currency": "EUR", "filter": {"saved": "Nuts"}}
    assert rig.connection.settings["customers"] == [hotel, {"customer_number": "78", **added}]
