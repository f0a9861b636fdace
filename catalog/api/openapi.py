"""Describing the routes in OpenAPI, from the same types that check and build their bodies."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from pydantic import TypeAdapter
from rest_framework.serializers import Serializer

from catalog.api.document_schemas import REF, Schema, document_schemas
from catalog.api.shapes import Errors
from catalog.querying.schema import filter_schemas

_Handler = TypeVar("_Handler", bound=Callable[..., Any])

BYTES: Schema = {"type": "string", "format": "binary"}

_MEANINGS = {
    200: "Done.",
    201: "Created.",
    202: "Accepted: the work waits for a worker, or the change for a curator.",
    204: "Done.",
    304: "The article is still at the version in If-None-Match.",
    400: "The request is malformed, or one of its values is not valid.",
    401: "The token is missing, unknown, expired or revoked.",
    403: "The token may not do this.",
    404: "There is no such thing, or the token may not see it.",
    409: "The request conflicts with what the hub holds.",
    410: "The history that was asked for has been pruned.",
    412: "The article is not at the version in If-Match.",
    413: "The body is larger than the hub takes.",
    415: "The body's Content-Type is not one that this route takes.",
    422: "The Idempotency-Key was used for another request.",
    429: "Too many requests. Wait as long as Retry-After says.",
    503: "The database or the disk cannot be used just now. Try again.",
}
_HEADERS = {
    "Idempotency-Key": "For 24 hours, the same request with the same key gets its first reply.",
    "If-Match": "Write only if the article's ETag is still this one.",
    "If-None-Match": "An ETag that is already known; or `*`, to write only a new article.",
    "Prefer": "`respond-async` answers 202 at once, and leaves the work to a job.",
}

_shapes: dict[str, Any] = {}


def ref(shape: Any) -> Schema:
    """Points to the schema of a TypedDict or a dataclass, or to a document schema by its name."""
    if not isinstance(shape, str):
        _shapes[shape.__name__] = shape
    return {"$ref": REF.format(model=getattr(shape, "__name__", shape))}


def array_of(shape: Any) -> Schema:
    return {"type": "array", "items": {"type": "string"} if shape is str else ref(shape)}


def object_of(**properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "required": list(properties)}


def page_of(shape: Any) -> Schema:
    following = {"type": ["string", "null"], "description": "The next page's address, if any."}
    return object_of(results=array_of(shape), next=following)


def operation(
    name: str,
    *,
    replies: dict[int, Schema | type[Serializer] | None],
    query: type[Serializer] = Serializer,
    body: Schema | type[Serializer] | None = None,
    csv: bool = False,
    headers: Sequence[str] = (),
    errors: Sequence[int] = (),
) -> Callable[[_Handler], _Handler]:
    """Declare a handler: `HubView` checks its query string, and the schema describes it."""
    failures = (400, 401, 403, 404, 429, 503, *errors, *((413, 415) if body else ()))
    schemas = {**replies, **dict.fromkeys(sorted(failures), ref(Errors))}
    request = {_media_type(body): body, **({"text/csv": {"type": "string"}} if csv else {})}
    parameters = [OpenApiParameter(each, str, "header", False, _HEADERS[each]) for each in headers]

    def declare(handler: _Handler) -> _Handler:
        handler.query_class = query  # type: ignore[attr-defined]
        return extend_schema(
            operation_id=name,
            summary=name.replace("_", " ").capitalize(),
            parameters=parameters if query is Serializer else [query, *parameters],
            filters=True,
            request=request if body else None,
            responses={
                (status, _media_type(schema)): OpenApiResponse(schema, _MEANINGS[status])
                for status, schema in schemas.items()
            },
        )(handler)

    return declare


def _media_type(schema: object) -> str:
    return "application/octet-stream" if schema is BYTES else "application/json"


def add_shapes(result: Schema, **_: Any) -> Schema:
    """A hook of drf-spectacular: adds the schemas that `ref` has pointed to."""
    _refs, found = TypeAdapter.json_schemas(
        [(name, "validation", TypeAdapter(shape)) for name, shape in _shapes.items()],
        ref_template=REF,
    )
    schemas = result["components"].get("schemas", {}) | found["$defs"] | document_schemas()
    schemas |= filter_schemas()
    result["components"]["schemas"] = dict(sorted(schemas.items()))
    return result
