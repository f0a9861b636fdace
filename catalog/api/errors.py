"""The one error shape: `{"errors": [...]}`, each entry like a finding of an import report."""

import logging
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.db import InterfaceError, OperationalError
from django.http import UnreadablePostError
from rest_framework.exceptions import APIException
from rest_framework.response import Response

from catalog.feed import Behind
from catalog.jobs.faults import explained
from catalog.problems import HubError, Path, Problem, Refused
from catalog.querying.filters import FilterError
from catalog.writing import Finding

logger = logging.getLogger(__name__)

# Any other reason is a fault in the request's own values.
_STATUS_OF_REASON = {
    "forbidden": 403,
    "no_price": 404,
    "not_found": 404,
    "ambiguous": 409,
    "code_in_use": 409,
    "in_use": 409,
    "merged": 409,
    "rejected": 409,
    "pruned": 410,
    "stale": 412,
}


class ApiError(Exception):
    def __init__(self, findings: list[Finding], status: int | None = None) -> None:
        self.findings = findings
        self.status = status or _STATUS_OF_REASON.get(findings[0].reason, 400)

    @classmethod
    def of(cls, status: int, reason: str, message: str, field: str = "") -> "ApiError":
        return cls([Finding(None, "", field, message, reason)], status)


def error_reply(error: Exception, context: dict[str, Any]) -> Response:
    known = _as_api_error(error)
    response = Response({"errors": known.findings}, known.status)
    if known.status == 401:
        response["WWW-Authenticate"] = "Bearer"
    if known.status in (429, 503):
        response["Retry-After"] = getattr(error, "wait", 5)
    return response


def _as_api_error(error: Exception) -> ApiError:
    match error:
        case ApiError():
            return error
        case APIException():
            findings = [Finding.of(problem) for problem in _problems(error.detail)]
            return ApiError(findings, error.status_code)
        case Refused():
            return ApiError([Finding.of(problem) for problem in error.problems])
        case FilterError():
            return ApiError([Finding.of(error.problem)])
        case Behind():
            return ApiError.of(410, "behind", str(error), "after")
        case HubError():
            return ApiError.of(400, "invalid", str(error))
        case SuspiciousOperation() | UnreadablePostError():
            return ApiError.of(400, "malformed", "The request is broken off or too long.")
        case OperationalError() | InterfaceError() | OSError():
            logger.error("An API call could not be served: %s", error)
            message = explained(error) or "The hub cannot use its files just now. Try again."
            return ApiError.of(503, "unavailable", message)
    raise error


def _problems(detail: Any, path: Path = ()) -> Iterator[Problem]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _problems(inner, (*path, key) if isinstance(key, str) else path)
    elif isinstance(detail, list):
        for inner in detail:
            yield from _problems(inner, path)
    else:
        # Forms and serializers have a code for each of their checks; a client needs two.
        reason = "invalid" if path and detail.code != "required" else detail.code
        yield Problem(path, str(detail), reason)
