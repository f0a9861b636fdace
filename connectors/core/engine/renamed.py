"""Renamed articles that a platform still holds under an old code.

That product keeps its link, and stands for the article until a push has replaced it.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from connectors.core.connector import Connector, Pusher, Remote
from connectors.core.models import Link


def current_products(connector: Connector[Any], remotes: Iterable[Remote]) -> Iterator[Remote]:
    """At most one for each article. Where nothing is ever sent, it gets the article's code."""
    context = connector.context
    moves = context.successors
    articles = set(moves.values())
    links = context.links({*moves, *articles})
    # After an undo, the article's own code is that of a withdrawn product, until the next push.
    live = {code for code, link in links.items() if link.held and not _is_withdrawn(link)}
    standing_in = {moves[code] for code in live if code in moves} - live
    own, old = set(), dict[str, Remote]()
    for remote in remotes:
        if remote.code in moves:
            link = links.get(remote.code)
            if not (link and _is_withdrawn(link)):
                old.setdefault(moves[remote.code], remote)
        elif not (remote.code in standing_in and remote.code in links):
            own.update(articles & {remote.code})
            yield remote
    for code, remote in old.items():
        if code in own:
            continue
        if not isinstance(connector, Pusher):
            if code not in links or links[code].remote_id == remote.remote_id:
                yield remote._replace(code=code)
        elif code not in links or not links[code].held or code in standing_in:
            yield remote


def _is_withdrawn(link: Link) -> bool:
    """By the hub, rather than on the platform."""
    return link.was_sent and link.state == Link.State.WITHDRAWN
