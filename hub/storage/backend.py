import errno
from datetime import datetime
from tempfile import SpooledTemporaryFile

from django.core.files import File
from django.core.files.storage import Storage
from django.db import transaction
from django.utils.encoding import force_bytes

from hub.storage.models import StoredFile

CHUNK_BYTES = 1024 * 1024


class DatabaseStorage(Storage):
    def _save(self, name: str, content: File) -> str:
        with transaction.atomic():
            stored, created = StoredFile.objects.get_or_create(name=name)
            if not created:
                return self._save(self.get_available_name(name), content)
            for chunk in map(force_bytes, content.chunks(CHUNK_BYTES)):
                stored.chunks.create(data=chunk)
                stored.size += len(chunk)
            stored.save()
        return name

    def _open(self, name: str, mode: str = "rb") -> File:
        if mode != "rb":
            raise ValueError("A stored file can only be opened for reading bytes.")
        chunks = self._stored(name).chunks
        copy = SpooledTemporaryFile(CHUNK_BYTES)  # noqa: SIM115
        for pk in chunks.order_by("pk").values_list("pk", flat=True):
            copy.write(chunks.get(pk=pk).data)
        copy.seek(0)
        return _Copy(copy, name)

    def _stored(self, name: str) -> StoredFile:
        if stored := StoredFile.objects.filter(name=name).first():
            return stored
        raise FileNotFoundError(errno.ENOENT, "No such file in storage", name)

    def delete(self, name: str) -> None:
        StoredFile.objects.filter(name=name).delete()

    def exists(self, name: str) -> bool:
        return StoredFile.objects.filter(name=name).exists()

    def size(self, name: str) -> int:
        return self._stored(name).size

    def get_modified_time(self, name: str) -> datetime:
        return self._stored(name).created_at

    def listdir(self, path: str) -> tuple[list[str], list[str]]:
        prefix = f"{path.rstrip('/')}/" if path else ""
        names = StoredFile.objects.filter(name__startswith=prefix).values_list("name", flat=True)
        parts = [name.removeprefix(prefix).partition("/") for name in names]
        folders = {first for first, slash, _ in parts if slash}
        return sorted(folders), sorted(first for first, slash, _ in parts if not slash)


class _Copy(File):
    def open(self, mode: str | None = None, *args: object, **kwargs: object) -> "_Copy":
        """Django opens a field's file again after closing it."""
        if self.closed:
            self.file = DatabaseStorage().open(str(self.name)).file
        self.seek(0)
        return self
