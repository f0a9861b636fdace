from collections.abc import Iterable, Sequence

from django.db import connection as database
from django.db import models
from django.utils import timezone

from catalog.documents.values import CODE_LENGTH
from catalog.problems import Problem
from catalog.writing import sql
from connectors.core import wire
from connectors.core.models.connections import Connection

_MOST_DOUBTED = 20


def as_text(problems: Iterable[Problem]) -> str:
    listed = [[each.path, each.message, each.reason] for each in problems]
    return wire.dumps(listed) if listed else ""


def as_problems(text: str) -> list[Problem]:
    return [Problem(tuple(path), *rest) for path, *rest in wire.loads(text)] if text else []


class Link(models.Model):
    """One article on one connection: what the platform holds, and what it should hold.

    It names the article by code, because a removed article must still be withdrawn. It keeps the
    whole payload, not a hash of it, because a withdrawal, a preview and a check all start there.
    """

    class State(models.TextChoices):
        SYNCED = "synced", "In sync"
        WAITING = "waiting"
        PENDING = "pending", "Queued on the platform"
        BLOCKED = "blocked"
        FAILED = "failed"
        WITHDRAWN = "withdrawn"
        PULLED = "pulled", "Only pulled"

    connection = models.ForeignKey(Connection, models.CASCADE, related_name="links", db_index=False)
    code = models.CharField(max_length=CODE_LENGTH)
    parent = models.CharField(max_length=CODE_LENGTH, blank=True)
    state = models.CharField(max_length=10, choices=State)
    remote_id = models.CharField(max_length=CODE_LENGTH, blank=True)
    held = models.TextField(blank=True, help_text="The payload that the platform last confirmed.")
    wanted = models.TextField(blank=True, help_text="The payload that it has yet to confirm.")
    withdrawing = models.BooleanField(default=False)
    was_sent = models.BooleanField(default=False, help_text="By the hub, rather than only pulled.")
    in_doubt = models.BooleanField(
        default=False, help_text="The platform may hold something other than what it confirmed."
    )
    doubted = models.TextField(
        blank=True, help_text="Payloads before `wanted` that may have arrived, one a line."
    )
    proposed = models.TextField(
        blank=True, help_text="What the platform holds, where the pull of it waits for review."
    )
    ticket = models.TextField(blank=True, help_text="What to ask the platform about a queued send.")
    reasons = models.CharField(max_length=512, blank=True)
    problems_text = models.TextField(blank=True)
    warnings_text = models.TextField(blank=True)
    unsent_text = models.TextField(blank=True)
    answer = models.TextField("last answer", blank=True)
    last_check = models.PositiveBigIntegerField(default=0, help_text="The run that last saw it.")
    updated_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [
            models.Index(fields=["connection", "state", "id"], name="links_by_state"),
            models.Index(
                fields=["connection"], condition=~models.Q(unsent_text=""), name="links_with_unsent"
            ),
        ]
        constraints = [
            models.UniqueConstraint(fields=["connection", "code"], name="one_link_an_article")
        ]

    def __str__(self) -> str:
        return f"{self.code} on {self.connection}"

    @property
    def problems(self) -> list[Problem]:
        return as_problems(self.problems_text)

    @property
    def warnings(self) -> list[Problem]:
        return as_problems(self.warnings_text)

    @property
    def unsent(self) -> list[Problem]:
        return as_problems(self.unsent_text)

    @property
    def possible(self) -> list[str]:
        """The payloads of which the platform holds one, unless it was edited there."""
        sent = (*self.doubted.split("\n"), self.wanted) if self.in_doubt else ()
        return [each for each in (self.held, *sent) if each]

    @property
    def action(self) -> str:
        """What sending `wanted` does, in the words of a run's report."""
        if self.withdrawing:
            return "withdrawn"
        return "updated" if self.held else "created"

    def set_state(self, state: str, problems: Sequence[Problem] = ()) -> None:
        self.state, self.problems_text = state, as_text(problems)
        self.reasons = " ".join(sorted({problem.reason for problem in problems}))[:512]
        if state != Link.State.PENDING:
            self.ticket = ""

    def want(self, payload: str) -> None:
        if self.in_doubt:
            sent = dict.fromkeys([*self.doubted.split("\n"), self.wanted])
            self.doubted = "\n".join([each for each in sent if each][-_MOST_DOUBTED:])
        self.wanted = payload
        self.set_state(Link.State.WAITING)

    def settle(self, payload: str) -> None:
        """The platform holds `payload`, and nothing else is wanted."""
        self.held, self.wanted, self.doubted, self.in_doubt = payload, "", "", False
        self.set_state(Link.State.WITHDRAWN if self.withdrawing else Link.State.SYNCED)

    def row(self) -> list[object]:
        return [getattr(self, column) for column in _COLUMNS]


_COLUMNS = [
    field.attname for field in Link._meta.concrete_fields if field.name not in ("id", "updated_at")
]


def save_links(links: Sequence[Link]) -> None:
    """In two statements, however many there are. New links do not learn their ids."""
    now = database.ops.adapt_datetimefield_value(timezone.now())
    columns = [*_COLUMNS, "updated_at"]
    sql.insert(Link, columns, [[*link.row(), now] for link in links if link.pk is None])
    sql.update(Link, columns, [[*link.row(), now, link.pk] for link in links if link.pk])
