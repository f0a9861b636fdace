"""A stand-in for Apicbase's API for suppliers."""

import time
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email import message_from_bytes
from typing import Any
from urllib.parse import urlencode

from connectors.apicbase.sandbox_rules import as_synced, file_faults, restated
from connectors.core import wire
from connectors.core.sandbox import Request, Response, Route, Sandbox

CLIENT_ID = "sandbox-supplier"
CLIENT_SECRET = "sandbox-supplier-secret"
CUSTOMER = "5001"
ROOT = "/api/v2/integrations/suppliers"


@dataclass
class File:
    apic_id: str
    customer_number: str
    rows: list[dict[str, Any]]
    synced: int = 1
    created_at: datetime = field(default_factory=lambda: datetime.now(UTC))

    def shown(self, **more: Any) -> dict[str, Any]:
        created = self.created_at.isoformat()
        return {"apic_id": self.apic_id, "created_at": created, "synced": self.synced, **more}


class ApicbaseSandbox(Sandbox):
    """Its records are by shared id, then customer number, then package id."""

    title = "Apicbase"
    login_path = "/oauth/token/"

    def __init__(self, port: int = 0) -> None:
        super().__init__(port)
        self.files: list[File] = []
        self.syncs_to = 3
        """How far a file gets once it is asked about. At 2, half of its rows are in."""
        self.replaces = False
        """Whether a file replaces the assortment or merges into it, which is not documented."""
        self.page_size = 500
        self.pages_by_url = False
        self.calls: deque[float] = deque(maxlen=100)

    def connection_settings(self) -> dict[str, str]:
        return {
            "base_url": f"{self.url}/api/v2",
            "token_url": self.url + self.login_path,
            "client_id": CLIENT_ID,
            "client_secret": CLIENT_SECRET,
            "customer_number": CUSTOMER,
            "price_list": "default",
        }

    def routes(self) -> Iterable[Route]:
        return [
            ("POST", self.login_path, self._token),
            ("POST", f"{ROOT}/files/", self._guarded(self._upload)),
            ("GET", f"{ROOT}/files/", self._guarded(self._files)),
            ("GET", f"{ROOT}/files/([^/]+)/", self._guarded(self._file)),
            ("GET", f"{ROOT}/customers/", self._guarded(self._customers)),
            ("GET", f"{ROOT}/customers/([^/]+)/packages", self._guarded(self._packages)),
        ]

    def store(self, customer: str, row: dict[str, Any]) -> None:
        article = self.records.setdefault(row.get("shared_id") or row["third_party_id"], {})
        article.setdefault(customer, {})[row["third_party_id"]] = as_synced(row)

    def assortment(self, customer: str = CUSTOMER) -> dict[str, dict[str, Any]]:
        articles = self.records.values()
        return {key: row for each in articles for key, row in each.get(customer, {}).items()}

    def _token(self, request: Request) -> Response:
        form = request.form()
        if (form.get("grant_type"), form.get("scope")) != ("client_credentials", "supplier"):
            return Response(400, {"error": "invalid_request"})
        if (form.get("client_id"), form.get("client_secret")) != (CLIENT_ID, CLIENT_SECRET):
            return Response(401, {"error": "invalid_client"})
        terms = {"expires_in": 604800, "token_type": "Bearer", "scope": "supplier"}
        return Response(200, {"access_token": self.issue_token(), **terms})

    def _guarded(self, view: Callable[..., Response]) -> Callable[..., Response]:
        def guarded(request: Request, *groups: str) -> Response:
            if not self.has_token(request):
                return _error(401, "The token is wrong or has expired.")
            if len(self.calls) == self.calls.maxlen and time.monotonic() - self.calls[0] < 60:
                return _error(429, "More than 100 requests in a minute.")
            self.calls.append(time.monotonic())
            return view(request, *groups)

        return guarded

    def _upload(self, request: Request) -> Response:
        parts = _parts(request)
        if not (parts.get("file") and parts.get("customer_number")):
            return _error(400, "A multipart body with file and customer_number is required.")
        try:
            rows, customer = wire.loads(parts["file"].decode()), parts["customer_number"].decode()
        except ValueError:
            return _error(400, "The file is not JSON in UTF-8.")
        if fault := next(file_faults(rows), None):
            return _error(400, fault)
        if self.refused & {customer, *(row.get("shared_id") for row in rows)}:
            return _error(400, "The file breaks a rule of this integration.")
        self.files.append(File(str(910_000_001 + len(self.files)), customer, rows))
        return Response(201, {"apic_id": self.files[-1].apic_id})

    def _files(self, request: Request) -> Response:
        query = request.query
        try:
            start = datetime.fromisoformat(query.get("created_at__gte", "2000-01-01T00:00Z"))
            end = datetime.fromisoformat(query.get("created_at__lte", "2999-01-01T00:00Z"))
            found = [
                file.shown(customer_number=file.customer_number)
                for file in self.files
                if start <= file.created_at <= end
                and query.get("customer_number") in (None, file.customer_number)
                and query.get("synced") in (None, str(file.synced))
            ]
        except (ValueError, TypeError):
            return _error(400, "A time is in ISO 8601, with its offset.")
        return self._paged(request, found)

    def _file(self, request: Request, apic_id: str) -> Response:
        for file in self.files:
            self._sync(file)
            if file.apic_id == apic_id:
                sync_id = None if file.synced == 1 else f"7{apic_id}"
                return Response(200, file.shown(assortment_sync_id=sync_id))
        return _error(404, "There is no such file.")

    def _sync(self, file: File) -> None:
        if file.synced >= self.syncs_to:
            return
        file.synced = self.syncs_to
        if self.replaces:
            for article in self.records.values():
                article.pop(file.customer_number, None)
        for row in file.rows if file.synced == 3 else file.rows[::2]:
            self.store(file.customer_number, row)

    def _customers(self, request: Request) -> Response:
        numbers = sorted({CUSTOMER, *(file.customer_number for file in self.files)})
        found = [{"customer_number": each, "supplier_outlet_id": None} for each in numbers]
        return self._paged(request, found)

    def _packages(self, request: Request, customer: str) -> Response:
        rows = self.assortment(customer).values()
        return self._paged(request, [_package(row if self.echo else restated(row)) for row in rows])

    def _paged(self, request: Request, found: list[Any]) -> Response:
        def link(page: int) -> int | str | None:
            if not 0 <= (page - 1) * self.page_size < len(found):
                return None
            url = f"{self.url}{request.path}?{urlencode({**request.query, 'page': page})}"
            return url if self.pages_by_url else page

        if not (asked := request.query.get("page", "1")).isdecimal() or (page := int(asked)) < 1:
            return _error(404, "There is no such page.")
        found = found if self.echo else found[::-1]
        results = found[(page - 1) * self.page_size : page * self.page_size]
        links = {"next": link(page + 1), "previous": link(page - 1)}
        return Response(200, {"count": len(found), **links, "results": results})


def _parts(request: Request) -> dict[Any, Any]:
    if request.headers.get_content_type() != "multipart/form-data":
        return {}
    head = f"Content-Type: {request.headers['Content-Type']}\r\n\r\n".encode()
    return {
        part.get_param("name", header="content-disposition"): part.get_payload(decode=True)
        for part in message_from_bytes(head + request.body).walk()
    }


def _package(row: dict[str, Any]) -> dict[str, Any]:
    own = ("third_party_id", "name", "gtin", "price", "price_type_code", "package_type")
    package = {key: row.get(key) for key in (*own, "package_description", "orderable")}
    article = {key: row.get(key) for key in ("shared_id", "name", "brand")}
    outlet = row.get("supplier_outlet_id", "")
    # Here the outlet is a number, and everywhere else a string.
    outlet = int(outlet) if outlet.isdecimal() else None
    return {"supplier_outlet_id": outlet, "package": {"article": article, **package}}


def _error(status: int, message: str) -> Response:
    return Response(status, {"detail": message})
