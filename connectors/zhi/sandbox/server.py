"""The routes: Basic login, JSON sent as text/html, and bodies on GET and DELETE."""

import base64
import re
import secrets
from collections.abc import Callable, Iterable
from fnmatch import fnmatch
from typing import Any

from connectors.core.sandbox import Request, Response, Route, Sandbox
from connectors.zhi.sandbox import own_way
from connectors.zhi.sandbox.account import Account, Record, now
from connectors.zhi.sandbox.rules import EMPTY, BadRequest, trimmed, without

_HTML = "text/html; charset=UTF-8"
_ROOT = "/api/sandbox"
_USERNAME, _PASSWORD = "hub", "sandbox-password"
_CHOICES = {
    "new": "add|skip",
    "existing": "replace|complete|skip",
    "empty": "true|false",
    "etim-version": "[6-9]",
    "na-values": "true|false",
    "www-image-url-lang": "true|false",
    "date-from": "[0-9]{4}-[0-9]{2}-[0-9]{2}",
}
# What each resource calls one of its records, and a list of them.
_NOUNS = {
    "labels": ("label", "labels"),
    "attributes": ("attribute", "attributes"),
    "attribute-groups": ("attributeGroup", "attributeGroups"),
    "relations-by-attribute": ("relationByAttribute", "relationsByAttribute"),
    "suppliers": ("supplier", "suppliers"),
    "buyers": ("buyer", "buyers"),
    "categories": ("categoryTree", "categoryTrees"),
}


class ZhiSandbox(Sandbox):
    title = "ZHI"

    def __init__(self, port: int = 0) -> None:
        super().__init__(port)
        self.account = Account(self.records, self.refused)
        self.largest_put = 16_000_000
        self.triggers = {"nightly": "done"}
        """How each synchronisation ends: done or error."""
        self.started: dict[str, str] = {}
        """The triggers that have been run, by progress id."""

    def connection_settings(self) -> dict[str, str]:
        return {"base_url": f"{self.url}{_ROOT}", "username": _USERNAME, "password": _PASSWORD}

    def routes(self) -> Iterable[Route]:
        resource = f"({'|'.join(_NOUNS)})"
        routes: list[tuple[str, str, Callable[..., Record | None]]] = [
            ("GET", "products", self._get_products),
            ("PUT", "products", self._put_products),
            ("DELETE", "products", self._delete_products),
            ("GET", "products/filter", self._filter),
            ("GET", "products/lca", self._lca),
            ("GET", resource, self._get_reference),
            ("PUT", resource, self._put_reference),
            ("DELETE", resource, self._delete_reference),
            ("GET", "synchronizations/run/([^/]+)", self._run),
            ("GET", "synchronizations/check/([^/]+)", self._check),
        ]
        return [(method, f"{_ROOT}/{path}", self._served(view)) for method, path, view in routes]

    def _served(self, view: Callable[..., Record | None]) -> Callable[..., Response]:
        def serve(request: Request, *groups: str) -> Response:
            login = base64.b64encode(f"{_USERNAME}:{_PASSWORD}".encode()).decode()
            if request.headers.get("Authorization") != f"Basic {login}":
                return Response(401, content_type=_HTML)
            try:
                self._check_request(request)
                body = view(request, *groups)
            except BadRequest as error:
                return Response(400, {"errors": [str(error)]}, _HTML)
            if body is None:
                return Response(404, content_type=_HTML)
            return Response(200, {**body, "parameters": request.query or []}, _HTML)

        return serve

    def _check_request(self, request: Request) -> None:
        for name, value in request.query.items():
            if not re.fullmatch(_CHOICES.get(name, ".*"), value):
                raise BadRequest(f'incorrect value of "{name}"')
        supplier = request.query.get("as-supplier")
        if supplier is not None and supplier not in self.account.reference["suppliers"]:
            raise BadRequest('incorrect value of "as-supplier"')
        if len(request.body) > self.largest_put:
            raise BadRequest("the request is too large")

    def _get_products(self, request: Request) -> Record:
        if not request.body:
            since = request.query.get("date-from", "2000-01-01")
            return self._listed(request, lambda key: self.account.modified[key] >= since)
        unwanted = EMPTY if request.query.get("na-values") == "true" else (*EMPTY, "-")
        found = [_with_image_form(each, request) for each in self._asked(request)]
        if not self.echo:
            attributes = self.account.reference["attributes"]
            version = request.query.get("etim-version", "9")
            found = [own_way.product(each, attributes, version) for each in reversed(found)]
        return {"products": [without(each, *unwanted) for each in found]}

    def _asked(self, request: Request) -> list[Record]:
        ids, supplier = _list(request, str), request.query.get("as-supplier")
        if len(ids) > 100:
            raise BadRequest("at most 100 products can be read at once")
        known = self.account.addressed(supplier)
        return [self.account.shown(known[each], supplier) for each in ids if each in known]

    def _listed(self, request: Request, wanted: Callable[[str], bool]) -> Record:
        known = self.account.addressed(request.query.get("as-supplier"))
        ids = [name for name, key in known.items() if wanted(key)]
        return {"productIds": ids, "total": str(len(ids))}

    def _put_products(self, request: Request) -> Record:
        options = {"new": "add", "existing": "replace", "empty": "false", **request.query}
        return self.account.put_products(_list(request, dict), options)

    def _delete_products(self, request: Request) -> Record:
        gone = [self.records.pop(key) for key in _list(request, str) if key in self.records]
        return {"deletedProducts": str(len(gone))}

    def _filter(self, request: Request) -> Record:
        if not isinstance(conditions := _json(request), dict):
            raise BadRequest("the filter must be an object")

        def wanted(key: str) -> bool:
            fields = {**self.records[key], **self.records[key].get("overallInformation", {})}
            fields["classId"] = fields.get("etimDescription", {}).get("classId")
            return _meets(fields, conditions)

        return self._listed(request, wanted)

    def _lca(self, request: Request) -> Record:
        made_up = {"name": "Sample dataset", "values": {"GWP": {"A1": "4.25E-3", "unit": "kg"}}}
        products = [each for each in self._asked(request) if "lca" in each]
        return {
            "products": [{"productId": p["productId"], **p["lca"], **made_up} for p in products]
        }

    def _get_reference(self, request: Request, resource: str) -> Record:
        (one, several), held = _NOUNS[resource], self.account.reference[resource]
        if not request.body:
            return {f"{one}Identifiers": list(held)}
        keys = [key for key in _list(request, str) if key in held]
        found = [self.account.reference_record(resource, key) for key in keys]
        # The order of attribute groups is the one that the reference promises to keep.
        is_kept = self.echo or resource == "attribute-groups"
        return {several: found if is_kept else own_way.turned(found)}

    def _put_reference(self, request: Request, resource: str) -> Record:
        return self.account.put_reference(resource, _list(request, dict))

    def _delete_reference(self, request: Request, resource: str) -> Record:
        held, keys = self.account.reference[resource], _list(request, str)
        if name := request.query.get("category-tree-identifier"):
            before = held.get(name, {}).get("categories", [])
            left = [each for each in before if each["identifier"] not in keys]
            held.get(name, {})["categories"] = left
            return {"deletedCategories": str(len(before) - len(left))}
        gone = {key for key in keys if key in held and held[key].get("permanent") != "true"}
        for key in gone:
            del held[key]
            if resource == "suppliers" and request.query.get("delete-products") == "true":
                for product in self.account.addressed(key).values():
                    del self.records[product]
        several = _NOUNS[resource][1]
        return {f"deleted{several[0].upper()}{several[1:]}": str(len(gone))}

    def _run(self, request: Request, trigger: str) -> Record | None:
        if trigger not in self.triggers:
            return None
        self.started[progress := secrets.token_hex(16)] = trigger
        return {**_progress(trigger, "in progress", "0.00%"), "progress-id": progress}

    def _check(self, request: Request, progress: str) -> Record | None:
        if (trigger := self.started.get(progress)) is None:
            return None
        status = self.triggers[trigger]
        info = "The source is locked." if status == "error" else "Nothing differed."
        return _progress(trigger, status, info)


