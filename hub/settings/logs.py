"""Logs go to standard error: a line for each job done, and whatever went wrong."""

from hub.settings.environment import choice

_LEVEL = choice("HUB_LOG_LEVEL", "info", "debug", "warning", "error").upper()

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"hub": {"()": "hub.logs.Formatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "hub"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "hub": {"level": _LEVEL},
        "catalog": {"level": _LEVEL},
        "connectors": {"level": _LEVEL},
        "django": {"handlers": [], "level": "WARNING"},
        # These two warn of every 404, and of every request that has to wait a moment.
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
