"""Which workers and schedulers are alive."""

import logging
import os
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

from django.db import Error as DatabaseError
from django.db import connection
from django.utils import timezone

from catalog.models import Process

HEARTBEAT_SECONDS = 10
MISSING_AFTER = timedelta(seconds=45)

logger = logging.getLogger(__name__)


def this_process() -> str:
    return f"{_this_host()}:{os.getpid()}"


def _this_host() -> str:
    """Containers may share a host name, yet each numbers its processes by itself."""
    try:
        return f"{socket.gethostname()}/{os.stat('/proc/self/ns/pid').st_ino}"
    except OSError:
        return socket.gethostname()


def is_known_dead(process: str) -> bool:
    """On this host there is no need to wait for a heartbeat to stay away."""
    host, _, pid = process.rpartition(":")
    if os.name != "posix" or host != _this_host():
        return False
    try:
        os.kill(int(pid), 0)
    except ProcessLookupError:
        return True
    except PermissionError:
        pass
    return False


@contextmanager
def heartbeat(renew: Callable[[], object]) -> Iterator[None]:
    """Call `renew` regularly from a thread, however long the block is busy."""
    stop = threading.Event()

    def beat() -> None:
        while not stop.wait(HEARTBEAT_SECONDS):
            try:
                renew()
            except DatabaseError as error:
                logger.warning("A heartbeat could not be stored: %s", error)
            finally:
                connection.close()

    threading.Thread(target=beat, name="heartbeat", daemon=True).start()
    try:
        yield
    finally:
        stop.set()


@contextmanager
def present_as(*roles: str) -> Iterator[None]:
    """List this process as the scheduler, or as a worker of some queues, while the block runs."""
    name = this_process()

    def renew() -> None:
        now = timezone.now()
        Process.objects.filter(seen_at__lt=now - MISSING_AFTER).delete()
        for role in roles:
            Process.objects.update_or_create(name=name, role=role, defaults={"seen_at": now})

    renew()
    try:
        with heartbeat(renew):
            yield
    finally:
        with suppress(DatabaseError):
            Process.objects.filter(name=name).delete()


def present() -> list[Process]:
    seen = Process.objects.filter(seen_at__gte=timezone.now() - MISSING_AFTER)
    return [each for each in seen.order_by("role", "name") if not is_known_dead(each.name)]
