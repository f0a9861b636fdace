"""What a platform's app provides. The engine does everything else.

A connector subclasses `Pusher`, `Puller` or both. One instance serves one run.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from catalog.documents.schema import Document, Values
from catalog.problems import Path, Problem
from catalog.writing import Finding
from catalog.writing.references import References
from connectors.core import wire
from connectors.core.context import Context
from connectors.core.http import Client
from connectors.core.settings import Settings
from connectors.core.wire import Payload

S = TypeVar("S", bound=Settings)


@dataclass(frozen=True, slots=True)
class Subject:
    """An article to be mapped."""

    document: Document
    """Resolved: with what it inherits, and derived weights and volumes."""
    own: Document
    parent: Document | None = None
    """The parent's own document."""
    has_variants: bool = False
    held_text: str = ""
    warnings: list[Problem] = field(default_factory=list)
    """The mapping adds what is amiss with this article, but does not keep it from being sent."""
    problems: list[Problem] = field(default_factory=list)
    """The mapping adds what blocks it, and goes on: a pull compares with the rest."""
    unsent: list[Problem] = field(default_factory=list)
    """The mapping adds each kind of value that the platform has a field for and does not get.

    A run says each once, so the path and the message must be the same for every article.
    """

    @property
    def held(self) -> Payload | None:
        """What the platform is known to hold, for a payload that must keep some of it."""
        return wire.loads(self.held_text) if self.held_text else None

    def afresh(self, **fields: Any) -> "Subject":
        """A copy to be mapped again."""
        return replace(self, warnings=[], problems=[], unsent=[], **fields)


@dataclass(frozen=True, slots=True)
class Change:
    """A payload for the platform to confirm."""

    code: str
    payload: Payload
    held: Payload | None
    """What the platform last confirmed; None if it is new there."""
    remote_id: str
    withdrawing: bool
    in_doubt: bool
    """An earlier send may have arrived without being confirmed."""
    ticket: str
    doubted: Sequence[Payload] = ()
    """The payloads of such sends, for a platform that keeps what a payload leaves out."""


class Confirmed(NamedTuple):
    code: str
    remote_id: str = ""


class Failed(NamedTuple):
    """The platform refused this article. It is not sent again until it changes or is retried."""

    code: str
    message: str
    reason: str = "refused_by_the_platform"
    partly: bool = False
    """Some of it went in, so there is something to withdraw even if it was new."""


class Pending(NamedTuple):
    """The platform has queued it. `poll` gets the ticket back, in this run or a later one."""

    code: str
    ticket: str
    message: str = "The platform has not finished with it yet."


class Deferred(NamedTuple):
    """It must be sent again, or later. It goes back to waiting."""

    code: str
    message: str


Answer = Confirmed | Failed | Pending | Deferred


class Remote(NamedTuple):
    """An article as the platform holds it. A pusher gives it in the shape of its payloads."""

    code: str
    record: Payload | None
    """None if the platform has said that it is deleted."""
    remote_id: str = ""
    subject: Subject | None = None
    """Set by the engine for `to_values`: the hub's article, if there is one."""


class Notice(NamedTuple):
    """A platform's word that these of its ids have changed or gone."""

    changed: list[str]
    deleted: list[str]


@dataclass(frozen=True)
class Action:
    """Something that happens on an explicit, confirmed order only, and is never retried."""

    label: str
    warning: str
    """What it will do on the platform, shown before it is confirmed."""
    argument: str
    """What its arguments are, such as "Article codes"."""
    perform: Callable[[Any, list[str]], str]
    """Takes the connector and the arguments, and says what was done."""


class Connector(ABC, Generic[S]):
    settings_class: ClassVar[type[Settings]]
    account_settings: ClassVar[tuple[str, ...]] = ("base_url",)
    """When one of these changes it is another account, so the links are forgotten."""
    mapped_kinds: ClassVar[tuple[str, ...]] = ()
    actions: ClassVar[Mapping[str, Action]] = {}
    version: ClassVar[int] = 1
    """Raise it when the mapping changes, to have every article planned again."""

    @classmethod
    def unmapped_code(cls, kind: str, code: str, settings: Mapping[str, Any]) -> str:
        """What the platform calls a code that has no mapping, under these stored settings."""
        return code

    def __init__(self, context: Context, settings: S) -> None:
        self.context = context
        self.settings = settings

    @cached_property
    def http(self) -> Client:
        return self.client()

    @abstractmethod
    def client(self) -> Client:
        """Made with `self.context.client`."""

    @abstractmethod
    def test(self) -> None:
        """Log in and read something harmless. Raises if that fails."""

    @abstractmethod
    def read_all(self) -> Iterable[Remote]:
        """Everything that the platform holds. A list that is cut short must raise Temporary."""

    def comparable(self, record: Payload) -> Any:
        """For the check of a platform that cannot be pulled: what it is known to keep of a record.

        Where it can be pulled, the check compares what `to_values` reads.
        """
        return record

    def audit(self, pairs: list[tuple[Document, Remote]]) -> Iterable[tuple[str, Problem]]:
        """Further differences for the check, by code, for a batch of resolved documents."""
        return ()

    def remote_codes(self, kind: str) -> list[tuple[str, str]]:
        """The platform's own (code, name) list for a kind of mapping, where it has one."""
        return []


