"""Writing many articles in one call."""

import re

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.api.bodies import RawCSVParser, RawJSONParser
from catalog.api.errors import ApiError
from catalog.api.jobs import queue_bulk_write
from catalog.api.openapi import array_of, operation, ref
from catalog.api.queries import Cleaned, WriteQuery, flag
from catalog.api.routes.jobs import queued
from catalog.api.shapes import Queued
from catalog.api.views import HubView
from catalog.api.writes import BULK_TITLE, Write, json_documents
from catalog.documents import values
from catalog.files.options import ARTICLES, CHOICES, PARTS
from catalog.files.report import ImportReport
from catalog.problems import shown
from catalog.writing import Report

_CSV_ONLY = ("what", "map", "set", "profile", "encoding", "decimal", "date_order")


def _choice(name: str, help_text: str) -> serializers.ChoiceField:
    return serializers.ChoiceField(CHOICES[name], required=False, help_text=help_text)


def _pairs(form: str, *, last_sign: bool) -> serializers.ListField:
    def pair(text: str) -> tuple[str, str]:
        written = values.text(text)
        left, sign, right = written.rpartition("=") if last_sign else written.partition("=")
        if not sign:
            raise ValueError(f"{shown(text)} is not of the form {form}.")
        return left, right

    help_text = f"For CSV: {form}. It may be repeated."
    return serializers.ListField(child=Cleaned(pair, ""), required=False, help_text=help_text)


class BulkQuery(WriteQuery):
    mode = _choice("mode", "By default, merge.")
    new = _choice("new", "What becomes of an unknown code. By default, add.")
    on_error = _choice("on_error", "What a bad value costs: its row (default), cell or file.")
    what = serializers.ChoiceField([ARTICLES, *PARTS], required=False, help_text="For CSV.")
    map = _pairs("COLUMN=TARGET", last_sign=True)
    set = _pairs("TARGET=VALUE", last_sign=False)
    profile = Cleaned(values.code, "For CSV: the name of an import profile.")
    encoding = Cleaned(values.code, "For CSV. By default, the charset of Content-Type.")
    decimal = _choice("decimal", "For CSV: the decimal mark.")
    date_order = _choice("date_order", "For CSV.")
    change_supplier = flag("Pass articles to another supplier, with no refusal or warning.")


@extend_schema(tags=["articles"])
class BulkArticles(HubView):
    parser_classes = [RawJSONParser, RawCSVParser]

    @operation(
        "write_many_articles",
        query=BulkQuery,
        body=array_of("ArticleInput"),
        csv=True,
        headers=["Idempotency-Key", "Prefer"],
        replies={200: {"anyOf": [ref(Report), ref(ImportReport)]}, 202: ref(Queued)},
        errors=(409, 422),
    )
    def post(self, request: Request) -> Response:
        """Each bad article is refused alone, and the report says why."""
        content, csv = self.body(), request.content_type.lower().startswith("text/csv")
        if csv and (charset := (request.content_params or {}).get("charset")):
            self.query.setdefault("encoding", charset)
        if not csv and (name := next(filter(self.query.get, _CSV_ONLY), None)):
            raise ApiError.of(400, "invalid", "This parameter is for a CSV body only.", name)
        write = Write(self.access, self.query, BULK_TITLE)

        def work() -> Response:
            if not re.search(r"\brespond-async\b", request.headers.get("Prefer", ""), re.I):
                return Response(write.body(content, csv=csv).as_json())
            if not csv:
                json_documents(content)
            return queued(request, queue_bulk_write(self.access, self.query, content, csv=csv))

        return self.once(content, work)
