"""A stand-in for Consentio's buyer references API."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from typing import Any

from connectors.core.sandbox import Request, Response, Route, Sandbox

WORKSPACE = "7001"
API_KEY = "sandbox-api-key"

_LANGUAGES = ("en", "es", "fr", "de", "it", "pt", "nl")
_SENTINELS = ("", "0", "NULL", "---", "_")
_TEXT_FIELDS = ("code", "name", "status", "organic", "description", "group_code")
_FIELDS = {*_TEXT_FIELDS, "product_kinds", "attributes", "logistics_units", "metadata"}
_UNIT_NUMBERS = ("net_weight", "pieces_per_unit", "units_per_pallet")


class ConsentioSandbox(Sandbox):
    title = "Consentio"
    login_path = r"/v2/partner/([^/]+)/login"

    def __init__(self, port: int = 0) -> None:
        super().__init__(port)
        self.product_kinds: set[str] | None = None
        """The workspace's kinds. None stands for a workspace that has every kind."""
        self.box_types: set[str] = set()
        self._kind_names: dict[tuple[str, ...], str] = {}
        self._updated_at: dict[str, datetime] = {}
        self._last_id = 0

    def connection_settings(self) -> dict[str, str]:
        return {"base_url": self.url, "workspace_id": WORKSPACE, "api_key": API_KEY}

    def routes(self) -> Iterable[Route]:
        references = r"/v2/partner/([^/]+)/references"
        return [
            ("POST", self.login_path, self._login),
            ("POST", references, self._upsert),
            ("GET", references, self._list),
        ]

    def store(self, reference: dict[str, Any]) -> dict[str, Any]:
        """Replace the whole record, as a POST does."""
        code = reference["code"]
        self._last_id += code not in self.records
        self.records[code] = {
            "organic": "false",
            "description": "",
            "group_code": "",
            **reference,
            "id": self.records.get(code, {}).get("id", self._last_id),
            "status": reference.get("status") or "inactive",
        }
        self._updated_at[code] = datetime.now(UTC)
        units = reference.get("logistics_units", [])
        self.box_types |= {unit["box_type_code"] for unit in units if "box_type_code" in unit}
        return self._shown(self.records[code])

    def _shown(self, record: dict[str, Any]) -> dict[str, Any]:
        if self.echo:
            return dict(record)
        kinds, path = [], tuple[str, ...]()
        for kind in record.get("product_kinds", ()):
            # A kind is found by its code at each level, and the workspace has named it.
            path += (kind["code"],)
            name = self._kind_names.setdefault(path, kind["name"].upper())
            kinds.append({"code": kind["code"], "name": name})
        attributes = [
            {**each, "value": _padded(each["value"]) if "." in each["value"] else each["value"]}
            for each in record.get("attributes", ())
        ]
        units = [
            {"box_type_code": None, **unit, **{n: _padded(unit.get(n)) for n in _UNIT_NUMBERS}}
            for unit in record.get("logistics_units", ())
        ]
        return {
            "metadata": {},
            **record,
            "product_kinds": kinds,
            "attributes": attributes[::-1],
            "logistics_units": units[::-1],
        }

    def _login(self, request: Request, workspace: str) -> Response:
        try:
            key = request.json()["api_key"]
        except (ValueError, KeyError, TypeError):
            return _error(400, "the body needs an api_key")
        if (workspace, key) != (WORKSPACE, API_KEY):
            return _error(401, "this key does not open this workspace")
        return Response(200, {"access_token": self.issue_token(), "refresh_token": "not-offered"})

    def _refusal(self, request: Request, workspace: str) -> Response | None:
        if not self.has_token(request):
            return _error(401, "the token is wrong or has expired")
        return _error(403, "not your workspace") if workspace != WORKSPACE else None

    def _upsert(self, request: Request, workspace: str) -> Response:
        if refusal := self._refusal(request, workspace):
            return refusal
        if request.headers.get_content_type() != "application/json":
            return _error(400, "this sandbox reads JSON only")
        if request.query.get("language", "en") not in _LANGUAGES:
            return _error(400, "unsupported language")
        try:
            references = request.json()["references"]
        except (ValueError, KeyError, TypeError):
            return _error(400, "the body needs a references array")
        if not isinstance(references, list) or not all(isinstance(r, dict) for r in references):
            return _error(400, "references must be an array of objects")
        if len(references) > 500:
            return _error(422, "more than 500 references")
        mark = re.escape(request.query.get("decimalseparator", "."))
        number = re.compile(rf"[0-9]+({mark}[0-9]+)?")
        taken, errors = [], []
        for reference in references:
            if fault := next(self._faults_of(reference, number), None):
                errors.append(f"{reference.get('code', '')}: {fault}")
            else:
                taken.append(self.store(reference))
        return Response(200, {"references": taken, "errors": errors})

    def _list(self, request: Request, workspace: str) -> Response:
        if refusal := self._refusal(request, workspace):
            return refusal
        try:
            start, end = (datetime.fromisoformat(request.query[name]) for name in ("from", "to"))
        except (KeyError, ValueError):
            return _error(400, "from and to are required timestamps")
        status = request.query.get("status")
        if not (start.tzinfo and end.tzinfo) or status not in (None, "active", "inactive"):
            return _error(400, "timestamps need an offset, and status is active or inactive")
        found = [
            self._shown(record)
            for code, record in self.records.items()
            if start <= self._updated_at[code] <= end and status in (None, record["status"])
        ]
        return Response(200, {"references": found})

    def _faults_of(self, reference: dict[str, Any], number: re.Pattern[str]) -> Iterator[str]:
        for name in reference.keys() - _FIELDS:
            yield f"unknown field {name}"
        for name in _TEXT_FIELDS:
            if not isinstance(reference.get(name, ""), str):
                yield f"{name} must be a string"
        for name in ("code", "name"):
            if not 0 < len(reference.get(name, "")) <= 256:
                yield f"{name} needs 1 to 256 characters"
        if reference["code"] in self.refused:
            yield "breaks a rule of this workspace"
        if reference.get("status", "") not in ("active", "inactive", ""):
            yield "status must be active or inactive"
        if reference.get("organic", "false") not in ("true", "false"):
            yield "organic must be the string true or false"

        if not reference.get("product_kinds"):
            yield "product_kinds is required"
        yield from _list_faults(reference, "product_kinds", ("code", "name"))
        for index, kind in enumerate(reference["product_kinds"]):
            if self.product_kinds is not None and kind["code"] not in self.product_kinds:
                yield f"product_kinds[{index}].id '{kind['code']}' is not in this workspace"

        yield from _list_faults(reference, "attributes", ("attribute", "value"))
        if any(each["value"] in _SENTINELS for each in reference.get("attributes", [])):
            yield "an attribute holds an empty value or a sentinel"

        required, optional = ("code", *_UNIT_NUMBERS[:2]), ("box_type_code", "units_per_pallet")
        yield from _list_faults(reference, "logistics_units", required, optional)
        for index, unit in enumerate(reference.get("logistics_units", [])):
            if any(unit.get(name) in _SENTINELS for name in optional):
                yield f"logistics_units[{index}] holds a sentinel"
            for name in _UNIT_NUMBERS:
                if name in unit and not number.fullmatch(unit[name]):
                    yield f"logistics_units[{index}].{name} is not a number"

        metadata = reference.get("metadata", {})
        if not isinstance(metadata, dict) or any(
            v in (None, *_SENTINELS) for v in metadata.values()
        ):
            yield "metadata must be an object without empty values"


def _list_faults(
    reference: dict[str, Any], name: str, required: tuple[str, ...], optional: tuple[str, ...] = ()
) -> Iterator[str]:
    items = reference.get(name, [])
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        yield f"{name} must be an array of objects"
    for index, item in enumerate(items):
        for key in dict.fromkeys((*required, *item)):
            if key not in (*required, *optional):
                yield f"unknown field {name}[{index}].{key}"
            if not isinstance(item.get(key), str) or not item[key]:
                yield f"{name}[{index}].{key} must be a string that is not empty"


def _padded(text: Any) -> Any:
    """A number with at least two decimals. Anything else stays as it is."""
    match = re.fullmatch(r"([0-9]+)(?:\.([0-9]+))?", str(text))
    return f"{match[1]}.{match[2] or '':0<2}" if match else text


def _error(status: int, message: str) -> Response:
    return Response(status, {"error": message})