class Pusher(Connector[S]):
    batch_size: ClassVar[int | None] = 500
    """None gives `send` all the changes at once. Parents always come before variants."""
    atomic: ClassVar[bool] = True
    """False if an article that is refused may still have been changed in part."""
    cumulative: ClassVar[bool] = False
    """Each payload holds all that earlier ones did, so the newest is the one to withdraw."""
    reads_everything: ClassVar[bool] = True
    """False if a read leaves out some of what is sent, so that it cannot confirm a payload."""
    needs_parents: ClassVar[bool] = False
    """Select a variant's parent even where the filter does not."""
    reads_siblings: ClassVar[bool] = False
    """A variant's payload depends on the other variants of its parent."""
    moves_variants: ClassVar[bool] = True
    """False if a variant cannot get another parent. A renamed parent then keeps its product,
    through a code mapping of the kind `articles`."""

    @classmethod
    def filters(cls, settings: Mapping[str, Any]) -> list[Mapping[str, Any]]:
        """The article filters in its stored settings, if `prepare` uses any."""
        return []

    def prepare(self, subjects: list[Subject]) -> None:
        """Called before a batch is mapped, for what takes a query. It sends nothing."""

    @abstractmethod
    def map(self, subject: Subject) -> Payload | None:
        """Pure. None if it has no place there. What blocks it goes to `subject.problems`.

        It may raise Refused instead, if the platform is never pulled.
        """

    @abstractmethod
    def withdrawal(self, payload: Payload) -> Payload:
        """`payload`, changed so that it is no longer offered. Twice is the same as once."""

    def before_sending(self) -> None:
        """Called once in each real run, after the plan. Send nothing if nothing has changed."""

    @abstractmethod
    def send(self, changes: list[Change]) -> Iterable[Answer]:
        """One answer for each change. Raising Rejected has the unanswered ones split."""

    def poll(self, changes: list[Change]) -> Iterable[Answer]:
        """News of pending changes. Those with no answer stay pending."""
        return ()


class Puller(Connector[S]):
    takes_notices: ClassVar[bool] = False
    reads_by_id: ClassVar[bool] = False
    """It has `read_ids`. Without that, a refused record holds back the date to read from."""

    def pull_reference(self, references: References, *, dry_run: bool) -> list[Finding]:
        """Bring in reference data before the articles. Returns what could not be taken."""
        return []

    def read_changed(self, since: datetime) -> Iterable[Remote]:
        """At least what has changed since then."""
        return self.read_all()

    def read_ids(self, remote_ids: list[str]) -> Iterable[Remote]:
        """Those of these records that still exist."""
        raise NotImplementedError

    def read_noticed(self, notice: Notice) -> Iterable[Remote]:
        """At least the articles that a notice names."""
        return self.read_all()

    @classmethod
    def parse_notice(cls, body: Any) -> Notice:
        """From the JSON that the platform sent to the inbox. Raises ValueError if it is none."""
        raise ValueError("This platform sends no notices.")

    def field_of(self, path: Path) -> Path:
        """The article's field, for a warning of `to_values` that names the platform's."""
        return path

    @abstractmethod
    def to_values(self, remote: Remote, references: References, warnings: list[Problem]) -> Values:
        """The record as document values, leaving out what is empty. May raise Refused.

        It may suggest reference data. It also reads the hub's own payloads and earlier records,
        and the engine takes only what differs, so it need not undo what the mapping loses. Where
        the platform has no code for a part, or one for several, name it as `remote.subject` does.
        Warn of a value that cannot be read: it then does not count as cleared.
        """


def directions(connector: type[Connector[Any]]) -> Collection[str]:
    """`push` first, where the platform can be written."""
    return [
        name for name, kind in (("push", Pusher), ("pull", Puller)) if issubclass(connector, kind)
    ]
