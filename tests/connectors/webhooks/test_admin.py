import pytest

from connectors.core.secrets import unseal
from connectors.webhooks.models import Delivery, Webhook
from tests.connectors.webhooks.conftest import deliver
from tests.people import logged_in

WEBHOOKS = "/admin/webhooks/webhook/"


@pytest.fixture
def integrator(db):
    return logged_in("integrator")


def act(client, action, webhook):
    return client.post(WEBHOOKS, {"action": action, "_selected_action": webhook.pk}, follow=True)


def test_a_secret_is_shown_once_and_can_be_renewed(integrator, receiver):
    added = integrator.post(f"{WEBHOOKS}add/", {"name": "erp", "url": receiver.url, "active": "on"})
    webhook = Webhook.objects.get()
    first = unseal(webhook.sealed_secret)
    assert first in added.text
    assert first not in integrator.get(f"{WEBHOOKS}{webhook.pk}/change/").text
    renewed = act(integrator, "renew_secret", webhook)
    second = unseal(Webhook.objects.get().sealed_secret)
    assert (second in renewed.text, second == first) == (True, False)


def test_a_private_address_is_refused_in_the_form(integrator):
    response = integrator.post(f"{WEBHOOKS}add/", {"name": "erp", "url": "https://127.0.0.1/"})
    assert "HUB_WEBHOOKS_ALLOW_PRIVATE" in response.text
    assert not Webhook.objects.exists()


def test_a_test_message_is_logged_and_sent_again(integrator, webhook, receiver):
    receiver.replies = [(500, {})]
    act(integrator, "send_test", webhook)
    deliver()
    address = f"/admin/webhooks/delivery/{Delivery.objects.get().pk}/"
    log = integrator.get(f"/admin/webhooks/delivery/?webhook__id__exact={webhook.pk}")
    assert "Failing" in log.text
    assert logged_in("viewer").post(f"{address}send/").status_code == 403
    integrator.post(f"{address}send/")
    deliver()
    page = integrator.get(f"{address}change/").text
    assert all(words in page for words in ("<td>500</td>", "<td>204</td>", "Send again"))
    assert [message["type"] for message in receiver.messages] == ["test", "test"]

    integrator.post(f"{WEBHOOKS}{webhook.pk}/delete/", {"post": "yes"})
    assert not Delivery.objects.exists()
