"""From the file as it came to the file inside it, whatever it is called."""

import gzip
import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO

from catalog.files import limits
from catalog.problems import HubError, shown

ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    NotImplementedError,
    UnicodeDecodeError,
)
_MAX_WRAPPERS = 3
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}
_DATA_SUFFIXES = {".csv", ".tsv", ".xlsx", ".xls", ".ods", ".json", ".jsonl", ".xml", ".gz"}


@dataclass
class Upload:
    """An unpacked file. `folder` takes temporary files, and goes when the import ends."""

    path: Path
    name: str
    folder: Path
    wrappers: tuple[str, ...] = ()

    @cached_property
    def head(self) -> bytes:
        with self.path.open("rb") as file:
            return file.read(65_536)

    @cached_property
    def start(self) -> str:
        """The head as text, good enough to tell a format by its ASCII before the encoding."""
        return self.head.replace(b"\0", b"").decode("ascii", "ignore")


@contextmanager
def unpacked(file: Path | str | IO[bytes], name: str = "") -> Iterator[Upload]:
    with tempfile.TemporaryDirectory(prefix="hub-import-") as temporary:
        folder = Path(temporary)
        upload = Upload(_on_disk(file, folder), name or _name_of(file), folder)
        while inner := _unwrapped(upload):
            if len(inner.wrappers) > _MAX_WRAPPERS:
                raise limits.exceeded("The file", _MAX_WRAPPERS, "nested archives", "Unpack it.")
            upload = inner
        if not upload.head:
            raise HubError(f"{shown(upload.name)} is empty.")
        yield upload


def damaged(name: str) -> HubError:
    return HubError(f"{shown(name)} is cut off or damaged. Get a new copy, or save it again.")


def _name_of(file: Path | str | IO[bytes]) -> str:
    return Path(file if isinstance(file, Path | str) else str(getattr(file, "name", "file"))).name


def _on_disk(file: Path | str | IO[bytes], folder: Path) -> Path:
    """Readers go through a file more than once, which a pipe or an upload may not allow."""
    copy = folder / "upload"
    if not isinstance(file, Path | str):
        return _copied(file, copy, limits.FILE_BYTES, "The file")
    try:
        with open(file, "rb") as stream:
            if not Path(file).is_file():
                return _copied(stream, copy, limits.FILE_BYTES, "The file")
    except OSError as error:
        raise HubError(f"{file} cannot be read: {error.strerror}.") from None
    if Path(file).stat().st_size > limits.FILE_BYTES:
        raise limits.exceeded("The file", limits.FILE_BYTES, "bytes")
    return Path(file)


def _copied(source: IO[bytes] | gzip.GzipFile, path: Path, limit: int, what: str) -> Path:
    room = shutil.disk_usage(path.parent).free // 2
    with path.open("wb") as copy:
        while chunk := source.read(1 << 20):
            if copy.tell() + len(chunk) > limit:
                raise limits.exceeded(what, limit, "bytes")
            if copy.tell() > room:
                raise HubError(f"{what} does not fit in the folder for temporary files.")
            copy.write(chunk)
    return path


def _unwrapped(upload: Upload) -> Upload | None:
    path = upload.folder / f"unpacked-{len(upload.wrappers)}"
    limit = min(limits.UNPACKED_BYTES, _most_unpacked(upload))
    try:
        if upload.head.startswith(b"\x1f\x8b"):
            with gzip.open(upload.path) as stream:
                _copied(stream, path, limit, "The unpacked file")
            name = upload.name.removesuffix(".gz")
            return Upload(path, name, upload.folder, (*upload.wrappers, "gzip"))
        if upload.head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            with zipfile.ZipFile(upload.path) as archive:
                if (member := _data_member(archive, limit)) is None:
                    return None
                with archive.open(member) as content:
                    _copied(content, path, limit, "The unpacked file")
            name = PurePosixPath(member.filename).name
            return Upload(path, name, upload.folder, (*upload.wrappers, "zip"))
    except (*ZIP_ERRORS, OSError, ValueError):
        raise damaged(upload.name) from None
    return None


def _most_unpacked(upload: Upload) -> int:
    return max(limits.ALWAYS_UNPACKED_BYTES, upload.path.stat().st_size * limits.PACKING_RATIO)


def _data_member(archive: zipfile.ZipFile, limit: int) -> zipfile.ZipInfo | None:
    """The one file to read, or None if the archive is itself a workbook."""
    members = archive.infolist()
    if any(member.flag_bits & 1 for member in members):
        raise HubError("The archive has a password. Unpack it, and import the file inside.")
    if _WORKBOOK_PARTS.intersection(archive.namelist()):
        # zipfile never reads past a member's stated size, so the sum can be trusted.
        if sum(member.file_size for member in members) > limit:
            raise limits.exceeded("The unpacked workbook", limit, "bytes")
        return None
    files = [
        member
        for member in members
        if not member.is_dir()
        and not any(part.startswith((".", "__MACOSX")) for part in member.filename.split("/"))
    ]
    data = [each for each in files if PurePosixPath(each.filename).suffix.lower() in _DATA_SUFFIXES]
    files = data or files
    if len(files) != 1:
        names = ", ".join(shown(each.filename) for each in files[:10]) or "no file"
        raise HubError(f"The archive holds {names}. Unpack it, and import one file at a time.")
    if files[0].file_size > limit:
        raise limits.exceeded("The unpacked file", limit, "bytes")
    return files[0]
