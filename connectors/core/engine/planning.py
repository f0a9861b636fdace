"""The plan: for each article, the difference between what a platform holds and what it should.

Preview, readiness and sync all ask here, so they cannot disagree.
"""

import logging
from collections.abc import Collection
from typing import Any, NamedTuple

from catalog.models import Article
from catalog.problems import Problem, Refused
from catalog.querying.filters import select_articles
from catalog.querying.lineage import successors
from catalog.reading import documents_by_code, parents_of, resolve, resolve_all
from connectors.core import wire
from connectors.core.connector import Pusher, Subject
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
    subjects = subjects_of(connector, codes)
    result = Plan([], [], [], set())
    for code in codes:
        subject = subjects.get(code)
        link = links.get(code) or Link(connection_id=connection.pk, code=code)
        before = link.row()
        if code in heirs:
            if _decide_for_old_code(connector, link, *heirs[code]):
                result.replaced.add(code)
        elif not _decide(connector, link, subject):
            if link.pk:
                result.dropped.append(link)
            continue
        result.links.append(link)
        if link.row() != before:
            result.changed.append(link)
    return result


def subjects_of(connector: Pusher[Any], codes: Collection[str]) -> dict[str, Subject]:
    """The articles among `codes` that the connection's filter selects, ready to be mapped."""
    context = connector.context
    selected = codes
    if spec := context.connection.filter:
        matching = select_articles(spec, Article.objects.filter(code__in=codes))
        selected = set(matching.values_list("code", flat=True))
        if connector.needs_parents:
            variants = select_articles(spec, Article.objects.filter(parent__code__in=codes))
            selected.update(variants.values_list("parent__code", flat=True))
    documents = documents_by_code(selected)
    parents = parents_of(documents.values())
    variants = Article.objects.filter(parent__code__in=selected)
    with_variants = set(variants.values_list("parent__code", flat=True).distinct())
    subjects = {}
    for code, own in documents.items():
        parent = parents.get(own.get("parent", ""))
        resolved = resolve(own, parent, context.reference)
        subjects[code] = Subject(resolved, own, parent, code in with_variants)
    connector.prepare(list(subjects.values()))
    return subjects


def mapped(connector: Pusher[Any], subject: Subject) -> wire.Payload | None:
    try:
        return connector.map(subject)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        # A fault in a mapping must not hold up every other article.
        logger.exception("%s cannot be mapped.", subject.own["code"])
        message = f"The connector failed on this article ({type(error).__name__}). See the log."
        raise Refused(Problem((), message, "connector_fault")) from error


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
        try:
            payload = mapped(connector, subject)
        except Refused as refusal:
            link.withdrawing, link.warnings_text = False, ""
            link.set_state(Link.State.BLOCKED, refusal.problems)
            return True
    withdrawing = payload is None
    if payload is None:
        doubted = link.wanted if link.in_doubt else ""
        there = (doubted or link.held) if connector.cumulative else (link.held or doubted)
        # What was only pulled is the platform's own, unless a curator deactivates it here.
        deactivated = subject is not None and subject.document["status"] == "inactive"
        if not there or not (link.was_sent or deactivated or is_unwanted):
            return False
        payload = connector.withdrawal(wire.loads(there))
    link.withdrawing = withdrawing
    link.warnings_text = as_text(subject.warnings) if subject else ""
    wanted = wire.dumps(payload)
    if wanted == link.held and not link.in_doubt:
        link.settle(wanted)
    elif wanted != link.wanted or link.state not in (Link.State.FAILED, Link.State.PENDING):
        link.wanted = wanted
        link.set_state(Link.State.WAITING)
    return True
