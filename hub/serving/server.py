"""The whole hub on one machine: the web server here, the workers and scheduler as children."""

import errno
import socket
from collections.abc import Callable
from contextlib import suppress

import waitress
from django.conf import settings
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connection
from django.urls import get_resolver

from catalog.jobs.registry import QUEUES
from catalog.problems import HubError, shown
from hub.serving.children import interrupt_on_termination, supervised

EVERYWHERE = ("0.0.0.0", "::")
_BACKGROUND = [*(["worker", "--queue", queue] for queue in QUEUES), ["scheduler"]]


def listen(host: str, port: int) -> socket.socket:
    """Take the port, before any slow work is done for nothing."""
    if not 0 <= port <= 65535:
        raise HubError(f"{port} is not a port. Choose one from 1 to 65535 with --port.")
    try:
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        listener = socket.create_server(address, family=family)
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise HubError(
                f"Port {port} is in use. Stop what is using it, or choose another with --port."
            ) from error
        raise HubError(f"The hub cannot listen on {shown(host)}, port {port}: {error}") from error
    settings.ALLOWED_HOSTS.append(_name(host))
    return listener


def address(host: str, listener: socket.socket) -> str:
    return f"http://{_name(host)}:{listener.getsockname()[1]}"


def _name(host: str) -> str:
    if host in EVERYWHERE:
        return socket.gethostname()
    return f"[{host}]" if ":" in host else host


def serve(listener: socket.socket, announce: Callable[[], None]) -> None:
    """Serve until Ctrl-C or SIGTERM. `announce` is called once requests are answered."""
    interrupt_on_termination()
    with suppress(KeyboardInterrupt):
        server = waitress.create_server(
            get_internal_wsgi_application(),
            sockets=[listener],
            threads=8,
            asyncore_use_poll=True,
            # The settings decide whether a proxy's headers are believed.
            clear_untrusted_proxy_headers=False,
        )
        # Loaded now, so that the first visitor does not wait for it.
        get_resolver().check()
        announce()
        connection.close()
        with supervised(_BACKGROUND):
            server.run()
