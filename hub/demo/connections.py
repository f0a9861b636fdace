"""A sandbox of every platform, and a connection to each."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from catalog.jobs.leases import release_abandoned
from connectors.core.configuring import configure, forget_links
from connectors.core.connector import directions
from connectors.core.models import Connection
from connectors.core.models.connections import AUTOMATIC
from connectors.core.registry import Platform, platforms
from connectors.core.sandbox import Sandbox

SUFFIX = "-demo"

# What each platform is sent, where that is not the whole catalogue.
_FILTERS: dict[str, dict[str, Any]] = {
    "apicbase": {"supplier": ["huerta", "bodega"]},
    # What is pulled from the warehouse has no category yet.
    "consentio": {"not": {"code": "WH-*"}},
}


@contextmanager
def connected_sandboxes() -> Iterator[dict[Connection, Sandbox]]:
    """Those that are pulled come first, so that what they bring is pushed with the rest."""
    # The last demo may have been killed in the middle of a run.
    release_abandoned()
    with ExitStack() as running:
        sandboxes = {
            platform: running.enter_context(platform.sandbox())
            for platform in sorted(platforms().values(), key=_is_pushed)
        }
        yield {_connect(platform, sandbox): sandbox for platform, sandbox in sandboxes.items()}


def _is_pushed(platform: Platform) -> bool:
    return "push" in directions(platform.connector)


def _connect(platform: Platform, sandbox: Sandbox) -> Connection:
    """A visitor's changes to the connection stay, but for its address and login."""
    name, settings = platform.label + SUFFIX, sandbox.connection_settings()
    sandbox.stock()
    if connection := Connection.objects.filter(name=name, platform=platform.label).first():
        # A sandbox starts empty, whatever it confirmed the last time.
        forget_links(connection)
        return configure(connection, settings)
    connection = Connection(
        name=name,
        platform=platform.label,
        schedule=AUTOMATIC if _is_pushed(platform) else "15m",
        filter=_FILTERS.get(platform.label, {}),
    )
    return configure(connection, settings)
