"""Reading the environment. A wrong value gets a message that names its variable."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import environ
from django.core.exceptions import ImproperlyConfigured

env = environ.Env()


def url(name: str, schemes: Collection[str], example: str) -> str:
    """The variable's value, or "" if it has none. It may hold a password, so is never quoted."""
    value: str = env.str(name, "")
    try:
        parts = urlsplit(value)
        if not value or (parts.scheme in schemes and parts.port != 0):
            return value
    except ValueError:
        pass
    raise ImproperlyConfigured(f"{name} must be an address such as {example}.")


def matching(name: str, default: str, pattern: str, what: str) -> str:
    value: str = env.str(name, "") or default
    if not re.fullmatch(pattern, value):
        raise ImproperlyConfigured(f"{name} must be {what} such as {default}.")
    return value


def number(name: str, default: int, digits: int = 5) -> int:
    return int(matching(name, str(default), f"[0-9]{{1,{digits}}}", "a whole number"))


def time_zone(name: str) -> str:
    try:
        return ZoneInfo(env.str(name, "") or "UTC").key
    except (KeyError, OSError, ValueError):
        raise ImproperlyConfigured(f"{name} must be a time zone such as Europe/Madrid.") from None


def choice(name: str, *choices: str) -> str:
    """The first choice is the default."""
    value: str = env.str(name, "").lower() or choices[0]
    if value not in choices:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(choices)}.")
    return value


def database(default_file: Path) -> dict[str, Any]:
    schemes = ("postgres", "postgresql", "sqlite")
    address = url("DATABASE_URL", schemes, "postgres://user:password@host/name")
    config: dict[str, Any] = (
        env.db_url_config(address)
        if address
        else {"ENGINE": "django.db.backends.sqlite3", "NAME": default_file}
    )
    if "sqlite" in config["ENGINE"]:
        options = {
            # A deferred transaction that later writes fails at once instead of waiting its turn.
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA cache_size=-32000",
        }
    else:
        # Compiling a filter's many subqueries takes far longer than running them.
        options = {"connect_timeout": 10, "options": "-c jit=off"}
        config = {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True, **config}
    return {**config, "OPTIONS": {**options, **config.get("OPTIONS", {})}}
