from django.db import models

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
