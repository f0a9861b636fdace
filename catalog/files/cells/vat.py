"""The rates of VAT that countries have."""

from decimal import Decimal

HIGHEST_RATE = 27
_UNEVEN = "2.1 2.5 2.6 5.5 6.5 7.5 7.7 8.1 8.5 9.5 10.5 12.5 13.5 17.5 25.5"
_RARE = "0.9 1.05 1.75 2.4 3.7 3.8 4.8 7.8 8.4 10.7"
RATES = frozenset(map(Decimal, (*range(1, HIGHEST_RATE + 1), *_UNEVEN.split())))
RARE_RATES = frozenset(map(Decimal, _RARE.split()))
"""Such a number is more often an amount, so it is taken for one where it fits the price."""


def rate_of_fraction(number: Decimal) -> Decimal | None:
    """19 for 0.19, since no country's rate is that small."""
    return number * 100 if number < 1 and number * 100 in RATES else None
