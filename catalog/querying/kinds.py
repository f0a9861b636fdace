"""How each kind of value is compared. A value that does not suit it raises ValueError."""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import Q, Value, lookups
from django.db.models.functions import Coalesce
from django.utils import timezone

from catalog.documents import values
from catalog.documents.values import fold
from catalog.problems import shown
from catalog.querying import periods
from catalog.querying.expressions import (
    DECIMAL,
    Expression,
    Folded,
    Sql,
    Test,
    among_ids,
    if_number,
    json_text,
    like,
    like_escaped,
)

MAX_TEXT = 1000
MAX_ALTERNATIVES = 20
"""Values that cannot share one IN list, as each is a range."""

ORDERINGS: dict[str, Any] = {
    "gt": lookups.GreaterThan,
    "gte": lookups.GreaterThanOrEqual,
    "lt": lookups.LessThan,
    "lte": lookups.LessThanOrEqual,
}
_PATTERN_PARTS = re.compile(r"\\[*?\\]|.", re.DOTALL)


class UnknownReference(ValueError):
    pass


def any_of(conditions: Iterable[Q]) -> Q:
    return Q(*conditions, _connector=Q.OR)


class Kind:
    operators: tuple[str, ...] = ()
    """Those beside the operators that every field has."""

    def among(self, wanted: list[Any]) -> Test:
        raise NotImplementedError

    def compare(self, operator: str, operand: Any) -> Test:
        raise NotImplementedError


@dataclass(frozen=True)
class Text(Kind):
    exact: bool = False
    """A code is equal only as it is written. A pattern ignores case and accents even so."""

    operators = ("like", "contains", "starts_with", "ends_with")

    def among(self, wanted: list[Any]) -> Test:
        texts = [values.text(each, MAX_TEXT) for each in wanted]
        if self.exact:
            return lambda value: Q(lookups.In(value, texts))
        folded = [fold(each) for each in texts]
        return lambda value: Q(lookups.In(Folded(value, "".join(folded)), folded))

    def compare(self, operator: str, operand: Any) -> Test:
        text = values.text(operand, MAX_TEXT)
        if operator == "like":
            pattern = "".join(
                {"*": "%", "?": "_"}.get(part) or like_escaped(fold(part[-1]))
                for part in _PATTERN_PARTS.findall(text)
            )
        else:
            form = {"contains": "%{}%", "starts_with": "{}%", "ends_with": "%{}"}[operator]
            pattern = form.format(like_escaped(fold(text)))
        return lambda value: like(Folded(value, pattern), pattern)


class Gtin(Kind):
    """Leading zeros do not count."""

    operators = Text.operators

    def among(self, wanted: list[Any]) -> Test:
        digits = (values.text(each, MAX_TEXT).lstrip("0") for each in wanted)
        return Text(exact=True).among([each.zfill(14) for each in digits])

    def compare(self, operator: str, operand: Any) -> Test:
        if operator in ("contains", "ends_with"):
            return Text().compare(operator, operand)
        test = Text().compare(operator, values.text(operand).lstrip("0"))
        return lambda value: test(Sql("ltrim({}, '0')", "ltrim({}, '0')", value))


@dataclass(frozen=True)
class Exact(Kind):
    """Values with one canonical form: yes or no, a status, a unit of measure."""

    clean: Callable[[Any], Any]

    def among(self, wanted: list[Any]) -> Test:
        cleaned = [self.clean(each) for each in wanted]
        return lambda value: Q(lookups.In(value, cleaned))


def choice(choices: Collection[str]) -> Exact:
    def clean(value: object) -> object:
        if not isinstance(value, str) or value not in choices:
            raise ValueError(f"{shown(value)} is not one of {', '.join(choices)}.")
        return value

    return Exact(clean)


@dataclass(frozen=True)
class Named(Kind):
    """Reference data, named by code and compared by id."""

    noun: str
    ids: Callable[[str], Iterable[int] | None]

    def among(self, wanted: list[Any]) -> Test:
        ids: set[int] = set()
        for code in {values.reference_code(each) for each in wanted}:
            if (found := self.ids(code)) is None:
                raise UnknownReference(f"There is no {self.noun} {shown(code)}.")
            ids.update(found)
        return lambda value: among_ids(value, sorted(ids))


def named(noun: str, rows: dict[str, Any]) -> Named:
    return Named(noun, lambda code: [rows[code].pk] if code in rows else None)


def _decimal(operand: object) -> Value:
    return Value(Decimal(values.number(operand)), DECIMAL)


class Number(Kind):
    operators = (*ORDERINGS, "from", "to")

    def among(self, wanted: list[Any]) -> Test:
        numbers = [_decimal(each) for each in wanted]
        return lambda value: Q(lookups.In(value, numbers))

    def compare(self, operator: str, operand: Any) -> Test:
        number = _decimal(operand)
        return lambda value: Q(ORDERINGS[operator](value, number))


class _Ranged(Kind):
    """Where a value is matched by lying between two ends."""

    def among(self, wanted: list[Any]) -> Test:
        if len(wanted) > MAX_ALTERNATIVES:
            raise ValueError(f"At most {MAX_ALTERNATIVES} values fit here. Give a range instead.")
        ends = [(self.compare("gte", each), self.compare("lte", each)) for each in wanted]
        return lambda value: any_of(low(value) & high(value) for low, high in ends)


@dataclass(frozen=True)
class Range(_Ranged):
    """A stored range passes if some number in it does. A missing end is open."""

    low: Expression
    high: Expression

    operators = Number.operators

    def compare(self, operator: str, operand: Any) -> Test:
        end, sign = (self.high, 1) if operator.startswith("g") else (self.low, -1)
        beyond = Value(Decimal(sign * 10**values.WHOLE_DIGITS), DECIMAL)
        test = Number().compare(operator, operand)
        return lambda _: test(Coalesce(end, beyond, output_field=DECIMAL))


@dataclass(frozen=True)
class Feature(Kind):
    """An ETIM value: a code, yes or no, a number, or the range in `part`."""

    part: Expression

    operators = Number.operators

    def among(self, wanted: list[Any]) -> Test:
        texts = [values.scalar_text(each) for each in wanted]
        tests = [Text().among(texts)]
        if numbers := [each for each in texts if re.fullmatch(r"-?[0-9.]+", each)]:
            tests.append(self._either(Number().among(numbers), self._range().among(numbers)))
        return lambda value: any_of(test(value) for test in tests)

    def compare(self, operator: str, operand: Any) -> Test:
        kinds = Number(), self._range()
        return self._either(*(kind.compare(operator, operand) for kind in kinds))

    def _range(self) -> Range:
        return Range(*(if_number(json_text(self.part, end)) for end in ("from", "to")))

    def _either(self, number: Test, within: Test) -> Test:
        return lambda value: number(if_number(value)) | (like(value, "{%") & within(value))


@dataclass(frozen=True)
class Moment(_Ranged):
    period: Callable[[object], periods.Period]
    days: bool = False
    """The field holds dates, without a time."""

    operators = (*Number.operators, "last", "next")

    def compare(self, operator: str, operand: Any) -> Test:
        if operator in ("last", "next"):
            first, last = periods.span(operand, ahead=operator == "next")
            low, high = self.compare("gte", first), self.compare("lte", last)
            return lambda value: low(value) & high(value)
        period = self.period(operand)
        moment = period.first if operator in ("gte", "lt") else period.last
        limit = timezone.localdate(moment) if self.days else moment
        return lambda value: Q(ORDERINGS[operator](value, limit))
