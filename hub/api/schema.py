"""The OpenAPI document and its browser. They hold no data, so they need no token."""

from functools import cache
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularSwaggerView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from hub.api.authentication import BearerAuthentication


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


@cache
def openapi_document() -> dict[str, Any]:
    return dict(SchemaGenerator().get_schema(public=True))


class SchemaView(APIView):
    authentication_classes = ()
    throttle_classes = ()
    schema = None

    def get(self, request: Request) -> Response:
        return Response(openapi_document())


class DocsView(SpectacularSwaggerView):
    authentication_classes = ()
    throttle_classes = ()
    url_name = "api:schema"
