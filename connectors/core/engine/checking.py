"""The check: read the platform back, and find what is missing, different or unknown there."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from django.db import transaction

from catalog.documents.diffing import Difference, diff, diff_values
from catalog.problems import Problem, Refused
from catalog.reading import batched, documents_by_code, resolve_all
from catalog.writing.references import References
from connectors.core import wire
from connectors.core.connector import Connector, Puller, Pusher, Remote
from connectors.core.engine.comparing import Comparer, Pair
from connectors.core.engine.pairing import pairs_of, readable
from connectors.core.engine.planning import plan
from connectors.core.engine.remarks import as_problem
from connectors.core.engine.renamed import current_products
from connectors.core.engine.results import Results
from connectors.core.engine.views import differences, same
from connectors.core.models import Link
from connectors.core.models.links import save_links

COUNTS = ("matching", "missing", "different", "unknown")


def check(connector: Connector[Any], results: Results, *, repair: bool = False) -> dict[str, Any]:
    """With `repair`, the links forget what is not so, and the next push sends it again."""
    context, run = connector.context, results.run.pk
    links_of, read, waiting = context.connection.links, 0, 0
    references = References(create_missing=True)
    context.progress(0, None, "Reading the platform")
    held_there = readable(connector.read_all())
    if not isinstance(connector, Pusher):
        held_there = current_products(connector, held_there)
    for batch in batched(held_there, 200):
        remotes = {remote.code: remote for remote in batch if remote.record is not None}
        links = context.links(remotes)
        # A platform that pages while it changes can give a record twice.
        remotes = {c: r for c, r in remotes.items() if c not in links or links[c].last_check != run}
        found = _differences(connector, remotes, links, references)
        if isinstance(connector, Pusher) and context.connection.has_pushed:
            planned = plan(connector, [code for code in found if not found[code]]).links
            waiting += sum(link.state == Link.State.WAITING for link in planned)
        for code, remote in remotes.items():
            if code not in found:
                problem = Problem(
                    (), "The platform holds it; the hub has no link to it.", "unknown"
                )
                results.add(code, "unknown", [problem])
                results.warn(code, [problem])
            elif found[code]:
                held = links[code].held if code in links else ""
                results.add(
                    code, "different", found[code], before=wire.dumps(remote.record), after=held
                )
                results.error(code, found[code])
            else:
                results.counts["matching"] += 1
        with transaction.atomic():
            links_of.filter(code__in=remotes).update(last_check=run)
            if repair:
                _doubt(connector, [remotes[code] for code in found if found[code]])
            results.save()
        context.progress(read := read + len(batch), None)

    for links_batch in context.link_batches(last_check__lt=run, held__gt="", withdrawing=False):
        for link in links_batch:
            problem = Problem((), "The platform no longer holds it.", "missing")
            results.add(link.code, "missing", [problem], after=link.held)
            results.error(link.code, [problem])
        with transaction.atomic():
            if repair:
                links_of.filter(pk__in=[link.pk for link in links_batch]).update(
                    held="", remote_id=""
                )
            results.save()
    if waiting:
        message = f"The hub has changes to {waiting:,} of the matching articles. A push sends them."
        results.warn("", [Problem((), message, "waiting")])
    return results.report(*COUNTS)


def _doubt(connector: Connector[Any], remotes: list[Remote]) -> None:
    """The next push sends these again. What it cannot send stays a difference, for a pull."""
    records = {remote.code: remote.record for remote in remotes}
    links = connector.context.links(records)
    can_send = (Link.State.SYNCED, Link.State.WAITING, Link.State.WITHDRAWN)
    for code, link in links.items():
        link.in_doubt = True
        # The mapping must see what is there, as no write may be able to remove it.
        is_partial = isinstance(connector, Pusher) and not connector.reads_everything
        if is_partial and link.state in can_send:
            link.held = wire.dumps(records[code])
    save_links(list(links.values()))


def _differences(
    connector: Connector[Any],
    remotes: dict[str, Remote],
    links: dict[str, Link],
    references: References,
) -> dict[str, list[Problem]]:
    """For each record that the hub knows, how the platform differs."""
    found: dict[str, list[Problem]] = defaultdict(list)
    if isinstance(connector, Puller):
        comparer, pushes = Comparer(connector, references), isinstance(connector, Pusher)
        for pair in pairs_of(connector, list(remotes.values())):
            if (pair.link and pair.link.possible) if pushes else pair.remote.subject:
                found[pair.remote.code] = _as_read(comparer, pair)
    else:
        for code, link in links.items():
            if code in remotes and link.possible:
                found[code] = _as_kept(connector, remotes[code], link)
    documents = resolve_all(documents_by_code(remotes).values())
    for code, problem in connector.audit([(each, remotes[each["code"]]) for each in documents]):
        found[code].append(problem)
    return found


def _as_kept(connector: Connector[Any], remote: Remote, link: Link) -> list[Problem]:
    theirs = connector.comparable(remote.record or {})
    ours = [connector.comparable(wire.loads(text)) for text in link.possible]
    return [] if theirs in ours else list(map(as_problem, diff_values(ours[0], theirs)))


def _in_one_language(comparer: Comparer, difference: Difference) -> Problem:
    path = difference.path
    is_text = path[0] in ("name", "description") and path[1:] == (comparer.context.language,)
    return as_problem(replace(difference, path=path[:1]) if is_text else difference)


def _as_read(comparer: Comparer, pair: Pair) -> list[Problem]:
    """What a repair would put back, or else what a pull would change."""
    remote, subject = pair.remote, pair.remote.subject
    try:
        theirs = comparer.view(comparer.values(remote, []), remote.code)
        earlier = comparer.earlier(remote, pair.link)
        is_drift = earlier and not any(same(each, theirs) for each in earlier)
        if is_drift and isinstance(comparer.connector, Pusher):
            return [_in_one_language(comparer, each) for each in differences(earlier[0], theirs)]
        if subject is None:
            return []
        after = comparer.revised(pair, theirs, earlier, [])
        if after == subject.own:
            return []
        return list(map(as_problem, diff(subject.own, comparer.valid(after, subject.parent).own)))
    except Refused as refusal:
        return list(refusal.problems)
