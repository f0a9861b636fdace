"""Checking the currencies that a row names against its price lists, and giving a new list one."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from django.conf import settings

from catalog.documents import values
from catalog.documents.schema import DEFAULT_PRICE_LIST, Values
from catalog.files.columns import CURRENCIES, Column
from catalog.files.fields import Kind
from catalog.files.targets import Target
from catalog.models import PriceList
from catalog.problems import Problem, shown
from catalog.writing.references import References


class _Sign(NamedTuple):
    """What one cell or constant says of the currency."""

    price_list: str
    column: Column
    text: str
    currencies: tuple[str, ...]


class ListCurrencies:
    def __init__(self, references: References, targets: Collection[Target]) -> None:
        self._references = references
        self._possible: dict[str, tuple[str, ...]] = {}
        """For each list that does not exist yet: the currencies that all its signs allow."""
        priced = {each.part["price_list"] for each in targets if each.kind is Kind.PRICE}
        # A plain Currency column goes to the default list, even where the prices go to another.
        self._for_any_list = DEFAULT_PRICE_LIST not in priced

    def problems(self, rates: Mapping[str, Values], given: Collection[str]) -> dict[str, Problem]:
        """Takes the signs out of a row's rates. `given` are the keys of those that state anything.

        A price's sign is about that price, and a currency column or constant about its whole list.
        """
        signs = [
            (key, _Sign(_list_of(rate), column, *stated))
            for key, rate in rates.items()
            for column, stated in rate.pop(CURRENCIES, {}).items()
        ]
        bearing = [
            (key, sign._replace(price_list=_list_of(rates[key])))
            for own, sign in signs
            for key in self._borne_on(own, sign, rates)
        ]
        for _, sign in sorted(bearing, key=lambda each: each[1].column.target.kind is Kind.PRICE):
            self._narrow(sign)
        found = {key: problem for key, sign in bearing if (problem := self._problem(sign))}
        return {key: problem for key, problem in found.items() if key in given}

    def _borne_on(self, own: str, sign: _Sign, rates: Mapping[str, Values]) -> Iterator[str]:
        is_wide = sign.column.target.kind is Kind.CURRENCY
        is_for_any = self._for_any_list and sign.price_list == DEFAULT_PRICE_LIST
        for key, rate in rates.items():
            if key == own or (is_wide and (is_for_any or _list_of(rate) == sign.price_list)):
                yield key

    def _allowed(self, code: str) -> tuple[str, ...]:
        if price_list := self._references.data.price_lists.get(code):
            return (price_list.currency,)
        return (
            (settings.HUB_CURRENCY,) if code == DEFAULT_PRICE_LIST else self._possible.get(code, ())
        )

    def _narrow(self, sign: _Sign) -> None:
        code = sign.price_list
        if code == DEFAULT_PRICE_LIST or code in self._references.data.price_lists:
            return
        allowed = self._possible.get(code, sign.currencies)
        self._possible[code] = tuple(c for c in allowed if c in sign.currencies) or allowed
        if len(self._possible[code]) == 1:
            (currency,) = self._possible[code]
            self._references.suggest(
                PriceList(code=code, name=values.translated(code), currency=currency)
            )

    def _problem(self, sign: _Sign) -> Problem | None:
        code, allowed = sign.price_list, self._allowed(sign.price_list)
        if len(allowed) > 1 and settings.HUB_CURRENCY not in allowed:
            message = (
                f"{shown(sign.text)} could be in {', '.join(sign.currencies[:4])}"
                f"{' or others' * (len(sign.currencies) > 4)}. Say which the new price list "
                f"{shown(code)} is in, as in --set rates.{code}.currency={sign.currencies[0]}."
            )
            return sign.column.problem(message, "currency")
        expected = allowed[0] if len(allowed) == 1 else settings.HUB_CURRENCY
        if expected in sign.currencies:
            return None
        message = (
            f"{shown(sign.text)} is in {sign.currencies[0]}, but the price list {shown(code)} is "
            f"in {expected}. Use a price list in {sign.currencies[0]}."
        )
        return sign.column.problem(message, "currency")


def _list_of(rate: Values) -> str:
    """A rate from a column of JSON may hold anything."""
    return str(rate.get("price_list") or "")
