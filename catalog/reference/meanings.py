"""What stored values mean: an attribute's type and unit, and a price list's currency."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from django.db.models import QuerySet

from catalog.documents import values
from catalog.documents.attributes import AttributeType
from catalog.documents.schema import Values
from catalog.measures import conversion_factor
from catalog.models import Article, Attribute, AttributeOption, AttributeValue, PriceList, Rate
from catalog.problems import Problem, Refused, shown
from catalog.reference.conversion import Converter
from catalog.reference.snapshot import Ref

MEANING = {"attribute": ("type", "unit"), "price_list": ("currency",)}
"""The fields of a record that decide what the articles' values mean."""
RELABEL = "relabel"
"""The key with which a record confirms that only its unit or currency was wrong."""

Convert = Callable[[Any], Any]
"""Gives a value in another meaning. Raises ValueError where that cannot be done exactly."""

_NUMERIC = (AttributeType.NUMBER, AttributeType.RANGE)


def meaning_of(kind: str, record: Values) -> dict[str, str]:
    return {name: record.get(name, "") for name in MEANING.get(kind, ())}


def differ(kind: str, old: Values | None, new: Values | None) -> bool:
    return bool(old and new and meaning_of(kind, old) != meaning_of(kind, new))


def in_words(kind: str, record: Values) -> str:
    """Such as `number in cm`, or `in SEK`."""
    if kind == "price_list":
        return f"in {record['currency']}"
    return " in ".join(filter(None, meaning_of(kind, record).values()))


def holders_of(ref: Ref) -> QuerySet[Article]:
    """The articles with a value of this attribute, or a rate in this price list."""
    rows: QuerySet[Any] = (
        Rate.objects.filter(price_list__code=ref.code)
        if ref.kind == "price_list"
        else AttributeValue.objects.filter(attribute__code=ref.code)
    )
    return Article.objects.filter(pk__in=rows.values("article"))


def held(document: Mapping[str, Any] | None, ref: Ref) -> Any:
    """A document's value of this attribute, or its rates in this price list. None without any."""
    if ref.kind == "price_list":
        rates = (document or {}).get("rates", ())
        return [rate for rate in rates if rate["price_list"] == ref.code] or None
    return (document or {}).get("attributes", {}).get(ref.code)


def conversion(old: Values, new: Values, options: dict[str, AttributeOption]) -> Convert:
    """From one record of an attribute to another. A first unit only names what was meant."""
    source, target = old.get("unit", ""), new.get("unit", "")
    steps: list[Convert] = []
    if old["type"] != new["type"]:
        steps.append(Converter(old["type"], new["type"], options))
    if source and source != target:
        is_numeric = old["type"] in _NUMERIC or new["type"] in _NUMERIC
        place = 0 if old["type"] in _NUMERIC else 1
        steps.insert(place, _rescaling(source, target, is_numeric=is_numeric))

    def convert(value: Any) -> Any:
        for step in steps:
            value = step(value)
        return value

    return convert


def _rescaling(source: str, target: str, *, is_numeric: bool) -> Convert:
    factor = conversion_factor(source, target) if is_numeric else None

    def rescale(value: Any) -> Any:
        if factor is None:
            goal = shown(target) if target else "no unit"
            raise ValueError(f"Values in {shown(source)} cannot be converted to {goal}.")
        if isinstance(value, dict):
            return {end: rescale(number) for end, number in value.items()}
        exact = Fraction(value) * factor
        if Fraction(digits := values.rounded(exact)) != exact:
            raise ValueError(f"{value} {source} cannot be written exactly in {target}.")
        return values.number(digits)

    return rescale


def check_meaning(stored: Attribute | PriceList, new: str, remedy: str) -> None:
    """Raises Refused if the stored values cannot follow `new`, a unit or a currency.

    `remedy` says how the user confirms that only the label was wrong.
    """
    if isinstance(stored, PriceList):
        if stored.currency != new and stored.rates.exists():
            message = (
                f"The list has rates in {stored.currency}, which would become {new} "
                f"unconverted. Use another list for {new}. If the amounts are right and "
                f"only the currency was wrong, {remedy}."
            )
            raise Refused(Problem(("currency",), message, "not_convertible"))
    elif stored.unit != new:
        old = {"type": stored.type, "unit": stored.unit}
        convert = conversion(old, {**old, "unit": new}, {})
        try:
            for ends in stored.values.values_list("number", "number_to").distinct().iterator():
                convert({n: values.plain(end) for n, end in enumerate(ends) if end is not None})
        except ValueError as error:
            message = (
                f"{error} Add another attribute instead. If the values are right and only the "
                f"unit was wrong, {remedy}."
            )
            raise Refused(Problem(("unit",), message, "not_convertible")) from None
