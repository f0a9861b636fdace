"""The quality findings as conditions on articles. Inactive articles are never findings."""

from collections.abc import Callable
from decimal import Decimal
from string import ascii_lowercase
from typing import Any

from django.db.models import (
    Count,
    Exists,
    F,
    FloatField,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    TextField,
    Value,
    Window,
)
from django.db.models.functions import Cast, Coalesce, Concat, Lower, Replace
from django.db.models.lookups import GreaterThan
from django.utils import timezone

from catalog.models import Article, Dismissal, LogisticsUnit, Rate
from catalog.querying.conditions import Scope, compiled
from catalog.querying.expressions import Expression, Folded, complement
from catalog.querying.fields import find_field
from catalog.querying.measures import inherited_measure
from catalog.querying.rates import FIRST_TIER, rates_in_force

# SQLite multiplies in floating point, where 6 × 0.1 is a hair above 0.6.
_MARGIN = Value(Decimal("1.000000001"))


def open_findings(name: str, scope: Scope, *, dismissed: bool = False) -> Q:
    was_dismissed = Exists(Dismissal.objects.filter(finding=name, code=OuterRef("code")))
    in_use = _spec({"status": ["active", "draft"]}, scope)
    return FINDINGS[name](scope) & in_use & Q(was_dismissed if dismissed else ~was_dismissed)


def _spec(spec: dict[str, Any], scope: Scope) -> Q:
    return compiled(spec, lambda key: find_field(key, scope), scope)


def _one_of(first: QuerySet[Any], *others: QuerySet[Any]) -> Q:
    return Q(pk__in=first.union(*others, all=True))


def gtin_holders() -> list[QuerySet[Any]]:
    """Articles and logistics units that have a GTIN, each with its article's id as `holder`."""
    return [
        Article.objects.exclude(status="inactive").filter(gtin14__gt="").annotate(holder=F("pk")),
        LogisticsUnit.objects.exclude(article__status="inactive")
        .filter(gtin14__gt="")
        .annotate(holder=F("article")),
    ]


def _shared_gtins(scope: Scope) -> Q:
    same = {"gtin14": OuterRef("gtin14")}
    return _one_of(
        *(
            rows.filter(Exists(others.filter(~Q(holder=OuterRef("holder")), **same))).values(
                "holder"
            )
            for rows in gtin_holders()
            for others in gtin_holders()
        )
    )


def lookalikes() -> dict[str, QuerySet[Any]]:
    """By what they have in common: articles that are alike where their `likeness` is equal."""
    articles = Article.objects.exclude(status="inactive")
    words: Expression = Lower(Folded(_joined("display_name", "brand"), ascii_lowercase))
    for mark in " -.,'’":
        words = Replace(words, Value(mark), output_field=TextField())
    content = Cast("content_quantity", TextField()), "content_unit"
    return {
        "name, brand and content": articles.filter(parent=None).annotate(
            likeness=_joined(words, *content)
        ),
        "supplier's code": articles.filter(supplier_code__gt="").annotate(
            likeness=_joined(Cast("supplier", TextField()), "supplier_code")
        ),
    }


def _joined(first: Expression, *others: Expression) -> Expression:
    parts = (part for each in others for part in (Value("\n"), each))
    return Concat(first, *parts, output_field=TextField())


def _duplicates(scope: Scope) -> Q:
    def repeated(articles: QuerySet[Any]) -> QuerySet[Any]:
        counted = articles.annotate(alike=Window(Count("pk"), partition_by="likeness"))
        return Article.objects.filter(pk__in=counted.filter(alike__gt=1).values("pk")).values("pk")

    return _one_of(*map(repeated, lookalikes().values()))


def _untranslated(scope: Scope) -> Q:
    found = Q(pk__in=[])
    for field in ("name", "description"):
        languages = scope.reference.languages
        everywhere = Q(
            *(
                Q(**{f"{field}__has_key": tag})
                | Q(parent__isnull=False, **{f"parent__{field}__has_key": tag})
                for tag in languages
            )
        )
        found |= _spec({field: {"empty": False}}, scope) & complement(everywhere)
    return found


def _expired_rates(scope: Scope) -> Q:
    """A unit's last rate in a list has ended, and none holds today or is still to come."""
    scope.fields.add("rates")
    today = timezone.localdate(scope.period("today").first)
    same = {name: OuterRef(name) for name in ("article", "price_list", "unit")}
    current = Rate.objects.filter(Q(valid_to=None) | Q(valid_to__gte=today), **same)
    return Q(pk__in=Rate.objects.filter(~Exists(current), valid_to__lt=today).values("article"))


def _missing_rates(scope: Scope) -> Q:
    priced = {"in_force": "today", "or": [{"price": {"empty": False}}, {"on_request": True}]}
    return _spec({"variants": None, "not": {"rates": priced}}, scope)


def _net_above_gross(scope: Scope) -> Q:
    def weight(name: str, prefix: str = "") -> Expression:
        field = f"{name}_weight_kg"
        return Coalesce(
            prefix + field, inherited_measure(field, F(f"{prefix}parent__{field}"), prefix)
        )

    inside = F("quantity") * weight("net", "article__")
    limit = F("gross_weight_kg") * _MARGIN
    units = LogisticsUnit.objects.filter(
        Q(net_weight_kg__gt=F("gross_weight_kg"))
        | Q(GreaterThan(inside, limit), net_weight_kg=None, contains="")
    )
    articles = Article.objects.filter(GreaterThan(weight("net"), weight("gross")))
    return _one_of(articles.values("pk"), units.values("article"))


def _dear_packs(scope: Scope) -> Q:
    """A pack's own rate is above that of what it holds, or else of what that holds."""
    scope.fields.add("rates")
    today = timezone.localdate(scope.period("today").first)
    rates = Rate.objects.filter(
        rates_in_force(today), FIRST_TIER, per="", price__isnull=False
    ).annotate(
        each=Cast("price", FloatField()) / Coalesce(Cast("price_quantity", FloatField()), 1.0)
    )

    def of_unit(code: str, column: str) -> Expression:
        units = LogisticsUnit.objects.filter(code=OuterRef(code)).values(column)
        owners = ("article", "article__parent")
        return Coalesce(*(Subquery(units.filter(article=OuterRef(each))) for each in owners))

    def price_of(code: str) -> Expression:
        same = {name: OuterRef(name) for name in ("article", "price_list")}
        return Subquery(rates.filter(unit=OuterRef(code), **same).values("each"))

    packs = (
        rates.exclude(unit="")
        .annotate(inner=of_unit("unit", "contains"))
        .annotate(innermost=of_unit("inner", "contains"))
    )
    deeper = Cast(of_unit("inner", "quantity"), FloatField()) * price_of("innermost")
    loose = Cast(of_unit("unit", "quantity") * _MARGIN, FloatField()) * Coalesce(
        price_of("inner"), deeper
    )
    return Q(pk__in=packs.filter(each__gt=loose).values("article"))


FINDINGS: dict[str, Callable[[Scope], Q]] = {
    "shared_gtin": _shared_gtins,
    "duplicate": _duplicates,
    "missing_translation": _untranslated,
    "expired_rate": _expired_rates,
    "missing_rate": _missing_rates,
    "net_above_gross": _net_above_gross,
    "dear_pack": _dear_packs,
}
