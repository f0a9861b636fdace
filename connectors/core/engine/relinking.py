"""After a pull: the links learn what the platform holds, so that the next push is right."""

from dataclasses import dataclass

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
    left = [Result.FAILED, Result.SKIPPED]
    if not isinstance(comparer.connector, Pusher):
        left.append(Result.PROPOSED)
    taken = {each.given["pulled"].code: each for each in outcomes if each.result not in left}
    records: dict[str, Pulled] = {code: each.given["pulled"] for code, each in taken.items()}
    deleted = [code for code, each in records.items() if not each.record]
    context.forget([code for code in deleted if taken[code].result is not Result.PROPOSED])
    links = context.links(records)
    remotes = [
        Remote(code, wire.loads(each.record), context.redacted(each.remote_id)[:256])
        for code, each in records.items()
        if each.record and not _is_known(links.get(code), each, taken[code])
    ]
    changed = []
    for pair in pairs_of(comparer.connector, remotes):
        code = pair.remote.code
        link = pair.link or Link(connection_id=connection.pk, code=code, state=Link.State.PULLED)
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


def _is_known(link: Link | None, pulled: Pulled, outcome: Outcome) -> bool:
    if link is None or link.proposed or outcome.result is not Result.UNCHANGED:
        return False
    return (link.held, link.remote_id) == (pulled.record, pulled.remote_id)


def _learn(comparer: Comparer, link: Link, pair: Pair, outcome: Outcome) -> None:
    connector, pulled = comparer.connector, outcome.given["pulled"]
    is_whole = not isinstance(connector, Pusher) or connector.reads_everything
    payload = "" if link.in_doubt else _agreed(comparer, link, pair, outcome)
    link.proposed = ""
    if outcome.result is Result.PROPOSED:
        link.proposed = payload or pulled.record
    elif payload:
        link.withdrawing = pulled.is_withdrawn
        link.settle(payload)
    elif pulled.is_news and not link.in_doubt:
        link.withdrawing = pulled.is_withdrawn
        link.settle(pulled.record)
    elif pulled.is_news or (is_whole and link.held):
        link.held = pulled.record


def _agreed(comparer: Comparer, link: Link, pair: Pair, outcome: Outcome) -> str:
    """The hub's payload, if it has nothing to tell the platform."""
    connector, subject = comparer.connector, pair.remote.subject
    if outcome.result is Result.PROPOSED and outcome.after:
        subject = _subject_for(comparer, subject, outcome.after, outcome.parent_after)
    elif not pair.is_selected:
        return ""
    if not (isinstance(connector, Pusher) and subject and subject.own["code"] == link.code):
        return ""
    remote = pair.remote._replace(subject=subject)
    current = subject.afresh(held_text=wire.dumps(remote.record))
    is_withdrawn = outcome.given["pulled"].is_withdrawn
    if subject.document["status"] != ("inactive" if is_withdrawn else "active"):
        return ""
    payload = mapped(connector, current)
    payload = connector.withdrawal(payload) if payload and is_withdrawn else payload
    if not payload or current.problems or not comparer.says_the_same(remote, payload):
        return ""
    text = wire.dumps(payload)
    if outcome.before is None or text in (link.held, link.proposed):
        return text
    if not (link.held and comparer.connection.has_pushed) and connector.reads_everything:
        return text
    # An edit that is waiting may be in a field that no read gives back.
    sent = mapped(connector, _subject_for(comparer, subject, outcome.before, outcome.parent_before))
    was_sent = sent and link.held in map(wire.dumps, (sent, connector.withdrawal(sent)))
    return text if was_sent else ""


def _subject_for(
    comparer: Comparer, subject: Subject | None, own: Document, parent: Document | None
) -> Subject:
    document = resolve(own, parent, comparer.references.data)
    if subject is None:
        return Subject(document, own, parent)
    return subject.afresh(document=document, own=own, parent=parent)
