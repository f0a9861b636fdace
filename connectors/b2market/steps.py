"""The writes that one change takes: first its product, and then each of its rates."""

from collections.abc import Callable
from typing import NamedTuple

from connectors.b2market.mapping import rates_of
from connectors.core.connector import Change
from connectors.core.wire import Payload

# Rates go by their own calls: in a variant's update, pvp and pvpr would be mandatory.
_UPDATED = ("active", "companyId", "sku", "seasonId", "warehouses", "characteristics")
# A pull cannot read these, so they go only when the hub has something new to say.
_UPDATED_IF_CHANGED = ("languages", "itemId", "items")


class Step(NamedTuple):
    """One row of a message. The rows of one message have equal steps."""

    verb: str
    noun: str
    rate_id: str = ""

    @property
    def call(self) -> str:
        return self.verb + self.noun

    def other_way(self) -> "Step":
        return self._replace(verb="update" if self.verb == "create" else "create")


def first_step(change: Change) -> Step:
    noun = "VariantProduct" if "productGenericId" in change.payload else "GenericProduct"
    return Step("update" if change.held or change.withdrawing else "create", noun)


def rate_steps(change: Change, done: Step) -> list[Step]:
    """What is left once the product is in."""
    rates, held = rates_of(change.payload), rates_of(change.held or {})
    if change.withdrawing or done.call == "createVariantProduct":
        return []
    if done.verb == "create":
        return [Step("create", "ProductRate", rate_id) for rate_id in rates]
    if change.in_doubt or not (change.held and change.held["active"]):
        return [Step("update", "ProductRate", rate_id) for rate_id in rates]
    return [
        Step("update" if rate_id in held else "create", "ProductRate", rate_id)
        for rate_id, rate in rates.items()
        if rate != held.get(rate_id)
    ]


def row_for(change: Change, step: Step, id_of: Callable[[str], str]) -> Payload:
    product = change.payload
    if step.call == "createGenericProduct":
        return {key: value for key, value in product.items() if key != "rates"}
    if step.call == "createVariantProduct":
        return {**product, "productGenericId": id_of(product["productGenericId"])}
    row = {"productId": id_of(product["idRemote"])}
    if step.rate_id:
        return row | rates_of(product)[step.rate_id]
    if change.withdrawing:
        return {**row, "active": False}
    held = {} if change.in_doubt else change.held or {}
    keys = [*_UPDATED, *(key for key in _UPDATED_IF_CHANGED if product.get(key) != held.get(key))]
    if _has_stand_in_titles(change):
        keys = [key for key in keys if key != "languages"]
    if step.noun == "GenericProduct" and product["observations"]:
        keys.append("observations")
    return row | {key: product[key] for key in keys if key in product}


def _has_stand_in_titles(change: Change) -> bool:
    """A pull cannot read titles. What the hub calls such a product must not replace them."""
    product = change.payload
    titles = {each["productTitle"] for each in product.get("languages", ())}
    only_pulled = change.held is not None and "languages" not in change.held
    inherits_name = "productGenericId" in product and not product["observations"]
    return titles <= {product["reference"]} or (only_pulled and inherits_name)
