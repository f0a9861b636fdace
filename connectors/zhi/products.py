"""Products on the wire: what a PUT clears, and what its report means."""

import re
from collections.abc import Iterator
from typing import Any

from connectors.core.connector import Answer, Change, Confirmed, Failed
from connectors.core.wire import Payload
from connectors.zhi import fields, forms
from connectors.zhi.client import Api
from connectors.zhi.tables import as_strings

_WRITABLE = (
    "productId",
    *fields.SECTIONS,
    *("packingInformation", "priceInformation", "attachments", "attributes", "www", "labels"),
    *("additionalTechnicalDescription", "relatedProducts", "relationsByAttribute", "categories"),
)


def writable(product: Payload) -> Payload:
    """A product that was read, without what only a GET has."""
    record = as_strings({name: product[name] for name in _WRITABLE if name in product})
    if isinstance(record.get("lca"), dict):
        record["lca"].pop("link", None)
    for block in forms.listed(record.get("www")):
        if isinstance(block, dict) and isinstance(block.get("imageUrl"), dict):
            block["imageUrl"] = forms.IMAGE.read(block["imageUrl"])
    return dict(record)


def clearing(payload: Any, held: Any) -> Any:
    """`payload`, with an empty value for each that ZHI holds and should lose.

    ZHI leaves alone what a PUT does not name, so what the hub never knew of stays as it is.
    """
    if isinstance(held, dict) and isinstance(payload, dict | None):
        given = payload or {}
        return given | {key: clearing(given.get(key), item) for key, item in held.items()}
    return payload if payload is not None else [] if isinstance(held, list) else ""


def put(api: Api, changes: list[Change], bodies: dict[str, Payload]) -> Iterator[Answer]:
    """All of the changes are withdrawals, or none.

    A 200 may drop products and name only five. The rest are found by reading, or by halving.
    """
    # A withdrawal must not bring back a product that was deleted there.
    may_add = not changes[0].withdrawing
    report = api.put_products([bodies[change.code] for change in changes], may_add=may_add)
    by_id = {change.payload["productId"]: change for change in changes}
    dropped, reasons, failed = _count(report.get("limitExceeded")), [], dict[str, str]()
    if dropped:
        reasons.append("the account's limit of products is exceeded")
    for key, value in report.items():
        if key.startswith("rejected") and (count := _count(value)):
            dropped += count
            reasons.append(key.removeprefix("rejected").strip(" ()") or "it gave no reason")
            names = re.split(r"[,;]", str(value).partition("(")[2].removesuffix(")"))
            named = by_id.keys() & {name.strip() for name in names}
            # An id may itself hold a comma, and then the names are not to be trusted.
            if len(named) <= count and not any("," in each or ";" in each for each in by_id):
                failed |= dict.fromkeys(named, reasons[-1])
    if may_add and "unique" in report:
        dropped = max(dropped, len(changes) - _count(report["unique"]))
    reason = ", or ".join(reasons) or "it gave no reason"
    if len(failed) < dropped:
        rest = [each for each in by_id if each not in failed]
        if dropped >= len(changes):
            failed |= dict.fromkeys(rest, reason)
        elif may_add:
            there = api.products(rest)
            failed |= {each: reason for each in rest if each not in there}
    for each, why in failed.items():
        yield Failed(by_id.pop(each).code, f"ZHI dropped it: {why}.")
    others = list(by_id.values())
    if len(failed) >= dropped:
        yield from (Confirmed(change.code, each) for each, change in by_id.items())
        return
    for half in others[: len(others) // 2], others[len(others) // 2 :]:
        if half:
            yield from put(api, half, bodies)


def _count(value: Any) -> int:
    match = re.match(r"\s*([0-9]{1,9})", str(value or 0))
    return int(match[1]) if match else 0
