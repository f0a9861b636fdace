"""Telling a column of VAT amounts from one of rates. Suppliers head both alike."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import islice, permutations

from catalog.documents.values import fold
from catalog.files.cells.money import read_price
from catalog.files.cells.numbers import Notation, mark_proofs
from catalog.files.cells.vat import HIGHEST_RATE, RARE_RATES, RATES, rate_of_fraction
from catalog.files.fields import Kind
from catalog.files.incoming import Incoming
from catalog.files.mapping import Mapped, currency_in, same_header
from catalog.files.table import Cell, as_text
from catalog.problems import Problem, shown

_ROWS_JUDGED = 200
_COLUMNS_JUDGED = 100
_COLUMNS_ADDED = 20
_MOST = 0.8
_CENT = Decimal("0.01")
_AMOUNT = re.compile(r"amount|importe|cuota|montant|betrag|importo|\bvalor\b|bedrag|kwota|wartosc")

Numbers = dict[int, Decimal]
"""A column's numbers above zero, by their row's place in the sample."""


def vat_amounts(incoming: Incoming, mapped: Sequence[Mapped]) -> dict[int, Problem]:
    """A warning for each column, by its index, that goes to a VAT rate and holds amounts."""
    found = {}
    for column in mapped:
        if column.target.kind is Kind.PERCENT and (why := _why(incoming, column, mapped)):
            message = (
                f"The column {shown(column.header)} holds amounts of VAT, not rates: {why}. It is "
                f"not read. Map a column of rates, or set one, as in --set {column.target.text}=19."
            )
            found[column.index] = Problem((column.target.text,), message, "vat_amounts")
    return found


def _why(incoming: Incoming, column: Mapped, mapped: Sequence[Mapped]) -> str:
    header = column.header
    # An export's header, or a column whose values the user has translated, is what it says.
    if "vat_percent" in header or same_header(header) in map(
        same_header, incoming.options.replacements
    ):
        return ""
    if "%" not in header and (currency_in(header) or _AMOUNT.search(fold(header))):
        return "its header says so"
    filled = (cells for _, cells in incoming.table.rows() if as_text(cells[column.index]))
    rows = list(islice(filled, _ROWS_JUDGED))

    def read(index: int) -> list[tuple[int, Decimal, bool]]:
        return list(_numbers([cells[index] for cells in rows], incoming.options.decimal))

    own = read(column.index)
    if any(has_currency for _, _, has_currency in own):
        return "its cells name a currency"
    vat = {row: number for row, number, _ in own}
    if len(vat) <= sum("%" in as_text(cells[column.index]) for cells in rows):
        return ""
    headers = incoming.table.headers
    prices = {each.index for each in mapped if each.target.kind is Kind.PRICE}
    unread = sorted(set(range(len(headers))) - {each.index for each in mapped})
    others = {
        index: {row: number for row, number, _ in read(index)}
        for index in (*sorted(prices), *unread)[:_COLUMNS_JUDGED]
    }
    numeric = [index for index, each in others.items() if len(each) >= len(vat) * _MOST]
    # Any two columns may differ by 19, so beside real rates only a price's sum counts.
    has_odd_values = not RATES.issuperset(vat.values())
    for net, gross in permutations(numeric[:_COLUMNS_ADDED], 2):
        counts = has_odd_values or {net, gross} & prices
        if counts and _adds_up(others[net], vat, others[gross]):
            return f"with {shown(headers[net])} it adds up to {shown(headers[gross])}"
    for index in numeric:
        if (index in prices or not prices) and _is_share(vat, others[index]):
            return f"in each row it is the tax on {shown(headers[index])}"
    return "no country has such rates" if _are_no_rates(list(vat.values())) else ""


def _numbers(cells: list[Cell], decimal: str | None) -> Iterator[tuple[int, Decimal, bool]]:
    """With its place, and whether it has a currency. One with a percent sign is no amount."""
    texts = [cell[:100] for cell in cells if isinstance(cell, str)]
    notation = Notation(decimal) if decimal else Notation.shown_by(mark_proofs("\n".join(texts)))
    for place, cell in enumerate(cells):
        with suppress(ValueError):
            amount, currencies = read_price(
                cell.strip() if isinstance(cell, str) else cell, notation
            )
            if Decimal(amount) > 0:
                yield place, Decimal(amount), bool(currencies)


def _rates_giving(tax: Decimal, price: Decimal, *, is_gross: bool = False) -> set[Decimal]:
    """The rates at which this is the tax on the price, to the cent."""
    return {r for r in RATES if abs(price * r / (100 + r * is_gross) - tax) < _CENT}


def _adds_up(net: Numbers, vat: Numbers, gross: Numbers) -> bool:
    # On a price of 100, the amount is the rate.
    rows = [row for row in vat if row in net and row in gross and net[row] != 100]
    fitting = [
        row
        for row in rows
        if abs(net[row] + vat[row] - gross[row]) <= _CENT
        and abs(net[row] * (100 + vat[row]) / 100 - gross[row]) > _CENT
        and vat[row] * 100 <= net[row] * (HIGHEST_RATE + 1)
    ]
    return len(fitting) >= len(rows) * _MOST > 0


def _is_share(vat: Numbers, prices: Numbers) -> bool:
    pairs = [(tax, prices[row]) for row, tax in vat.items() if row in prices]
    taxes = {tax for tax, _ in pairs}
    for is_gross in False, True:
        shares = [_rates_giving(*pair, is_gross=is_gross) for pair in pairs]
        if not sum(map(bool, shares)) >= len(pairs) * _MOST > 0:
            continue
        # One value that is itself a rate, or a rate as a fraction, may fit its price by chance.
        is_one_share = len(taxes) > 1 and set.intersection(*shares)
        if is_one_share or any(tax not in RATES and not rate_of_fraction(tax) for tax in taxes):
            return True
    return False


def _are_no_rates(numbers: list[Decimal]) -> bool:
    """Sales taxes go in quarters, or have three decimals, so those may be rates too."""
    odd = [
        number
        for number in numbers
        if number not in RATES | RARE_RATES
        and not rate_of_fraction(number)
        and number % _CENT == 0
        and (number > HIGHEST_RATE or number * 4 % 1)
    ]
    is_varied = len(set(odd)) > 1 or any(HIGHEST_RATE < each < 100 and each % 1 for each in odd)
    return is_varied and len(odd) * 2 > len(numbers)
