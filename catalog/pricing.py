"""What a buyer pays for a quantity of a unit on a day. The API and the connectors all ask here."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from catalog.documents import packaging
from catalog.documents.schema import BASE_UNIT, DEFAULT_PRICE_LIST, RATE_AMOUNTS, Document, Rate
from catalog.models import PriceList
from catalog.problems import Problem, Refused, shown
from catalog.reference.snapshot import Reference


@dataclass(frozen=True, slots=True)
class Quote:
    price_list: PriceList
    rate: Rate
    """The rate that applies: that of the unit asked for, or of the nearest unit inside it."""
    quantity: Fraction
    factor: Fraction | None
    """What the rate's amounts are multiplied by for one of the unit asked for. None where the
    rate is by a measure that the article does not state."""

    @property
    def on_request(self) -> bool:
        return self.rate.get("on_request", False)

    def amount(self, name: str = "price") -> Fraction | None:
        """One of the rate's amounts, such as `retail_price`, for one of the unit asked for."""
        stated = self.rate.get(name)
        if not isinstance(stated, str) or self.factor is None:
            return None
        return None if name == "price" and self.on_request else Fraction(stated) * self.factor

    @property
    def total(self) -> Fraction | None:
        each = self.amount()
        return None if each is None else each * self.quantity


def quote(
    document: Document,
    reference: Reference,
    *,
    day: date,
    unit: str = BASE_UNIT,
    quantity: Fraction = Fraction(1),
    price_list: str | None = None,
    buyer: str | None = None,
    territory: str | None = None,
    currency: str | None = None,
) -> Quote | None:
    """The price for a resolved document, or None if it has none.

    With `price_list`, only that list counts. Otherwise the buyer's own list comes first, then
    the list of the territory (by default the buyer's country), then `default`.
    """
    for lists in _price_lists(reference, price_list, buyer, territory):
        quotes = [
            found
            for each in lists
            if currency in (None, each.currency)
            and (found := _quote_from(each, document, unit, quantity, day))
        ]
        if len(quotes) > 1:
            currencies = " and ".join(sorted(found.price_list.currency for found in quotes))
            message = f"There are prices in {currencies}. Choose the currency."
            raise Refused(Problem(("currency",), message, "ambiguous"))
        if quotes:
            return quotes[0]
    return None


def rate_in_force(
    document: Document, price_list: str, unit: str, quantity: Fraction, day: date
) -> Rate | None:
    """Among the unit's own prices that hold on `day`: the highest tier reached, latest start."""
    today = day.isoformat()
    return max(
        (
            rate
            for rate in document.get("rates", ())
            if rate["price_list"] == price_list
            and ("price" in rate or rate.get("on_request"))
            and rate.get("unit", BASE_UNIT) == unit
            and rate.get("valid_from", today) <= today <= rate.get("valid_to", today)
            and Fraction(rate.get("min_quantity", 0)) <= quantity
        ),
        key=lambda rate: (Fraction(rate.get("min_quantity", 0)), rate.get("valid_from", "")),
        default=None,
    )


def price_lists_of(buyer: str, reference: Reference) -> set[str]:
    """The codes of the lists that this buyer's price may come from."""
    return {each.code for lists in _price_lists(reference, None, buyer, None) for each in lists}


def as_seen_by(buyer: str, documents: Iterable[Document], reference: Reference) -> list[Document]:
    """Copies that hold only the rates that this buyer can get, and no cost."""
    lists = price_lists_of(buyer, reference)
    copies = [document.copy() for document in documents]
    for document in copies:
        rates = [
            _offered(rate) for rate in document.get("rates", ()) if rate["price_list"] in lists
        ]
        document["rates"] = [rate for rate in rates if rate]
        if not document["rates"]:
            del document["rates"]
    return copies


def _offered(rate: Rate) -> Rate | None:
    offer = rate.copy()
    offer.pop("cost", None)
    if offer.get("on_request"):
        offer.pop("price", None)
        return offer
    return None if offer.keys().isdisjoint(RATE_AMOUNTS) else offer


def _price_lists(
    reference: Reference, price_list: str | None, buyer: str | None, territory: str | None
) -> Iterator[list[PriceList]]:
    lists = reference.price_lists
    if price_list is not None:
        if price_list not in lists and price_list != DEFAULT_PRICE_LIST:
            message = f"There is no price list {shown(price_list)}."
            raise Refused(Problem(("price_list",), message, "unknown_reference"))
        yield [lists[price_list]] if price_list in lists else []
        return
    if buyer is not None:
        if buyer not in reference.parties:
            message = f"There is no buyer {shown(buyer)}."
            raise Refused(Problem(("buyer",), message, "unknown_reference"))
        yield [each for each in lists.values() if each.buyer and each.buyer.code == buyer]
        territory = territory or reference.parties[buyer].country
    public = [each for each in lists.values() if each.buyer is None]
    yield [each for each in public if territory in each.territories]
    yield [each for each in public if each.code == DEFAULT_PRICE_LIST]


def _quote_from(
    price_list: PriceList, document: Document, unit: str, quantity: Fraction, day: date
) -> Quote | None:
    # A pack with no rate costs what is inside it. A pack's price is never divided down, because
    # it does not say that the pieces are sold alone, or at that price.
    inside = Fraction(1)
    levels = [(level["code"], level["quantity"]) for level in packaging.chain(document, unit)]
    for code, holds in [*levels, (BASE_UNIT, "1")]:
        if rate := rate_in_force(document, price_list.code, code, quantity * inside, day):
            count = packaging.measured(document, unit, rate["per"]) if "per" in rate else inside
            factor = None if count is None else count / Fraction(rate.get("price_quantity", 1))
            return Quote(price_list, rate, quantity, factor)
        inside *= Fraction(holds)
    return None
