from django.db import models


class StoredFile(models.Model):
    name = models.CharField(max_length=512, unique=True)
    size = models.PositiveBigIntegerField(default=0)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name


class Chunk(models.Model):
    """A file is kept in pieces, in order of their ids, so that no file need fit in memory."""

    file = models.ForeignKey(StoredFile, models.CASCADE, related_name="chunks")
    data = models.BinaryField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"A piece of {self.file}"
