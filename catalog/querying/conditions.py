"""The grammar of a filter: and, or and not around fields, and operators within a field."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

from django.db.models import Q

from catalog.problems import HubError, Path, Problem, shown
from catalog.querying import periods
from catalog.querying.expressions import Test, always, complement
from catalog.querying.kinds import Kind, UnknownReference, any_of
from catalog.reference.snapshot import Reference, current_reference

MAX_DEPTH = 8
MAX_CONDITIONS = 100
MAX_VALUES = 10_000

COMMON_OPERATORS = ("is", "in", "any", "all", "only", "without", "empty", "not")
_SYNONYMS = {"from": "gte", "to": "lte"}


class FilterError(HubError):
    """The problem's path leads to the part of the filter that is wrong."""

    def __init__(self, problem: Problem) -> None:
        where = f" at {shown(problem.field)}" if problem.path else ""
        super().__init__(f"The filter is wrong{where}: {problem.message}")
        self.problem = problem


class UnknownField(ValueError):
    def __init__(self, steps: Path, known: Iterable[str] = ()) -> None:
        hint = f" Use: {', '.join(known)}." if known else ""
        super().__init__(f"There is no field {shown('.'.join(steps))} here.{hint}")


@dataclass
class Scope:
    """What compiling one filter needs, and what it finds out."""

    path: Path = ()
    uses_clock: bool = False
    fields: set[str] = field(default_factory=set)
    """The first step of each field's path."""
    saved: list[str] = field(default_factory=list)
    """The saved filters that are being read, outermost first."""
    _depth: int = 0
    _conditions: int = 0
    _values: int = 0

    @cached_property
    def reference(self) -> Reference:
        return current_reference()

    def period(self, value: object) -> periods.Period:
        found = periods.period(value)
        self.uses_clock |= found.relative
        return found

    def error(self, message: str, reason: str = "invalid") -> FilterError:
        return FilterError(Problem(self.path, message, reason))

    @contextmanager
    def at(self, step: object) -> Iterator[None]:
        outer, self.path = self.path, (*self.path, shown(step, 200)[1:-1])
        try:
            yield
        except UnknownField as error:
            raise self.error(str(error), "unknown_field") from None
        except UnknownReference as error:
            raise self.error(str(error), "unknown_reference") from None
        except ValueError as error:
            raise self.error(str(error)) from None
        self.path = outer

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self.error(f"A filter can be nested {MAX_DEPTH} deep at most.", "too_large")
        yield
        self._depth -= 1

    def spend(self, conditions: int = 0, values: int = 0) -> None:
        self._conditions += conditions
        self._values += values
        if self._conditions > MAX_CONDITIONS or self._values > MAX_VALUES:
            limits = f"{MAX_CONDITIONS} conditions and {MAX_VALUES:,} values"
            raise self.error(f"A filter can hold {limits} at most.", "too_large")

    def listed(self, operand: Any) -> list[Any]:
        items = list(operand) if isinstance(operand, list | tuple) else [operand]
        self.spend(values=len(items))
        if any(isinstance(item, Mapping | list | tuple | None) for item in items):
            raise ValueError("Give a value, or a list of values.")
        return items


class Field(Protocol):
    def __call__(self, condition: Any, scope: Scope, /) -> Q: ...


Resolver = Callable[[str], Field]


def compiled(spec: Any, resolve: Resolver, scope: Scope) -> Q:
    """Every key of `spec` must hold."""
    if not isinstance(spec, Mapping):
        raise scope.error('A filter is an object, such as {"status": "active"}.')
    conditions = []
    with scope.nested():
        scope.spend(conditions=not spec)
        for key, operand in spec.items():
            with scope.at(key):
                conditions.append(_keyed(str(key), operand, resolve, scope))
    return Q(*conditions) if conditions else always()


def _keyed(key: str, operand: Any, resolve: Resolver, scope: Scope) -> Q:
    if key == "not":
        return complement(compiled(operand, resolve, scope))
    if key not in ("and", "or"):
        return resolve(key)(operand, scope)
    if not isinstance(operand, list | tuple):
        raise ValueError(f'"{key}" takes a list of filters.')
    branches = []
    for index, branch in enumerate(operand):
        with scope.at(index):
            branches.append(compiled(branch, resolve, scope))
    if not branches:
        return always() if key == "and" else complement(always())
    return Q(*branches) if key == "and" else any_of(branches)


@dataclass(frozen=True)
class Values:
    """A field with no value, one or several. All operators come down to `some`."""

    kind: Kind
    some: Callable[[Test | None], Q]
    """Whether the field has a value that passes the test; without a test, any value."""

    def __call__(self, condition: Any, scope: Scope, /) -> Q:
        operators = self._spelt_out(condition)
        conditions, tests = [], []
        for operator, operand in operators.items():
            with scope.at(operator) if operators is condition else nullcontext():
                scope.spend(conditions=1)
                if operator in COMMON_OPERATORS:
                    conditions.append(self._common(operator, operand, scope))
                elif operator in self.kind.operators:
                    if scope.listed(operand) != [operand]:
                        raise ValueError("Give one value.")
                    tests.append(self.kind.compare(_SYNONYMS.get(operator, operator), operand))
                else:
                    known = ", ".join((*self.kind.operators, *COMMON_OPERATORS))
                    message = f"{shown(operator)} is not an operator of this field. Use: {known}."
                    raise scope.error(message, "unknown_operator")
        if tests:
            # One and the same value must pass them all, or two could satisfy a range between them.
            conditions.append(self.some(lambda value: Q(*(test(value) for test in tests))))
        return Q(*conditions)

    def _spelt_out(self, condition: Any) -> Mapping[str, Any]:
        if isinstance(condition, Mapping):
            if not condition:
                raise ValueError('Give a value, or an operator such as {"empty": false}.')
            return condition
        if condition is None or condition == "":
            return {"empty": True}
        is_pattern = isinstance(condition, str) and ("*" in condition or "?" in condition)
        return {"like" if is_pattern and "like" in self.kind.operators else "in": condition}

    def _common(self, operator: str, operand: Any, scope: Scope) -> Q:
        if operator == "not":
            with scope.nested():
                return complement(self(operand, scope))
        if operator == "empty":
            return emptiness(self.some(None), operand)
        wanted = scope.listed(operand)
        if not wanted:
            if operator == "only":
                return complement(self.some(None))
            return always() if operator in ("all", "without") else complement(always())
        among = self.kind.among(wanted)
        if operator == "without":
            return complement(self.some(among))
        if operator not in ("all", "only"):
            return self.some(among)
        scope.spend(conditions=len(wanted))
        each = Q(*(self.some(self.kind.among([one])) for one in wanted))
        if operator == "all":
            return each
        return each & complement(self.some(lambda value: complement(among(value))))


def emptiness(present: Q, empty: object) -> Q:
    if not isinstance(empty, bool):
        raise ValueError('"empty" takes true or false.')
    return complement(present) if empty else present
