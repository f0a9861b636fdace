"""Webhooks and the log of their deliveries."""

from typing import Any

import orjson
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.html import format_html
from unfold.admin import ModelAdmin

from catalog.admin.navigation import MenuEntry, add_to_menu
from catalog.admin.new_secret import secret_page
from catalog.admin.pages import AdminPage, page, url_of
from catalog.admin.records import RecordAdmin
from connectors.webhooks.messages import add_delivery
from connectors.webhooks.models import Delivery, Webhook

add_to_menu(
    MenuEntry(
        "Platforms",
        "Webhooks",
        "webhook",
        "admin:webhooks_webhook_changelist",
        "webhooks.view_webhook",
        badge=lambda request: Webhook.objects.exclude(trouble="").count(),
    )
)

_USE = "The receiver checks each message's signature with it."


@admin.register(Webhook)
class WebhookAdmin(ModelAdmin):
    list_display = ["name", "active", "after", "trouble", "log"]
    actions = ["send_test", "renew_secret"]

    def get_readonly_fields(self, request: HttpRequest, obj: Webhook | None = None) -> list[str]:
        return ["after", "trouble", "log"] if obj else []

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Its log goes with it, and is too long to list."""
        return [str(each) for each in objs], {}, set(), []

    @admin.display(description="Log")
    def log(self, webhook: Webhook) -> str:
        deliveries = reverse("admin:webhooks_delivery_changelist")
        link = '<a class="hub-link" href="{}?webhook__id__exact={}">Deliveries</a>'
        return format_html(link, deliveries, webhook.pk)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if change:
            obj.change(**form.cleaned_data)
        else:
            obj.secret = obj.start()

    def response_add(self, request: HttpRequest, obj: Any, *args: Any) -> HttpResponse:
        return secret_page(request, obj, obj.secret, _USE)

    @admin.action(description="Send a test message", permissions=["change"])
    def send_test(self, request: HttpRequest, webhooks: QuerySet[Webhook]) -> None:
        for webhook in webhooks:
            add_delivery(webhook, "test", {})
        self.message_user(request, "The test is on its way. The log shows the answer.")

    @admin.action(description="Make a new secret", permissions=["change"])
    def renew_secret(self, request: HttpRequest, webhooks: QuerySet[Webhook]) -> Any:
        if len(webhooks) != 1:
            return self.message_user(request, "Select one webhook at a time.", "warning")
        return secret_page(request, webhooks[0], webhooks[0].renew_secret(), _USE)


@admin.register(Delivery)
class DeliveryAdmin(RecordAdmin):
    list_display = ["__str__", "webhook", "state", "failures", "created_at"]
    list_filter = ["webhook"]
    list_select_related = ["webhook"]
    page_template = "admin/webhooks/delivery/page.html"

    @admin.display(description="Status")
    def state(self, delivery: Delivery) -> str:
        waiting = ("bad", "Failing") if delivery.failures else ("", "Waiting")
        tone, word = ("good", "Delivered") if delivery.delivered_at else waiting
        return format_html('<span class="hub-badge {}">{}</span>', tone, word)

    def page_context(self, request: HttpRequest, delivery: Delivery) -> dict[str, Any]:
        message = orjson.dumps(orjson.loads(delivery.body), option=orjson.OPT_INDENT_2)
        return {"delivery": delivery, "state": self.state(delivery), "body": message.decode()}


@page("webhooks/delivery/<int:pk>/send/", "webhooks_delivery_send")
class SendAgain(AdminPage):
    permission_required = "webhooks.change_webhook"
    http_method_names = ["post"]

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        delivery = get_object_or_404(Delivery, pk=pk)
        delivery.send_again()
        return redirect(url_of(delivery))
