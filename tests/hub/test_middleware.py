import logging

import pytest
from django.core.management import call_command
from django.db import OperationalError
from django.urls import path

from catalog import jobs
from hub.logs import Formatter

pytestmark = pytest.mark.django_db


def broken(request):
    raise OperationalError("database is locked")


urlpatterns = [path("broken/", broken)]


def test_health_answers_under_any_name_and_without_https(client, settings):
    settings.SECURE_SSL_REDIRECT = True
    response = client.get("/healthz", headers={"Host": "balancer.invalid"})
    assert (response.status_code, response.json()) == (200, {"status": "ok"})


@pytest.mark.urls(__name__)
def test_a_lost_database_gets_a_503_that_says_so(client):
    response = client.get("/broken/")
    assert response.status_code == 503
    assert "The database is not answering." in response.text
    assert "locked" not in response.text


@pytest.fixture
def log_in(client, settings, admin_user):
    settings.AXES_ENABLED = True
    settings.SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")

    def log_in(password, forwarded_for="192.0.2.1"):
        form = {"username": "admin", "password": password}
        response = client.post("/admin/login/", form, headers={"X-Forwarded-For": forwarded_for})
        return response.status_code

    return log_in


def test_five_wrong_passwords_lock_a_login_until_it_is_reset(log_in):
    assert [log_in("wrong") for _ in range(5)] == [200, 200, 200, 200, 429]
    assert log_in("password") == 429
    call_command("axes_reset_username", "admin")
    assert log_in("password") == 302


def test_the_lock_holds_for_the_address_that_the_proxy_saw(log_in):
    for number in range(5):
        log_in("wrong", f"198.51.100.{number}, 192.0.2.1")
    assert (log_in("password"), log_in("password", "192.0.2.2")) == (429, 302)


def test_a_log_line_names_its_job_and_stays_one_line(caplog):
    caplog.handler.setFormatter(Formatter())
    job = jobs.enqueue("gone", "Import a\nb.csv")
    with caplog.at_level(logging.WARNING):
        jobs.run(job.pk)
    assert caplog.text[20:] == (
        f"WARNING Job {job.pk} (Import a b.csv): "
        "This version of the hub has no job of the kind gone.\n"
    )
