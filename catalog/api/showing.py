"""From stored revisions to the articles of a reply."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import orjson
from django.db.models import Max

from catalog.api.access import Access
from catalog.api.labelling import labelled
from catalog.documents.inheritance import inherit
from catalog.documents.schema import Document, Values
from catalog.models import Article, Revision
from catalog.pricing import as_seen_by
from catalog.reading import parents_of, resolve
from catalog.reference.snapshot import current_reference

COLUMNS = ("revision__body", "version", "created_at", "updated_at")
Row = Sequence[Any]


@dataclass(frozen=True)
class Showing:
    access: Access
    resolved: bool = False
    fields: frozenset[str] | None = None
    language: str | None = None

    @classmethod
    def asked(cls, access: Access, query: Mapping[str, Any]) -> "Showing":
        return cls(access, query["resolved"], query.get("fields"), query.get("language"))

    @property
    def follows_version(self) -> bool:
        """Whether what is shown can change only when the article's version does."""
        return not (self.resolved or self.language or self.access.buyer)

    def articles(self, rows: Sequence[Row], revision: int | None = None) -> list[Any]:
        """Each row holds `COLUMNS`. With `revision`, parents are taken as they were then."""
        if self.follows_version and not self.fields:
            # The usual case, in which a stored body goes out without being parsed.
            return [orjson.Fragment(f"{row[0][:-1]},{_stamps_text(row)}") for row in rows]
        documents: list[Any] = self.documents([orjson.loads(row[0]) for row in rows], revision)
        if self.language:
            reference = current_reference()
            documents = [labelled(each, reference, self.language) for each in documents]
        articles = [each | _stamps(row) for each, row in zip(documents, rows, strict=True)]
        if self.resolved:
            _take_parents_times(articles, revision)
        if self.fields:
            return [{key: each[key] for key in each if key in self.fields} for each in articles]
        return articles

    def documents(self, documents: list[Document], revision: int | None = None) -> list[Document]:
        """Resolved if that was asked for, and without what the caller may not see."""
        reference = current_reference()
        if self.resolved:
            parents = parents_of(documents, revision)
            if self.access.is_bound and (supplier := self.access.supplier):
                parents = {
                    c: p for c, p in parents.items() if p.get("supplier") in (None, supplier)
                }
            documents = [inherit(each, parents.get(each.get("parent", ""))) for each in documents]
        # Prices go after inheritance, and before an attribute could mirror one of them.
        if self.access.buyer:
            documents = as_seen_by(self.access.buyer, documents, reference)
        if self.resolved:
            documents = [resolve(each, None, reference) for each in documents]
        return documents


def _take_parents_times(articles: list[Values], revision: int | None) -> None:
    """What a variant inherits has changed when its parent has."""
    variants = [each for each in articles if "parent" in each]
    codes = {each["parent"] for each in variants}
    if revision is None:
        times = dict(Article.objects.filter(code__in=codes).values_list("code", "updated_at"))
    else:
        earlier = Revision.objects.filter(code__in=codes, number__lte=revision)
        times = dict(earlier.values_list("code").annotate(Max("created_at")))
    for variant in variants:
        own = variant["updated_at"]
        variant["updated_at"] = max(own, times.get(variant["parent"]) or own)


def _stamps(row: Row) -> dict[str, Any]:
    return {"version": row[1], "created_at": row[2], "updated_at": row[3]}


def _stamps_text(row: Row) -> str:
    return orjson.dumps(_stamps(row), option=orjson.OPT_UTC_Z)[1:].decode()
