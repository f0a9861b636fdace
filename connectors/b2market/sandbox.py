"""A stand-in for B2Market's product API, where every write goes through a queue."""

import secrets
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count
from typing import Any

from pydantic import ValidationError

from connectors.b2market.sandbox_bodies import BODIES
from connectors.b2market.sandbox_reads import (
    COMPANY,
    NAMED,
    Row,
    as_read,
    images_in,
    in_its_own_way,
)
from connectors.core.sandbox import Request, Response, Route, Sandbox

ROOT = "/api/database/v1"
USERNAME, PASSWORD = "sandbox-user", "sandbox-password"
WAREHOUSE = "sandbox-warehouse"

_LARGEST_PAGE = 100
_LISTS = {
    "Company/getCompany": "companies",
    "Warehouse/getWarehouse": "warehouses",
    "Characteristic/getCharacteristic": "characteristics",
    "Season/getSeason": "seasons",
    "Language/getLanguage": "languages",
    "Item/getImageUrl": "images",
}
_LANGUAGES = {"es": "Spanish", "en": "English", "de": "German", "fr": "French", "pl": "Polish"}
_ID_OF_PART = {"rates": "rateId", "languages": "languageId"}
_ID_OF_LISTED = {"warehouses": "idRemote", "characteristics": "characteristicId"}


class Refusal(Exception):
    def __init__(self, code: int, error: str) -> None:
        self.code, self.error = code, error

    def response(self) -> Response:
        return Response(self.code, {"code": self.code, "error": self.error})


