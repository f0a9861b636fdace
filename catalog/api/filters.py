"""The filters of the lists. Those on articles are short ways into the filter language."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema_field

from catalog.api.access import Access
from catalog.api.exact_json import parse_json
from catalog.documents import values
from catalog.documents.schema import BASE_UNIT
from catalog.models.fields import cleaned
from catalog.problems import Problem, Refused
from catalog.querying.filters import FilterError, select_articles
from catalog.querying.rates import rates_in_force


class _Repeated(forms.MultipleChoiceField):
    """Repeated rather than separated by commas, which a code may hold."""

    def to_python(self, value: Any) -> list[str]:
        return [cleaned(values.code, each) for each in value or () if each]

    def valid_value(self, value: str) -> bool:
        return True


@extend_schema_field({"type": "array", "items": {"type": "string"}})
class AnyOf(filters.Filter):
    """A column that equals one of the values, each first passed through `stored`."""

    field_class = _Repeated

    def __init__(self, *args: Any, stored: Callable[[str], str] = str, **options: Any) -> None:
        super().__init__(*args, lookup_expr="in", **options)
        self.stored = stored

    def filter(self, rows: QuerySet[Any], wanted: list[str]) -> Any:
        return super().filter(rows, [self.stored(each) for each in wanted])


@extend_schema_field({"type": "string"})
class Condition(filters.CharFilter):
    """One condition of the filter language, on any of `paths`."""

    def __init__(self, help_text: str, *paths: str, operator: str = "") -> None:
        super().__init__(help_text=help_text)
        self.paths, self.operator = paths, operator

    def filter(self, articles: QuerySet[Any], value: Any) -> Any:
        if not value:
            return articles
        condition = {self.operator: value} if self.operator else value
        spec = {"or": [{path: condition} for path in self.paths or [self.field_name]]}
        try:
            return select_articles(spec, articles)
        except FilterError as error:
            problem = error.problem
            raise Refused(Problem((self.field_name,), problem.message, problem.reason)) from None


@extend_schema_field({"type": "array", "items": {"type": "string"}})
class Among(Condition):
    field_class = _Repeated


_MOMENT = (
    "a date, a time in ISO 8601, or the like of today-7 and now-2h. It is included. "
    "A variant changes when its parent does."
)


class ArticleFilters(filters.FilterSet):
    search = Condition("Words of the code, name, brand or GTIN, whatever their case and accents.")
    code = AnyOf(method="by_code", help_text="Repeat it to fetch several articles.")
    status = Among("draft, active or inactive. A variant follows a parent that is not active.")
    gtin = Among("Of the article or of one of its packs.", "gtin", "logistics_units.gtin")
    category = Among("A category's code, in any tree, with all below it.", "categories")
    parent = Among("The variants of this article.")
    supplier = Among("The supplier's code in the hub.")
    supplier_code = Among("The article's code at its supplier.")
    manufacturer = Among("The manufacturer's code in the hub.")
    brand = Among("Whatever its case and accents.")
    label = Among("A label's code.", "labels")
    warehouse = Among("A warehouse's code.", "warehouses")
    completeness_from = Condition("From 0 to 100.", "completeness", operator="gte")
    completeness_to = Condition("From 0 to 100.", "completeness", operator="lte")
    updated_from = Condition(f"The earliest last change: {_MOMENT}", "updated_at", operator="gte")
    updated_to = Condition(f"The latest last change: {_MOMENT}", "updated_at", operator="lte")
    filter = filters.CharFilter(method="by_filter", help_text="The filter language, as JSON.")

    @property
    def access(self) -> Access:
        access: Access = self.request.parser_context["view"].access
        return access

    def by_code(self, articles: QuerySet[Any], name: str, codes: list[str]) -> Any:
        return articles.filter(**{f"{self.access.code_field}__in": codes})

    def by_filter(self, articles: QuerySet[Any], name: str, text: str) -> Any:
        return self.access.selected(parse_json(text), articles)


def _unit_column(code: str) -> str:
    return "" if code == BASE_UNIT else code


class LogisticsUnitFilters(filters.FilterSet):
    article = AnyOf("article__code", help_text="The article's code in the hub.")
    code = AnyOf(help_text="The unit's code, such as case.")
    type = AnyOf()
    box_type = AnyOf()
    gtin = AnyOf("gtin14", stored=values.padded_gtin, help_text="Leading zeros do not count.")
    orderable = filters.BooleanFilter(method="by_orderable")

    def by_orderable(self, units: QuerySet[Any], name: str, wanted: bool) -> Any:
        return units.exclude(orderable=False) if wanted else units.filter(orderable=False)


class _Amount(forms.CharField):
    def to_python(self, value: Any) -> str:
        return str(cleaned(values.amount, value)) if value else ""


@extend_schema_field({"type": "string", "format": "decimal"})
class Price(filters.Filter):
    field_class = _Amount

    def filter(self, rates: QuerySet[Any], limit: str) -> Any:
        # A price on request is kept from buyers, so it must not show through a filter.
        return super().filter(rates.exclude(on_request=True), limit) if limit else rates


class RateFilters(filters.FilterSet):
    article = AnyOf("article__code", help_text="The article's code in the hub.")
    price_list = AnyOf("price_list__code")
    currency = AnyOf("price_list__currency")
    buyer = AnyOf("price_list__buyer__code", help_text="The lists that belong to this buyer.")
    unit = AnyOf(stored=_unit_column, help_text=f"A logistics unit's code, or {BASE_UNIT}.")
    valid_on = filters.DateFilter(method="in_force", help_text="The rates in force on this day.")
    price_from = Price("price", "gte")
    price_to = Price("price", "lte")

    def in_force(self, rates: QuerySet[Any], name: str, day: Any) -> Any:
        return rates.filter(rates_in_force(day))
