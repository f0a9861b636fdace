"""The API and its webhooks."""

from hub.settings.environment import env, number

HUB_API_MAX_BODY_MB = number("HUB_API_MAX_BODY_MB", 20)
HUB_API_REQUESTS_PER_MINUTE = number("HUB_API_REQUESTS_PER_MINUTE", 20_000, digits=9)
HUB_WEBHOOKS_ALLOW_PRIVATE = env.bool("HUB_WEBHOOKS_ALLOW_PRIVATE", False)

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["hub.api.authentication.BearerAuthentication"],
    "DEFAULT_THROTTLE_CLASSES": ["hub.api.throttling.TokenThrottle"],
    "DEFAULT_PARSER_CLASSES": ["catalog.api.bodies.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["catalog.api.bodies.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "catalog.api.bodies.Negotiation",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "catalog.api.errors.error_reply",
    "NON_FIELD_ERRORS_KEY": "",
    "UNAUTHENTICATED_USER": None,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Masterdata Hub API",
    "DESCRIPTION": "Make a token with `masterdata token NAME --scope write`, and give it under "
    "Authorize. Decimals are strings in every reply, and strings or numbers in a request.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "POSTPROCESSING_HOOKS": ["catalog.api.openapi.add_shapes"],
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {
        "deepLinking": True,
        # Unfolded, the routes and schemas take the page seconds to draw.
        "docExpansion": "none",
        "defaultModelsExpandDepth": -1,
        # Left to itself, the page would send the schema's address to an online validator.
        "validatorUrl": None,
    },
}
