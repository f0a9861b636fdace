"""Reading many articles: by filters, by the filter language, and by code."""

from django.db.models import BigIntegerField, QuerySet
from django.db.models.functions import Coalesce, Greatest
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.api.addressing import Found
from catalog.api.entries import checked
from catalog.api.filters import ArticleFilters
from catalog.api.openapi import array_of, object_of, operation, page_of, ref
from catalog.api.paging import page
from catalog.api.queries import PageQuery, ViewQuery
from catalog.api.shapes import Codes
from catalog.api.showing import COLUMNS, Showing
from catalog.api.views import FilteredView, HubView
from catalog.models import Article

# Ids and revision numbers rise with time, and unlike times they never tie.
_ORDERS = {
    "code": ["code"],
    "created_at": ["id"],
    "updated_at": ["revision_id"],
    "completeness": ["completeness", "id"],
}
_ORDERS |= {f"-{name}": [f"-{key}" for key in keys] for name, keys in _ORDERS.items()}
# A resolved variant is as new as its parent's last change.
_LATEST = Greatest(
    "revision_id", Coalesce("parent__revision_id", "revision_id"), output_field=BigIntegerField()
)
_RESOLVED_ORDERS = {"updated_at": ["latest", "id"], "-updated_at": ["-latest", "-id"]}


class ListQuery(PageQuery, ViewQuery):
    ordering = serializers.ChoiceField(list(_ORDERS), default="code")


@extend_schema(tags=["articles"])
class ArticlePages(HubView):
    def page_of(self, articles: QuerySet[Article]) -> Response:
        orders = _ORDERS
        if self.query["resolved"] and self.query["ordering"] in _RESOLVED_ORDERS:
            articles, orders = articles.annotate(latest=_LATEST), _RESOLVED_ORDERS
        found = page(self, articles, orders[self.query["ordering"]], COLUMNS)
        return found.reply(Showing.asked(self.access, self.query).articles(found.rows))


class ArticleList(ArticlePages, FilteredView):
    queryset = Article.objects.none()
    filterset_class = ArticleFilters

    @operation("list_articles", query=ListQuery, replies={200: page_of("ShownArticle")})
    def get(self, request: Request) -> Response:
        """The articles that meet all the given filters."""
        return self.page_of(self.filtered(self.access.articles()))


class ArticleSearch(ArticlePages):
    only_reads = True

    @operation(
        "search_articles",
        query=ListQuery,
        body=ref("Filter"),
        replies={200: page_of("ShownArticle")},
    )
    def post(self, request: Request) -> Response:
        """The body is a filter. Post it again to the address in `next` for the next page."""
        return self.page_of(self.access.selected(self.body(), self.access.articles()))


@extend_schema(tags=["articles"])
class ArticleFetch(HubView):
    only_reads = True

    @operation(
        "fetch_articles_by_code",
        query=ViewQuery,
        body=ref(Codes),
        replies={200: object_of(results=array_of("ShownArticle"), missing=array_of(str))},
        errors=[409],
    )
    def post(self, request: Request) -> Response:
        """The articles in the order asked for, and the codes that lead to none."""
        codes = checked(Codes, self.body())["codes"]
        found = Found(self.access, codes, COLUMNS)
        rows = {code: found.get(code) for code in codes}
        articles = Showing.asked(self.access, self.query).articles(
            list(filter(None, rows.values()))
        )
        return Response({"results": articles, "missing": [c for c in rows if rows[c] is None]})
