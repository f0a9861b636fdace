import uuid

from django.db import models


class CatalogState(models.Model):
    """The one row that every writer locks, so that revisions become visible in their order."""

    last_revision = models.PositiveBigIntegerField(default=0)
    pruned_through = models.PositiveBigIntegerField(
        default=0, help_text="Up to this number, only each article's last revision is kept."
    )
    # Random rather than counted: a counter would repeat itself after a rollback or a restore.
    reference_stamp = models.UUIDField(default=uuid.uuid4)
    scored_requirements = models.CharField(
        max_length=64, blank=True, help_text="A digest of what the completeness scores reflect."
    )

    def __str__(self) -> str:
        return f"Catalogue at revision {self.last_revision}"

    @classmethod
    def current(cls) -> "CatalogState":
        return cls.objects.get_or_create(pk=1)[0]

    @classmethod
    def lock(cls) -> "CatalogState":
        """Hold the catalogue's write lock until the surrounding transaction ends."""
        return cls.objects.select_for_update().get_or_create(pk=1)[0]

    def touch_reference(self) -> None:
        self.reference_stamp = uuid.uuid4()
        self.save(update_fields=["reference_stamp"])
