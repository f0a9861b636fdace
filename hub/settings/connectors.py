"""The connector apps, and what they share."""

from hub.settings import environment

# A new platform is one more line.
CONNECTOR_APPS = [
    "connectors.core",
    "connectors.webhooks",
    "connectors.consentio",
    "connectors.consignly",
    "connectors.apicbase",
    "connectors.zhi",
    "connectors.b2market",
]

HUB_HTTP_BACKOFF_SECONDS = float(
    environment.matching("HUB_HTTP_BACKOFF_SECONDS", "0.5", r"[0-9]{1,3}(\.[0-9]+)?", "a number")
)
HUB_HTTP_DEADLINE_SECONDS: float = environment.number("HUB_HTTP_DEADLINE_SECONDS", 120)
HUB_EXCHANGE_DAYS = environment.number("HUB_EXCHANGE_DAYS", 14)
