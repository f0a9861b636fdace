"""The hub's logistics units against the answers of convert-units."""

from collections.abc import Iterator
from math import lcm

from catalog.documents.packaging import base_quantity
from catalog.documents.schema import Document
from catalog.documents.values import rounded
from catalog.problems import Problem, shown
from connectors.consignly.conversions import ITEM, Conversions, positive
from connectors.core.wire import Payload

_COMPOUND = 1
_MOST_ITEMS = 10**9


class Probe:
    """A question about one product, for the units that both sides know."""

    def __init__(self, article: Document, product_id: str, conversions: Conversions) -> None:
        self._conversions = conversions
        # Consignly gives no figure for a unit that is switched off.
        theirs = {unit["code"] for unit in conversions.units.values() if unit["orderable"] is None}
        self.sizes = {
            unit["code"]: base_quantity(article, unit["code"])
            for unit in article.get("logistics_units", ())
            if unit["code"] in theirs
        }
        # Its rounding is not documented, so the answers are made whole and large.
        whole = lcm(*(size.numerator for size in self.sizes.values()))
        self._items = min(whole * 10_000, _MOST_ITEMS)
        self.question = {
            "id": product_id,
            "inputMetricType": ITEM,
            "inputQuantity": self._items,
            "metricResolution": _COMPOUND,
        }

    def differences(self, result: Payload) -> Iterator[Problem]:
        figures = {
            code: figure
            for metric in result.get("metrics") or ()
            if (code := self._conversions.code_of(metric))
            and (figure := positive(metric.get("value")))
        }
        for code, size in self.sizes.items():
            ours, theirs = self._items / size, figures.get(code)
            if theirs is None or abs(theirs - ours) >= 1:
                message = (
                    f"Consignly converts {self._items:,} items into "
                    f"{'no figure' if theirs is None else rounded(theirs)} of {shown(code)}; "
                    f"the hub, with {rounded(size)} in each, into {rounded(ours)}."
                )
                yield Problem(("logistics_units", code, "quantity"), message, "conversion_differs")
