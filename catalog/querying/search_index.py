"""SQLite's trigram index for search. PostgreSQL keeps its own up to date.

The index follows the revisions instead of hanging on triggers, so a write pays nothing for it and
a rebuild of the article table cannot detach it. It only narrows a search: the articles changed
since its mark are always looked at too, so one that lags makes search slower, never wrong.
"""

from typing import Any

from django.db import connection, transaction
from django.db.models import Q
from django.db.models.expressions import RawSQL

from catalog import jobs
from catalog.models import CatalogState, Revision

# This many revisions are scanned in no time, so the index is left alone until there are more.
TOLERATED_LAG = 2000
# With more candidates than this, a scan in the list's order fills its page sooner.
MAX_CANDIDATES = 10_000
_STEP = 10_000

_CHANGED = """
    SELECT id FROM catalog_article WHERE revision_id BETWEEN %s AND %s
    UNION ALL
    SELECT variant.id FROM catalog_article parent
    CROSS JOIN catalog_article variant ON variant.parent_id = parent.id
    WHERE parent.revision_id BETWEEN %s AND %s
"""
_MATCHES = "SELECT rowid FROM catalog_search WHERE catalog_search MATCH %s"
# The time tells the marked revision from one of the same number after a flush or a restore.
_LAG = """
    SELECT coalesce((
        SELECT mark.revision FROM catalog_search_mark mark
        LEFT JOIN catalog_revision revision ON revision.number = mark.revision
        WHERE mark.revision <= state.last_revision
        AND coalesce(revision.created_at, mark.created_at) = mark.created_at
    ), 0), state.last_revision
    FROM catalog_catalogstate state
    WHERE EXISTS (SELECT 1 FROM sqlite_master WHERE name = 'catalog_search')
"""
_FORGET_REMOVED = """
    DELETE FROM catalog_search WHERE rowid IN (
        SELECT born.number FROM catalog_revision gone
        JOIN catalog_revision born ON born.code = gone.code AND born.version < gone.version
        WHERE gone.number BETWEEN %s AND %s AND gone.action = 'removed' AND born.action = 'created'
    )
"""


def candidates(words: list[str]) -> Q:
    """A condition that every article with all the words meets, if there is a helpful one."""
    trigrams = {word[at : at + 3] for word in words for at in range(len(word) - 2)}
    mark, last = _position() if trigrams else (0, 0)
    if not mark or last - mark > MAX_CANDIDATES:
        return Q()
    query = " ".join('"{}"'.format(each.replace('"', '""')) for each in sorted(trigrams))
    if _execute(f"{_MATCHES} LIMIT 1 OFFSET %s", query, MAX_CANDIDATES):
        return Q()
    since = (mark + 1, 2**62)
    return Q(pk__in=RawSQL(f"{_MATCHES} UNION ALL {_CHANGED}", (query, *since, *since)))


@jobs.every_sweep
def queue_update_if_behind() -> None:
    mark, last = _position()
    if last - mark > TOLERATED_LAG:
        jobs.enqueue_if_idle("search_index", "Update the search index", lock="search_index")


@jobs.job_kind("search_index")
def update_index(running: jobs.Running | None = None) -> dict[str, Any]:
    """Catch up, in steps short enough for other writers to get their turn."""
    while True:
        with transaction.atomic():
            CatalogState.lock()
            mark, last = _position()
            if mark == last:
                return {}
            _index(mark, min(mark + _STEP, last))
        if running:
            running.progress(mark, last)


def _index(mark: int, end: int) -> None:
    if not mark:
        _execute("DELETE FROM catalog_search")
    step = (mark + 1, end)
    _execute(_FORGET_REMOVED, *step)
    _execute(
        "INSERT OR REPLACE INTO catalog_search (rowid, words) "
        f"SELECT id, search_text FROM catalog_article WHERE id IN ({_CHANGED})",
        *step,
        *step,
    )
    written = Revision.objects.filter(number=end).values_list("created_at", flat=True).first()
    _execute("DELETE FROM catalog_search_mark")
    _execute(
        "INSERT INTO catalog_search_mark VALUES (%s, %s)",
        end,
        connection.ops.adapt_datetimefield_value(written) or "",
    )


def _position() -> tuple[int, int]:
    """The last revision in the index and in the catalogue. Both are 0 if there is no index."""
    row = _execute(_LAG) if connection.vendor == "sqlite" else None
    return row or (0, 0)


def _execute(sql: str, *values: Any) -> Any:
    with connection.cursor() as cursor:
        cursor.execute(sql, values)
        return cursor.fetchone()
