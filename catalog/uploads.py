"""Which files may be attached to an article, and storing them."""

import hashlib
from pathlib import PurePosixPath

from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from django.utils.text import slugify
from PIL import Image

from catalog.problems import shown

MAX_MEGABYTES = 25
MAX_PIXELS = 60_000_000

PICTURES = {".jpg": "JPEG", ".jpeg": "JPEG", ".png": "PNG", ".gif": "GIF", ".webp": "WEBP"}
# What a file of each other type holds in its first bytes.
SIGNATURES = {
    ".pdf": b"%PDF-",
    ".docx": b"PK\x03\x04",
    ".xlsx": b"PK\x03\x04",
    ".zip": b"PK\x03\x04",
    ".mp4": b"ftyp",
    ".glb": b"glTF",
    ".stp": b"ISO-10303",
    ".step": b"ISO-10303",
    ".dwg": b"AC10",
}
EXTENSIONS = [*PICTURES, *SIGNATURES]
UNREADABLE = (OSError, SyntaxError, ValueError, Image.DecompressionBombError)


def store_upload(upload: UploadedFile) -> str:
    """Check and store a file, and give its name. The same file is stored only once."""
    given = PurePosixPath(upload.name or "")
    extension = given.suffix.lower()
    if extension not in EXTENSIONS:
        allowed = ", ".join(EXTENSIONS)
        raise ValidationError(f"{shown(given)} is not of a type that can be attached: {allowed}.")
    if (upload.size or 0) > MAX_MEGABYTES * 2**20:
        raise ValidationError(f"{shown(given)} is over {MAX_MEGABYTES} MB. Link to it by its URL.")
    if not _is_what_it_says(upload, extension):
        raise ValidationError(f"{shown(given)} is damaged, or is not really a {extension} file.")
    digest = hashlib.sha256()
    for chunk in upload.chunks():
        digest.update(chunk)
    stem = slugify(given.stem)[:80] or "file"
    name = f"attachments/{digest.hexdigest()[:32]}/{stem}{extension}"
    return name if default_storage.exists(name) else default_storage.save(name, upload)


def _is_what_it_says(upload: UploadedFile, extension: str) -> bool:
    if extension in SIGNATURES:
        return SIGNATURES[extension] in upload.read(16)
    try:
        picture = Image.open(upload, formats=[PICTURES[extension]])
        picture.verify()
    except UNREADABLE:
        return False
    if picture.width * picture.height > MAX_PIXELS:
        raise ValidationError(f"The picture has over {MAX_PIXELS // 10**6} megapixels. Shrink it.")
    return True


def is_picture(name: str) -> bool:
    return PurePosixPath(name).suffix.lower() in PICTURES
