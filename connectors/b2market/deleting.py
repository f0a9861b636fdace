"""Deleting on B2Market, which a sync never does."""

from urllib.parse import quote

from catalog.problems import HubError, shown
from connectors.b2market.client import REFUSING_STATUSES, Api, Refusal, message_in
from connectors.b2market.mapping import rates_of
from connectors.core import wire
from connectors.core.context import Context


def delete(api: Api, context: Context, codes: list[str], *, with_rates: bool) -> str:
    links = context.withdrawn_links(codes)
    variants = context.connection.links.filter(parent__in=codes).exclude(code__in=codes)
    if variant := variants.exclude(held="").first():
        raise HubError(
            f"{shown(variant.parent)} still has the variant {shown(variant.code)} on B2Market, so "
            "nothing was deleted. Name its variants too."
        )
    for done, link in enumerate(sorted(links, key=lambda link: not link.parent)):
        product = wire.loads(link.held)
        for rate_id in rates_of(product) if with_rates else ():
            # If one stays, B2Market refuses the product below.
            _delete(api, "ProductRate", api.id_of(product["idRemote"]), rateId=rate_id)
        if refusal := _delete(api, "delete", product["idRemote"]):
            raise HubError(
                f"B2Market did not delete {shown(link.code)}: {shown(refusal.words, 300)}. "
                f"If it has prices, remove those first. Deleted before it: {done}."
            )
        context.forget([link.code])
    advice = " Run a check to see whether other products have lost prices." if with_rates else ""
    return f"Deleted on B2Market: {len(links)}.{advice}"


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
