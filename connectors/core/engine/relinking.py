"""After a pull: the links learn what the platform holds, so that the next push is right."""

from dataclasses import dataclass, replace

from catalog.documents.schema import Document, Values
from catalog.reading import resolve
from catalog.writing import Outcome, Result
from connectors.core import wire
from connectors.core.connector import Pusher, Remote, Subject
from connectors.core.engine.comparing import Comparer, Pair
from connectors.core.engine.pairing import pairs_of
from connectors.core.engine.planning import mapped
from connectors.core.models import Link
from connectors.core.models.links import save_links


@dataclass(frozen=True)
class Pulled:
    """What a record comes to. It travels through the write path with its entry."""

    code: str
    """The link's, which after a rename is not the article's."""
    remote_id: str
    record: str = ""
    """Empty if the platform has deleted it."""
    parent: str | None = None
    is_news: bool = False
    """It reads otherwise than what the platform was known to hold."""
    is_withdrawn: bool = False
    before: Document | None = None
    after: Values | None = None
    """None if the article stays as it is."""

    @property
    def deactivates(self) -> bool:
        statuses = [each and each.get("status") for each in (self.before, self.after)]
        return statuses == ["active", "inactive"]


def relink(comparer: Comparer, outcomes: list[Outcome]) -> None:
    """Called in the transaction that stores the articles."""
    context, connection = comparer.context, comparer.connection
    context.reference = comparer.references.data
    taken: dict[str, Outcome] = {
        each.given["pulled"].code: each
        for each in outcomes
        if each.result not in (Result.FAILED, Result.PROPOSED, Result.SKIPPED)
    }
    records: dict[str, Pulled] = {code: each.given["pulled"] for code, each in taken.items()}
    context.forget([code for code, each in records.items() if not each.record])
    links = context.links(records)
    remotes = [
        Remote(code, wire.loads(each.record), context.redacted(each.remote_id)[:256])
        for code, each in records.items()
        if each.record and (taken[code].is_change or not _is_known(links.get(code), each))
    ]
    changed = []
    for pair in pairs_of(comparer.connector, remotes):
        code = pair.remote.code
        link = pair.link or Link(connection_id=connection.pk, code=code)
        pulled, before, held = records[code], link.row(), link.held
        link.remote_id = pair.remote.remote_id or link.remote_id
        link.parent = pulled.parent or link.parent
        _learn(comparer, link, pair, taken[code])
        # The hub may disagree without having a new revision, so plan afresh.
        if held != link.held == pulled.record and connection.planned_basis:
            connection.note(planned_basis="")
        if link.row() != before:
            changed.append(link)
    save_links(changed)


def _is_known(link: Link | None, pulled: Pulled) -> bool:
    return link is not None and link.held == pulled.record and pulled.remote_id == link.remote_id


def _learn(comparer: Comparer, link: Link, pair: Pair, outcome: Outcome) -> None:
    connector, pulled = comparer.connector, outcome.given["pulled"]
    is_whole = not isinstance(connector, Pusher) or connector.reads_everything
    if not link.in_doubt and (payload := _agreed(comparer, link, pair, outcome)):
        link.withdrawing = False
        link.settle(payload)
    elif pulled.is_news and not link.in_doubt:
        link.withdrawing = pulled.is_withdrawn
        link.settle(pulled.record)
    elif pulled.is_news or (is_whole and link.held):
        link.held = pulled.record


def _agreed(comparer: Comparer, link: Link, pair: Pair, outcome: Outcome) -> str:
    """The hub's payload, if it has nothing to tell the platform."""
    connector, remote, subject = comparer.connector, pair.remote, pair.remote.subject
    if not (isinstance(connector, Pusher) and subject and pair.is_selected):
        return ""
    if subject.document["status"] != "active" or subject.own["code"] != link.code:
        return ""
    current = _like(subject, held_text=wire.dumps(remote.record))
    payload = mapped(connector, current)
    if not payload or current.problems or not comparer.says_the_same(remote, payload):
        return ""
    text = wire.dumps(payload)
    if outcome.before is None or text == link.held:
        return text
    if not (link.held and comparer.connection.has_pushed) and connector.reads_everything:
        return text
    # An edit that is waiting may be in a field that no read gives back.
    own, parent = outcome.before, outcome.parent_before
    document = resolve(own, parent, comparer.references.data)
    sent = mapped(connector, _like(subject, document=document, own=own, parent=parent))
    was_sent = sent and link.held in map(wire.dumps, (sent, connector.withdrawal(sent)))
    return text if was_sent else ""


def _like(subject: Subject, **fields: object) -> Subject:
    return replace(subject, warnings=[], problems=[], unsent=[], **fields)  # type: ignore[arg-type]
