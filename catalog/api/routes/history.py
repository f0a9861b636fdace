"""The change feed, and one article's history."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from catalog import feed
from catalog.api import history
from catalog.api.openapi import operation, page_of, ref
from catalog.api.paging import page
from catalog.api.queries import PageQuery, SupplierQuery, counter
from catalog.api.shapes import Changes, HistoryEntry
from catalog.api.views import HubView
from catalog.models import CatalogState

MAX_CHANGES = 10_000


class ChangesQuery(serializers.Serializer):
    after = serializers.RegexField(
        r"^([0-9]{1,18}|latest)$",
        default="0",
        help_text="The `last` of the previous reply. `latest` only asks where the feed stands.",
        error_messages={"invalid": "Give a revision's number, or latest."},
    )
    page_size = counter(
        "A revision is never split, so a page may hold more.",
        default=MAX_CHANGES,
        min_value=1,
        max_value=MAX_CHANGES,
    )


class HistoryQuery(PageQuery, SupplierQuery):
    pass


@extend_schema(tags=["history"])
class ChangeFeed(HubView):
    @operation("list_changes", query=ChangesQuery, replies={200: ref(Changes)}, errors=[410])
    def get(self, request: Request) -> Response:
        """Every change after a revision, in order. A parent's change lists its variants too."""
        if self.query["after"] == "latest":
            return Response(
                Changes(results=[], last=CatalogState.current().last_revision, more=False)
            )
        after = int(self.query["after"])
        stretch = feed.changes_after(after, self.query["page_size"])
        changes = stretch.changes
        if self.access.supplier:
            changes = list(history.suppliers_changes(self.access.supplier, after, stretch))
        results = [change._asdict() for change in changes]
        return Response({"results": results, "last": stretch.last, "more": stretch.more})


@extend_schema(tags=["history"])
class ArticleHistory(HubView):
    @operation(
        "list_the_history_of_an_article",
        query=HistoryQuery,
        replies={200: page_of(HistoryEntry)},
        errors=[409],
    )
    def get(self, request: Request, code: str) -> Response:
        """Who changed which field, newest first."""
        revisions = history.revisions_of(self.access, code)
        found = page(self, revisions, ["-version"], ["version"])
        return found.reply(history.entries(self.access, revisions, [row[0] for row in found.rows]))
