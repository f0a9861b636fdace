"""What a buyer pays for a quantity of a unit on a day. The API and the connectors all ask here."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from catalog.documents import packaging, rates
from catalog.documents.schema import BASE_UNIT, DEFAULT_PRICE_LIST, Document, Rate
from catalog.models import PriceList
from catalog.problems import Problem, Refused, shown
from catalog.reference.snapshot import Reference


@dataclass(frozen=True, slots=True)
class Quote:
    """Each amount comes from its own rate: of the unit asked for, or of the nearest inside it."""

    price_list: PriceList
    document: Document
    unit: str
    quantity: Fraction
    day: date

    @property
    def rate(self) -> Rate:
        """The rate that gives the price."""
        found = self.find("price")
        assert found is not None
        return found[0]

    @property
    def on_request(self) -> bool:
        return self.rate.get("on_request", False)

    @property
    def vat_percent(self) -> str | None:
        found = self.find(rates.VAT)
        return found[0]["vat_percent"] if found else None

    def amount(self, name: str = "price") -> Fraction | None:
        """An amount, such as `retail_price`, for one of the unit asked for.

        None also where it is by a measure that the article does not state.
        """
        if (found := self.find(name)) is None or (name == "price" and self.on_request):
            return None
        rate, inside = found
        share = rates.share_of(rate, self.document, self.unit)
        if share is None:
            return None
        return rates.scaled(str(rate.get(name)), share if "per" in rate else share * inside)

    @property
    def total(self) -> Fraction | None:
        each = self.amount()
        return None if each is None else each * self.quantity

    def find(self, name: str) -> tuple[Rate, Fraction] | None:
        """The rate that gives an amount, and how many of its unit the one asked for holds."""
        # A pack with no rate costs what is inside it. A pack's price is never divided down,
        # because it does not say that the pieces are sold alone, or at that price.
        stated, day = self.document.get("rates", ()), self.day.isoformat()
        for unit, inside in packaging.contents(self.document, self.unit).items():
            own = rates.rates_for(stated, self.price_list.code, unit)
            if rate := rates.in_force(own, name, day, self.quantity * inside):
                return rate, inside
        return None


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
    packaging.chain(document, unit)  # Refuses a unit that the article does not have.
    for lists in _price_lists(reference, price_list, buyer, territory):
        quotes = [
            found
            for each in lists
            if currency in (None, each.currency)
            and (found := Quote(each, document, unit, quantity, day)).find("price")
        ]
        if len(quotes) > 1:
            currencies = " and ".join(sorted(found.price_list.currency for found in quotes))
            message = f"There are prices in {currencies}. Choose the currency."
            raise Refused(Problem(("currency",), message, "ambiguous"))
        if quotes:
            return quotes[0]
    return None


def price_lists_of(buyer: str, reference: Reference) -> set[str]:
    """The codes of the lists that this buyer's price may come from."""
    return {each.code for lists in _price_lists(reference, None, buyer, None) for each in lists}


def as_seen_by(buyer: str, documents: Iterable[Document], reference: Reference) -> list[Document]:
    """Copies that hold only the rates that this buyer can get, and no cost."""
    lists = price_lists_of(buyer, reference)
    copies = [document.copy() for document in documents]
    for document in copies:
        offered = (_offered(r) for r in document.get("rates", ()) if r["price_list"] in lists)
        document["rates"] = [rate for rate in offered if rate]
        if not document["rates"]:
            del document["rates"]
    return copies


def _offered(rate: Rate) -> Rate | None:
    offer = rate.copy()
    offer.pop("cost", None)
    if offer.get("on_request"):
        offer.pop("price", None)
        return offer
    return offer if any(name in offer for name in rates.AMOUNTS) else None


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
