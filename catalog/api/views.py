"""What all routes share: the caller, its scope, and the checking of the query string."""

import hashlib
from collections.abc import Callable
from typing import Any, cast

from django.db.models import QuerySet
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework.exceptions import ValidationError
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from catalog.api.access import Access
from catalog.api.caller import Caller
from catalog.api.errors import ApiError
from catalog.problems import shown

MAX_KEY_LENGTH = 255


class HubView(APIView):
    """Each handler is declared with `catalog.api.openapi.operation`."""

    only_reads = False
    """A POST here changes nothing, so a read token may send it."""
    filterset_class: Any = None

    access: Access
    query: dict[str, Any]

    @property
    def caller(self) -> Caller:
        return cast("Caller", self.request.auth)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        handler = getattr(self, str(request.method).lower(), None)
        if not hasattr(handler, "query_class"):
            return
        self.access = self.caller.access
        writes = not self.only_reads and request.method not in SAFE_METHODS
        if writes and not self.access.can_write:
            message = "This token only reads. Use one with the scope write."
            raise ApiError.of(403, "forbidden", message)
        self.query = self._checked_query(cast("Any", handler).query_class)
        # DRF takes an empty value for an absent one, so a bare ?dry_run would write.
        if writes and (
            empty := [name for name, value in request.query_params.items() if not value]
        ):
            raise ApiError.of(400, "required", "Give this parameter a value.", empty[0])
        if "as_supplier" in self.query:
            self.access = self.access.as_supplier(self.query["as_supplier"])

    def body(self) -> Any:
        if self.request.stream is None:
            message = "The request has no body, or does not state its Content-Length."
            raise ApiError.of(400, "malformed", message)
        return self.request.data

    def require_trust(self, what: str) -> None:
        if not self.caller.access.is_trusted:
            message = f"To {what}, a token must write, without review, and be bound to nobody."
            raise ApiError.of(403, "forbidden", message)

    def once(self, body: bytes, work: Callable[[], Response]) -> Response:
        """Do a bulk write, but only once for an `Idempotency-Key`."""
        key = self.request.headers.get("Idempotency-Key")
        if not key:
            return work()
        if len(key) > MAX_KEY_LENGTH or not key.isprintable():
            message = f"A key has at most {MAX_KEY_LENGTH} printable characters."
            raise ApiError.of(400, "invalid", message, "Idempotency-Key")
        fingerprint = hashlib.sha256(f"{self.request.get_full_path()}\n".encode())
        fingerprint.update(body)
        return self.caller.once(key, fingerprint.hexdigest(), work)

    def _checked_query(self, query_class: type[Serializer]) -> dict[str, Any]:
        query = query_class(data=self.request.query_params)
        known = [*query.fields, *getattr(self.filterset_class, "base_filters", ())]
        # A misspelt filter would select every article, and a misspelt dry_run would write.
        for name in sorted(self.request.query_params.keys() - known):
            message = (
                f"There is no parameter {shown(name)}. There are: {', '.join(known) or 'none'}."
            )
            raise ApiError.of(400, "unknown_parameter", message, shown(name)[1:-1])
        query.is_valid(raise_exception=True)
        return dict(query.validated_data)


class FilteredView(HubView):
    """A list with a `filterset_class`. Its `queryset` only tells the schema of the model."""

    filter_backends = [DjangoFilterBackend]

    def filtered(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        # The backend's own refusal takes a "%" in a quoted value for a placeholder, and fails.
        filters = DjangoFilterBackend().get_filterset(self.request, rows, self)
        if not filters.is_valid():
            raise ValidationError({name: list(errors) for name, errors in filters.errors.items()})
        filtered: QuerySet[Any] = filters.qs
        return filtered


class NoSuchRoute(APIView):
    authentication_classes = ()
    throttle_classes = ()
    schema = None

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        hint = "See docs/ for the routes." if request.path[-1] == "/" else "End it with a slash."
        raise ApiError.of(404, "not_found", f"There is no such address. {hint}")
