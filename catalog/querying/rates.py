"""Which rates are in force, and which a variant inherits, in SQL.

It follows `catalog.documents.rates`, where each amount has its own tiers and dates.
"""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db.models import BooleanField, Exists, F, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Coalesce, Greatest
from django.db.models.lookups import Exact, IsNull

from catalog.documents.rates import AMOUNTS
from catalog.models import Rate
from catalog.querying.expressions import DECIMAL, Expression

FIRST_TIER = Q(min_quantity=None) | Q(min_quantity__lte=1)


def rates_in_force(day: date, amounts: Collection[str] = ()) -> Q:
    """Rates that hold on `day`, and that no other of the same unit and tier has replaced.

    That is judged by `amounts` or, with none, by the rate's first: its price, if it has one.
    """
    later = Q(stated_tier__gt=_stated_tier(OuterRef)) | Q(
        stated_tier=_stated_tier(OuterRef), valid_from__gt=_start(OuterRef)
    )
    others = _rivals(amounts).filter(
        _holds(day),
        later,
        Q(tier=_tier(OuterRef)),
        **{name: OuterRef(name) for name in ("article", "unit")},
    )
    return _holds(day) & Q(~Exists(others))


def overriding_rates(day: date | None, amounts: Collection[str]) -> QuerySet[Rate]:
    """Those that would keep a variant from inheriting the outer rate: on `day`, or on any day."""
    for_a_pack = Q(unit="", tier=1) & ~_on_request(OuterRef)
    covers = Q(valid_from=None) | Q(valid_from__lte=_start(OuterRef))
    covers &= Q(valid_to=None) | Q(valid_to__gte=Coalesce(OuterRef("valid_to"), Value(date.max)))
    return _rivals(amounts).filter(
        _holds(day) if day else covers,
        Q(unit=OuterRef("unit"), tier__lte=_tier(OuterRef)) | for_a_pack,
    )


def _rivals(amounts: Collection[str]) -> QuerySet[Rate]:
    """The rates of the outer rate's list that give the amount that it is judged by."""
    gives_it, has_no_earlier = Q(), Q()
    for name in [name for name in AMOUNTS if name in amounts] or AMOUNTS:
        gives_it |= has_no_earlier & _gives(name, OuterRef) & _gives(name, F)
        has_no_earlier &= ~_gives(name, OuterRef)
    rates = Rate.objects.alias(tier=_tier(F), stated_tier=_stated_tier(F))
    return rates.filter(gives_it, price_list=OuterRef("price_list"))


def _gives(name: str, column: type[F]) -> Q:
    stated = Q(IsNull(Coalesce(column(name), None, output_field=DECIMAL), False))
    return stated | _on_request(column) if name == "price" else stated


def _on_request(column: type[F]) -> Q:
    return Q(Exact(Coalesce(column("on_request"), False, output_field=BooleanField()), True))


def _holds(day: date) -> Q:
    return (Q(valid_from=None) | Q(valid_from__lte=day)) & (Q(valid_to=None) | Q(valid_to__gte=day))


def _stated_tier(column: type[F]) -> Expression:
    return Coalesce(column("min_quantity"), Value(Decimal(0), DECIMAL), output_field=DECIMAL)


def _tier(column: type[F]) -> Expression:
    """No minimum and a minimum of one are the same tier."""
    return Greatest(_stated_tier(column), Value(Decimal(1), DECIMAL), output_field=DECIMAL)


def _start(column: type[F]) -> Expression:
    return Coalesce(column("valid_from"), Value(date.min))
