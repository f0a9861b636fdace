"""API tokens: made, shown once, and revoked."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from unfold.admin import ModelAdmin

from catalog.admin.navigation import MenuEntry, add_to_menu
from catalog.admin.new_secret import secret_page
from hub.models import Token

add_to_menu(
    MenuEntry("Access", "API tokens", "key", "admin:hub_token_changelist", "hub.view_token", 30),
    MenuEntry("Access", "API reference", "api", "api:docs", "hub.view_token", 40),
)

_RIGHTS = ["name", "scope", "supplier", "buyer", "needs_review"]


@admin.register(Token)
class TokenAdmin(ModelAdmin):
    list_display = ["name", "hint", "scope", "supplier", "buyer", "state", "last_used_on"]
    list_filter = ["scope"]
    list_select_related = ["supplier", "buyer"]
    search_fields = ["name", "hint"]
    actions = ["revoke"]

    def get_fields(self, request: HttpRequest, obj: Token | None = None) -> list[str]:
        return [*(self.get_readonly_fields(request, obj) or _RIGHTS), "expires_at"]

    def get_readonly_fields(self, request: HttpRequest, obj: Token | None = None) -> list[str]:
        # Whoever holds the secret was given these rights, and history knows them by this name.
        return [*_RIGHTS, "hint", "state", "created_at", "last_used_on"] if obj else []

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if change:
            obj.save(update_fields=["expires_at"])
        else:
            obj.secret = obj.new_secret()
            obj.save()

    def response_add(self, request: HttpRequest, obj: Any, *args: Any) -> HttpResponse:
        use = "Send it with each call, in the header Authorization: Bearer SECRET."
        return secret_page(request, obj, obj.secret, use)

    @admin.action(description="Revoke the selected tokens", permissions=["change"])
    def revoke(self, request: HttpRequest, tokens: QuerySet[Token]) -> None:
        count = tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
        self.message_user(request, f"Tokens revoked: {count}.")
