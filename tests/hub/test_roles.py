"""Who gets into each page of the admin. A page that is missing from the table fails a test."""

import re
from fnmatch import fnmatch

import pytest
from django.apps import apps
from django.contrib import admin
from django.contrib.auth.models import Group, Permission, User
from django.db import connection
from django.test.utils import CaptureQueriesContext

from catalog.models import AttributeGroup, ImportProfile, Job, SavedFilter
from catalog.writing import Origin, Source
from connectors.core.models import Connection
from connectors.webhooks.models import Webhook
from hub.models import Token
from hub.roles import ROLES, grant_roles
from tests.builders import every_attribute_type, full_document, put
from tests.people import logged_in

pytestmark = pytest.mark.django_db

EVERY_ROLE = "viewer contributor curator pricing integrator"
ALL_STAFF = f"{EVERY_ROLE} nobody"
NO_ROLE = ""
EDITORS = "contributor curator pricing"

# By the name of the address. The first line that matches counts.
WHO_GETS_IN = {
    "index search jsi18n view_on_site app_list password_change*": ALL_STAFF,
    # It checks the permission of the field that it is asked about, and none is named here.
    "autocomplete": NO_ROLE,
    "auth_*": NO_ROLE,
    "hub_token_* webhooks_webhook_*": "integrator",
    "webhooks_delivery_add webhooks_delivery_delete": NO_ROLE,
    "webhooks_*": "integrator",
    "connectors_run_add connectors_run_delete connectors_connection_add": NO_ROLE,
    "connectors_codemapping_*": "integrator",
    "connectors_*_changelist connectors_*_change connectors_*_history": EVERY_ROLE,
    "connectors_*": "integrator",
    "catalog_article_add catalog_article_variants": "contributor curator",
    "catalog_article_restore catalog_article_bulk_edit catalog_article_*import*": EDITORS,
    "catalog_article_delete catalog_proposal_decide catalog_*_rename": "curator",
    "catalog_article_* catalog_attachment catalog_choices catalog_targets": EVERY_ROLE,
    "catalog_quality catalog_findings status": EVERY_ROLE,
    "catalog_changeset_undo": "curator pricing",
    "catalog_changeset_add catalog_changeset_delete catalog_job_add catalog_job_delete": NO_ROLE,
    "catalog_proposal_add catalog_proposal_delete catalog_savedfilter_add": NO_ROLE,
    "catalog_importprofile_add": NO_ROLE,
    # Anyone may cancel a job of their own; this one is someone else's.
    "catalog_job_cancel": "curator integrator",
    "catalog_job_*": EVERY_ROLE,
    "catalog_savedfilter_save": "contributor curator pricing integrator",
    "catalog_savedfilter_delete catalog_importprofile_delete": "curator pricing integrator",
    "catalog_*_changelist catalog_*_change catalog_*_history catalog_*_export": EVERY_ROLE,
    "catalog_pricelist_*": "curator pricing",
    "catalog_*_add catalog_*_delete catalog_*_import catalog_attribute_*": "curator",
}


@pytest.fixture(autouse=True)
def a_row_of_each_kind(db):
    every_attribute_type()
    put(full_document())
    put({"code": "RIO-075", "brand": "New"}, origin=Origin(Source.API, "x", needs_review=True))
    AttributeGroup.objects.create(code="group")
    SavedFilter.objects.create(name="All")
    ImportProfile.objects.create(name="Orchard", options={})
    Token.objects.create(name="ERP", scope="read")
    hook = Webhook.objects.create(name="shop", url="http://127.0.0.1/", after=0, active=False)
    hook.deliveries.create(body="{}")
    market = Connection.objects.create(name="market", platform="consentio")
    market.code_mappings.create(kind="article", code="RIO-075", remote_code="R")
    market.runs.create(kind="push", job=Job.objects.create(kind="sync", status="done"))


def first_id(route):
    """That of the model whose pages the route is among."""
    models = {
        f"/admin/{each._meta.label_lower.replace('.', '/')}/": each for each in apps.get_models()
    }
    ids = (
        model.objects.values_list("pk", flat=True) for at, model in models.items() if at in route
    )
    return str(next((each.first() for each in ids), None) or 1)


def pages(patterns=None, start="/admin/"):
    """Each named address of the admin, with a real row's id for whatever it takes."""
    for each in admin.site.get_urls() if patterns is None else patterns:
        route = start + str(each.pattern)
        if hasattr(each, "url_patterns"):
            yield from pages(each.url_patterns, route)
        elif each.name == "app_list":
            yield each.name, "/admin/catalog/"
        elif each.name not in (None, "login", "logout"):
            yield each.name, re.sub(r"<[^>]+>", first_id(route), route)


def roles_for(name):
    for patterns, roles in WHO_GETS_IN.items():
        if any(fnmatch(name, pattern) for pattern in patterns.split()):
            return roles.split()
    pytest.fail(f"Say in WHO_GETS_IN who gets into {name}.")


def test_a_stranger_is_sent_to_the_login_page(client):
    outsider = User.objects.create(username="outsider")
    outsider.groups.add(*Group.objects.all())
    for _ in "not logged in", "not staff":
        for name, url in pages():
            for response in client.get(url), client.post(url):
                assert response.get("Location", "").startswith("/admin/login/"), name
        client.force_login(outsider)


@pytest.mark.parametrize("role", ALL_STAFF.split())
def test_each_role_gets_into_its_pages_and_no_others(role):
    client, wrong = logged_in(role), {}
    for name, url in pages():
        status = client.get(url).status_code
        if status == 405:
            status = client.post(url).status_code
        if (status != 403) != (role in roles_for(name)):
            wrong[name] = status

    assert wrong == {}


def test_nothing_that_a_viewer_posts_is_written():
    client = logged_in("viewer")

    with CaptureQueriesContext(connection) as queries:
        for _, url in pages():
            client.post(url, {"post": "yes", "code": "a", "name.en": "a"})

    writes = [each["sql"] for each in queries if re.match("INSERT|UPDATE|DELETE", each["sql"])]
    assert writes == []


def test_every_model_that_a_role_names_exists():
    named = {
        (app, model)
        for grants in ROLES.values()
        for app, _, models in grants
        for model in models.split()
    }
    known = set(Permission.objects.values_list("content_type__app_label", "content_type__model"))

    assert named - known - {(app, "*") for app, _ in known} == set()


def test_what_an_operator_adds_to_a_role_outlasts_a_migration():
    viewer = Group.objects.get(name="viewer")
    viewer.permissions.add(Permission.objects.get(codename="view_user"))

    grant_roles("default")

    assert viewer.permissions.filter(codename="view_user").exists()


def test_a_new_user_gets_a_role_and_can_log_in(client):
    login = {"username": "nina", "password": "correct horse 9"}
    passwords = {"password1": login["password"], "password2": login["password"]}
    role = {"groups": Group.objects.get(name="viewer").pk}

    logged_in("admin").post("/admin/auth/user/add/", {**login, **passwords, **role})
    client.post("/admin/login/", login)

    assert client.get("/admin/catalog/article/").status_code == 200
