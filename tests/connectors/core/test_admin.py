import html

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection as database
from django.test.utils import CaptureQueriesContext

from catalog.models import Article, SavedFilter
from connectors.core.admin.forms import ConnectionForm
from connectors.core.models import CodeMapping, Connection
from connectors.core.registry import platforms
from tests.builders import put, run_queued_jobs
from tests.people import logged_in
from tests.prices import rate

pytestmark = pytest.mark.django_db


@pytest.fixture
def client():
    return logged_in("integrator")


def text(response):
    assert response.status_code == 200
    return response.content.decode()


def order(client, rig, name):
    """Press one of the connection's buttons, and return the page that it leads to."""
    url = f"/admin/connectors/connection/{rig.connection.pk}/order/"
    target = client.post(url, {"order": name}).url
    run_queued_jobs()
    return text(client.get(target))


def untouched(connection):
    """What a browser would post for the form as it is shown."""
    fields = {field.name: field.value() for field in ConnectionForm(connection)}
    return {
        name: value for name, value in fields.items() if value not in (None, False) or value == 0
    }


@pytest.mark.parametrize("platform", platforms())
def test_each_platforms_form_makes_a_working_connection_and_never_shows_its_secret(
    client, rig, platform
):
    Connection.objects.all().delete()
    settings = rig.sandbox.connection_settings()
    data = {**untouched(Connection(platform=platform)), **settings, "name": "shop"}
    assert client.post(f"/admin/connectors/new/{platform}/", data).status_code == 302
    url = f"/admin/connectors/connection/{rig.connection.pk}/settings/"
    assert settings[rig.secret_setting] not in text(client.get(url))
    before = rig.connection.settings
    assert client.post(url, untouched(rig.connection)).status_code == 302
    assert rig.connection.settings == before
    assert "The login works." in order(client, rig, "test")


def test_a_bad_setting_is_shown_beside_its_field_and_a_saved_filter_can_be_chosen(client, rig):
    SavedFilter.objects.create(name="Drafts", filter={"status": "draft"})
    url = f"/admin/connectors/connection/{rig.connection.pk}/settings/"
    data = {**untouched(rig.connection), "filter": "saved:Drafts"}
    response = client.post(url, {**data, "base_url": "http://example.com"})
    assert list(response.context["form"].errors) == ["base_url"]
    assert 'value="http://example.com"' in text(response)
    client.post(url, data)
    assert rig.connection.filter == {"saved": "Drafts"}


@pytest.mark.parametrize("platform", ["b2market"])
def test_a_preview_says_once_what_is_not_sent(client, rig):
    tiers = [rate("2"), rate("1.5", min_quantity="10")]
    put(*(rig.article(code, "Apron") | {"rates": tiers} for code in "AB"))
    page = order(client, rig, "preview_push")
    assert page.count("Quantity tiers are not sent") == 1
    assert "The same holds for 1 more article." in page


def test_a_preview_shows_each_change_and_payload_with_markup_as_text(client, rig):
    put(rig.article("A", "Apple"))
    rig.run()
    put({"code": "A", "name": "<img src=x>"})
    page = order(client, rig, "preview_push")
    assert "<img src=x>" not in page
    assert '"name": "<img src=x>"' in html.unescape(page)
    assert ("Push now" in page, rig.offered()) == (True, {"A": "Apple"})


def test_a_run_shows_what_failed_and_retry_sends_it_again(client, rig):
    put(rig.article("A", "Apple"))
    rig.refuse("A")
    page = order(client, rig, "push")
    assert "breaks a rule of this workspace" in page
    assert 'value="retry"' in page
    rig.sandbox.refused.clear()
    order(client, rig, "retry")
    assert rig.offered() == {"A": "Apple"}


def test_the_guard_asks_on_the_connections_page(client, rig):
    put(*(rig.article(f"A{n}", "Apple") for n in range(12)))
    rig.run()
    rig.connect(filter={"code": "none"})
    order(client, rig, "push")
    assert 'value="confirm_push"' in text(
        client.get(f"/admin/connectors/connection/{rig.connection.pk}/change/")
    )
    order(client, rig, "confirm_push")
    assert rig.offered() == {}


def test_only_an_integrator_gives_orders_and_reads_requests(client, rig):
    put(rig.article("A", "Apple"))
    run = f"/admin/connectors/run/{rig.run()['run']}/change/"
    curator = logged_in("curator")
    url = f"/admin/connectors/connection/{rig.connection.pk}/order/"
    assert curator.post(url, {"order": "push"}).status_code == 403
    assert ("/references" in text(client.get(run)), "/references" in text(curator.get(run))) == (
        True,
        False,
    )


