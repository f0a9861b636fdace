"""Conversions and prices. They only read, so any token may ask."""

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.api.document_schemas import Schema
from catalog.api.lookups import Lookup, answers
from catalog.api.openapi import array_of, object_of, operation, ref
from catalog.api.queries import Cleaned, SupplierQuery
from catalog.api.shapes import Conversion, Price, PriceQuestion, Quantity, Unanswered
from catalog.api.views import HubView
from catalog.documents import values


def _results(shape: type) -> Schema:
    return object_of(results={"type": "array", "items": {"anyOf": [ref(shape), ref(Unanswered)]}})


class PriceQuery(SupplierQuery):
    unit = Cleaned(values.key, "A logistics unit's code. By default, the article itself.")
    quantity = Cleaned(values.positive, "By default, 1.")
    date = Cleaned(values.day, "By default, today.")
    buyer = Cleaned(values.reference_code, "Its own list comes first, then that of its country.")
    price_list = Cleaned(values.key, "Only this list counts.")
    territory = Cleaned(values.code, "A country's code, such as ES.")
    currency = Cleaned(values.code, "Needed only where there are prices in several.")


@extend_schema(tags=["look-ups"])
class Conversions(HubView):
    only_reads = True

    @operation(
        "convert_quantities",
        query=SupplierQuery,
        body=array_of(Quantity),
        replies={200: _results(Conversion)},
    )
    def post(self, request: Request) -> Response:
        """Between an article's units. The article itself is the unit `base`."""
        return Response({"results": answers(self.access, self.body(), Quantity, Lookup.conversion)})


@extend_schema(tags=["look-ups"])
class Prices(HubView):
    only_reads = True

    @operation(
        "look_up_many_prices",
        query=SupplierQuery,
        body=array_of(PriceQuestion),
        replies={200: _results(Price)},
    )
    def post(self, request: Request) -> Response:
        """One result an entry, in their order."""
        return Response({"results": answers(self.access, self.body(), PriceQuestion, Lookup.price)})


@extend_schema(tags=["look-ups"])
class ArticlePrice(HubView):
    @operation("look_up_a_price", query=PriceQuery, replies={200: ref(Price)}, errors=[409])
    def get(self, request: Request, code: str) -> Response:
        """What a buyer pays for a quantity of a unit on a day."""
        question: PriceQuestion = {**self.query, "code": code}  # type: ignore[typeddict-item]
        return Response(Lookup(self.access, [code]).price(question))
