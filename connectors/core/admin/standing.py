"""A connection's state in words and figures, for its page, the list and the dashboard."""

from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import OuterRef, Subquery
from django.utils.text import capfirst

from catalog.admin.specs import url_with_filter
from connectors.core.models import Connection, Link, Run
from connectors.core.models.connections import AUTOMATIC, MANUAL
from connectors.core.readiness import FILTER_FIELD, reasons_of, states_of
from connectors.core.registry import platforms

_ACRONYMS = ("gtin", "etim", "url", "vat")
TONES = {
    "synced": "good",
    "waiting": "info",
    "pending": "info",
    "blocked": "warn",
    "failed": "bad",
    "created": "good",
    "updated": "good",
    "missing": "bad",
    "different": "bad",
    "unknown": "warn",
    "running": "info",
}


class Figure(NamedTuple):
    label: str
    articles: int
    tone: str
    url: str


class Cause(NamedTuple):
    label: str
    articles: int
    example: str
    url: str
    connection: Connection


@dataclass(frozen=True)
class Standing:
    connection: Connection
    last_run: Run | None

    @property
    def platform(self) -> str:
        app = platforms().get(self.connection.platform)
        return str(app.verbose_name) if app else self.connection.platform

    @property
    def state(self) -> tuple[str, str]:
        """A word and its tone."""
        if self.connection.paused:
            return "Paused", "bad"
        if self.last_run and self.last_run.job.is_open:
            return "Running", "info"
        if self.connection.failures:
            return "Retrying", "warn"
        schedule = self.connection.schedule
        if schedule == MANUAL:
            return "Manual", ""
        return "Automatic" if schedule == AUTOMATIC else f"Every {schedule}", "good"

    @property
    def figures(self) -> list[Figure]:
        field = f"{FILTER_FIELD}.{self.connection.name}"
        return [
            Figure(state_label(state), count, TONES.get(state, ""), url_with_filter({field: state}))
            for state, count in states_of(self.connection).items()
        ]

    @property
    def causes(self) -> list[Cause]:
        field = f"{FILTER_FIELD}.{self.connection.name}.reason"
        return [
            Cause(
                reason_label(name), count, example, url_with_filter({field: name}), self.connection
            )
            for name, count, example in reasons_of(self.connection)
        ]


def standings(*ids: int) -> list[Standing]:
    """Of these connections, or of all, in two queries."""
    newest = Run.objects.filter(connection=OuterRef("pk")).values("pk")[:1]
    connections = Connection.objects.annotate(newest=Subquery(newest)).defer("memory")
    found = list(connections.filter(pk__in=ids) if ids else connections)
    runs = Run.objects.select_related("job").defer("job__result")
    by_id = runs.in_bulk([each.newest for each in found if each.newest])
    return [Standing(each, by_id.get(each.newest)) for each in found]


def state_label(state: str) -> str:
    return str(Link.State(state).label)


def reason_label(reason: str) -> str:
    return capfirst(
        " ".join(word.upper() if word in _ACRONYMS else word for word in reason.split("_"))
    )
