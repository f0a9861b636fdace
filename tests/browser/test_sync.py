from playwright.sync_api import expect

from connectors.core.scheduling import queue_due_runs
from tests.builders import put, run_queued_jobs
from tests.connectors.rigs import rig_for


def test_from_the_dashboard_to_a_blocked_article_and_into_sync(browse):
    rig = rig_for("consentio")
    with rig.sandbox:
        put(rig.article("A", "Apple"), {**rig.article("P", "Pear"), "net_weight_kg": None})
        rig.connect(schedule="automatic")
        rig.run()
        page = browse("curator")
        page.goto("/admin/")
        page.get_by_role("link", name="No net weight").click()
        expect(page.get_by_role("link", name="Apple")).to_have_count(0)
        page.get_by_role("link", name="Pear").click()
        page.get_by_role("tab", name="Platforms").click()
        expect(
            page.get_by_text('Consentio needs the net weight of the unit "case"')
        ).to_be_visible()

        page.get_by_role("tab", name="Packaging").click()
        page.get_by_label("Net weight (kg)").first.fill("0.2")
        page.get_by_role("button", name="Save", exact=True).click()
        expect(page.get_by_text("Version 2, by curator")).to_be_visible()
        queue_due_runs()
        run_queued_jobs()

        page.goto("/admin/")
        expect(page.get_by_role("link", name="In sync 2")).to_be_visible()
        assert rig.sandbox.records["P"]["logistics_units"][0]["net_weight"] == "2.4"