class B2MarketSandbox(Sandbox):
    title = "B2Market"
    login_path = "/api/login"

    def __init__(self, port: int = 0) -> None:
        super().__init__(port)
        self.absent: set[str] = set()
        """The rates, warehouses, characteristics and so on that it lacks. It has all others."""
        self.images = ["logo.png"]
        """The only pictures that it has."""
        self.seasons = ["spring", "summer", "autumn", "winter"]
        self.languages = dict(_LANGUAGES)
        # The reference leaves these open.
        self.atomic = False
        self.errors_in_data = False
        self.takes_remote_ids = True
        self.id_prefix = "pr-"
        self.adds_to_lists = False
        """An update adds to a variant's warehouses and characteristics, and drops none."""
        self.gives_rate_ids = False
        """The id in a product's rate is the rate's own, and not that of the price."""
        self.stalled = False
        """While it is, no message leaves the queue."""
        self._queue: deque[tuple[str, str, list[Any]]] = deque()
        self._outcomes: dict[str, Refusal | str] = {}
        self._serials = count(1)
        self._codes: dict[str, str] = {}

    def connection_settings(self) -> dict[str, str]:
        return {
            "base_url": self.url + ROOT,
            "login_url": self.url + self.login_path,
            "username": USERNAME,
            "password": PASSWORD,
            "company_id": COMPANY,
            "warehouse": WAREHOUSE,
        }

    def routes(self) -> Iterable[Route]:
        calls = "(?:GenericProduct|VariantProduct|ProductRate)"
        data: list[Route] = [
            ("POST", f"Product/(create{calls})", self._enqueue),
            ("PUT", f"Product/(update{calls})", self._enqueue),
            ("GET", "message/status/([^/]+)", self._status),
            ("GET", "Product/get(|Generic|Variant)Product", self._products),
            ("GET", f"({'|'.join(_LISTS)})", self._list),
            ("DELETE", "Product/delete/([^/]+)", self._delete),
            ("DELETE", "Product/ProductRate/([^/]+)", self._delete_rate),
        ]
        yield "POST", self.login_path, self._login
        for method, path, view in data:
            yield method, f"{ROOT}/{path}", self._guarded(view)

    def work(self) -> None:
        """Empty the queue, as the platform's consumer does between two requests."""
        while self._queue and not self.stalled:
            message, call, rows = self._queue.popleft()
            before = dict(self.records)
            try:
                for row in rows:
                    self.carry_out(call, row)
                self._outcomes[message] = "completed"
            except Refusal as refusal:
                self._outcomes[message] = refusal
                if self.atomic:
                    self.records = before

    def carry_out(self, call: str, row: Row) -> None:
        """One row of one message. A stored record is replaced, never changed."""
        try:
            BODIES[call].model_validate(row)
        except ValidationError as error:
            field = ".".join(map(str, error.errors()[0]["loc"])) or "price"
            raise Refusal(400, f"The parameter {field} is missing or malformed") from None
        # A name is no id.
        missing = {each for each in _ids_in(row) if each in self.absent or each.startswith(NAMED)}
        if missing := missing | set(images_in(row)).difference(self.images):
            raise Refusal(404, f"Nothing has the id {min(missing)}")
        if row.get("companyId", COMPANY) not in (COMPANY, "co-1"):
            raise Refusal(404, "There is no such company")
        given = {key: value for key, value in row.items() if key != "productId"}
        if "idRemote" in row:
            record = self._created(given)
        elif call.endswith("Rate"):
            record = self._product(row["productId"])
            exists = any(rate["rateId"] == row["rateId"] for rate in record["rates"])
            if exists and call.startswith("create"):
                raise Refusal(409, "The product has this rate already")
            if not exists and call.startswith("update"):
                raise Refusal(404, "The product does not have this rate")
            record = _merged(record, {"rates": [given]}, {})
        else:
            record = self._product(row["productId"], generic="Generic" in call)
            record = _merged(record, given, _ID_OF_LISTED if self.adds_to_lists else {})
        if record["idRemote"] in self.refused:
            raise Refusal(400, "A product breaks a rule of this account")
        self._store(record)

    def rename(self, code: str, id_remote: str) -> None:
        """As in B2Market's own pages. An empty idRemote stands for a product made by hand."""
        self._store(self.records.pop(code) | {"idRemote": id_remote})

    def _store(self, record: Row) -> None:
        self._codes[record["id"]] = key = record["idRemote"] or f"#{record['id']}"
        self.records[key] = record

    def _created(self, row: Row) -> Row:
        if row["idRemote"] in self.records:
            raise Refusal(409, "The product exists already")
        record = {
            "id": f"{self.id_prefix}{next(self._serials)}",
            "rates": [],
            "languages": [],
            **row,
        }
        if "productGenericId" in row:
            generic = self._product(row["productGenericId"], generic=True)
            record["productGenericId"] = generic["id"]
            record["languages"] = record["languages"] or generic["languages"]
        return record

    def _product(self, name: str, *, generic: bool | None = None, by_any_id: bool = False) -> Row:
        record: Row | None = self.records.get(self._codes.get(name, ""))
        if record is None or record["id"] != name:
            record = self.records.get(name) if self.takes_remote_ids or by_any_id else None
        if record is None or generic not in (None, "productGenericId" not in record):
            raise Refusal(404, f"There is no such product as {name}")
        return record

    def _login(self, request: Request) -> Response:
        try:
            body = request.json()
            known = (body["_username"], body["_password"]) == (USERNAME, PASSWORD)
        except (ValueError, KeyError, TypeError):
            return Refusal(400, "The body needs _username and _password").response()
        if not known:
            return Refusal(401, "Wrong credentials").response()
        return Response(200, {"token": self.issue_token()})

    def _guarded(self, view: Callable[..., Response]) -> Callable[..., Response]:
        def guarded(request: Request, *arguments: str) -> Response:
            self.work()
            try:
                if not self.has_token(request):
                    raise Refusal(403 if "Authorization" in request.headers else 401, "Log in")
                return view(request, *arguments)
            except Refusal as refusal:
                return refusal.response()

        return guarded

    def _enqueue(self, request: Request, call: str) -> Response:
        try:
            rows = request.json()
        except ValueError:
            rows = None
        if request.headers.get_content_type() != "application/json" or not isinstance(rows, list):
            raise Refusal(400, "The body must be a JSON array")
        message = secrets.token_hex(7)
        self._queue.append((message, call, rows))
        self._outcomes[message] = "pending"
        # As in the reference, this names a host that is not the platform's.
        status_url = f"http://queue.invalid{ROOT}/message/status/{message}"
        return Response(201, {"code": 201, "message": "Queued.", "statusUrl": status_url})

    def _status(self, request: Request, message: str) -> Response:
        outcome = self._outcomes.get(message, Refusal(404, "There is no such message"))
        if isinstance(outcome, str):
            return _page(request, [{"status": outcome, "errorMessage": None}])
        if self.errors_in_data:
            return _page(request, [{"status": "failed", "errorMessage": outcome.error}])
        raise outcome

    def _products(self, request: Request, kind: str) -> Response:
        wanted = request.query.get("id")
        records = [
            record
            for record in self.records.values()
            if kind in ("", "Variant" if "productGenericId" in record else "Generic")
            and wanted in (None, record["id"])
        ]
        show = partial(as_read if self.echo else in_its_own_way, rate_ids=self.gives_rate_ids)
        return _page(request, records if self.echo else records[::-1], show)

    def _list(self, request: Request, path: str) -> Response:
        used = {
            each["characteristicId"]
            for record in self.records.values()
            for each in record.get("characteristics", ())
        }
        lists: dict[str, list[Row]] = {
            "companies": [{"idRemote": COMPANY, "companyName": "Sandbox Trading"}],
            "warehouses": [{"idRemote": WAREHOUSE, "name": "Main store"}],
            "characteristics": [
                {"idRemote": each, "name": NAMED + each} for each in sorted({"size", *used})
            ],
            "seasons": [{"idRemote": each, "description": each.title()} for each in self.seasons],
            "languages": [{"iso": iso, "name": name} for iso, name in self.languages.items()],
            "images": [
                {"idRemote": each, "name": each.partition(".")[0].title()} for each in self.images
            ],
        }
        kind = _LISTS[path]
        rows = [{"id": f"{kind[:2]}-{n}", **row} for n, row in enumerate(lists[kind], 1)]
        return _page(request, [row for row in rows if not self.absent & set(row.values())])

    def _delete(self, request: Request, name: str) -> Response:
        record = self._product(name, by_any_id=True)
        if record["rates"]:
            raise Refusal(400, "The product still has a rate")
        del self.records[self._codes[record["id"]]]
        return Response(200, {"code": 200, "message": "Deleted."})

    def _delete_rate(self, request: Request, name: str) -> Response:
        """The rate itself goes too, and so every other product's price in it."""
        rates = {rate["rateId"] for rate in self._product(name)["rates"]}
        if "rateId" in request.query:
            rates &= {request.query["rateId"]}
        if not rates:
            raise Refusal(404, "The product does not have this rate")
        self.absent |= rates
        for code, record in self.records.items():
            kept = [rate for rate in record["rates"] if rate["rateId"] not in rates]
            self.records[code] = {**record, "rates": kept}
        return Response(200, {"code": 200, "message": "Deleted."})


