"""The kinds of job, and the duties of the periodic sweep."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, get_args

from django.utils.module_loading import autodiscover_modules

from catalog.problems import HubError

if TYPE_CHECKING:
    from catalog.jobs.running import Running

Work = Callable[["Running"], dict[str, Any]]
Duty = Callable[[], None]
# Syncs have a queue of their own, so that a long import does not delay a price change.
Queue = Literal["imports", "syncs"]
QUEUES: tuple[Queue, ...] = get_args(Queue)


@dataclass(frozen=True)
class Kind:
    work: Work
    queue: Queue


_kinds: dict[str, Kind] = {}
_duties: list[Duty] = []


def job_kind(name: str, queue: Queue = "imports") -> Callable[[Work], Work]:
    """Declare a kind of job. Its function returns the result, and must be safe to run again."""

    def register(work: Work) -> Work:
        _kinds[name] = Kind(work, queue)
        return work

    return register


def every_sweep(duty: Duty) -> Duty:
    """Have the sweep call a function every second or so. It must be quick: it only queues work."""
    _duties.append(duty)
    return duty


def kind_named(name: str) -> Kind:
    if name not in _kinds:
        autodiscover_modules("tasks")
    return _kinds.get(name, Kind(_unknown, "imports"))


def _unknown(running: "Running") -> dict[str, Any]:
    raise HubError(f"This version of the hub has no job of the kind {running.job.kind}.")


def duties() -> list[Duty]:
    autodiscover_modules("tasks")
    return _duties
