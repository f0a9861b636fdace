"""Prices and their currencies."""

from functools import cache, lru_cache

from catalog.documents.values import fold
from catalog.files.cells.numbers import Notation, number_and_sign
from catalog.files.table import Cell, SignedNumber
from catalog.problems import shown

# The first currency of a sign is the one that a message names.
_SIGNS = {
    fold(sign): tuple(currencies.split())
    for signs, currencies in {
        "€ euro euros": "EUR",
        "$": "USD CAD AUD NZD MXN ARS CLP COP SGD HKD TWD UYU",
        "US$": "USD",
        "C$ CA$": "CAD",
        "A$ AU$": "AUD",
        "NZ$": "NZD",
        "R$": "BRL",
        "£": "GBP",
        "¥ ￥": "JPY CNY",
        "zł": "PLN",
        "Kč": "CZK",
        "Ft": "HUF",
        "kr": "SEK NOK DKK ISK",
        "Fr SFr": "CHF",
        "lei": "RON",
        "₺ TL": "TRY",
        "₹ Rs": "INR",
        "₴": "UAH",
        "₽": "RUB",
        "₩": "KRW",
        "₪": "ILS",
        "R": "ZAR",
    }.items()
    for sign in signs.split()
}


@cache
def _codes() -> frozenset[str]:
    from babel.numbers import list_currencies

    return frozenset(list_currencies())


@lru_cache(1000)
def currencies_of(sign: str) -> tuple[str, ...]:
    """The currencies that a sign or a code can mean; none if it is neither."""
    sign = sign.strip().rstrip(".")
    if len(words := sign.split()) == 2:
        return tuple(each for each in currencies_of(words[0]) if each in currencies_of(words[1]))
    code = fold(sign).upper()
    return _SIGNS.get(fold(sign)) or ((code,) if code in _codes() else ())


def read_price(cell: Cell, notation: Notation) -> tuple[str, tuple[str, ...]]:
    """The amount, and the currencies that its sign allows."""
    amount, sign = number_and_sign(cell, notation)
    currencies = currencies_of(sign) if sign else ()
    if sign and not currencies:
        raise ValueError(f"{shown(cell)} is not a price. Write it like 1234.50.")
    return amount, currencies_of(cell.sign) if isinstance(cell, SignedNumber) else currencies
