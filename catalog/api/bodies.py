"""Reading and writing bodies, within the stated limits."""

import json
from dataclasses import asdict
from typing import IO, Any

import orjson
from django.conf import settings
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer

from catalog.api.errors import ApiError
from catalog.api.exact_json import parse_json


def read_body(stream: IO[bytes]) -> bytes:
    limit = settings.HUB_API_MAX_BODY_MB * 2**20
    content = stream.read(limit + 1)
    if len(content) > limit:
        message = f"A body may have {settings.HUB_API_MAX_BODY_MB} MB. Send it in several parts."
        raise ApiError.of(413, "too_large", message)
    return content


class JSONParser(BaseParser):
    media_type = "application/json"

    def parse(self, stream: IO[bytes], media_type: Any = None, parser_context: Any = None) -> Any:
        return parse_json(read_body(stream))


class RawParser(BaseParser):
    """For a body that is fingerprinted or stored before it is understood, if it ever is."""

    media_type = "*/*"

    def parse(self, stream: IO[bytes], media_type: Any = None, parser_context: Any = None) -> Any:
        return read_body(stream)


class RawJSONParser(RawParser):
    media_type = "application/json"


class RawCSVParser(RawParser):
    media_type = "text/csv"


def as_json(data: Any) -> bytes:
    try:
        return orjson.dumps(data, option=orjson.OPT_UTC_Z)
    except TypeError:
        # An error may quote half a surrogate pair from the request, which orjson refuses.
        return json.dumps(data, default=asdict).encode()


class JSONRenderer(BaseRenderer):
    media_type = "application/json"
    format = "json"
    charset = None

    def render(self, data: Any, media_type: Any = None, context: Any = None) -> bytes:
        return b"" if data is None else as_json(data)


class Negotiation(DefaultContentNegotiation):
    def select_parser(self, request: Any, parsers: Any) -> Any:
        if parser := super().select_parser(request, parsers):
            return parser
        types = " or ".join(each.media_type for each in parsers)
        raise ApiError.of(
            415, "unsupported_media_type", f"Send the body with Content-Type: {types}."
        )

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        # Each route answers in one type only, whatever Accept says.
        return renderers[0], renderers[0].media_type
