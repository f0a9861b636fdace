"""Changesets and revisions: the history, the read model and the outbox."""

import orjson
from django.db import models
from django.utils import timezone

from catalog.documents.schema import Document
from catalog.documents.values import CODE_LENGTH, REFERENCE_CODE_LENGTH


class Source(models.TextChoices):
    IMPORT = "import"
    API = "api", "API"
    ADMIN = "admin"
    BULK_EDIT = "bulk_edit", "Bulk edit"
    PULL = "pull"
    REVIEW = "review"
    UNDO = "undo"


class Action(models.TextChoices):
    CREATED = "created"
    UPDATED = "updated"
    REMOVED = "removed"


class Changeset(models.Model):
    """One import, API call, admin save or pull that changed something."""

    source = models.CharField(max_length=16, choices=Source)
    actor = models.CharField(max_length=256, help_text="A user, a token or a connection.")
    title = models.CharField(max_length=256, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    job = models.OneToOneField("catalog.Job", models.SET_NULL, null=True, blank=True)
    undoes = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="undone_by"
    )
    created = models.PositiveIntegerField(default=0)
    updated = models.PositiveIntegerField(default=0)
    removed = models.PositiveIntegerField(default=0)
    created_reference = models.JSONField(
        default=list,
        blank=True,
        help_text="The reference data that came with it, in release 0.1.0.",
    )
    resume_after = models.PositiveBigIntegerField(
        default=0, help_text="A job that runs again skips the articles stored after this revision."
    )
    renamed = models.JSONField(
        null=True, blank=True, help_text="For a rename: the kind, the tree, and both codes."
    )

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Changeset {self.pk}"

    @property
    def has_articles(self) -> bool:
        return bool(self.created or self.updated or self.removed)


def _parsed(body: str) -> Document | None:
    document: Document | None = orjson.loads(body) if body else None
    return document


class Revision(models.Model):
    """An article as one changeset left it. Revisions outlive their article."""

    number = models.BigAutoField(primary_key=True)
    changeset = models.ForeignKey(Changeset, models.PROTECT, related_name="revisions")
    code = models.CharField(max_length=CODE_LENGTH)
    version = models.PositiveIntegerField(help_text="Counts the revisions of this code.")
    action = models.CharField(max_length=8, choices=Action)
    # Text rather than JSON, so that readers can pass it on without parsing it.
    body = models.TextField(blank=True, help_text="The document; empty for a removal.")
    variants = models.JSONField(
        null=True, blank=True, help_text="The codes of the variants that inherited this change."
    )
    created_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["code", "version"], name="one_revision_a_version")
        ]

    def __str__(self) -> str:
        return f"{self.code}, version {self.version}"

    @property
    def document(self) -> Document | None:
        return _parsed(self.body)


class ReferenceRevision(models.Model):
    """A record of reference data, before and after one changeset."""

    changeset = models.ForeignKey(
        Changeset, models.CASCADE, related_name="reference_revisions", db_index=False
    )
    kind = models.CharField(max_length=16)
    owner = models.CharField(
        max_length=REFERENCE_CODE_LENGTH,
        blank=True,
        help_text="An option's attribute, or a category's tree.",
    )
    code = models.CharField(max_length=REFERENCE_CODE_LENGTH)
    before = models.JSONField(null=True, blank=True, help_text="Empty for a creation.")
    after = models.JSONField(null=True, blank=True, help_text="Empty for a deletion.")
    relabelled = models.BooleanField(
        default=False, help_text="The unit or currency changed, and the values stayed as they were."
    )
    after_revision = models.PositiveBigIntegerField(
        help_text="The newest revision of any article at that moment."
    )
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [models.Index(fields=["kind", "code"], name="history_of_a_record")]
        constraints = [
            models.UniqueConstraint(
                fields=["changeset", "code", "kind", "owner"], name="record_once_a_changeset"
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.code}"


class Proposal(models.Model):
    """A valid change from a source that needs review. It touches nothing until it is accepted."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        ACCEPTED = "accepted"
        REJECTED = "rejected"

    code = models.CharField(max_length=CODE_LENGTH, db_index=True)
    source = models.CharField(max_length=16, choices=Source)
    actor = models.CharField(max_length=256)
    title = models.CharField(max_length=256, blank=True)
    body_before = models.TextField(blank=True)
    body_after = models.TextField(blank=True)
    status = models.CharField(max_length=8, choices=Status, default=Status.WAITING, db_index=True)
    created_at = models.DateTimeField(default=timezone.now)
    decided_by = models.CharField(max_length=256, blank=True)
    decided_at = models.DateTimeField(null=True, blank=True)
    changeset = models.ForeignKey(Changeset, models.SET_NULL, null=True, blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Proposal for {self.code}"

    @property
    def before(self) -> Document | None:
        return _parsed(self.body_before)

    @property
    def after(self) -> Document | None:
        return _parsed(self.body_after)
