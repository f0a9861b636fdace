"""Reading documents. Readers get the newest revision, never the tables behind it."""

from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import NamedTuple, TypeVar

import orjson
from django.db.models import Max, QuerySet

from catalog.documents.inheritance import inherit
from catalog.documents.packaging import with_derived
from catalog.documents.paths import keyed, value_at
from catalog.documents.schema import Document
from catalog.models import Article, Revision
from catalog.reference.snapshot import Reference, current_reference

BATCH_SIZE = 1000

_Item = TypeVar("_Item")


class Stored(NamedTuple):
    id: int
    version: int
    document: Document


def batched(items: Iterable[_Item], size: int = BATCH_SIZE) -> Iterator[list[_Item]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def stored_articles(articles: QuerySet[Article]) -> dict[str, Stored]:
    rows = articles.values_list("code", "id", "version", "revision__body")
    return {code: Stored(pk, version, orjson.loads(body)) for code, pk, version, body in rows}


def documents_by_code(codes: Iterable[str]) -> dict[str, Document]:
    """The articles' own documents. Unknown codes are left out."""
    return {
        code: orjson.loads(body)
        for batch in batched(codes, 10_000)
        for code, body in Article.objects.filter(code__in=batch).values_list(
            "code", "revision__body"
        )
    }


def document_batches(
    articles: QuerySet[Article] | None = None, size: int = BATCH_SIZE
) -> Iterator[list[Document]]:
    """The articles' own documents in order of code, in constant memory and time a batch."""
    articles = Article.objects.all() if articles is None else articles
    rows = articles.order_by("code").values_list("code", "revision__body")
    batch = list(rows[:size])
    while batch:
        yield [orjson.loads(body) for _, body in batch]
        batch = list(rows.filter(code__gt=batch[-1][0])[:size]) if len(batch) == size else []


def documents_at(codes: Iterable[str], revision: int) -> dict[str, Document]:
    """The articles' own documents as they were at a revision, if they existed then."""
    documents: dict[str, Document] = {}
    for batch in batched(codes, 10_000):
        earlier = Revision.objects.filter(code__in=batch, number__lte=revision)
        newest = earlier.values("code").annotate(newest=Max("number")).values("newest")
        rows = Revision.objects.filter(number__in=newest).values_list("code", "body")
        documents |= {code: orjson.loads(body) for code, body in rows if body}
    return documents


def parents_of(documents: Collection[Document], revision: int | None = None) -> dict[str, Document]:
    codes = {each["parent"] for each in documents if "parent" in each}
    return documents_by_code(codes) if revision is None else documents_at(codes, revision)


def inherited_at(codes: Iterable[str], revision: int) -> dict[str, Document]:
    """`documents_at`, with what each variant inherited then."""
    documents = documents_at(codes, revision)
    parents = parents_of(documents.values(), revision)
    return {
        code: inherit(each, parents.get(each.get("parent", ""))) for code, each in documents.items()
    }


def resolve(document: Document, parent: Document | None, reference: Reference) -> Document:
    """What connectors see: inherited and derived values, and attributes that show a field."""
    resolved = with_derived(inherit(document, parent))
    if mirrors := reference.mirrors:
        fields = keyed(resolved)
        shown = {code: value_at(fields, path) for code, path in mirrors.items()}
        if shown := {code: value for code, value in shown.items() if value is not None}:
            resolved["attributes"] = {**resolved.get("attributes", {}), **shown}
    return resolved


def resolve_all(
    documents: Collection[Document], reference: Reference | None = None
) -> list[Document]:
    """`resolve` for a batch, with one query for its parents."""
    reference = reference or current_reference()
    parents = parents_of(documents)
    return [resolve(each, parents.get(each.get("parent", "")), reference) for each in documents]
