"""From the Authorization header to the caller that the catalogue's routes see."""

from collections.abc import Callable

from django.utils import timezone
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.api.access import Access
from catalog.api.caller import Caller
from hub.api import idempotency
from hub.models import Token, digest_of


class TokenCaller:
    def __init__(self, token: Token) -> None:
        self.token = token
        self.access = Access(
            actor=str(token),
            can_write=token.scope == Token.Scope.WRITE,
            is_bound=bool(token.supplier or token.buyer),
            supplier=token.supplier.code if token.supplier else None,
            buyer=token.buyer.code if token.buyer else None,
            needs_review=token.needs_review,
        )

    def once(self, key: str, fingerprint: str, work: Callable[[], Response]) -> Response:
        return idempotency.once(self.token, key, fingerprint, work)


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[None, Caller]:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            message = "Send a token in the header Authorization: Bearer TOKEN."
            raise AuthenticationFailed(message, "no_token")
        tokens = Token.objects.filter(digest=digest_of(secret.strip()))
        token = tokens.select_related("supplier", "buyer").first()
        if token is None:
            raise AuthenticationFailed("The hub does not know this token.", "unknown_token")
        if token.state != "valid":
            message = f"This token is {token.state}. Ask for a new one."
            raise AuthenticationFailed(message, f"{token.state}_token")
        # A day is close enough, and spares nearly every read a write.
        if token.last_used_on != (today := timezone.localdate()):
            tokens.update(last_used_on=today)
        return None, TokenCaller(token)

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"
