"""Logistics units and rates on their own. The tables select them; the documents give them."""

from collections.abc import Iterator
from typing import Any

import orjson
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.api.filters import LogisticsUnitFilters, RateFilters
from catalog.api.openapi import operation, page_of
from catalog.api.paging import Page, page
from catalog.api.queries import PageQuery
from catalog.api.showing import Showing
from catalog.api.views import FilteredView
from catalog.documents.paths import keyed, rate_key, value_at
from catalog.documents.schema import Values
from catalog.models import LogisticsUnit, Rate
from catalog.pricing import price_lists_of
from catalog.reference.snapshot import current_reference


@extend_schema(tags=["articles"])
class PartList(FilteredView):
    def page_of(self, rows: QuerySet[Any], *columns: str) -> Page:
        if self.access.supplier:
            rows = rows.filter(article__in=self.access.articles())
        columns = ("article__code", "article__revision__body", *columns)
        return page(self, self.filtered(rows), ["id"], columns)

    def with_documents(self, found: Page) -> Iterator[tuple[Values, list[Any]]]:
        """Each row's columns, with its article's document in the keyed form."""
        bodies = {code: body for code, body, *_ in found.rows}
        visible = Showing(self.access).documents([orjson.loads(body) for body in bodies.values()])
        documents = {document["code"]: keyed(document) for document in visible}
        for code, _, *columns in found.rows:
            yield documents[code], columns


class LogisticsUnitList(PartList):
    queryset = LogisticsUnit.objects.none()
    filterset_class = LogisticsUnitFilters

    @operation(
        "list_logistics_units", query=PageQuery, replies={200: page_of("ListedLogisticsUnit")}
    )
    def get(self, request: Request) -> Response:
        """Each under the article that states it, and not again under its variants."""
        found = self.page_of(LogisticsUnit.objects.all(), "code")
        return found.reply(
            [
                {"article": document["code"], **document["logistics_units"][code]}
                for document, (code,) in self.with_documents(found)
            ]
        )


class RateList(PartList):
    queryset = Rate.objects.none()
    filterset_class = RateFilters

    @operation("list_rates", query=PageQuery, replies={200: page_of("ListedRate")})
    def get(self, request: Request) -> Response:
        """Each under the article that states it, and not again under its variants."""
        rates = Rate.objects.all()
        if buyer := self.access.buyer:
            rates = rates.filter(price_list__code__in=price_lists_of(buyer, current_reference()))
        identity = ("unit", "min_quantity", "valid_from")
        found = self.page_of(rates, "price_list__currency", "price_list__code", *identity)
        results = []
        for document, (currency, *columns) in self.with_documents(found):
            key = rate_key(dict(zip(("price_list", *identity), columns, strict=True)))
            if rate := value_at(document, ("rates", key)):
                results.append({"article": document["code"], **rate, "currency": currency})
        return found.reply(results)
