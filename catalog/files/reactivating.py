"""Reactivating the articles that a supplier's list had dropped, and now holds again."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from django.db.models import BigIntegerField, Q
from django.db.models.functions import Coalesce

from catalog.documents.merging import Mode
from catalog.documents.schema import Document, Values
from catalog.files.deactivating import code_in
from catalog.files.options import ImportOptions
from catalog.files.revising import MISSING, FileReviser
from catalog.models import Article, Delisting
from catalog.problems import Problem, shown
from catalog.reading import BATCH_SIZE, batched
from catalog.writing import Entry, Outcome, Result, Reviser
from catalog.writing.delistings import delisted

_INACTIVE = Article.Status.INACTIVE
_SUPPLIER = Coalesce("supplier__code", "parent__supplier__code")
_NOT_SURE = Problem(
    ("status",),
    "It stays inactive: a supplier's full list left it out, and this file names no supplier. "
    "Name the supplier (--set supplier=CODE), or set its status.",
    "stays_inactive",
)


class _Row(NamedTuple):
    code: str
    parent: str
    supplier: str
    """Whose list the row is in, if that is known."""


class _Held(NamedTuple):
    """An inactive article that the list holds: in a row of its own, or through its family."""

    row: _Row
    supplier: str | None
    by_parent: bool = False


class Returns:
    """`sender` is a supplier that may touch only its own articles."""

    def __init__(self, options: ImportOptions, sender: str | None, *, may_edit: bool) -> None:
        self._options, self._sender, self._may_edit = options, sender, may_edit
        self._any_delisted = Delisting.objects.exists()
        self._held: dict[str, _Held] = {}
        self._stated: set[str] = set()
        self._named_by_variants: set[str] = set()
        self._returning: set[str] = set()
        self._last_parent = _Row("", "", "")
        self.count = 0

    def completed(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """The entries, and then a status or a warning for each inactive article among them."""
        relevant: set[str] | None = None
        for batch in batched(entries):
            # For a long file, one look at the catalogue costs less than one for each batch.
            if relevant is None and len(batch) == BATCH_SIZE:
                relevant = _in_families_with_an_inactive_article()
            if relevant is None or relevant:
                self._find_inactive(batch, relevant)
            yield from batch
        held = {
            code: each
            for code, each in self._held.items()
            if code not in self._stated
            and not (each.by_parent and each.row.code in self._named_by_variants)
        }
        dropped = delisted(held) if self._any_delisted else set()
        for code, each in held.items():
            has_row = each.row.code == code
            if not self._is_its_list(each, has_row=has_row):
                if has_row and code in dropped and not each.row.supplier:
                    yield Entry({"code": code}, warnings=(_NOT_SURE,))
            elif code in dropped and self._may_edit:
                self._returning.add(code)
                yield Entry({"code": code, "status": "active"})
            elif has_row:
                # Stated, because an article that is replaced would otherwise turn active.
                yield Entry({"code": code, "status": "inactive"}, warnings=(_stays("It"),))
            elif not each.by_parent:
                warning = _stays(f"Its parent {shown(code)}")
                yield Entry({"code": each.row.code}, warnings=(warning,))

    def around(self, mode: Mode | Reviser) -> Mode | Reviser:
        """`mode`, made to set a returning article's status, and to leave one with no row whole."""
        if mode is Mode.MERGE or not self._any_delisted:
            return mode
        inner = FileReviser(mode, None) if isinstance(mode, Mode) else mode

        def revise(stored: Document | None, given: Values) -> Values | None:
            code = given["code"]
            if stored is None or code not in self._returning:
                return inner(stored, given)
            new = inner(stored, given) if self._held[code].row.code == code else stored
            return None if new is None else {**new, "status": "active"}

        return revise

    def observe(self, outcomes: list[Outcome]) -> None:
        self.count += sum(
            each.result is Result.UPDATED and each.code in self._returning for each in outcomes
        )

    def _is_its_list(self, held: _Held, *, has_row: bool) -> bool:
        if not held.row.supplier:
            return self._options.match_on == "supplier_code"
        passes = held.supplier is None or bool(self._options.change_supplier)
        return held.supplier == held.row.supplier or (passes and has_row and not self._sender)

    def _find_inactive(self, batch: list[Entry], relevant: set[str] | None) -> None:
        rows, statuses = {}, {}
        for entry in batch:
            row = self._row(entry)
            if row and (relevant is None or row.code in relevant or row.parent in relevant):
                rows[row.code] = row
                if "status" in entry.values:
                    statuses[row.code] = entry.values["status"]
        if not self._any_delisted and not any(row.supplier for row in rows.values()):
            return
        # A row that withdraws its article brings back nothing of its family.
        on_offer = {c: row for c, row in rows.items() if statuses.get(c, "active") == "active"}
        parents = {row.parent: row for row in on_offer.values() if row.parent}
        of_interest = Q(status=_INACTIVE) | Q(parent__isnull=False)
        listed = Article.objects.filter(of_interest, code__in=rows)
        for code, status, parent, supplier in listed.values_list(
            "code", "status", "parent__code", _SUPPLIER
        ):
            if status == _INACTIVE:
                self._held[code] = _Held(rows[code], supplier)
                self._stated.update({code} & statuses.keys())
            if parent:
                self._named_by_variants.add(parent)
            if parent and code in on_offer:
                parents.setdefault(parent, rows[code])
        # As for deactivating, a list may name a family by its variants or by its parent alone.
        self._named_by_variants.update(parents)
        inactive = Article.objects.filter(status=_INACTIVE)
        for code, supplier in inactive.filter(code__in=parents).values_list("code", _SUPPLIER):
            self._held.setdefault(code, _Held(parents[code], supplier))
        variants = inactive.filter(parent__code__in=on_offer if self._any_delisted else ())
        for code, parent, supplier in variants.values_list("code", "parent__code", _SUPPLIER):
            self._held.setdefault(code, _Held(rows[parent], supplier, by_parent=True))

    def _row(self, entry: Entry) -> _Row | None:
        if not (code := code_in(entry, "code")) or MISSING in entry.values:
            return None
        parent, supplier = code_in(entry, "parent"), code_in(entry, "supplier")
        if not supplier and parent == self._last_parent.code:
            supplier = self._last_parent.supplier
        row = _Row(code, parent, self._sender or supplier or self._options.deactivate_missing or "")
        if not parent:
            self._last_parent = row
        return row


def _in_families_with_an_inactive_article() -> set[str]:
    inactive = Article.objects.filter(status=_INACTIVE)
    heads = inactive.values(head=Coalesce("parent", "pk", output_field=BigIntegerField()))
    codes = Article.objects.values_list("code", flat=True)
    return {*codes.filter(pk__in=heads), *codes.filter(parent__in=heads)}


def _stays(subject: str) -> Problem:
    message = f"{subject} stays inactive, though the supplier lists it. To sell it, set it active."
    return Problem(("status",), message, "stays_inactive")
