"""Fields that lie in the article's part tables, where a variant also has its parent's rows."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, get_type_hints

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery, TextField, Value
from django.db.models.functions import Cast, Coalesce, NullIf
from django.utils import timezone

from catalog.documents import schema, sections, values
from catalog.documents.inheritance import OWN_KEYS, PICTURES
from catalog.documents.paths import MAX_DEPTH
from catalog.models import Attachment, LogisticsUnit, Rate, Relation
from catalog.problems import Path
from catalog.querying import columns, kinds
from catalog.querying.conditions import Field, Scope, UnknownField, Values, compiled, emptiness
from catalog.querying.expressions import Test, always
from catalog.querying.measures import inherited_measure
from catalog.querying.rates import FIRST_TIER, overriding_rates, rates_in_force

# Up to this many rows, the database starts from them. Beyond it, it does better to walk the
# articles in their order and stop when the page is full.
FEW_ROWS = 10_000
# Picks the rates that hold for a single unit. No field is spelt so.
_FIRST_TIER = "(first tier)"


def having(
    own: QuerySet[Any],
    inherited: QuerySet[Any] | None,
    rivals: QuerySet[Any],
    *,
    indexed: bool = False,
) -> Q:
    """Articles with one of the rows `own`, or whose parent has one of `inherited`.

    A variant does not inherit a row if it has one of `rivals`, whose outer row is the parent's.
    """
    if indexed and not own[FEW_ROWS:].exists():
        ids = own.values("article")
        if inherited is not None:
            heirs = inherited.annotate(heir=F("article__variants")).filter(heir__isnull=False)
            heirs = heirs.filter(~Exists(rivals.filter(article=OuterRef("heir"))))
            ids = ids.union(heirs.values("heir"), all=True)
        return Q(pk__in=ids)
    found = Q(Exists(own.filter(article=OuterRef("pk"))))
    if inherited is not None:
        kept = inherited.filter(~Exists(rivals.filter(article=OuterRef(OuterRef("pk")))))
        found |= Q(Exists(kept.filter(article=OuterRef("parent"))), parent__isnull=False)
    return found


def _with_same(model: Any, names: Path) -> QuerySet[Any]:
    rows: QuerySet[Any] = model.objects.filter(**{name: OuterRef(name) for name in names})
    return rows


def across(
    rows: QuerySet[Any], field: Values, replaced_by: Path | None = (), *, indexed: bool = False
) -> Values:
    """A field of a row as a field of the article. With `replaced_by=None` none is inherited."""

    def some(test: Test | None) -> Q:
        passing = rows.filter(field.some(test))
        inherited = None if replaced_by is None else passing
        rivals = _with_same(rows.model, replaced_by or ())
        return having(passing, inherited, rivals, indexed=indexed and bool(test))

    return Values(field.kind, some)


@dataclass(frozen=True)
class Part:
    """A list of objects in the document, such as its rates."""

    model: Any
    shape: Any
    key: str
    """The field by which a variant's row takes the place of its parent's."""

    def picked(self, steps: Path) -> dict[str, Any] | None:
        """Which rows the steps before a field's name pick out."""
        return {self.key: list(steps)} if len(steps) == 1 else None

    def rivals(self, spec: Any, scope: Scope, named: Collection[str]) -> QuerySet[Any]:
        """For a filter on the rows that reads the fields `named`."""
        return _with_same(self.model, (self.key,))

    def row_field(self, key: str, scope: Scope, named: Collection[str], inherited: bool) -> Field:
        return self._column(tuple(key.split(".")), scope, inherited)

    def field(self, steps: Path, scope: Scope) -> Field:
        names = self.shape.__annotations__
        at = next((n for n in reversed(range(len(steps))) if steps[n] in names), len(steps))
        picked = self.picked(steps[:at]) if at else {}
        if picked is None:
            raise UnknownField(steps, names)
        if at == len(steps):
            return lambda condition, scope: self._rows(picked, condition, scope)
        own, inherited = (self._column(steps[at:], scope, each) for each in (False, True))

        def some(test: Test | None) -> Q:
            named = steps[at : at + 1]
            rows = self.model.objects.filter(self._where(picked, scope, named, inherited=False))
            stated, handed_down = (rows.filter(each.some(test)) for each in (own, inherited))
            indexed = bool(test) and steps in (("gtin",), ("code",))
            return having(stated, handed_down, self.rivals(picked, scope, named), indexed=indexed)

        return Values(own.kind, some)

    def _rows(self, picked: dict[str, Any], condition: Any, scope: Scope) -> Q:
        """A filter that one and the same row must meet, or a test for having any."""
        condition = {"empty": True} if condition is None else condition
        if not isinstance(condition, Mapping):
            raise ValueError('Give a filter for one of them, or {"empty": true}.')
        spec = {key: value for key, value in condition.items() if key != "empty"}
        named = set(_keys_in(spec))
        own, inherited = (
            self.model.objects.filter(
                self._where(picked, scope, named, each), self._where(spec, scope, named, each)
            )
            for each in (False, True)
        )
        rivals = self.rivals(picked | spec, scope, named)
        return emptiness(having(own, inherited, rivals), condition.get("empty", False))

    def _where(self, spec: Any, scope: Scope, named: Collection[str], inherited: bool) -> Q:
        if not spec:
            return always()
        return compiled(spec, lambda key: self.row_field(key, scope, named, inherited), scope)

    def _column(self, steps: Path, scope: Scope, inherited: bool) -> Values:
        name, rest = steps[0], steps[1:]
        hints = get_type_hints(self.shape, include_extras=True)
        if name not in hints or (rest and name != "title"):
            raise UnknownField(steps, hints)
        field = self.model._meta.get_field(name)
        if name == "title":
            return columns.translated(F(name), rest)
        if name == "languages":
            return columns.items(kinds.Exact(values.language), F(name), of_list=True)
        if name == "price_list":
            return columns.single(_price_lists(scope), F(name))
        if name in ("unit", "contains"):
            unit = Coalesce(NullIf(name, Value("")), Value(schema.BASE_UNIT))
            return columns.single(kinds.Text(exact=True), unit)
        if self.model is not LogisticsUnit:
            if name == "type":
                return columns.single(columns.kind_of_text(hints[name]), F(name))
            return columns.column(field, scope)
        if name in OWN_KEYS and inherited:
            return columns.single(columns.kind_of(field, scope), Value(None, TextField()))
        if inherited or name in (*OWN_KEYS, "code", "quantity"):
            return columns.column(field, scope)
        same = {key: OuterRef(key) for key in ("code", "quantity", "contains")}
        parents = LogisticsUnit.objects.filter(article=OuterRef("article__parent"), **same)
        fallback = inherited_measure(name, Subquery(parents.values(name)), "article__")
        return columns.column(field, scope, fallback)


