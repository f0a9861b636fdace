from django.db import models


class ImportProfile(models.Model):
    """How to read one supplier's files."""

    name = models.CharField(max_length=128, unique=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
