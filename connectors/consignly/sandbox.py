"""A stand-in for Consignly's partner products API."""

import time
from collections import deque
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

import orjson

from connectors.consignly.sandbox_products import identifier, product, stocked
from connectors.core.sandbox import Request, Response, Route, Sandbox

PARTNER = identifier("partner")
CLIENT_ID = "sandbox-client"
CLIENT_SECRET = "sandbox-client-secret"

_ROW = (
    *("id", "code", "name", "lengthMM", "heightMM", "widthMM", "isVolumeAutoCalculated"),
    *("volumeM3", "weightKG", "isSerialRequired", "serialTrackingMode", "barcode", "gtin"),
    *("isDangerousGood", "dgProperShippingName", "dgTechnicalName", "dgPackagingGroup"),
    *("dgHazchemEac", "dgUnNumber", "dgFlashpointDegC", "dgMarinePollutant", "dgPhLevel"),
)
_NUMBERS = ("volumeM3", "weightKG", "dgPhLevel", "conversionRate", "itemConversionRate")
_CASCADE = 2


class ConsignlySandbox(Sandbox):
    title = "Consignly"
    login_path = "/connect/token"

    def __init__(self, port: int = 0) -> None:
        super().__init__(port)
        self.status_parameter = "ProductStatus"
        """The reference names two. The other is ignored."""
        self.largest_page = 500
        self.unlisted: set[str] = set()
        """Codes that the list counts and does not give, as if it were cut short."""
        self.item_rates: dict[tuple[str, str], Decimal] = {}
        """By code and unit name, where convert-units is to disagree with the details."""
        self.token_partner: str | None = None
        """A token that belongs to one partner gets that partner's products, whatever the path."""
        self.calls: deque[float] = deque(maxlen=3000)

    def connection_settings(self) -> dict[str, str]:
        return {
            "base_url": self.url,
            "token_url": self.url + self.login_path,
            "partner_id": PARTNER,
            "client_id": CLIENT_ID,
            "client_secret": CLIENT_SECRET,
        }

    def routes(self) -> Iterable[Route]:
        products = "/v1/partners/([^/]+)/products"
        return [
            ("POST", self.login_path, self._token),
            ("GET", "/v1/identity", self._guarded(self._identity)),
            ("GET", products, self._guarded(self._page_of_products)),
            ("POST", f"{products}/convert-units", self._guarded(self._convert)),
            ("GET", f"{products}/([^/]+)", self._guarded(self._details)),
        ]

    def store(self, code: str, name: str | None, **fields: Any) -> None:
        """Create or replace a product, as someone would in the web pages."""
        self.records[code] = product(code, name, **fields)

    def stock(self) -> None:
        self.records.update({each["code"]: each for each in stocked()})

    def _token(self, request: Request) -> Response:
        form = request.form()
        if form.get("grant_type") != "client_credentials":
            return Response(400, {"error": "unsupported_grant_type"})
        if (form.get("client_id"), form.get("client_secret")) != (CLIENT_ID, CLIENT_SECRET):
            return Response(400, {"error": "invalid_client"})
        token = self.issue_token()
        return Response(200, {"access_token": token, "token_type": "Bearer", "expires_in": 3600})

    def _guarded(self, view: Callable[..., Response]) -> Callable[..., Response]:
        def guarded(request: Request, partner: str = PARTNER, *rest: str) -> Response:
            if not self.has_token(request):
                return _error(401, "The token is wrong or has expired.")
            if len(self.calls) == self.calls.maxlen and time.monotonic() - self.calls[0] < 60:
                return _error(429, "Too many requests in a minute.")
            self.calls.append(time.monotonic())
            if partner != PARTNER and not self.token_partner:
                return _error(404, "There is no such client partner.")
            return view(request, *rest)

        return guarded

    def _identity(self, request: Request) -> Response:
        return Response(200, {"organisationName": "Sandbox", "partnerId": self.token_partner})

    def _page_of_products(self, request: Request) -> Response:
        query = request.query
        try:
            index, size = int(query.get("PageIndex", 1)), int(query.get("PageSize", 25))
            status = int(query.get(self.status_parameter, 0))
        except ValueError:
            return _error(400, "The page and the status are integers.")
        if index < 1 or not 1 <= size <= 500 or status not in (0, 1, 2):
            return _error(400, "The page or the status is out of range.")
        words, size = query.get("SearchText", "").lower(), min(size, self.largest_page)
        found = [
            each
            for each in self.records.values()
            if status in (0, each["status"])
            and any(words in (each[key] or "").lower() for key in ("code", "name", "barcode"))
        ]
        given = [each for each in found if each["code"] not in self.unlisted]
        given = given if self.echo else given[::-1]
        rows = [_row(self._shown(each)) for each in given[(index - 1) * size : index * size]]
        return Response(200, {"index": index, "total": len(found), "products": rows})

    def _details(self, request: Request, product_id: str) -> Response:
        found = self._find({"id": product_id})
        if found is None or found["code"] in self.refused:
            return _error(404, "There is no such product.")
        return Response(200, self._shown(found))

    def _shown(self, details: dict[str, Any]) -> dict[str, Any]:
        if self.echo:
            return details
        conversions = [_formatted(each) for each in details["unitConversions"]]
        return {
            **_formatted(details),
            **{key: details[key] or "" for key in ("receiveInstructions", "pickInstructions")},
            "dgMarinePollutant": bool(details["dgMarinePollutant"]),
            "dgHazardClasses": details["dgHazardClasses"][::-1],
            "unitConversions": conversions[::-1],
        }

    def _find(self, asked: dict[str, Any]) -> dict[str, Any] | None:
        key = "id" if asked.get("id") else "code"
        return next((each for each in self.records.values() if each[key] == asked.get(key)), None)

    def _convert(self, request: Request) -> Response:
        try:
            return Response(200, {"results": [*map(self._result, request.json()["conversions"])]})
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            return _error(400, f"The conversions are not valid: {error}")

    def _result(self, asked: dict[str, Any]) -> dict[str, Any]:
        found, quantity = self._find(asked), asked["inputQuantity"]
        if found is None or type(quantity) not in (int, Decimal):
            raise ValueError("each needs a product and a quantity")
        sizes: dict[tuple[int, str | None], Decimal] = {(1, None): Decimal(1)}
        for each in found["unitConversions"]:
            unit = each["outputUnitType"] or {}
            size = self.item_rates.get((found["code"], unit.get("name", "")))
            if (size := size or each["itemConversionRate"]) and unit.get("status") != 2:
                sizes[each["outputMetricType"], unit.get("id")] = Decimal(size)
        kind = asked["inputMetricType"]
        left = quantity * sizes[kind, asked.get("inputUnitTypeId") if kind == 3 else None]
        metrics = []
        for (kind, unit_id), size in sorted(sizes.items(), key=lambda item: -item[1]):
            value = round(left / size, 4)
            if asked.get("metricResolution") == _CASCADE and kind != 1:
                value, left = divmod(left, size)
            metrics.append(
                {"metricType": kind, "unitType": None, "unitTypeId": unit_id, "value": value}
            )
        named = {"id": found["id"], "code": found["code"]}
        return {**named, "inputQuantity": quantity, "metrics": metrics}


def _formatted(record: dict[str, Any]) -> dict[str, Any]:
    """With trailing zeros on its numbers, and a GTIN of 14 digits."""
    numbers = {
        key: orjson.Fragment(f"{Decimal(value) + Decimal('0.0000'):f}")
        for key, value in record.items()
        if key in _NUMBERS and type(value) in (int, Decimal)
    }
    return {**record, **numbers, "gtin": record["gtin"] and record["gtin"].zfill(14)}


def _row(details: dict[str, Any]) -> dict[str, Any]:
    """A row of the list is flat, and has no status."""
    return {key: details[key] for key in _ROW} | {
        f"{key}{part.title()}": (details[key] or {}).get(part)
        for key in ("productGroup", "productUnitType")
        for part in ("id", "name")
    }


def _error(status: int, message: str) -> Response:
    return Response(status, {"ErrorType": f"Http{status}", "ErrorMessages": [message]})
