"""Showing attachments, and serving the uploaded ones so that none can act as a page."""

from io import BytesIO
from pathlib import PurePosixPath
from typing import Any

from django.core.files.storage import default_storage
from django.http import FileResponse, Http404, HttpRequest
from django.urls import reverse
from PIL import Image, ImageOps

from catalog.admin.pages import AdminPage, page
from catalog.documents import values
from catalog.documents.schema import Document
from catalog.documents.sections import Attachment
from catalog.uploads import PICTURES, UNREADABLE, is_picture

THUMBNAIL = (240, 240)
_PICTURE_TYPES = ("main_picture", "picture")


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
    except UNREADABLE:
        raise Http404("The picture cannot be read.") from None
    small.seek(0)
    return small
