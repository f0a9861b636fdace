"""The routes under `webhooks/`."""

from typing import Any

import orjson
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.api.errors import ApiError
from catalog.api.openapi import operation, page_of
from catalog.api.paging import page
from catalog.api.queries import PageQuery
from catalog.api.views import HubView
from catalog.problems import shown
from connectors.webhooks.models import Attempt, Delivery, Webhook


class WebhookSerializer(serializers.ModelSerializer[Webhook]):
    class Meta:
        model = Webhook
        fields = ["name", "url", "active", "after", "trouble"]


class NewWebhookSerializer(WebhookSerializer):
    secret = serializers.CharField(read_only=True, help_text="It cannot be read again.")

    class Meta(WebhookSerializer.Meta):
        fields = [*WebhookSerializer.Meta.fields, "secret"]


class AttemptSerializer(serializers.ModelSerializer[Attempt]):
    class Meta:
        model = Attempt
        fields = ["at", "status", "answer"]


class DeliverySerializer(serializers.ModelSerializer[Delivery]):
    message = serializers.SerializerMethodField()
    attempts = AttemptSerializer(many=True)

    class Meta:
        model = Delivery
        fields = ["id", "message_id", "message", "created_at", "delivered_at", "attempts"]

    @extend_schema_field({"type": "object"})
    def get_message(self, delivery: Delivery) -> Any:
        return orjson.loads(delivery.body)


@extend_schema(tags=["webhooks"])
class WebhookView(HubView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        # Reading too, because an address often holds a secret of the receiver's.
        self.require_trust("use webhooks")

    def webhook(self, name: str) -> Webhook:
        if webhook := Webhook.objects.filter(name=name).first():
            return webhook
        raise ApiError.of(404, "not_found", f"There is no webhook {shown(name)}.")

    def valid_fields(self, webhook: Webhook | None = None) -> dict[str, Any]:
        serializer = WebhookSerializer(webhook, data=self.body(), partial=webhook is not None)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


class WebhookList(WebhookView):
    @operation("list_webhooks", query=PageQuery, replies={200: page_of("Webhook")})
    def get(self, request: Request) -> Response:
        """`trouble` says why one is failing."""
        found = page(self, Webhook.objects.all(), ["id"], ["id"])
        webhooks = Webhook.objects.filter(pk__in=[pk for (pk,) in found.rows]).order_by("id")
        return found.reply(list(WebhookSerializer(webhooks, many=True).data))

    @operation("add_a_webhook", body=WebhookSerializer, replies={201: NewWebhookSerializer})
    def post(self, request: Request) -> Response:
        """It hears of what happens from now on. Keep the secret: it signs the messages."""
        webhook = Webhook(**self.valid_fields())
        secret = webhook.start()
        return Response({**WebhookSerializer(webhook).data, "secret": secret}, 201)


class OneWebhook(WebhookView):
    @operation("read_a_webhook", replies={200: WebhookSerializer})
    def get(self, request: Request, name: str) -> Response:
        """`trouble` says why it is failing."""
        return Response(WebhookSerializer(self.webhook(name)).data)

    @operation("change_a_webhook", body=WebhookSerializer, replies={200: WebhookSerializer})
    def patch(self, request: Request, name: str) -> Response:
        """What waits for it is then tried at once."""
        webhook = self.webhook(name)
        webhook.change(**self.valid_fields(webhook))
        return Response(WebhookSerializer(webhook).data)

    @operation("delete_a_webhook", replies={204: None})
    def delete(self, request: Request, name: str) -> Response:
        """Its deliveries go with it."""
        self.webhook(name).delete()
        return Response(status=204)


class DeliveryList(WebhookView):
    @operation("list_deliveries", query=PageQuery, replies={200: page_of("Delivery")})
    def get(self, request: Request, name: str) -> Response:
        """The log, newest first."""
        deliveries = self.webhook(name).deliveries
        found = page(self, deliveries.all(), ["-id"], ["id"])
        rows = deliveries.filter(pk__in=[pk for (pk,) in found.rows]).prefetch_related("attempts")
        return found.reply(list(DeliverySerializer(rows, many=True).data))


class SendAgain(WebhookView):
    @operation("send_a_delivery_again", replies={202: DeliverySerializer})
    def post(self, request: Request, name: str, id: int) -> Response:
        """It keeps its `webhook-id`, and gets a new timestamp and signature."""
        delivery = self.webhook(name).deliveries.filter(pk=id).first()
        if delivery is None:
            raise ApiError.of(404, "not_found", f"This webhook has no delivery {id}.")
        delivery.send_again()
        return Response(DeliverySerializer(delivery).data, 202)


urlpatterns = [
    path("", WebhookList.as_view()),
    path("<slug:name>/", OneWebhook.as_view()),
    path("<slug:name>/deliveries/", DeliveryList.as_view()),
    path("<slug:name>/deliveries/<int:id>/send/", SendAgain.as_view()),
]
