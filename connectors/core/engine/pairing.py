"""Finding each of a platform's records its article and its link."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from catalog.documents import values
from catalog.models import Article
from catalog.writing import Source
from connectors.core.connector import Puller, Pusher, Remote, Subject
from connectors.core.engine.comparing import Pair
from connectors.core.engine.planning import selected, subjects_of
from connectors.core.models import Connection, Link


def readable(remotes: Iterable[Remote]) -> Iterator[Remote]:
    """With trimmed codes. One that no article can have becomes empty."""
    for remote in remotes:
        try:
            yield remote._replace(code=values.code(remote.code))
        except ValueError:
            yield remote._replace(code="")


def pairs_of(connector: Puller[Any], remotes: list[Remote], *, full: bool = False) -> list[Pair]:
    context, codes = connector.context, [remote.code for remote in remotes]
    links = context.links(codes)
    subjects = subjects_of(connector, context.documents(codes), links)
    today = {code: subject.own["code"] for code, subject in subjects.items()}
    chosen = set(today.values())
    if isinstance(connector, Pusher):
        chosen = set(selected(connector, chosen))
        connector.prepare(list(subjects.values()))
    edited = _edited(context.connection, subjects, links) if full else set()
    return [
        Pair(
            remote._replace(subject=subjects.get(remote.code)),
            links.get(remote.code),
            today.get(remote.code) in chosen,
            remote.code in edited,
        )
        for remote in remotes
    ]


def _edited(
    connection: Connection, subjects: Mapping[str, Subject], links: Mapping[str, Link]
) -> set[str]:
    """Those that have been edited in the hub since the last push, and only wait for the next.

    What a push could not deliver is no edit to give up, nor is what a pull has left to send.
    """
    waiting = {
        code: (subjects[code].own["code"], subjects[code].own.get("parent", ""))
        for code, link in links.items()
        if code in subjects
        and link.state in (Link.State.SYNCED, Link.State.WAITING)
        and not (link.withdrawing or link.in_doubt)
    }
    if connection.pushed_revision is None:
        return set(waiting)
    articles = Article.objects.filter(
        code__in={each for family in waiting.values() for each in family},
        revision__gt=connection.pushed_revision,
    )
    newest = {
        code: (number, (source, actor) != (Source.PULL, connection.name))
        for code, number, source, actor in articles.values_list(
            "code", "revision", "revision__changeset__source", "revision__changeset__actor"
        )
    }
    return {
        code
        for code, family in waiting.items()
        if max(newest.get(each, (0, False)) for each in family)[1]
    }
