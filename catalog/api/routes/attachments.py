"""Uploaded attachments. A file's name holds a digest of its content, so it cannot be guessed."""

from pathlib import PurePosixPath

from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.api.bodies import RawParser
from catalog.api.errors import ApiError
from catalog.api.openapi import BYTES, object_of, operation
from catalog.api.queries import Cleaned
from catalog.api.views import HubView
from catalog.documents import values
from catalog.uploads import store_upload


class UploadQuery(serializers.Serializer):
    name = Cleaned(values.code, "The file's name. Its extension tells its type.", required=True)


@extend_schema(tags=["attachments"])
class Upload(HubView):
    parser_classes = [RawParser]

    @operation(
        "upload_an_attachment",
        query=UploadQuery,
        body=BYTES,
        replies={201: object_of(file={"type": "string"})},
    )
    def post(self, request: Request) -> Response:
        """The body is the file. Give the name that comes back as an attachment's `file`."""
        try:
            name = store_upload(SimpleUploadedFile(self.query["name"], self.body()))
        except ValidationError as error:
            raise ApiError.of(400, "invalid", " ".join(error.messages)) from None
        return Response({"file": name}, 201)


@extend_schema(tags=["attachments"])
class Download(HubView):
    @operation("download_an_attachment", replies={200: BYTES})
    def get(self, request: Request, name: str) -> FileResponse:
        """An attachment's `file` is its address within the API."""
        try:
            file = default_storage.open(values.stored_file(f"attachments/{name}"))
        except (ValueError, OSError):
            raise ApiError.of(404, "not_found", "There is no such attachment.") from None
        return FileResponse(
            file,
            as_attachment=True,
            filename=PurePosixPath(name).name,
            content_type="application/octet-stream",
        )
