from django.db import models


class ImportProfile(models.Model):
    """How to read one supplier's files."""

    name = models.CharField(max_length=128, unique=True)
    headers = models.JSONField(
        default=list, blank=True, help_text="The next file with these headers is read the same way."
    )
    options = models.JSONField(
        default=dict, blank=True, help_text="The mapping, constants, replacements and options."
    )
    needs_review = models.BooleanField(
        default=False, help_text="Changes wait as proposals instead of being written."
    )
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
