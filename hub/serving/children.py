"""Child processes that are started again when they die, and that never outlive their parent."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

GRACE_SECONDS = 10
_MARK = "HUB_SUPERVISED"
_LONGEST_PAUSE_SECONDS = 30

logger = logging.getLogger(__name__)


@contextmanager
def supervised(commands: Iterable[list[str]]) -> Iterator[None]:
    """Keep some of the hub's commands running for as long as the block does."""
    stop = threading.Event()
    keepers = [threading.Thread(target=_keep, args=(each, stop), daemon=True) for each in commands]
    for keeper in keepers:
        keeper.start()
    try:
        yield
    finally:
        stop.set()
        for keeper in keepers:
            keeper.join()


def _keep(command: list[str], stop: threading.Event) -> None:
    pause = 0
    while not stop.wait(pause):
        started = time.monotonic()
        # In a session of its own, so that Ctrl-C reaches the parent alone.
        with subprocess.Popen(
            [sys.executable, sys.argv[0], *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            env={**os.environ, _MARK: "1"},
            start_new_session=True,
        ) as child:
            while child.poll() is None:
                if stop.wait(0.2):
                    return _end(child)
        was_steady = time.monotonic() - started > _LONGEST_PAUSE_SECONDS
        pause = 1 if was_steady else min(2 * pause or 1, _LONGEST_PAUSE_SECONDS)
        logger.warning(
            "`%s` ended with status %s. It starts again in %s s.",
            " ".join(command),
            child.returncode,
            pause,
        )


def _end(child: subprocess.Popen[bytes]) -> None:
    child.terminate()
    try:
        child.wait(GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        child.kill()


def end_with_parent() -> None:
    """In a supervised child: stop when the parent is gone, even if it was killed.

    The system then closes the pipe on standard input, which nothing is ever written to.
    """

    def watch() -> None:
        os.read(0, 1)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(GRACE_SECONDS)
        os._exit(1)

    if os.environ.pop(_MARK, None):
        threading.Thread(target=watch, name="parent", daemon=True).start()


def interrupt_on_termination() -> None:
    """Have SIGTERM, and a closed terminal, end this process in the same tidy way as Ctrl-C."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, signal.default_int_handler)
