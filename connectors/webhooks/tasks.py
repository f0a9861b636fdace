"""The module that declares the webhooks' job and duties."""

import connectors.webhooks.delivering  # noqa: F401
