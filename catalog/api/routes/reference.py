"""Reference data. Every kind has the same four routes: list, read, bulk upsert and delete."""

from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from django.urls import URLPattern, path
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.api.access import Access
from catalog.api.bodies import RawJSONParser
from catalog.api.entries import as_list
from catalog.api.errors import ApiError
from catalog.api.exact_json import parse_json
from catalog.api.filters import AnyOf
from catalog.api.openapi import array_of, object_of, operation, page_of, ref
from catalog.api.paging import page
from catalog.api.queries import Cleaned, PageQuery, UpsertQuery
from catalog.api.shapes import Measure
from catalog.api.views import FilteredView, HubView
from catalog.documents import values
from catalog.documents.schema import MAIN_TREE
from catalog.measures import MEASURES
from catalog.pricing import price_lists_of
from catalog.problems import shown
from catalog.reference import records
from catalog.reference.shapes import OWNERS, record_of
from catalog.reference.snapshot import KINDS, Ref, current_reference
from catalog.writing import Origin, Report, Source


class CategoryQuery(serializers.Serializer):
    tree = Cleaned(values.key, "The tree that holds it.", default=MAIN_TREE)


class OptionQuery(serializers.Serializer):
    attribute = Cleaned(values.key, "The attribute that has it.", required=True)


class Kind(NamedTuple):
    name: str
    address: str
    filters: dict[str, Any] = {}
    query: type[serializers.Serializer] = serializers.Serializer
    """Names the owner, for a kind whose codes are unique only within one."""


_ROLES = ("is_supplier", "is_manufacturer", "is_buyer")
_KINDS = [
    Kind("tree", "category-trees"),
    Kind(
        "category",
        "categories",
        {"tree": AnyOf("tree__code"), "parent": AnyOf("parent__code")},
        CategoryQuery,
    ),
    Kind("attribute_group", "attribute-groups"),
    Kind("attribute", "attributes", {"group": AnyOf("group__code"), "type": AnyOf()}),
    Kind("option", "attribute-options", {"attribute": AnyOf("attribute__code")}, OptionQuery),
    Kind("price_list", "price-lists", {"buyer": AnyOf("buyer__code"), "currency": AnyOf()}),
    Kind(
        "party", "parties", {"gln": AnyOf(), **{role: filters.BooleanFilter() for role in _ROLES}}
    ),
    Kind("label", "labels"),
    Kind("warehouse", "warehouses"),
    Kind("season", "seasons"),
    Kind("language", "languages"),
]


def _visible(access: Access, kind: str) -> QuerySet[Any]:
    """A supplier or a buyer does not learn whom else the hub trades with, or on which lists."""
    rows: QuerySet[Any] = KINDS[kind].objects.all()
    if access.is_bound and kind == "party":
        makers = Q(is_manufacturer=True, is_supplier=False, is_buyer=False)
        return rows.filter(Q(code=access.buyer or access.supplier) | makers)
    if access.buyer and kind == "price_list":
        return rows.filter(code__in=price_lists_of(access.buyer, current_reference()))
    return rows.filter(buyer=None) if access.is_bound and kind == "price_list" else rows


def _routes(kind: Kind) -> list[URLPattern]:
    model, owner = KINDS[kind.name], OWNERS.get(kind.name)
    one, many = kind.name, kind.address.replace("-", "_")
    record = model.__name__

    @extend_schema(tags=[kind.address])
    class RecordList(FilteredView):
        queryset = model.objects.none()
        filterset_class = type("Filters", (filters.FilterSet,), {"code": AnyOf(), **kind.filters})

        @operation(f"list_{many}", query=PageQuery, replies={200: page_of(record)})
        def get(self, request: Request) -> Response:
            """In order of code."""
            rows = self.filtered(_visible(self.access, kind.name))
            found = page(
                self, rows, ["code", "id"], ["code", *([f"{owner}__code"] if owner else [])]
            )
            reference = current_reference()
            stored = [reference.get(Ref(kind.name, *row)) for row in found.rows]
            return found.reply([record_of(row, reference) for row in stored if row])

    @extend_schema(tags=[kind.address])
    class Record(HubView):
        @operation(f"read_one_{one}", query=kind.query, replies={200: ref(record)})
        def get(self, request: Request, code: str) -> Response:
            """Percent-encode the code."""
            found = records.read_record(self._ref(code))
            if found and _visible(self.access, kind.name).filter(code=found["code"]).exists():
                return Response(found)
            message = f"There is no {model._meta.verbose_name} {shown(code)}."
            raise ApiError.of(404, "not_found", message, "code")

        @operation(f"delete_one_{one}", query=kind.query, replies={204: None}, errors=[409])
        def delete(self, request: Request, code: str) -> Response:
            """If it is in use, the answer is 409 and says what uses it."""
            self.require_trust("change reference data")
            title = f"Delete the {model._meta.verbose_name} {shown(code)}"
            records.delete_record(self._ref(code), Origin(Source.API, self.access.actor, title))
            return Response(status=204)

        def _ref(self, code: str) -> Ref:
            return Ref(kind.name, code, self.query[owner] if owner else "")

    @extend_schema(tags=[kind.address])
    class Upsert(HubView):
        parser_classes = [RawJSONParser]

        @operation(
            f"write_many_{many}",
            query=UpsertQuery,
            body=array_of(f"{record}Input"),
            headers=["Idempotency-Key"],
            replies={200: ref(Report)},
            errors=(409, 422),
        )
        def post(self, request: Request) -> Response:
            """Adds records, or merges them by code. Each bad one is refused alone."""
            self.require_trust("change reference data")
            content = self.body()

            def upsert() -> Response:
                given = as_list(parse_json(content))
                title = f"Write {model._meta.verbose_name_plural}"
                origin = Origin(Source.API, self.access.actor, title)
                report = records.upsert_records(kind.name, given, origin, **self.query)
                return Response(report.as_json())

            return self.once(content, upsert)

    return [
        path(f"{kind.address}/", RecordList.as_view()),
        path(f"{kind.address}/<path:code>/", Record.as_view()),
        path(f"bulk/{kind.address}/", Upsert.as_view()),
    ]


@extend_schema(tags=["measures"])
class MeasureList(HubView):
    @operation("list_measures", replies={200: object_of(results=array_of(Measure))})
    def get(self, request: Request) -> Response:
        """The units of measure that a content or a rate can name. They are built in."""
        results = [
            Measure(code=each.code, name=each.name, unece=each.unece, dimension=each.dimension)
            for each in MEASURES.values()
        ]
        return Response({"results": results})


urlpatterns = [
    *(route for kind in _KINDS for route in _routes(kind)),
    path("measures/", MeasureList.as_view()),
]
