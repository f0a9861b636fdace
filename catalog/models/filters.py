from django.db import models


class SavedFilter(models.Model):
    """A filter with a name, for the article list, an export or a connection."""

    name = models.CharField(max_length=128, unique=True)
    filter = models.JSONField(default=dict, blank=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
