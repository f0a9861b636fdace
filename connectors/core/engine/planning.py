"""The plan: for each article, the difference between what a platform holds and what it should.

Preview, readiness and sync all ask here, so they cannot disagree.
"""

import logging
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from catalog.documents.schema import Document
from catalog.models import Article
from catalog.problems import Problem, Refused
from catalog.querying.filters import select_articles
from catalog.querying.lineage import successors
from catalog.reading import documents_by_code, parents_of, resolve, resolve_all
from connectors.core import wire
from connectors.core.connector import Connector, Pusher, Subject
from connectors.core.models import Link
from connectors.core.models.links import as_text

logger = logging.getLogger(__name__)


class Plan(NamedTuple):
    links: list[Link]
    """Every link that these articles should have, in its planned state. None is saved yet."""
    changed: list[Link]
    dropped: list[Link]
    replaced: set[str]
    """The old codes of renamed articles that the platform gets under their new ones."""


def plan(connector: Pusher[Any], codes: Collection[str]) -> Plan:
    connection = connector.context.connection
    links = connector.context.links(codes)
    heirs = _heirs(connector, [code for code, link in links.items() if link.held or link.in_doubt])
    subjects = subjects_of(connector, documents_by_code(selected(connector, codes)), links)
    connector.prepare(list(subjects.values()))
    pulled = [code for code, link in links.items() if link.held and not link.was_sent]
    existing = set(Article.objects.filter(code__in=pulled).values_list("code", flat=True))
    # A variant may be on sale under a parent that the platform itself has made inactive.
    dormant = connection.links.filter(
        code__in={links[code].parent for code in pulled}, state=Link.State.WITHDRAWN, was_sent=False
    )
    dormant_parents = set(dormant.values_list("code", flat=True))
    result = Plan([], [], [], set())
    for code in codes:
        subject = subjects.get(code)
        link = links.get(code) or Link(connection_id=connection.pk, code=code)
        before = link.row()
        if code in heirs:
            if _decide_for_old_code(connector, link, *heirs[code]):
                result.replaced.add(code)
        elif not _decide_for_article(connector, link, subject, dormant_parents):
            if not (link.proposed or (link.held and code in existing)):
                result.dropped.extend([link] if link.pk else [])
                continue
            # The next pull needs it, to tell the platform's changes from the hub's.
            link.wanted, link.withdrawing, link.in_doubt = "", False, False
            link.set_state(Link.State.PULLED)
        result.links.append(link)
        if link.row() != before:
            result.changed.append(link)
    return result


def selected(connector: Pusher[Any], codes: Collection[str]) -> Collection[str]:
    """Those of the codes that the connection's filter selects."""
    if not (spec := connector.context.connection.filter):
        return codes
    matching = select_articles(spec, Article.objects.filter(code__in=codes))
    found = set(matching.values_list("code", flat=True))
    if connector.needs_parents:
        variants = select_articles(spec, Article.objects.filter(parent__code__in=codes))
        found.update(variants.values_list("parent__code", flat=True))
    return found


def subjects_of(
    connector: Connector[Any], documents: Mapping[str, Document], links: Mapping[str, Link]
) -> dict[str, Subject]:
    """All three are by the code of the link."""
    parents = parents_of(documents.values())
    variants = Article.objects.filter(parent__code__in=[d["code"] for d in documents.values()])
    with_variants = set(variants.values_list("parent__code", flat=True).distinct())
    subjects = {}
    for code, own in documents.items():
        parent = parents.get(own.get("parent", ""))
        resolved = resolve(own, parent, connector.context.reference)
        held = links[code].held if code in links else ""
        subjects[code] = Subject(resolved, own, parent, own["code"] in with_variants, held)
    return subjects


def mapped(connector: Pusher[Any], subject: Subject) -> wire.Payload | None:
    """As far as it goes. What blocks it is added to `subject.problems`."""
    try:
        return connector.map(subject)
    except Refused as refusal:
        subject.problems.extend(refusal.problems)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        # A fault in a mapping must not hold up every other article.
        logger.exception("%s cannot be mapped.", subject.own["code"])
        message = f"The connector failed on this article ({type(error).__name__}). See the log."
        subject.problems.append(Problem((), message, "connector_fault"))
    return None


def _decide_for_article(
    connector: Pusher[Any], link: Link, subject: Subject | None, dormant_parents: set[str]
) -> bool:
    is_unwanted = False
    if subject and subject.document["status"] == "inactive":
        own = subject.own
        is_unwanted = own["status"] == "inactive" or own["parent"] not in dormant_parents
    if not _decide(connector, link, subject, is_unwanted=is_unwanted):
        return False
    if link.proposed and link.state == Link.State.WAITING:
        # The article has changed, perhaps only by a reviewer's taking what the platform holds.
        link.held, link.proposed = link.proposed, ""
        subject = subject and subject.afresh(held_text=link.held)
        return _decide(connector, link, subject, is_unwanted=is_unwanted)
    return True


def _heirs(connector: Pusher[Any], codes: Collection[str]) -> dict[str, tuple[Link | None, bool]]:
    """For each old code of a renamed article: its planned link, and whether it is inactive."""
    if not (moves := successors(codes)):
        return {}
    links = {link.code: link for link in plan(connector, set(moves.values())).links}
    articles = resolve_all(documents_by_code(moves.values()).values())
    inactive = {each["code"] for each in articles if each["status"] == "inactive"}
    return {old: (links.get(new), new in inactive) for old, new in moves.items()}


def _decide_for_old_code(
    connector: Pusher[Any], link: Link, heir: Link | None, is_inactive: bool
) -> bool:
    """True if the new code takes its place. While that is blocked, the old product stays."""
    is_blocked = heir is not None and heir.state == Link.State.BLOCKED
    is_replaced = heir is not None and not (is_blocked or heir.withdrawing)
    is_unwanted = is_replaced or is_inactive
    stays = is_blocked or not _decide(connector, link, None, is_unwanted=is_unwanted)
    if stays and not (link.in_doubt or link.state == Link.State.WITHDRAWN):
        link.withdrawing = False
        link.settle(link.held)
    return is_replaced


def _decide(
    connector: Pusher[Any], link: Link, subject: Subject | None, *, is_unwanted: bool = False
) -> bool:
    """Put the link in the state that its article calls for. False if it needs no link."""
    payload = None
    if subject:
        link.parent = subject.own.get("parent", "")
    if subject and subject.document["status"] == "active":
        payload = mapped(connector, subject)
    link.unsent_text = as_text(dict.fromkeys(subject.unsent)) if subject else ""
    if subject and subject.problems:
        link.withdrawing, link.warnings_text = False, ""
        link.set_state(Link.State.BLOCKED, subject.problems)
        return True
    withdrawing = payload is None
    if payload is None:
        doubted = link.wanted if link.in_doubt else ""
        there = (doubted or link.held) if connector.cumulative else (link.held or doubted)
        # What was only pulled is the platform's own, unless a curator deactivates it here.
        if not there or not (link.was_sent or is_unwanted):
            return False
        payload = connector.withdrawal(wire.loads(there))
    link.withdrawing = withdrawing
    link.warnings_text = as_text(subject.warnings) if subject else ""
    wanted = wire.dumps(payload)
    if wanted == link.held and not link.in_doubt:
        link.settle(wanted)
    elif wanted != link.wanted or link.state not in (Link.State.FAILED, Link.State.PENDING):
        link.want(wanted)
    return True
