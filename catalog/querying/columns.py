"""Fields that lie in a column: a plain one, or one that holds JSON."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Required, get_args, get_origin, get_type_hints

from django.db import models
from django.db.models import F, Q, Value
from django.db.models.functions import Coalesce, NullIf
from django.db.models.lookups import GreaterThan, IsNull
from typing_extensions import is_typeddict

from catalog.documents import sections, types, values
from catalog.problems import Path
from catalog.querying import kinds
from catalog.querying.conditions import Scope, UnknownField, Values
from catalog.querying.expressions import (
    Expression,
    Test,
    as_number,
    json_part,
    json_text,
    some_json_item,
)

_NUMBERS = (types.Number, types.Amount, types.Positive, types.Percent, types.Acidity)
_MEASURE_COLUMNS = ("content_unit", "per")
_CODE_COLUMNS = ("code", "contains", "unit", "supplier_code", "manufacturer_code", "barcode")


def single(kind: kinds.Kind, value: Expression, present: Q | None = None) -> Values:
    """A field with at most one value, which is NULL when empty unless `present` tells."""
    there = Q(IsNull(value, False)) if present is None else present
    return Values(kind, lambda test: there & test(value) if test else there)


def column(field: Any, scope: Scope, fallback: Expression | None = None) -> Values:
    """A model's column. `fallback` is the value that counts where it is empty."""
    name = "gtin14" if field.name == "gtin" else field.name
    is_text = isinstance(field, models.CharField | models.TextField)
    value: Expression = F(name)
    if fallback is not None:
        own = NullIf(value, Value("")) if is_text else value
        value = Coalesce(own, fallback, output_field=field)
    if field.name == "orderable":
        value = Coalesce(value, Value(True))
    present = Q(GreaterThan(value, "")) if is_text else None
    return single(kind_of(field, scope), value, present)


def kind_of(field: Any, scope: Scope) -> kinds.Kind:
    if field.name == "gtin":
        return kinds.Gtin()
    if field.name in _MEASURE_COLUMNS:
        return kinds.Exact(values.measure)
    if isinstance(field, models.DecimalField | models.IntegerField):
        return kinds.Number()
    if isinstance(field, models.BooleanField):
        return kinds.Exact(values.boolean)
    if isinstance(field, models.DateField):
        return kinds.Moment(scope.period, days=not isinstance(field, models.DateTimeField))
    return kinds.Text(exact=field.name in _CODE_COLUMNS)


def items(kind: kinds.Kind, container: Expression, *, of_list: bool, key: str = "") -> Values:
    def some(test: Test | None) -> Q:
        test = test or (lambda value: Q(IsNull(value, False)))
        return some_json_item(container, test, of_list=of_list, key=key)

    return Values(kind, some)


def translated(texts: Expression, steps: Path) -> Values:
    """In the language that `steps` names, or in any."""
    if len(steps) > 1:
        raise UnknownField(steps)
    if steps:
        return single(kinds.Text(), json_text(texts, values.language(steps[0])))
    return items(kinds.Text(), texts, of_list=False)


Reader = Callable[[Callable[[Expression, str], Expression], str], Expression]
"""Reads a key of a section with `json_text` or `json_part`."""


def in_section(shape: Any, read: Reader, steps: Path) -> Values:
    """A field of a typed section. The document's schema tells its kind."""
    key, rest = steps[0], steps[1:]
    hints = get_type_hints(shape, include_extras=True)
    if key not in hints:
        raise UnknownField(steps, hints)
    hint = hints[key]
    if hint in (types.Name, types.Translated):
        return translated(read(json_part, key), rest)
    if shape is sections.Etim and key == "features":
        return _feature(read(json_part, key), rest)
    container = get_args(hint)[0] if get_origin(hint) is Annotated else hint
    if get_origin(container) is list:
        return _listed(get_args(container)[0], read(json_part, key), rest)
    if rest:
        raise UnknownField(steps)
    text = read(json_text, key)
    if hint in _NUMBERS:
        return single(kinds.Number(), as_number(text))
    if hint == types.Flag:
        return single(kinds.Exact(lambda value: str(values.boolean(value)).lower()), text)
    return single(kind_of_text(hint), text)


def kind_of_text(hint: Any) -> kinds.Kind:
    hint = get_args(hint)[0] if get_origin(hint) is Required else hint
    return kinds.choice(get_args(hint)) if get_origin(hint) is Literal else kinds.Text()


def _listed(item: Any, container: Expression, steps: Path) -> Values:
    keys = list(item.__annotations__) if is_typeddict(item) else []
    if steps and ".".join(steps) not in keys:
        raise UnknownField(steps, keys)
    key = steps[0] if steps else "name" if keys else ""
    return items(kinds.Text(), container, of_list=True, key=key)


def _feature(features: Expression, steps: Path) -> Values:
    if not steps:
        return items(kinds.Text(), features, of_list=False)
    code = values.code(".".join(steps))
    return single(kinds.Feature(json_part(features, code)), json_text(features, code))
