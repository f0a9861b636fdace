from django.db import models

from catalog.documents.values import CODE_LENGTH
from catalog.models.reference import ReferenceModel


class SavedFilter(ReferenceModel):
    """A filter with a name, for the article list, an export or a connection.

    It counts as reference data, so that a connection that uses it notices when it changes.
    """

    identity = ()

    name = models.CharField(max_length=128, unique=True)
    filter = models.JSONField(default=dict, blank=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Dismissal(models.Model):
    """A quality finding that a curator has looked at, and found to be right as it is."""

    finding = models.CharField(max_length=32)
    code = models.CharField("article", max_length=CODE_LENGTH)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint("finding", "code", name="dismissed_once")]

    def __str__(self) -> str:
        return f"{self.finding} {self.code}"
