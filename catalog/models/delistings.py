from django.db import models

from catalog.documents.values import CODE_LENGTH


class Delisting(models.Model):
    """Marks a revision in which an article is inactive only because a full list left it out."""

    code = models.CharField(max_length=CODE_LENGTH, db_index=True)
    # Not a foreign key, because the revision may be pruned.
    revision = models.PositiveBigIntegerField(null=True, blank=True, unique=True)
    proposal = models.OneToOneField(
        "catalog.Proposal",
        models.CASCADE,
        null=True,
        blank=True,
        help_text="In place of the revision, while the change waits for review.",
    )

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Delisting of {self.code}"
