"""What an article points to: pictures, documents and other articles."""

from django.db import models

from catalog.documents.values import CODE_LENGTH
from catalog.models.articles import article_key
from catalog.models.fields import TranslatedField, decimal_field


class Attachment(models.Model):
    article = article_key("attachments")
    position = models.PositiveIntegerField()
    type = models.CharField(max_length=32)
    url = models.CharField("URL", max_length=2000, blank=True)
    file = models.CharField(max_length=CODE_LENGTH, blank=True, help_text="Its name in storage.")
    title = TranslatedField()
    languages = models.JSONField(null=True, blank=True)
    issued_on = models.DateField(null=True, blank=True)
    expires_on = models.DateField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint("article", "position", name="one_attachment_a_position"),
            models.CheckConstraint(
                condition=models.Q(url="") ^ models.Q(file=""), name="attachment_has_url_or_file"
            ),
        ]

    def __str__(self) -> str:
        return self.url or self.file


class Relation(models.Model):
    article = article_key("relations")
    type = models.CharField(max_length=32)
    # A code rather than a key, because supplier data names articles that arrive later, or never.
    code = models.CharField("related article", max_length=CODE_LENGTH, db_index=True)
    quantity = decimal_field()

    class Meta:
        constraints = [models.UniqueConstraint("article", "type", "code", name="related_once")]

    def __str__(self) -> str:
        return f"{self.type} {self.code}"
