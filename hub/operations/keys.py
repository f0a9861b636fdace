"""Replacing the key that encrypts the connections' secrets."""

import os
import secrets

from django.conf import settings

from catalog.jobs import presence
from catalog.problems import HubError
from connectors.core.secrets import reseal_all
from hub import datadir


def keys_come_from_the_environment() -> bool:
    return bool(os.environ.get("HUB_ENCRYPTION_KEYS"))


def rotate_key() -> int:
    """Returns how many secrets now have the new key."""
    if keys_come_from_the_environment():
        return reseal_all()
    if os.environ.get("HUB_SECRET_KEY"):
        raise HubError(
            "This hub takes its keys from the environment. Put a new key in HUB_ENCRYPTION_KEYS, "
            "restart every process, and run this again."
        )
    if presence.present():
        raise HubError("The hub is running with the present key. Stop it, and run this again.")
    new = secrets.token_urlsafe(50)
    # The old keys go only once nothing needs them, so a crash in between loses no secret.
    _use([new, *settings.HUB_ENCRYPTION_KEYS])
    count = reseal_all()
    _use([new])
    return count


def _use(keys: list[str]) -> None:
    datadir.write_lines(settings.HUB_ENCRYPTION_KEY_FILE, keys)
    settings.HUB_ENCRYPTION_KEYS = keys
