"""Reading many articles: by filters, by the filter language, and by code."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.api.filters import ArticleFilters
from catalog.api.openapi import operation, page_of
from catalog.api.paging import page
from catalog.api.queries import PageQuery, ViewQuery
from catalog.api.showing import COLUMNS, Showing
from catalog.api.views import HubView
from catalog.models import Article

# Ids and revision numbers rise with time, and unlike times they never tie.
_ORDERS = {
    "code": ["code"],
    "created_at": ["id"],
    "updated_at": ["revision_id"],
    "completeness": ["completeness", "id"],
}
_ORDERS |= {f"-{name}": [f"-{key}" for key in keys] for name, keys in _ORDERS.items()}


class ListQuery(PageQuery, ViewQuery):
    ordering = serializers.ChoiceField(list(_ORDERS), default="code")


@extend_schema(tags=["articles"])
class ArticlePages(HubView):
    queryset = Article.objects.none()

    def page_of(self, articles: QuerySet[Article]) -> Response:
        found = page(self, articles, _ORDERS[self.query["ordering"]], COLUMNS)
        return found.reply(Showing.asked(self.access, self.query).articles(found.rows))


class ArticleList(ArticlePages):
    filterset_class = ArticleFilters

    @operation("list_articles", query=ListQuery, replies={200: page_of("ShownArticle")})
    def get(self, request: Request) -> Response:
        """The articles that meet all the given filters."""
        return self.page_of(self.filter_queryset(self.access.articles()))
