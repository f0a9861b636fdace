"""Writing many articles in one call."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.api.bodies import RawJSONParser
from catalog.api.openapi import array_of, operation, ref
from catalog.api.queries import WriteQuery
from catalog.api.views import HubView
from catalog.api.writes import Write, json_entries
from catalog.writing import Mode, Report


class BulkQuery(WriteQuery):
    mode = serializers.ChoiceField([mode.value for mode in Mode], default=Mode.MERGE.value)
    new = serializers.ChoiceField(["add", "skip"], default="add")
    on_error = serializers.ChoiceField(["row", "cell", "file"], default="row")


@extend_schema(tags=["articles"])
class BulkArticles(HubView):
    parser_classes = [RawJSONParser]

    @operation(
        "write_many_articles",
        query=BulkQuery,
        body=array_of("ArticleInput"),
        headers=["Idempotency-Key"],
        replies={200: ref(Report)},
        errors=(409, 422),
    )
    def post(self, request: Request) -> Response:
        """Each bad article is refused alone, and the report says why."""
        write, content = Write(self.access, self.query, "Bulk write"), self.body()
        return self.once(content, lambda: Response(write.entries(json_entries(content)).as_json()))
