from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.db import OperationalError
from django.utils import timezone

from catalog.models import Party
from hub.models import Token
from tests.api.conftest import Api, api_with, refusal
from tests.people import logged_in

pytestmark = pytest.mark.django_db


def test_the_command_prints_a_working_token_and_stores_only_its_digest(capsys):
    call_command("token", "erp", "--scope", "write", "--days", "30")
    (secret,) = capsys.readouterr().out.splitlines()
    assert Api(secret).put("articles/A/", {"name": "Apple"}).status_code == 201
    stored = Token.objects.values().get()
    assert secret not in str(stored)
    assert stored["last_used_on"] == timezone.localdate()
    assert (stored["expires_at"] - timezone.now()).days == 29

    call_command("token", "erp", "--revoke")
    assert refusal(Api(secret).get("articles/")) == (401, "revoked_token", "")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--supplier", "nobody"], 'no supplier with the code "nobody"'),
        (["--buyer", "cafe", "--scope", "write"], "A buyer's token only reads"),
        (["--days", "0"], "--days must be from 1"),
        (["--revoke"], "no token named"),
    ],
)
def test_the_command_refuses_what_makes_no_sense(arguments, words):
    Party.objects.create(code="cafe")
    with pytest.raises(CommandError, match=words):
        call_command("token", "erp", *arguments)


def test_without_a_valid_token_the_answer_is_401(client, admin_client):
    response = client.get("/api/v1/articles/")
    assert (refusal(response), response["WWW-Authenticate"]) == ((401, "no_token", ""), "Bearer")
    assert admin_client.get("/api/v1/articles/").status_code == 401
    assert refusal(Api("mdh_é").get("articles/")) == (401, "unknown_token", "")
    expired = api_with(expires_at=timezone.now() - timedelta(seconds=1))
    assert refusal(expired.get("articles/")) == (401, "expired_token", "")


@pytest.mark.parametrize(
    ("method", "path"),
    [
        ("PUT", "articles/A/"),
        ("PATCH", "articles/A/"),
        ("DELETE", "articles/A/"),
        ("POST", "bulk/articles/"),
        ("POST", "connections/shop/sync/"),
        ("DELETE", "jobs/1/"),
        ("DELETE", "labels/new/"),
        ("GET", "webhooks/"),
    ],
)
def test_a_read_token_changes_nothing(reader, method, path):
    assert refusal(reader.request(method, path, {})) == (403, "forbidden", "")


def test_each_token_has_its_own_limit_a_minute(api, reader, settings, monkeypatch):
    settings.HUB_API_REQUESTS_PER_MINUTE = 2
    monkeypatch.setattr("time.time", lambda: 6015.0)
    *allowed, refused = (api.get("articles/") for _ in range(3))
    assert [each.status_code for each in (*allowed, reader.get("articles/"))] == [200] * 3
    assert (refusal(refused), refused["Retry-After"]) == ((429, "throttled", ""), "45")
    monkeypatch.setattr("time.time", lambda: 6060.0)
    assert api.get("articles/").status_code == 200


def test_wrong_addresses_and_methods_have_the_one_error_shape(api):
    assert refusal(api.get("nothing/")) == (404, "not_found", "")
    assert "End it with a slash" in api.post("bulk/articles", []).json()["errors"][0]["message"]
    assert refusal(api.delete("articles/")) == (405, "method_not_allowed", "")


def test_a_database_that_fails_gives_503_without_its_details(api, monkeypatch):
    def locked(*args):
        raise OperationalError("database is locked")

    monkeypatch.setattr("catalog.feed.changes_after", locked)
    response = api.get("changes/")
    assert (refusal(response), response["Retry-After"]) == ((503, "unavailable", ""), "5")
    assert b"locked" not in response.content


def test_the_admin_shows_a_new_token_once_and_revokes_it():
    integrator, tokens = logged_in("integrator"), "/admin/hub/token/"
    added = integrator.post(f"{tokens}add/", {"name": "shop", "scope": "read"})
    secret, pk = added.context["secret"], Token.objects.get().pk
    assert (secret in added.text, "no-store" in added["Cache-Control"]) == (True, True)
    assert secret not in integrator.get(f"{tokens}{pk}/change/").text

    integrator.post(f"{tokens}{pk}/change/", {"scope": "write"})
    assert Api(secret).get("articles/").status_code == 200
    assert Api(secret).delete("articles/A/").status_code == 403
    integrator.post(tokens, {"action": "revoke", "_selected_action": pk})
    assert Api(secret).get("articles/").status_code == 401
    assert logged_in("curator").get(f"{tokens}add/").status_code == 403
