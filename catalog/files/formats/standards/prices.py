"""From a file's prices to rates, in the price lists that their kinds and currencies call for."""

from collections.abc import Iterable
from dataclasses import dataclass

from babel.numbers import is_currency
from django.conf import settings

from catalog.documents import values
from catalog.documents.paths import rate_key
from catalog.documents.schema import DEFAULT_PRICE_LIST, Values
from catalog.files import limits
from catalog.models import PriceList
from catalog.problems import Problem, shown
from catalog.writing.references import References

NET_PRICES = "net_customer"
"""The list for what the file's addressee pays."""


@dataclass(frozen=True)
class Price:
    kind: str
    """The code of its price list, in the hub's currency."""
    currency: str
    rate: Values
    territories: tuple[str, ...] = ()
    is_own_kind: bool = False
    """Whether the supplier has made the kind up."""


class Rates:
    """It must `see` every article's prices before it gives any `rates`."""

    def __init__(self, references: References) -> None:
        self._references = references
        self._territories: dict[tuple[str, str], set[tuple[str, ...]]] = {}
        self._lists: dict[tuple[object, ...], str] = {}

    def see(self, prices: Iterable[Price]) -> None:
        for price in prices:
            seen = self._territories.setdefault((price.kind, price.currency), set())
            seen.add(price.territories)
            if max(len(seen), len(self._territories)) > limits.COLUMNS:
                raise limits.exceeded("The file", limits.COLUMNS, "kinds of price")

    def rates(self, prices: Iterable[Price], problems: list[Problem]) -> list[Values]:
        """Prices with the same list, tier and start make one rate."""
        rates: dict[str, Values] = {}
        for price in prices:
            try:
                rate = {"price_list": self._list(price), **price.rate}
            except ValueError as error:
                problems.append(Problem(("rates",), str(error), "currency"))
                continue
            key = rate_key(rate)
            earlier = rates.setdefault(key, rate)
            if clash := [name for name in rate if earlier.get(name, rate[name]) != rate[name]]:
                message = f"Two prices for the same quantity and start differ in {clash[0]}."
                problems.append(Problem(("rates", key), f"{message} Keep one.", "contradiction"))
            else:
                earlier |= rate
        # As in a supplier's list, a price with no start is the price from now on.
        return [{"valid_from": None, **rate, "open_ended": True} for rate in rates.values()]

    def _list(self, price: Price) -> str:
        key = price.kind, price.currency, price.territories
        if key not in self._lists:
            self._lists[key] = self._suggested(price)
        return self._lists[key]

    def _suggested(self, price: Price) -> str:
        currency = price.currency or self._currency(DEFAULT_PRICE_LIST)
        if not is_currency(currency):
            raise ValueError(f"{shown(currency)} is not a currency code, such as EUR.")
        code = self._in(price.kind, currency)
        is_only_kind = all(kind == price.kind for kind, _ in self._territories)
        if price.is_own_kind and is_only_kind and not self._is_stored(code):
            code = self._in(DEFAULT_PRICE_LIST, currency)
        if price.territories:
            local = "_".join((code, *price.territories))[: values.REFERENCE_CODE_LENGTH]
            if len(self._territories[price.kind, price.currency]) > 1 or self._is_stored(local):
                code = local
        name = values.translated(code)
        found = self._references.suggest(PriceList(code=code, name=name, currency=currency))
        if found.currency != currency:
            raise ValueError(
                f"The price is in {currency}, but the price list {shown(code)} is in "
                f"{found.currency}."
            )
        return code

    def _in(self, code: str, currency: str) -> str:
        if self._currency(code) == currency:
            return code
        return currency.lower() if code == DEFAULT_PRICE_LIST else f"{code}_{currency.lower()}"

    def _currency(self, code: str) -> str:
        found = self._references.data.price_lists.get(code)
        return found.currency if found else settings.HUB_CURRENCY

    def _is_stored(self, code: str) -> bool:
        found = self._references.data.price_lists.get(code)
        return bool(found and found.pk)
