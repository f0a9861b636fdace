"""How many of a unit can be ordered, and at what price. A row has one price and one multiplier."""

from fractions import Fraction
from math import ceil

from catalog.documents import packaging, rates
from catalog.documents.schema import BASE_UNIT, Document
from catalog.pricing import Quote, quote
from connectors.core.context import Context


def quotes(article: Document, unit: str, price_list: str, context: Context) -> list[Quote]:
    """Today's, for the smallest order that has a price and for each tier above it."""
    step, inside = _step(article, unit), packaging.contents(article, unit)
    steps = {
        ceil(rates.tier_of(rate) / inside[rates.unit_of(rate)] / step) or 1
        for rate in article.get("rates", ())
        if rate["price_list"] == price_list and rates.unit_of(rate) in inside
    }
    found: list[Quote] = []
    for count in sorted({1, *steps}):
        each = quote(
            article,
            context.reference,
            day=context.today,
            unit=unit,
            quantity=Fraction(count * step),
            price_list=price_list,
        )
        if each and (found or not each.on_request):
            found.append(each)
    return found


def ordered_units(article: Document, unit: str) -> Fraction | None:
    """How many of the unit that `ordering` counts are in one `unit`, if it holds any."""
    counted = article.get("ordering", {}).get("unit", BASE_UNIT)
    return packaging.contents(article, unit).get(counted)


def _step(article: Document, unit: str) -> int:
    """The fewest of `unit` that make whole order steps."""
    step, held = article.get("ordering", {}).get("step"), ordered_units(article, unit)
    return (Fraction(step) / held).numerator if step and held else 1
