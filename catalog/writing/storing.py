"""The last step of the write path: tables and revisions, inside the caller's transaction."""

from collections import Counter
from typing import Any

import orjson
from django.db import connection
from django.db.models import Max
from django.utils import timezone

from catalog.documents.inheritance import inherit
from catalog.documents.schema import Document
from catalog.models import Article, CatalogState, Changeset, Revision
from catalog.reference.snapshot import Reference
from catalog.writing import sql
from catalog.writing.families import Families
from catalog.writing.report import Outcome, Result
from catalog.writing.tables import ARTICLE, PARTS, SEARCH, article_columns, search_columns

_REVISION_COLUMNS = (
    "number",
    "changeset_id",
    "code",
    "version",
    "action",
    "body",
    "variants",
    "created_at",
)


def store(
    changes: list[Outcome],
    families: Families,
    reference: Reference,
    changeset: Changeset,
    state: CatalogState,
) -> None:
    """Write a batch. `state` must be locked."""
    numbers = {change.code: state.last_revision + n for n, change in enumerate(changes, 1)}
    ids = numbers | {code: article.id for code, article in families.stored.items()}
    versions = _versions(changes, families)
    variants = families.variants()
    now = connection.ops.adapt_datetimefield_value(timezone.now())

    revisions: list[sql.Row] = []
    inserts: list[sql.Row] = []
    updates: list[sql.Row] = []
    for change in changes:
        code, document = change.code, change.after
        heirs = sorted(variant["code"] for variant in variants.get(code, ()))
        revisions.append(
            (
                numbers[code],
                changeset.pk,
                code,
                versions[code],
                change.result.value,
                body_of(document),
                orjson.dumps(heirs).decode() if heirs else None,
                now,
            )
        )
        if document is None:
            continue
        parent = document.get("parent", "")
        columns = article_columns(document, reference)
        columns |= search_columns(inherit(document, families.documents.get(parent)), reference)
        columns.update(
            parent_id=ids.get(parent),
            revision_id=numbers[code],
            version=versions[code],
            updated_at=now,
        )
        if change.before:
            updates.append([*ARTICLE.row(columns), ids[code]])
        else:
            inserts.append([*ARTICLE.row(columns), ids[code], now])

    sql.insert(Revision, _REVISION_COLUMNS, revisions)
    sql.insert(Article, [*ARTICLE.columns, "id", "created_at"], inserts)
    sql.update(Article, ARTICLE.columns, updates)
    _store_parts(changes, ids, reference)
    sql.delete(Article, "id", [ids[change.code] for change in changes if change.after is None])
    heirs_rows = [
        [
            *SEARCH.row(search_columns(inherit(variant, change.after), reference)),
            ids[variant["code"]],
        ]
        for change in changes
        for variant in variants.get(change.code, ())
        if variant["code"] not in numbers
    ]
    sql.update(Article, SEARCH.columns, heirs_rows)

    counts = Counter(change.result for change in changes)
    changeset.created += counts[Result.CREATED]
    changeset.updated += counts[Result.UPDATED]
    changeset.removed += counts[Result.REMOVED]
    changeset.save()
    state.last_revision += len(changes)
    state.save(update_fields=["last_revision"])


def body_of(document: Document | None) -> str:
    return orjson.dumps(document).decode() if document else ""


def _versions(changes: list[Outcome], families: Families) -> dict[str, int]:
    """Each article's next version. A code that was removed goes on from where it was."""
    new = [change.code for change in changes if change.before is None]
    earlier = Revision.objects.filter(code__in=new).values_list("code").annotate(Max("version"))
    last = dict(earlier) | {code: article.version for code, article in families.stored.items()}
    return {change.code: last.get(change.code, 0) + 1 for change in changes}


def _store_parts(changes: list[Outcome], ids: dict[str, int], reference: Reference) -> None:
    """Replace the rows of each part that differs."""
    pairs: list[tuple[int, Any, Any]] = [
        (ids[change.code], change.before or {}, change.after or {}) for change in changes
    ]
    for part in PARTS:
        stale, rows = [], []
        for article, before, after in pairs:
            old, new = before.get(part.key), after.get(part.key)
            if old == new:
                continue
            if old:
                stale.append(article)
            if new:
                rows += [[article, *part.layout.row(row)] for row in part.rows(new, reference)]
        sql.delete(part.layout.model, "article_id", stale)
        sql.insert(part.layout.model, ["article_id", *part.layout.columns], rows)
