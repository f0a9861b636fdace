"""ZHI's requests, within their limits."""

from collections.abc import Callable, Collection, Iterable, Iterator
from datetime import datetime, time, timedelta, timezone
from typing import Any, NamedTuple, TypeVar

from django.utils.timezone import now

from catalog.documents.paths import pruned
from catalog.reading import batched
from connectors.core import wire
from connectors.core.context import Context
from connectors.core.failures import Temporary
from connectors.core.http import Client
from connectors.core.wire import Payload

# ZHI does not say that it follows summer time. If it does, this clock is an hour behind its own,
# so a pull starts early and the budget renews late, and both are safe.
CET = timezone(timedelta(hours=1))
LARGEST_PUT = 16_000_000
LARGEST_GET = 100

_Item = TypeVar("_Item")


class Resource(NamedTuple):
    """A kind of reference data: its path, and its keys in replies."""

    path: str
    identifiers: str
    records: str
    key: str = "identifier"


ATTRIBUTES = Resource("attributes", "attributeIdentifiers", "attributes")
GROUPS = Resource("attribute-groups", "attributeGroupIdentifiers", "attributeGroups")
LABELS = Resource("labels", "labelIdentifiers", "labels")
SUPPLIERS = Resource("suppliers", "supplierIdentifiers", "suppliers")
BUYERS = Resource("buyers", "buyerIdentifiers", "buyers")
TREES = Resource("categories", "categoryTreeIdentifiers", "categoryTrees", "categoryTreeIdentifier")
RELATIONS = Resource(
    "relations-by-attribute", "relationByAttributeIdentifiers", "relationsByAttribute"
)
# Each comes after those that it refers to.
RESOURCES = (ATTRIBUTES, GROUPS, LABELS, SUPPLIERS, BUYERS, TREES, RELATIONS)
_PLAIN_IMAGES = {"www-image-url-lang": "false"}


def spend_request(context: Context, budget: int) -> None:
    """Count one request against the day's budget, or raise with the wait until the next day."""
    today = now().astimezone(CET).date()
    day, spent = context.memory.get("requests", ("", 0))
    spent = spent if day == today.isoformat() else 0
    if spent >= budget:
        midnight = datetime.combine(today + timedelta(days=1), time(), CET)
        raise Temporary(
            f"Today's {budget:,} requests to ZHI are used up. The connection goes on after "
            "midnight CET, or when requests_per_day is raised.",
            (midnight - now()).total_seconds(),
        )
    context.remember(requests=[today.isoformat(), spent + 1])


def in_puts(items: Iterable[_Item], body: Callable[[_Item], Payload]) -> Iterator[list[_Item]]:
    """As many at a time as one PUT takes."""
    batch, size = list[_Item](), 1
    for item in items:
        length = len(wire.dumps(body(item)).encode()) + 1
        if batch and size + length > LARGEST_PUT:
            yield batch
            batch, size = [], 1
        batch.append(item)
        size += length
    if batch:
        yield batch


class Api:
    def __init__(self, http: Client, supplier: str = "", etim_version: str = "9") -> None:
        self.http = http
        self._as_supplier = {"as-supplier": supplier} if supplier else {}
        self._etim_version = etim_version

    def product_ids(self, since: datetime | None = None) -> list[str]:
        day = {"date-from": since.astimezone(CET).date().isoformat()} if since else {}
        return _ids(self.http.json("GET", "products", params=self._as_supplier | day))

    def filtered_ids(self, conditions: Payload) -> list[str]:
        reply = self.http.json("GET", "products/filter", params=self._as_supplier, json=conditions)
        return _ids(reply)

    def products(self, ids: Iterable[str], etim_version: str = "") -> dict[str, Payload]:
        """Those that exist. Never with `lang`, whose form cannot be sent back."""
        params = {
            "etim-version": etim_version or self._etim_version,
            "na-values": "true",
            **_PLAIN_IMAGES,
        }
        return self._details("products", "products", "productId", ids, self._as_supplier | params)

    def lca(self, ids: Iterable[str]) -> dict[str, Payload]:
        return self._details("products/lca", "products", "productId", ids, self._as_supplier)

    def put_products(self, products: list[Payload], *, may_add: bool) -> Payload:
        new = "add" if may_add else "skip"
        params = {"new": new, "existing": "replace", "empty": "true", **self._as_supplier}
        return self._put("products", products, params)

    def identifiers(self, resource: Resource) -> list[str]:
        # An account without suppliers or buyers may lack the resource altogether.
        optional = (400, 403, 404) if resource in (SUPPLIERS, BUYERS) else ()
        reply = self.http.request("GET", resource.path, expect=dict, accept=optional)
        if reply.status in optional:
            return []
        return [str(each) for each in _listed(reply.json(), resource.identifiers)]

    def records(self, resource: Resource, ids: Iterable[str]) -> dict[str, Payload]:
        params = _PLAIN_IMAGES if resource is TREES else {}
        return self._details(resource.path, resource.records, resource.key, ids, params)

    def put_records(self, resource: Resource, records: Collection[Payload]) -> list[Payload]:
        """Returns those that ZHI rejected. It only counts them, so the list is halved."""
        rejected = []
        for batch in in_puts(records, lambda record: record):
            count = str(self._put(resource.path, batch, {}).get("rejected") or 0).split()[0]
            if count == str(len(batch)) or (count != "0" and len(batch) == 1):
                rejected += batch
            elif count != "0":
                for half in batch[: len(batch) // 2], batch[len(batch) // 2 :]:
                    rejected += self.put_records(resource, half)
        return rejected

    def _put(self, path: str, body: list[Payload], params: Payload) -> Payload:
        report: Payload = self.http.json("PUT", path, params=params, json=body)
        if "all" not in report:
            raise Temporary(f"ZHI answered PUT {path} without its report.")
        return report

    def _details(
        self, path: str, plural: str, key: str, ids: Iterable[str], params: Payload
    ) -> dict[str, Payload]:
        found = {}
        for batch in batched(ids, LARGEST_GET):
            # Whether a list of nothing but unknown ids gets a 404 is not documented.
            reply = self.http.request(
                "GET", path, params=params, json=batch, expect=dict, accept=[404]
            )
            for record in _listed(reply.json(), plural) if reply.status != 404 else ():
                if isinstance(record, dict) and record.get(key) not in (None, ""):
                    found[str(record[key])] = pruned(record)
        return found


def _listed(reply: Payload, key: str) -> list[Any]:
    if key not in reply or not isinstance(reply[key], list | None):
        # The same address lists ids without a body, and gives details with one.
        raise Temporary(f"ZHI's reply holds no {key}. A proxy may be dropping the body of a GET.")
    return reply[key] or []


def _ids(reply: Payload) -> list[str]:
    ids = [str(each) for each in _listed(reply, "productIds")]
    if (total := str(reply.get("total", ""))).isdecimal() and int(total) > len(ids):
        raise Temporary(f"ZHI counts {total} products but lists {len(ids)}.")
    return list(dict.fromkeys(ids))