def _progress(trigger: str, status: str, info: str) -> Record:
    return {"status": status, "trigger-identifier": trigger, "starting-time": now(), "info": info}


def _json(request: Request) -> Any:
    try:
        return request.json()
    except ValueError:
        raise BadRequest("the body is not JSON") from None


def _list(request: Request, kind: type) -> list[Any]:
    items = trimmed(_json(request))
    if not isinstance(items, list) or not all(isinstance(item, kind) for item in items):
        raise BadRequest("the body is not the list that this request takes")
    return items


def _with_image_form(product: Record, request: Request) -> Record:
    if request.query.get("www-image-url-lang") == "false":
        return product
    blocks = product.get("www", ())
    return {**product, "www": [{**b, "imageUrl": {"pl": b.get("imageUrl", "")}} for b in blocks]}


def _meets(value: Any, condition: Any) -> bool:
    """Texts, lists, sets and the three integers. Ranges and dates are not modelled."""
    if type(condition) is int and condition in (0, 1, 2):
        return (not value, bool(value), value == "-")[condition]
    held = {str(each) for each in (value if isinstance(value, list) else [value or ""])}
    if isinstance(condition, str):
        return any(fnmatch(each.lower(), f"*{condition.lower()}*") for each in held)
    if isinstance(condition, list) and len(condition) <= 1000:
        return not held.isdisjoint(map(str, condition))
    if not isinstance(condition, dict) or condition.keys() & {"from", "to", "type"}:
        raise BadRequest("the sandbox cannot filter by this condition")
    if not condition.keys() & {"with", "without"}:
        fields = value if isinstance(value, dict) else {}
        return all(_meets(fields.get(name), each) for name, each in condition.items())
    chosen = set(condition.get("with", ()))
    ways = {
        "at_least_one": bool(held & chosen),
        "at_least_selected": held >= chosen,
        "only_selected": held == chosen,
    }
    if (way := condition.get("withType", "at_least_one")) not in ways:
        raise BadRequest('incorrect value of "withType"')
    return (ways[way] or not chosen) and held.isdisjoint(condition.get("without", ()))
