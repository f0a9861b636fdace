import hashlib
import json
import re
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import ProhibitNullCharactersValidator
from django.db import models

from catalog.documents.values import CODE_LENGTH
from connectors.core.registry import Platform, platform_named
from connectors.core.secrets import SealedField, unseal

MANUAL = "manual"
AUTOMATIC = "automatic"
_INTERVAL = re.compile(r"([1-9][0-9]{0,3})([mhd])")


def interval(schedule: str) -> timedelta | None:
    match = _INTERVAL.fullmatch(schedule)
    return match and timedelta(minutes=int(match[1]) * {"m": 1, "h": 60, "d": 1440}[match[2]])


def validate_schedule(value: str) -> None:
    if value not in (MANUAL, AUTOMATIC) and not interval(value):
        raise ValidationError("A schedule is manual, automatic, or an interval like 15m, 6h or 1d.")


class Connection(models.Model):
    """One account on one platform. Change it through `connectors.core.configuring`."""

    name = models.SlugField(max_length=64, unique=True)
    platform = models.CharField(max_length=32)
    settings = models.JSONField(default=dict, blank=True)
    sealed_secrets = SealedField(blank=True, editable=False)
    sealed_inbox_token = SealedField(blank=True, editable=False)
    filter = models.JSONField(default=dict, blank=True, help_text="Empty means all articles.")
    language = models.CharField(max_length=8, blank=True, help_text="Empty means the hub's.")
    schedule = models.CharField(
        max_length=16,
        default=MANUAL,
        validators=[validate_schedule],
        help_text="manual, automatic (each edit within seconds), or an interval: 15m, 6h, 1d.",
    )
    pull_schedule = models.CharField(
        max_length=16,
        default=MANUAL,
        validators=[validate_schedule],
        help_text="How often to pull as well as push: manual, or an interval.",
    )
    pull_rules = models.JSONField(default=dict, blank=True)
    needs_review = models.BooleanField(
        "pulled changes need review", default=False, help_text="They wait as proposals."
    )
    withdrawal_limit = models.PositiveSmallIntegerField(
        "withdrawal limit (%)",
        default=30,
        help_text="A run that would withdraw a larger share of the articles stops and asks.",
    )
    notify = models.EmailField(blank=True, help_text="Told when the connection starts to fail.")

    # What the runs keep.
    planned_revision = models.PositiveBigIntegerField(null=True, editable=False)
    planned_basis = models.CharField(max_length=64, blank=True, editable=False)
    planned_day = models.DateField(null=True, editable=False)
    has_pushed = models.BooleanField(default=False, editable=False)
    pushed_revision = models.PositiveBigIntegerField(null=True, editable=False)
    standing = models.JSONField(default=dict, editable=False)
    pulled_until = models.DateTimeField(null=True, editable=False)
    pulled_basis = models.CharField(max_length=64, blank=True, editable=False)
    refused_ids = models.JSONField(default=list, editable=False)
    memory = models.JSONField(default=dict, editable=False)
    paused = models.BooleanField(default=False, editable=False)
    trouble = models.TextField(blank=True, editable=False)
    failures = models.PositiveIntegerField(default=0, editable=False)
    retry_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["name"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(withdrawal_limit__lte=100),
                name="withdrawal_limit_is_a_percentage",
                violation_error_message="The withdrawal limit is a percentage, at most 100.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def app(self) -> Platform:
        return platform_named(self.platform)

    @property
    def lock(self) -> str:
        return f"connection:{self.pk}"

    @property
    def inbox_token(self) -> str:
        return unseal(self.sealed_inbox_token)

    def secrets(self) -> dict[str, str]:
        return dict(json.loads(unseal(self.sealed_secrets))) if self.sealed_secrets else {}

    def pull_basis(self) -> str:
        """A digest of what decides which records a pull reads, and what it takes of them."""
        mappings = list(self.code_mappings.values_list("kind", "code", "remote_code"))
        parts = [self.settings, self.language, self.pull_rules, mappings]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()

    def note(self, **fields: Any) -> None:
        """Save these fields alone, so that a run and an edit never undo each other."""
        for name, value in fields.items():
            setattr(self, name, value)
        Connection.objects.filter(pk=self.pk).update(**fields)


class CodeMapping(models.Model):
    """The platform's code for one of the hub's. A code with no mapping goes out as it is."""

    connection = models.ForeignKey(Connection, models.CASCADE, related_name="code_mappings")
    kind = models.CharField(max_length=32)
    code = models.CharField(
        "hub's code", max_length=CODE_LENGTH + 1, validators=[ProhibitNullCharactersValidator()]
    )
    remote_code = models.CharField(
        "platform's code", max_length=CODE_LENGTH, validators=[ProhibitNullCharactersValidator()]
    )

    class Meta:
        ordering = ["connection_id", "kind", "code"]
        constraints = [
            models.UniqueConstraint(fields=["connection", "kind", "code"], name="code_mapped_once")
        ]

    def __str__(self) -> str:
        return f"{self.code} → {self.remote_code}"

    def clean(self) -> None:
        kinds = self.connection.app.connector.mapped_kinds if self.connection_id else [self.kind]
        if self.kind not in kinds:
            raise ValidationError({"kind": f"This platform maps: {', '.join(kinds) or 'nothing'}."})
