import uuid
from typing import Any

from django.db import models
from django.utils import timezone

from catalog.models import CatalogState
from catalog.models.fields import cleaned
from connectors.core.secrets import SealedField, seal
from connectors.webhooks import signing
from connectors.webhooks.addresses import check_url


def validate_target(url: str) -> None:
    cleaned(check_url, url)


def new_message_id() -> str:
    return f"msg_{uuid.uuid4().hex}"


class Webhook(models.Model):
    """A receiver, and how far into the change feed it has been told."""

    name = models.SlugField(max_length=64, unique=True)
    url = models.CharField("address", max_length=2000, validators=[validate_target])
    active = models.BooleanField(
        default=True, help_text="While it is off, changes wait. They are sent once it is on again."
    )
    sealed_secret = SealedField(editable=False)
    after = models.PositiveBigIntegerField("told up to revision", editable=False)
    trouble = models.TextField(blank=True, editable=False)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def lock(self) -> str:
        return f"webhook:{self.pk}"

    def start(self) -> str:
        """Save a new webhook, which hears of what happens from now on. Returns its secret."""
        self.after = CatalogState.current().last_revision
        self.save()
        return self.renew_secret()

    def renew_secret(self) -> str:
        secret = signing.new_secret()
        self.note(sealed_secret=seal(secret))
        return secret

    def change(self, **fields: Any) -> None:
        """Whoever edits a webhook has probably mended it, so what waits is tried at once."""
        self.note(**fields)
        self.deliveries.filter(delivered_at=None).update(failures=0, due_at=timezone.now())

    def note(self, **fields: Any) -> None:
        """Save these fields alone, so that a delivery and an edit never undo each other."""
        for name, value in fields.items():
            setattr(self, name, value)
        Webhook.objects.filter(pk=self.pk).update(**fields)


class Delivery(models.Model):
    """One message. It waits until the receiver has taken it, and those after it wait too."""

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    message_id = models.CharField(max_length=40, default=new_message_id)
    body = models.TextField()
    failures = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(default=timezone.now)
    delivered_at = models.DateTimeField(null=True, blank=True, db_index=True)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "deliveries"

    def __str__(self) -> str:
        return f"Delivery {self.pk}"

    def send_again(self) -> None:
        self.delivered_at, self.failures, self.due_at = None, 0, timezone.now()
        self.save(update_fields=["delivered_at", "failures", "due_at"])


class Attempt(models.Model):
    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="attempts")
    at = models.DateTimeField(default=timezone.now)
    status = models.PositiveSmallIntegerField(null=True, help_text="Empty if no reply came.")
    answer = models.TextField(blank=True, help_text="The reply's start, or why there was none.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"HTTP {self.status}" if self.status else self.answer