class Attachments(Part):
    def rivals(self, spec: Any, scope: Scope, named: Collection[str]) -> QuerySet[Any]:
        rows = Attachment.objects.alias(parents=Cast(OuterRef("type"), TextField()))
        pictures = Q(type__in=PICTURES, parents__in=PICTURES)
        return rows.filter(Q(type=OuterRef("type")) | pictures)


class Rates(Part):
    def picked(self, steps: Path) -> dict[str, Any] | None:
        if len(steps) > 2:
            return None
        price_list, unit = (*steps, schema.BASE_UNIT)[:2]
        return {"price_list": [price_list], "unit": [unit], _FIRST_TIER: 1, "in_force": "today"}

    def rivals(self, spec: Any, scope: Scope, named: Collection[str]) -> QuerySet[Any]:
        day = _day(spec["in_force"], scope) if "in_force" in spec else None
        return overriding_rates(day, named)

    def row_field(self, key: str, scope: Scope, named: Collection[str], inherited: bool) -> Field:
        def in_force(condition: Any, scope: Scope, /) -> Q:
            scope.spend(conditions=1)
            return rates_in_force(_day(condition, scope), named)

        if key == _FIRST_TIER:
            return lambda *_: FIRST_TIER
        return in_force if key == "in_force" else super().row_field(key, scope, named, inherited)


def _keys_in(spec: Any, depth: int = 0) -> Iterator[str]:
    """The fields that a filter names. One that is nested too deeply is refused elsewhere."""
    if isinstance(spec, Mapping):
        yield from spec
    if isinstance(spec, Mapping | list) and depth < MAX_DEPTH:
        for inner in spec.values() if isinstance(spec, Mapping) else spec:
            yield from _keys_in(inner, depth + 1)


def _price_lists(scope: Scope) -> kinds.Named:
    ids = {code: [row.pk] for code, row in scope.reference.price_lists.items()}
    return kinds.Named("price list", ({schema.DEFAULT_PRICE_LIST: []} | ids).get)


def _day(condition: Any, scope: Scope) -> date:
    return timezone.localdate(scope.period("today" if condition is True else condition).first)


PARTS = {
    "logistics_units": Part(LogisticsUnit, schema.LogisticsUnit, "code"),
    "rates": Rates(Rate, schema.Rate, "price_list"),
    "attachments": Attachments(Attachment, sections.Attachment, "type"),
    "relations": Part(Relation, sections.Relation, "type"),
}
