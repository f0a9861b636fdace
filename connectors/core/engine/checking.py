"""The check: read the platform back, and find what is missing, different or unknown there."""

from collections import defaultdict
from typing import Any

from django.db import transaction

from catalog.documents.diffing import Difference, diff, diff_values
from catalog.problems import Problem, shown
from catalog.reading import batched, documents_by_code, resolve_all
from catalog.writing import Origin, Outcome, Source, WriteOptions, Writer
from connectors.core import wire
from connectors.core.connector import Connector, Puller, Pusher, Remote
from connectors.core.engine.pull_rules import pulled
from connectors.core.engine.pulling import readable, values_of
from connectors.core.engine.renamed import current_products
from connectors.core.engine.results import Results
from connectors.core.models import Link

COUNTS = ("matching", "missing", "different", "unknown")


def check(connector: Connector[Any], results: Results, *, repair: bool = False) -> dict[str, Any]:
    """With `repair`, the links forget what is not so, and the next push sends it again."""
    context, run = connector.context, results.run.pk
    links_of, read = context.connection.links, 0
    context.progress(0, None, "Reading the platform")
    held_there = readable(connector.read_all())
    if not isinstance(connector, Pusher):
        held_there = current_products(connector, held_there)
    for batch in batched(held_there, 200):
        remotes = {remote.code: remote for remote in batch if remote.record is not None}
        links = context.links(remotes)
        # A platform that pages while it changes can give a record twice.
        remotes = {c: r for c, r in remotes.items() if c not in links or links[c].last_check != run}
        found = _differences(connector, remotes, links)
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
                links_of.filter(code__in=[code for code in found if found[code]]).update(
                    in_doubt=True
                )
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
    return results.report(*COUNTS)


def _differences(
    connector: Connector[Any], remotes: dict[str, Remote], links: dict[str, Link]
) -> dict[str, list[Problem]]:
    """For each record that the hub knows, how the platform differs."""
    documents = documents_by_code(remotes)
    found: dict[str, list[Problem]] = defaultdict(list)
    if isinstance(connector, Pusher):
        for code, link in links.items():
            if code in remotes and (link.held or link.in_doubt):
                found[code] = _against_link(connector, remotes[code], link)
    elif isinstance(connector, Puller):
        found |= _against_hub(connector, [remotes[code] for code in documents])
    pairs = [(each, remotes[each["code"]]) for each in resolve_all(documents.values())]
    for code, problem in connector.audit(pairs):
        found[code].append(problem)
    return found


def _against_link(connector: Pusher[Any], remote: Remote, link: Link) -> list[Problem]:
    theirs = connector.comparable(remote.record or {})
    sent = [text for text in (link.held, link.wanted if link.in_doubt else "") if text]
    ours = [connector.comparable(wire.loads(text)) for text in sent]
    return [] if theirs in ours or not ours else list(map(_problem, diff_values(ours[0], theirs)))


def _against_hub(connector: Puller[Any], remotes: list[Remote]) -> dict[str, list[Problem]]:
    """Where nothing is ever sent, the difference is what a pull would change."""
    connection = connector.context.connection
    by_code = {remote.code: remote for remote in remotes}
    found: dict[str, list[Problem]] = {}

    def revise(stored: Any, entry: Any) -> Any:
        now = values_of(connector, by_code[entry["code"]], writer.references, [])
        return pulled(stored, now, None, connection.pull_rules, only_changes=False)

    def observe(outcomes: list[Outcome]) -> None:
        for each in outcomes:
            found[each.code] = each.errors or list(map(_problem, diff(each.before, each.after)))

    options = WriteOptions(revise, create_missing=True, dry_run=True)
    writer = Writer(Origin(Source.PULL, connection.name), options)
    writer.write(({"code": code} for code in by_code), observer=observe)
    return found


def _problem(difference: Difference) -> Problem:
    ours, theirs = (
        "nothing"
        if value is None
        else shown(value if isinstance(value, str) else wire.dumps(value), 200)
        for value in (difference.old, difference.new)
    )
    return Problem(difference.path, f"The platform has {theirs}; the hub has {ours}.", "different")
