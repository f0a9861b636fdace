"""An article's prices, with their tiers, periods, territories and tax."""

import re
from fractions import Fraction

from catalog.documents import values
from catalog.documents.schema import DEFAULT_PRICE_LIST, Values
from catalog.files.formats.bmecat.header import Header
from catalog.files.formats.standards.draft import Draft
from catalog.files.formats.standards.features import code_for
from catalog.files.formats.standards.nodes import Node
from catalog.files.formats.standards.prices import NET_PRICES, Price

# The price list and the amount for each price_type. Any other type is a list of its own.
_TYPES = {
    "": (DEFAULT_PRICE_LIST, "price"),
    "net_list": (DEFAULT_PRICE_LIST, "price"),
    "on_request": (DEFAULT_PRICE_LIST, "price"),
    "gros_list": (DEFAULT_PRICE_LIST, "retail_price"),
    "nrp": (DEFAULT_PRICE_LIST, "recommended_price"),
    "net_customer": (NET_PRICES, "price"),
}


def read_prices(draft: Draft, product: Node, header: Header) -> None:
    """A price of which any part cannot be read is left out whole."""
    order = product.one("PRODUCT_ORDER_DETAILS")
    for details in product.all("PRODUCT_PRICE_DETAILS"):
        for node in details.all("PRODUCT_PRICE"):
            faults = len(draft.unreadable)
            price = _price(draft, node, details, order, header)
            if price and len(draft.unreadable) == faults:
                draft.prices.append(price)


def _price(draft: Draft, node: Node, details: Node, order: Node, header: Header) -> Price | None:
    kind = node.attribute("price_type")
    price_list, name = _TYPES.get(kind, (code_for(kind) or DEFAULT_PRICE_LIST, "price"))
    amount = draft.number(node.one("PRICE_AMOUNT"), "rates")
    on_request = kind == "on_request"
    if name == "price" and amount in (None, "0"):
        on_request = on_request or bool(draft.flag(details.one("DAILY_PRICE"), "rates"))
    if amount is None and not on_request:
        node.is_read = False
        return None
    rate, times = draft.price_basis(
        order.one("PRICE_QUANTITY"),
        node.one("PRICE_BASE/PRICE_UNIT"),
        node.one("PRICE_BASE/PRICE_UNIT_FACTOR"),
    )
    if header.transaction == "T_UPDATE_PRICES":
        # The stored basis holds, unless the amount has been converted to the order unit.
        rate = {key: each for key, each in rate.items() if each or (key == "per" and times != 1)}
    if name == "price":
        rate["on_request"] = on_request or None
    if amount and not (on_request and amount == "0"):
        factor = draft.quantity(_stated(node, header, "PRICE_FACTOR"), "rates")
        rate[name] = values.rounded(Fraction(amount) * Fraction(factor or 1) * times)
    if (bound := draft.number(node.one("LOWER_BOUND"), "rates")) not in (None, "0", "1"):
        rate["min_quantity"] = bound
    if tax := draft.number(node.one("TAX", "TAX_DETAILS/TAX"), "rates"):
        # The standard writes 19% as 0.19, and many files as 19.
        rate["vat_percent"] = values.rounded(Fraction(tax) * (100 if Fraction(tax) < 1 else 1))
    currency = node.get("PRICE_CURRENCY") or header.currency
    territories = _territories(node)
    return Price(
        price_list,
        currency.upper(),
        rate | _period(draft, details, header),
        () if territories == _territories(header.defaults) else territories,
        is_own_kind=kind.startswith("udp"),
    )


def _territories(node: Node) -> tuple[str, ...]:
    """They tell price lists apart, but are not stored, and so stay unread."""
    return tuple(sorted({code_for(n.text) for n in node.children.get("TERRITORY", ()) if n.text}))


def _stated(node: Node, header: Header, key: str) -> Node:
    own = node.one(key)
    return own if own.text else header.defaults.one(key)


def _moment(datetime: Node) -> Node:
    """Version 1.2 gives a date, a time and a zone apart."""
    day = datetime.one("DATE")
    if not (day.text and datetime.children.get("TIME")):
        return day
    moment = Node(day.name)
    moment.text = f"{day.text} {datetime.get('TIME')}{datetime.get('TIMEZONE')}".strip()
    return moment if re.match(r"[0-9]{4}-", day.text) else day


def _period(draft: Draft, details: Node, header: Header) -> Values:
    dated = {each.attribute("type"): _moment(each) for each in details.all("DATETIME")}
    start, end = (
        draft.day(dated.get(key.lower()) or _stated(details, header, key), "rates")
        for key in ("VALID_START_DATE", "VALID_END_DATE")
    )
    return {"valid_to": end} | ({"valid_from": start} if start else {})
