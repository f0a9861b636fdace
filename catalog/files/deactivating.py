"""Deactivating the articles that a supplier's full list no longer holds."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing

from django.db.models import Q

from catalog.documents import values
from catalog.files.options import ImportOptions
from catalog.files.revising import MISSING
from catalog.models import Article
from catalog.problems import HubError, Problem, shown
from catalog.reading import batched
from catalog.reference.snapshot import Reference
from catalog.writing import Entry, Origin, Outcome, Result, delistings

_TABLES = """
    CREATE TABLE supplied (code TEXT, parent TEXT, status TEXT);
    CREATE TABLE listed (code TEXT, parent TEXT);
"""
# A list may name a family by its variants alone, or by its parent alone.
_FIND_MISSING = """
    CREATE TABLE by_variants AS
        SELECT parent FROM supplied WHERE parent NOT NULL AND code IN (SELECT code FROM listed)
        UNION SELECT parent FROM listed;
    CREATE TABLE missing AS SELECT code FROM supplied
        WHERE status = 'active' AND code NOT IN (SELECT code FROM listed)
        AND code NOT IN by_variants
        AND (parent IS NULL OR parent IN by_variants OR parent NOT IN (SELECT code FROM listed));
"""
_WARNING = Problem(
    ("status",), "It is not in the supplier's list, so it turns inactive.", "deactivated"
)


class FullList:
    def __init__(self, options: ImportOptions, origin: Origin, reference: Reference) -> None:
        self._options, self._origin = options, origin
        self._supplier = reference.parties.get(options.deactivate_missing or "")
        self.missing = 0
        if self._supplier is None:
            raise HubError(
                f"There is no supplier with the code {shown(options.deactivate_missing)}."
            )
        if options.section:
            raise HubError("Only a list of articles can deactivate those that it does not hold.")

    def completed(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """The entries, and then one for each missing article. A refused row is still listed."""
        with closing(sqlite3.connect("")) as codes:
            codes.executescript(_TABLES)
            supplied = Q(supplier=self._supplier) | Q(
                supplier=None, parent__supplier=self._supplier
            )
            articles = Article.objects.filter(supplied).values_list(
                "code", "parent__code", "status"
            )
            codes.executemany("INSERT INTO supplied VALUES (?, ?, ?)", articles.iterator())
            for batch in batched(entries):
                listed = [(code_in(entry, "code"), code_in(entry, "parent")) for entry in batch]
                codes.executemany("INSERT INTO listed VALUES (?, ?)", listed)
                yield from batch
            codes.executescript(_FIND_MISSING)
            (self.missing,) = codes.execute("SELECT COUNT(*) FROM missing").fetchone()
            self._check_confirmed()
            for (code,) in codes.execute("SELECT code FROM missing ORDER BY code"):
                yield Entry({"code": code, MISSING: True}, warnings=(_WARNING,))

    def observe(self, outcomes: list[Outcome]) -> None:
        """Note which articles the list made inactive, so that a later one can bring them back."""
        if self._options.dry_run:
            return
        missing = [each for each in outcomes if MISSING in each.given]
        if self._origin.needs_review:
            codes = [each.code for each in missing if each.result is Result.PROPOSED]
            delistings.mark_proposed(codes, self._origin)
        else:
            delistings.mark([each.code for each in missing if each.result is Result.UPDATED])

    def _check_confirmed(self) -> None:
        confirmed = self._options.confirm
        if self._options.dry_run or self.missing <= (confirmed or 0):
            return
        more = "" if confirmed is None else f" more than the {confirmed:,} that were confirmed"
        raise HubError(
            f"Nothing was imported: this list would deactivate{more or ' articles'}. See them in "
            "a preview (--dry-run), and then confirm their number (--confirm)."
        )


def code_in(entry: Entry, key: str) -> str:
    """The code under `key`, or "" if the entry has no valid one."""
    given = entry.values.get(key) if isinstance(entry.values, dict) else None
    try:
        return "" if given is None else values.code(given)
    except ValueError:
        return ""
