"""ZHI's price entries as rates, each named as the rate of the hub's that it stands for."""

from collections.abc import Collection
from copy import deepcopy
from fractions import Fraction
from typing import Any

from django.conf import settings

from catalog.documents import packaging
from catalog.documents.paths import rate_key
from catalog.documents.rates import BASIS, VAT
from catalog.documents.schema import BASE_UNIT, Document, Values
from catalog.documents.validation import validate
from catalog.documents.values import rounded
from catalog.etim_codes import MEASURE_CODES
from catalog.models import PriceList
from catalog.problems import Problem, Refused
from catalog.writing.references import References
from connectors.core.wire import Payload
from connectors.zhi import fields, likeness, prices, tables
from connectors.zhi.identifiers import short_identifier
from connectors.zhi.prices import SECTION, Offer
from connectors.zhi.terms import Terms

_MARKET = {"priceCurrency", "territory"}
_BASIS = {"priceUnit", "priceQuantity"}
_FACTOR = "priceUnitFactor"


class Rates:
    """Reads the entries of one product."""

    def __init__(
        self,
        terms: Terms,
        references: References,
        kept: tables.Kept,
        order_unit: str | None,
        product: Any,
    ) -> None:
        """`product` is what has been read of it so far, with its weight and content."""
        self.product = product
        self.terms = terms
        self.references = references
        self.kept = kept
        self.order_unit = order_unit
        self.article: Document | None = None
        self._found: list[Values] = []

    def matched(
        self, entries: list[Payload], article: Document, offers: list[Offer]
    ) -> list[tuple[Payload, Offer | None]]:
        """Each entry with the offer to name it by. The hub's own come first, and keep their place.

        A new entry is named like another for the same currency and territories.
        """
        self.article = article
        theirs = [self._facts(entry) for entry in entries]
        ours = {number: self._facts(offer.entry) for number, offer in enumerate(offers)}
        pairs = likeness.paired(theirs, ours, _distance)
        found = [(entries[position], offers[number]) for position, number in pairs.items()]
        new = [
            (entries[position], likeness.paired([facts], ours, _distance).get(0))
            for position, facts in enumerate(theirs)
            if position not in pairs
        ]
        return [*found, *((entry, None if like is None else offers[like]) for entry, like in new)]

    def read(self, entry: Payload, own: Offer | None, units: Collection[str]) -> list[Values]:
        """Raises ValueError unless the hub can hold the entry's price and all its terms."""
        problems: list[Problem] = []
        is_as_sent = own is not None and _BASIS.isdisjoint(
            likeness.differing(self._facts(entry), self._facts(own.entry))
        )
        given = dict(entry)
        if is_as_sent or given.get("priceUnit") == self.order_unit:
            given.pop("priceUnit", None)
        rate, rest = tables.read(fields.PRICE, given, SECTION, problems)
        if problems or "currency" not in rate:
            field = problems[0].path[-1] if problems else "priceCurrency"
            raise ValueError(f"The hub cannot take this price's {field}.")
        currency, territories = rate.pop("currency"), rate.pop("territories", [])
        measure = MEASURE_CODES.get(str(entry.get("priceUnit")))
        if self.article:
            self._drop_defaults(rate, rest, own, measure)
        elif self.order_unit and rest.get(_FACTOR, "") == self._factor(measure):
            del rest[_FACTOR]  # It follows from the content, also once that has changed.
        if own:
            self._name(rate, own, units, is_as_sent=is_as_sent)
        rates = self._split(rate, own, currency, territories)
        try:
            validate({"code": "-", "status": "active", "rates": deepcopy([*self._found, *rates])})
        except Refused as refusal:
            raise ValueError(str(refusal)) from None
        if territories and not self.references.data.price_lists[rates[0]["price_list"]].territories:
            rest["territory"] = territories
        self.kept.keep(f"{SECTION} {rate_key(rates[0])}", rest)
        self._found += rates
        return rates

    def _facts(self, entry: Payload) -> Payload:
        stated = {key: value for key, value in entry.items() if value is not None}
        defaults = {"priceUnit": self.order_unit or "C62", **prices.DEFAULTS}
        return {**defaults, **tables.canonical(stated)}

    def _drop_defaults(
        self, rate: Values, rest: Payload, own: Offer | None, measure: str | None
    ) -> None:
        """What an entry means without saying so, unless the hub's own rate says it too."""
        assert self.article
        stated: Any = own.rate if own else {}
        for name, default in ("price_quantity", "1"), ("on_request", False):
            if rate.get(name) == default and stated.get(name) != default:
                rate.pop(name)
        kept = tables.Kept(self.article.get("metadata")).at(f"{SECTION} {rate_key(stated)}")
        derived = {"1", own and own.entry.get(_FACTOR), self._factor(measure)}
        if _FACTOR not in kept and isinstance(rest.get(_FACTOR), str) and rest[_FACTOR] in derived:
            del rest[_FACTOR]

    def _factor(self, measure: str | None) -> str | None:
        factor = measure and packaging.measured(self.product, BASE_UNIT, measure)
        return rounded(factor) if factor else None

    def _name(self, rate: Values, own: Offer, units: Collection[str], *, is_as_sent: bool) -> None:
        """Give it the tier, the unit and the measure that the hub's rate has."""
        assert self.article
        stated: Any = own.rate
        if "min_quantity" in stated:
            rate["min_quantity"] = stated["min_quantity"]
        has_unit = stated.get("unit") in units
        if is_as_sent and (has_unit or "unit" not in stated or "per" in stated):
            rate.pop("price_quantity", None)
            rate |= {name: stated[name] for name in BASIS if name in stated}
        elif has_unit and "per" not in rate:
            packs = Fraction(rate.get("price_quantity", 1)) / prices.size(self.article, own.rate)
            if has_unit := packs.denominator == 1:
                rate.pop("price_quantity", None)
                rate |= {"price_quantity": str(packs)} if packs != 1 else {}
        if has_unit:
            rate["unit"] = stated["unit"]

    def _split(
        self, rate: Values, own: Offer | None, currency: str, territories: list[str]
    ) -> list[Values]:
        """Into the rates of a list and of its net list."""
        code, net_code = own.rate["price_list"] if own else "", ""
        if prices.is_net(code, self.terms):
            code, net_code = "", code
        code = code or self._price_list(currency, territories).code
        net_price, rates = rate.pop("net_price", None), []
        is_all_net = net_code and net_price is not None and "price" not in rate
        if prices.is_priced(rate) and not is_all_net:
            rates.append({**rate, "price_list": code})
            rate = {key: rate[key] for key in (*prices.TERMS, VAT) if key in rate}
            if own and own.twin:
                rate |= {key: own.twin[key] for key in ("min_quantity",) if key in own.twin}
                if VAT not in own.twin:
                    rate.pop(VAT, None)
        if net_price is not None:
            net = self._suggested(net_code or prices.net_list(code, self.terms), currency)
            rates.append({**rate, "price_list": net.code, "price": net_price})
        if not rates:
            raise ValueError("This price has no amount.")
        return rates

    def _price_list(self, currency: str, territories: list[str]) -> PriceList:
        lists, main_code = self.references.data.price_lists, self.terms.settings.price_list
        main = lists.get(main_code)
        if not territories and currency == (main.currency if main else settings.HUB_CURRENCY):
            return self._suggested(main_code, currency)
        rivals = [each for each in lists.values() if each.currency == currency and not each.buyer]
        for each in rivals:
            if territories and sorted(each.territories) == territories:
                return each
        name = "-".join([currency, *territories]).lower()
        code = f"{prices.OWN_LISTS}{name if len(territories) < 7 else short_identifier(name)}"
        # The hub lets one list at most price a country in a currency.
        is_free = all(set(territories).isdisjoint(each.territories) for each in rivals)
        return self._suggested(code, currency, territories if is_free else None)

    def _suggested(
        self, code: str, currency: str, territories: list[str] | None = None
    ) -> PriceList:
        name = {settings.HUB_LANGUAGE: code}
        row: PriceList = self.references.data.price_lists.get(code) or self.references.suggest(
            PriceList(code=code, name=name, currency=currency, territories=territories or [])
        )
        if row.currency != currency:
            raise ValueError(f"The price list {code} is in {row.currency}, not {currency}.")
        return row


def _distance(entry: Payload, own: Payload) -> tuple[int, int] | None:
    differences = likeness.differing(entry, own)
    if differences & _MARKET:
        return None
    return len(differences & {*_BASIS, "validStartDate"}), len(differences)
