"""API tokens, and the replies that are kept for their idempotency keys."""

import hashlib
import secrets
from typing import Any

from django.db import models
from django.utils import timezone

from catalog.models import Party

SECRET_PREFIX = "mdh_"


def digest_of(secret: str) -> str:
    # A secret has 256 random bits, so a slow, salted hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class Token(models.Model):
    class Scope(models.TextChoices):
        READ = "read"
        WRITE = "write", "Read and write"

    name = models.CharField(max_length=128, help_text="Who uses it. History shows this name.")
    scope = models.CharField(max_length=8, choices=Scope, default=Scope.READ)
    supplier = models.ForeignKey(
        Party,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="supplier_tokens",
        help_text="The token sees and changes only this supplier's articles.",
    )
    buyer = models.ForeignKey(
        Party,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="buyer_tokens",
        help_text="The token sees only the prices that this buyer can get, and no cost.",
    )
    needs_review = models.BooleanField(
        default=False, help_text="Its changes wait until a curator accepts them."
    )
    expires_at = models.DateTimeField(null=True, blank=True, help_text="Empty means never.")

    digest = models.CharField(max_length=64, unique=True, editable=False)
    hint = models.CharField("starts with", max_length=12, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    last_used_on = models.DateField(null=True, blank=True, editable=False)
    revoked_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        verbose_name = "API token"
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(buyer=None) | models.Q(scope="read", supplier=None),
                name="a_buyers_token_only_reads",
                violation_error_message="A buyer's token only reads, and has no supplier.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} (token {self.pk})"

    @classmethod
    def issue(cls, **fields: Any) -> tuple["Token", str]:
        """A new, stored token and its secret, which cannot be read again."""
        token = cls(**fields)
        secret = token.new_secret()
        token.full_clean()
        token.save()
        return token, secret

    def new_secret(self) -> str:
        secret = SECRET_PREFIX + secrets.token_urlsafe(32)
        self.digest, self.hint = digest_of(secret), secret[:10]
        return secret

    @property
    def state(self) -> str:
        if self.revoked_at:
            return "revoked"
        return "expired" if self.expires_at and self.expires_at <= timezone.now() else "valid"


class IdempotencyKey(models.Model):
    token = models.ForeignKey(Token, models.CASCADE, related_name="keys", db_index=False)
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64, help_text="A digest of the request.")
    status = models.PositiveSmallIntegerField(null=True, help_text="Empty while it is at work.")
    reply = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint("token", "key", name="key_once_a_token")]

    def __str__(self) -> str:
        return self.key