def _ids_in(row: Row) -> Iterator[str]:
    yield from (row[key] for key in ("rateId", "seasonId", "itemId") if key in row)
    for part in ("warehouses", "characteristics", "rates", "languages", "items"):
        for item in row.get(part, ()):
            yield from (value for key, value in item.items() if key.endswith(("Id", "idRemote")))


def _merged(record: Row, given: Row, more: dict[str, str]) -> Row:
    merged = {**record, **given}
    for part, key in (_ID_OF_PART | more).items():
        if part not in record:
            continue
        items = {item[key]: item for item in record[part]}
        for item in given.get(part, ()):
            items[item[key]] = {**items.get(item[key], {}), **item}
        merged[part] = list(items.values())
    return merged


def _page(request: Request, rows: list[Row], show: Callable[[Row], Row] = dict) -> Response:
    given = request.query.get("page", "1"), request.query.get("pageSize", "10")
    if not all(each.isdecimal() and int(each) for each in given):
        raise Refusal(400, "page and pageSize count from 1")
    page, size = int(given[0]), min(int(given[1]), _LARGEST_PAGE)
    pages = -(-len(rows) // size)
    following = f"http://queue.invalid{request.path}?page={page + 1}&pageSize={size}"
    pagination = {
        "totalItems": len(rows),
        "itemsPerPage": size,
        "currentPage": page,
        "totalPages": pages,
        "nextPageUrl": following if page < pages else None,
    }
    data = [show(row) for row in rows[(page - 1) * size : page * size]]
    return Response(200, {"data": data, "pagination": pagination})
