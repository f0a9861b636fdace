"""Which articles a plan has to look at. Looking at too many is slow, but never wrong."""

import hashlib
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from catalog.models import Article, CatalogState, Rate, Revision, SavedFilter
from catalog.querying.filters import depends_on_clock
from catalog.querying.lineage import successors
from catalog.reading import BATCH_SIZE, batched
from connectors.core import wire
from connectors.core.connector import Pusher
from connectors.core.models import Connection, Link

# Beyond this many changes, holding their codes costs more than reading every article.
_MOST_NARROWED = 50_000


def basis(connection: Connection, state: CatalogState) -> str:
    """A digest of everything but the articles and the date that a payload depends on."""
    parts = [
        connection.app.connector.version,
        connection.settings,
        connection.filter,
        connection.language,
        list(connection.code_mappings.values_list("kind", "code", "remote_code")),
        list(SavedFilter.objects.values_list("name", "filter")),
        str(state.reference_stamp),
        state.scored_requirements,
    ]
    return hashlib.sha256(wire.dumps(parts).encode()).hexdigest()


def follows_the_clock(connection: Connection) -> bool:
    connector = connection.app.connector
    filters: list[Mapping[str, Any]] = [connection.filter]
    if issubclass(connector, Pusher):
        filters += connector.filters(connection.settings)
    return any(map(depends_on_clock, filters))


def narrowed(connection: Connection, state: CatalogState, today: date) -> list[str] | None:
    """The codes whose payload may have changed since the last plan; None if that is any."""
    last, day = connection.planned_revision, connection.planned_day
    if (
        last is None
        or day is None
        or not 0 <= state.last_revision - last <= _MOST_NARROWED
        or connection.planned_basis != basis(connection, state)
        or follows_the_clock(connection)
    ):
        return None
    revisions = Revision.objects.filter(number__gt=last, number__lte=state.last_revision)
    found = list(revisions.order_by("number").values_list("code", "variants"))
    if len(found) < state.last_revision - last:
        return None  # Some have been pruned.
    codes = dict.fromkeys(each for code, variants in found for each in (code, *(variants or ())))
    if day != today:
        first, second = sorted((day, today))
        turned = Rate.objects.filter(
            Q(valid_from__range=(first, second)) | Q(valid_to__range=(first, second))
        ).values("article")
        repriced = Article.objects.filter(Q(pk__in=turned) | Q(parent__in=turned))
        codes |= dict.fromkeys(repriced.values_list("code", flat=True))
    # Whether a parent has variants, and which, can change what is sent for it.
    for batch in batched(list(codes)):
        parents = Article.objects.filter(code__in=batch).exclude(parent=None)
        codes |= dict.fromkeys(parents.values_list("parent__code", flat=True))
        former = connection.links.filter(code__in=batch).exclude(parent="")
        codes |= dict.fromkeys(former.values_list("parent", flat=True))
    connector = connection.app.connector
    if issubclass(connector, Pusher) and connector.reads_siblings:
        for batch in batched(list(codes)):
            variants = Article.objects.filter(parent__code__in=batch)
            codes |= dict.fromkeys(variants.values_list("code", flat=True))
    # What becomes of a renamed article's old product depends on the article.
    return [
        *codes,
        *(old for old, new in successors().items() if new in codes and old not in codes),
    ]


def everything(connection: Connection) -> Iterator[list[str]]:
    """All articles, and then the links whose article has been removed."""
    yield from _code_batches(Article.objects.all())
    articles = Article.objects.filter(code=OuterRef("code"))
    yield from _code_batches(connection.links.filter(~Exists(articles)))


def _code_batches(rows: QuerySet[Article] | QuerySet[Link]) -> Iterator[list[str]]:
    codes, last = rows.order_by("code").values_list("code", flat=True), ""
    while batch := list(codes.filter(code__gt=last)[:BATCH_SIZE]):
        last = batch[-1]
        yield batch
