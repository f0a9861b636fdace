"""Uploaded attachments: what is let in, and serving them so that none can act as a page."""

import hashlib
from io import BytesIO
from pathlib import PurePosixPath
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, Http404, HttpRequest
from django.urls import reverse
from django.utils.text import slugify
from PIL import Image, ImageOps

from catalog.admin.pages import AdminPage, page
from catalog.documents import values
from catalog.documents.schema import Document
from catalog.documents.sections import Attachment
from catalog.problems import shown

MAX_MEGABYTES = 25
MAX_PIXELS = 60_000_000
THUMBNAIL = (240, 240)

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
_PICTURE_TYPES = ("main_picture", "picture")
_UNREADABLE = (OSError, SyntaxError, ValueError, Image.DecompressionBombError)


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
    except _UNREADABLE:
        return False
    if picture.width * picture.height > MAX_PIXELS:
        raise ValidationError(f"The picture has over {MAX_PIXELS // 10**6} megapixels. Shrink it.")
    return True


def is_picture(name: str) -> bool:
    return PurePosixPath(name).suffix.lower() in PICTURES


def address_of(attachment: Attachment) -> str:
    if "file" in attachment:
        return reverse("admin:catalog_attachment", args=[attachment["file"]])
    return attachment.get("url", "")


def thumbnail_of(attachment: Attachment) -> str:
    """The address of a small picture, or nothing if the attachment is no picture."""
    if "file" in attachment:
        return f"{address_of(attachment)}?thumbnail" if is_picture(attachment["file"]) else ""
    return attachment.get("url", "") if attachment.get("type") in _PICTURE_TYPES else ""


def picture_of(document: Document) -> str:
    """The thumbnail of the main picture, else of the first."""
    attachments = document.get("attachments", ())
    ranked = (each for kind in _PICTURE_TYPES for each in attachments if each["type"] == kind)
    return next(filter(None, map(thumbnail_of, ranked)), "")


@page("catalog/files/<path:name>", "catalog_attachment", cacheable=True)
class AttachmentFile(AdminPage):
    permission_required = "catalog.view_article"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        try:
            name = PurePosixPath(values.stored_file(kwargs["name"]))
            file = default_storage.open(str(name))
        except (ValueError, OSError):
            raise Http404("There is no such attachment.") from None
        if not is_picture(name.name):
            content_type = "application/octet-stream"
            response = FileResponse(
                file, as_attachment=True, filename=name.name, content_type=content_type
            )
        elif "thumbnail" in request.GET:
            response = FileResponse(_thumbnail(file), content_type="image/webp")
        else:
            response = FileResponse(
                file, content_type=f"image/{PICTURES[name.suffix.lower()].lower()}"
            )
        response["Content-Security-Policy"] = "sandbox; default-src 'none'"
        response["X-Content-Type-Options"] = "nosniff"
        response["Cache-Control"] = "private, max-age=86400"
        return response


def _thumbnail(file: Any) -> BytesIO:
    small = BytesIO()
    try:
        with file, Image.open(file, formats=list(PICTURES.values())) as picture:
            picture.thumbnail(THUMBNAIL)
            ImageOps.exif_transpose(picture).convert("RGBA").save(small, "WEBP")
    except _UNREADABLE:
        raise Http404("The picture cannot be read.") from None
    small.seek(0)
    return small