def test_codes_are_mapped_on_a_page_or_from_a_file(client, rig):
    put(rig.article("A", "Apple"))
    url = f"/admin/connectors/connection/{rig.connection.pk}/codes/categories/"
    assert 'name="code" value="fruit"' in text(client.get(url))
    client.post(url, {"code": ["fruit", ""], "remote": ["001", ""]})
    file = SimpleUploadedFile(
        "codes.csv", b"connection,kind,code,remote_code\nshop,units,case,01\n"
    )
    preview = client.post(
        "/admin/connectors/codemapping/import/", {"import_file": file, "format": 0, "resource": 0}
    )
    client.post(
        "/admin/connectors/codemapping/process_import/",
        {k: v for k, v in preview.context["confirm_form"].initial.items() if v is not None},
    )
    assert list(map(str, CodeMapping.objects.all())) == ["fruit → 001", "case → 01"]
    client.post(url, {"code": ["fruit"], "remote": [""]})
    assert CodeMapping.objects.count() == 1


@pytest.mark.parametrize("platform", ["zhi"])
def test_suppliers_and_buyers_are_offered_for_mapping(client, rig):
    put({"code": "A", "name": {"en": "Apple"}, "supplier": "orchard"})
    url = f"/admin/connectors/connection/{rig.connection.pk}/codes/parties/"
    assert 'name="code" value="orchard"' in text(client.get(url))


def test_deleting_a_connection_takes_its_runs_along(client, rig):
    put(rig.article("A", "Apple"))
    rig.run()
    client.post(f"/admin/connectors/connection/{rig.connection.pk}/delete/", {"post": "yes"})
    assert (Connection.objects.count(), Article.objects.count()) == (0, 1)


def test_the_dashboard_links_each_figure_and_its_queries_do_not_grow(rig):
    client = logged_in("admin")
    assert "First steps" in text(client.get("/admin/"))

    def visit(count):
        put(
            *(
                {**rig.article(f"A{n}", "A"), "categories": {"main": [f"c{n}"]}}
                for n in range(count)
            )
        )
        put(*({"code": f"B{n}", "name": "B"} for n in range(count + 1)))
        rig.run()
        client.get("/admin/")
        with CaptureQueriesContext(database) as queries:
            return client.get("/admin/").context, len(queries)

    (_, few), (context, many) = visit(1), visit(30)
    assert few == many <= 20
    figures = [*context["totals"].figures, *context["standings"][0].figures, *context["causes"]]
    assert [each.articles for each in figures] == [61, 0, 0, 61, 30, 31, 31]
    assert [client.get(each.url).context["count"] for each in figures] == [61, 0, 0, 61, 30, 31, 31]
    assert {bar.score for bar in context["totals"].bars} == {55}


HOTEL = {"customer_number": "77", "price_list": "trade", "filter": {"brand": "<b>Sol</b>"}}
with_customers = pytest.mark.parametrize("platform", ["apicbase"])


def post_rows(client, rig, *added, **edits):
    """Post the settings with the rows as they are shown, these rows added and these edits."""
    rows = ConnectionForm(rig.connection).rows["customers"]
    data = untouched(rig.connection)
    data |= {f.html_name: f.value() or "" for row in (rows.management_form, *rows) for f in row}
    data["customers-INITIAL_FORMS"] = len(rows)
    data["customers-TOTAL_FORMS"] = len(rows) + len(added)
    for index, row in enumerate(added, len(rows)):
        data |= {f"customers-{index}-{name}": value for name, value in row.items()}
    url = f"/admin/connectors/connection/{rig.connection.pk}/settings/"
    return client.post(url, data | edits)


@with_customers
def test_a_list_of_settings_is_edited_in_rows(client, rig):
    put({"code": "A", "name": "A", "rates": [{"price_list": "trade", "price": "1"}]})
    SavedFilter.objects.create(name="Drafts", filter={"status": "draft"})
    rig.connect(customers=[{"customer_number": "76"}, HOTEL])
    page = text(client.get(f"/admin/connectors/connection/{rig.connection.pk}/settings/"))
    assert ("<b>Sol" in page, "&lt;b&gt;Sol" in page, "trade (EUR)" in page) == (False, True, True)
    added = {"customer_number": "78", "filter": "saved:Drafts"}
    edits = {"customers-0-DELETE": "on", "customers-1-currency": "EUR"}
    assert post_rows(client, rig, {}, added, **edits).status_code == 302
    assert rig.connection.settings["customers"] == [
        {**HOTEL, "currency": "EUR"},
        {"customer_number": "78", "filter": {"saved": "Drafts"}},
    ]
    post_rows(client, rig, **{"customers-0-DELETE": "on", "customers-1-DELETE": "on"})
    assert rig.connection.settings["customers"] == []


@with_customers
def test_each_fault_in_a_row_is_shown_at_its_field_and_nothing_is_saved(client, rig):
    SavedFilter.objects.create(name="Blocked", filter={"sync": "blocked"})
    rig.connect(customers=[HOTEL])
    response = post_rows(
        client,
        rig,
        {"customer_number": "77"},
        {"currency": "euro"},
        {"customer_number": "79", "price_list": "misspelt", "filter": "saved:Blocked"},
        {"customer_number": "80", "filter": 'keep:{"brand":"Another"}'},
    )
    assert [sorted(row.errors) for row in response.context["form"].rows["customers"]] == [
        [],
        ["customer_number"],
        ["currency", "customer_number"],
        ["filter", "price_list"],
        ["filter"],
    ]
    assert "This customer is listed twice. Keep one." in text(response)
    assert rig.connection.settings["customers"] == [HOTEL]
