"""Fields that lie in the article's part tables, where a variant also has its parent's rows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, get_type_hints

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery, TextField, Value
from django.db.models.functions import Coalesce, NullIf
from django.utils import timezone

from catalog.documents import schema, sections, values
from catalog.documents.inheritance import OWN_KEYS
from catalog.models import Attachment, LogisticsUnit, Rate, Relation
from catalog.problems import Path
from catalog.querying import columns, kinds
from catalog.querying.conditions import Field, Scope, UnknownField, Values, compiled, emptiness
from catalog.querying.expressions import DECIMAL, Test, always

# Up to this many rows, the database starts from them. Beyond it, it does better to walk the
# articles in their order and stop when the page is full.
FEW_ROWS = 10_000


def having(
    own: QuerySet[Any],
    inherited: QuerySet[Any] | None,
    replaced_by: Path = (),
    *,
    indexed: bool = False,
) -> Q:
    """Articles with one of the rows `own`, or whose parent has one of `inherited`.

    A variant does not inherit a row if it has its own with the same values in `replaced_by`.
    """
    same = {name: OuterRef(name) for name in replaced_by}
    rivals = own.model.objects.filter(**same)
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


def across(
    rows: QuerySet[Any], field: Values, replaced_by: Path | None = (), *, indexed: bool = False
) -> Values:
    """A field of a row as a field of the article. With `replaced_by=None` none is inherited."""

    def some(test: Test | None) -> Q:
        passing = rows.filter(field.some(test))
        inherited = None if replaced_by is None else passing
        return having(passing, inherited, replaced_by or (), indexed=indexed and bool(test))

    return Values(field.kind, some)


@dataclass(frozen=True)
class Part:
    """A list of objects in the document, such as its rates."""

    model: Any
    shape: Any
    replaced_by: Path = ()
    keys: Callable[[Path], dict[str, Any] | None] = lambda steps: None
    """Which rows the steps before a field's name pick out."""

    def field(self, steps: Path, scope: Scope) -> Field:
        names = self.shape.__annotations__
        at = next((n for n in reversed(range(len(steps))) if steps[n] in names), len(steps))
        picked = self.keys(steps[:at]) if at else {}
        if picked is None:
            raise UnknownField(steps, names)
        if at == len(steps):
            return lambda condition, scope: self._rows(picked, condition, scope)
        own, inherited = (self._column(steps[at:], scope, each) for each in (False, True))

        def some(test: Test | None) -> Q:
            rows = self.model.objects.filter(self._where(picked, scope, inherited=False))
            stated, handed_down = (rows.filter(each.some(test)) for each in (own, inherited))
            indexed = bool(test) and steps in (("gtin",), ("code",))
            return having(stated, handed_down, self.replaced_by, indexed=indexed)

        return Values(own.kind, some)

    def _rows(self, picked: dict[str, Any], condition: Any, scope: Scope) -> Q:
        """A filter that one and the same row must meet, or a test for having any."""
        condition = {"empty": True} if condition is None else condition
        if not isinstance(condition, Mapping):
            raise ValueError('Give a filter for one of them, or {"empty": true}.')
        spec = {key: value for key, value in condition.items() if key != "empty"}
        own, inherited = (
            self.model.objects.filter(
                self._where(picked, scope, each), self._where(spec, scope, each)
            )
            for each in (False, True)
        )
        return emptiness(having(own, inherited, self.replaced_by), condition.get("empty", False))

    def _where(self, spec: Any, scope: Scope, inherited: bool) -> Q:
        def resolve(key: str) -> Field:
            if key == "in_force" and self.model is Rate:
                return _in_force
            return self._column(tuple(key.split(".")), scope, inherited)

        return compiled(spec, resolve, scope) if spec else always()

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
        return columns.column(field, scope, Subquery(parents.values(name)))


def _price_lists(scope: Scope) -> kinds.Named:
    ids = {code: [row.pk] for code, row in scope.reference.price_lists.items()}
    return kinds.Named("price list", ({schema.DEFAULT_PRICE_LIST: []} | ids).get)


def _in_force(condition: Any, scope: Scope, /) -> Q:
    scope.spend(conditions=1)
    day = "today" if condition is True else condition
    return rates_in_force(timezone.localdate(scope.period(day).first))


def rates_in_force(day: date) -> Q:
    """Rates that hold on `day`, and that no later one of the same unit and tier has replaced."""
    holds = (Q(valid_from=None) | Q(valid_from__lte=day)) & (
        Q(valid_to=None) | Q(valid_to__gte=day)
    )
    zero, dawn = Value(Decimal(0), DECIMAL), Value(date.min)
    later = Rate.objects.alias(tier=Coalesce("min_quantity", zero)).filter(
        holds,
        **{name: OuterRef(name) for name in ("article", "price_list", "unit")},
        tier=Coalesce(OuterRef("min_quantity"), zero, output_field=DECIMAL),
        valid_from__gt=Coalesce(OuterRef("valid_from"), dawn),
    )
    return holds & Q(~Exists(later))


def _rate_keys(steps: Path) -> dict[str, Any] | None:
    if len(steps) > 2:
        return None
    price_list, unit = (*steps, schema.BASE_UNIT)[:2]
    return {"price_list": [price_list], "unit": [unit], "min_quantity": None, "in_force": "today"}


def _by(key: str) -> Callable[[Path], dict[str, Any] | None]:
    return lambda steps: {key: list(steps)} if len(steps) == 1 else None


PARTS = {
    "logistics_units": Part(LogisticsUnit, schema.LogisticsUnit, ("code",), _by("code")),
    "rates": Part(Rate, schema.Rate, ("price_list", "unit"), _rate_keys),
    "attachments": Part(Attachment, sections.Attachment, (), _by("type")),
    "relations": Part(Relation, sections.Relation, (), _by("type")),
}
