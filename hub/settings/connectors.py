"""The connector apps, and what they share."""

import environ

_env = environ.Env()

# A new platform is one more line.
CONNECTOR_APPS = [
    "connectors.core",
    "connectors.consentio",
]

# The first key encrypts stored secrets and all of them decrypt. The secret key is the last.
HUB_ENCRYPTION_KEYS: list[str] = _env.list("HUB_ENCRYPTION_KEYS", default=[])
HUB_HTTP_BACKOFF_SECONDS: float = _env.float("HUB_HTTP_BACKOFF_SECONDS", 0.5)
HUB_HTTP_DEADLINE_SECONDS: float = _env.float("HUB_HTTP_DEADLINE_SECONDS", 120)
HUB_EXCHANGE_DAYS: int = _env.int("HUB_EXCHANGE_DAYS", 14)
