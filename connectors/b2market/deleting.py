"""Deleting on B2Market, which a sync never does."""

from urllib.parse import quote

from catalog.problems import HubError, shown
from connectors.b2market.client import REFUSING_STATUSES, Api, Refusal, message_in
from connectors.b2market.ids import Ids, NoId
from connectors.b2market.kept import all_rates_of
from connectors.core import wire
from connectors.core.context import Context


def delete(api: Api, ids: Ids, context: Context, codes: list[str], *, with_rates: bool) -> str:
    links = context.withdrawn_links(codes)
    variants = context.connection.links.filter(parent__in=codes).exclude(code__in=codes)
    if variant := variants.exclude(held="").first():
        raise HubError(
            f"{shown(variant.parent)} still has the variant {shown(variant.code)} on B2Market, so "
            "nothing was deleted. Name its variants too."
        )
    for done, link in enumerate(sorted(links, key=lambda link: not link.parent)):
        product = wire.loads(link.held)
        rates = all_rates_of(product) if with_rates else ()
        rate_ids = [context.memory.get("rate_ids", {}).get(each, each) for each in rates]
        if refusal := _delete_product(api, ids, product["idRemote"], rate_ids):
            raise HubError(
                f"B2Market did not delete {shown(link.code)}: {shown(refusal.words, 300)}. "
                f"If it has prices, remove those first. Deleted before it: {done}."
            )
        context.forget([link.code])
    advice = " Run a check to see whether other products have lost prices." if with_rates else ""
    return f"Deleted on B2Market: {len(links)}.{advice}"


def _delete_product(api: Api, ids: Ids, code: str, rate_ids: list[str]) -> Refusal | None:
    if not ids.is_there(code):
        return None
    try:
        product = ids.for_deleting(code)
    except NoId as error:
        return Refusal(str(error))
    for rate_id in rate_ids:
        # If one stays, B2Market refuses the product below.
        _delete(api, "ProductRate", product, rateId=rate_id)
    return _delete(api, "delete", product)


def _delete(api: Api, what: str, product: str, **params: str) -> Refusal | None:
    path = f"Product/{what}/{quote(product, safe='')}"
    reply = api.http.request(
        "DELETE", path, params=params, accept=REFUSING_STATUSES, repeatable=False
    )
    if refusal := api.refusal_in(reply):
        return None if reply.status == 404 else refusal
    outcome = api.wait_for(message) if (message := message_in(reply)) else "completed"
    if outcome == "queued":
        raise HubError(f"B2Market has queued deleting {shown(product)}, but not finished it.")
    return outcome if isinstance(outcome, Refusal) else None
