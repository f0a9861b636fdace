"""The connector apps. A new platform is one more line."""

CONNECTOR_APPS: list[str] = []
