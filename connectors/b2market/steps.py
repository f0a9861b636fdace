"""The writes that one change takes: first its product, and then each of its rates."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from connectors.b2market.kept import all_rates_of, kept_in, rates_of
from connectors.core.connector import Change
from connectors.core.wire import Payload

# Rates go by their own calls: in a variant's update, pvp and pvpr would be mandatory.
_UPDATED = ("active", "companyId", "sku", "seasonId", "warehouses", "characteristics")
# A pull cannot read these, so they go only when the hub has something new to say.
_UPDATED_IF_CHANGED = ("itemId", "items")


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
    rates, held = rates_of(change.payload), all_rates_of(_held(change))
    if change.withdrawing or done.call == "createVariantProduct":
        return []
    if done.verb == "create":
        return [Step("create", "ProductRate", rate_id) for rate_id in rates]
    if change.in_doubt or not (_held(change).get("active") or "pulled" in kept_in(change.payload)):
        return [Step("update", "ProductRate", rate_id) for rate_id in rates]
    return [
        Step("update" if rate_id in held else "create", "ProductRate", rate_id)
        for rate_id, rate in rates.items()
        if not rate.items() <= held.get(rate_id, {}).items()
    ]


def is_as_pulled(change: Change, step: Step) -> bool:
    """The step only repeats a price that was read there, perhaps under the rate's name."""
    if not (step.rate_id and "pulled" in kept_in(change.payload)):
        return False
    return rates_of(change.payload)[step.rate_id] == rates_of(_held(change)).get(step.rate_id)


def named_in(change: Change, step: Step) -> str:
    """The product that the step's row refers to, if it refers to one."""
    is_new = step.verb == "create" and not step.rate_id
    return str(change.payload.get("productGenericId" if is_new else "idRemote", ""))


def row_for(
    change: Change, step: Step, id_of: Callable[[str], str], rate_ids: Mapping[str, str]
) -> Payload:
    """`rate_ids` has the id of each rate that the hub knows by its name."""
    product = {key: value for key, value in change.payload.items() if key != "kept"}
    rates = {k: rate | {"rateId": rate_ids.get(k, k)} for k, rate in rates_of(product).items()}
    product.pop("rates", None)
    if step.call == "createGenericProduct":
        return product
    if step.call == "createVariantProduct":
        product["productGenericId"] = id_of(product["productGenericId"])
        return product | ({"rates": list(rates.values())} if rates else {})
    row = {"productId": id_of(product["idRemote"])}
    if step.rate_id:
        return row | rates[step.rate_id]
    return row | ({"active": False} if change.withdrawing else _update(change))


def _held(change: Change) -> Payload:
    """Nothing, once the article is mapped to another product."""
    held = change.held or {}
    return held if held.get("idRemote") == change.payload["idRemote"] else {}


def _update(change: Change) -> Payload:
    product, kept, held = change.payload, kept_in(change.payload), _held(change)
    # To be safe the hub says everything again, unless that would replace what it has never read.
    sure = {} if change.in_doubt and "pulled" not in kept else held
    keys = [*_UPDATED, *(key for key in _UPDATED_IF_CHANGED if product.get(key) != sure.get(key))]
    # What was pulled may be names, which B2Market does not take for ids.
    if change.remote_id and product.get("characteristics") == sure.get("characteristics"):
        keys.remove("characteristics")
    if "productGenericId" not in product:
        if product["observations"] and not kept.get("note"):
            keys.append("observations")
        there = {each.get("reference", product["idRemote"]) for each in (sure, held)}
        if there != {product["reference"]}:
            keys.append("reference")
    row = {key: product[key] for key in keys if key in product}
    languages = [
        each
        for each in product.get("languages", ())
        if each not in sure.get("languages", ()) and not _is_stand_in(each, product, held)
    ]
    return row | ({"languages": languages} if languages else {})


def _is_stand_in(translation: Payload, product: Payload, held: Payload) -> bool:
    """A pull cannot read titles. What the hub calls such a product must not replace them."""
    if translation["productDescription"]:
        return False
    if held and "languages" not in held:
        inherits_name = "productGenericId" in product and not product["observations"]
        if inherits_name or translation["productTitle"] == held["observations"]:
            return True
    return bool(translation["productTitle"] == product["reference"])
