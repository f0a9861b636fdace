"""Keeping one supplier's file from taking over another supplier's article."""

from collections.abc import Iterator

from catalog.documents.diffing import diff
from catalog.documents.schema import Document
from catalog.files.options import ImportOptions
from catalog.problems import Problem, Refused, shown
from catalog.writing import Outcome

_SUPPLIER_KEYS = {"supplier", "supplier_code"}


class TakeoverCheck:
    """A check of the write. `has_column` tells whether the rows themselves can name a supplier."""

    def __init__(self, options: ImportOptions, constant: str, *, has_column: bool) -> None:
        self._options, self._constant, self._has_column = options, constant, has_column
        self._refused: dict[str, tuple[str, str]] = {}

    def __call__(self, outcome: Outcome) -> Iterator[Problem]:
        before, after = outcome.before, outcome.after
        if after is None:
            return
        self._refuse_with_parent(outcome, after)
        if before is None or not (old := _supplier(before, outcome.parent_before)):
            return
        new = _supplier(after, outcome.parent_after)
        if new and new != old:
            if _follows_parent(before, after, outcome.parent_after):
                return
            if not (self._options.change_supplier or self._is_the_request(outcome)):
                raise self._refusal(outcome, old, new)
            if "supplier_code" in after and "supplier_code" not in outcome.given:
                message = (
                    f"It passes to {shown(new)}, but keeps the code that it had at {shown(old)}, "
                    f"{shown(after['supplier_code'])}. Give it the new supplier's code."
                )
                yield Problem(("supplier_code",), message, "old_supplier_code")
        elif new and not self._options.change_supplier:
            yield from self._check_strangers_row(outcome, before, after, old)

    def _check_strangers_row(
        self, outcome: Outcome, before: Document, after: Document, old: str
    ) -> Iterator[Problem]:
        """The supplier stays, but the row is another's: it only fills, or is in a full list."""
        named = str(outcome.given.get("supplier") or "").strip()
        sender = named or self._options.deactivate_missing
        if not sender or sender == old:
            return
        if not named:
            self._refused[outcome.code] = old, sender
            message = (
                f"This is an article of {shown(old)}, but the file is the full list of "
                f"{shown(sender)}. Give the row another code. To pass the article on, set the "
                'supplier, and tick "Change suppliers" (--change-supplier).'
            )
            raise Refused(Problem(("supplier",), message, "other_supplier"))
        if before.get("supplier_code") != after.get("supplier_code"):
            raise self._refusal(outcome, old, sender)
        message = f"It stays an article of {shown(old)}, but gets values from {shown(sender)}."
        yield Problem(("supplier",), message, "other_supplier")

    def _refuse_with_parent(self, outcome: Outcome, after: Document) -> None:
        """The variants of a refused row would otherwise join the other supplier's article."""
        parent = after.get("parent", "")
        if parent not in self._refused or "parent" not in outcome.given:
            return
        old, new = self._refused[parent]
        before = outcome.before
        if not before or (before.get("parent"), before.get("supplier")) != (parent, new):
            message = (
                f"Its parent {shown(parent)} is an article of {shown(old)}, and was refused as "
                f"one of {shown(new)}. Mend the parent's row first."
            )
            raise Refused(Problem(("parent",), message, "other_supplier"))

    def _is_the_request(self, outcome: Outcome) -> bool:
        """A row that says only who supplies the article cannot be about some other article."""
        given = outcome.given
        return (
            self._has_column
            and "supplier" in given
            and not (self._constant and str(given["supplier"]).strip() == self._constant)
            and _changes_only_the_supplier(outcome)
        )

    def _refusal(self, outcome: Outcome, old: str, new: str) -> Refused:
        self._refused[outcome.code] = old, new
        message = (
            f"This is an article of {shown(old)}, and the row would pass it to {shown(new)}. If "
            "it means another article, import it under a code of its own. To pass the article "
            'on, tick "Change suppliers" (--change-supplier, or change_supplier=true in the API).'
        )
        return Refused(Problem(("supplier",), message, "other_supplier"))


def warn_of_takeover(outcome: Outcome) -> Iterator[Problem]:
    """For a program's documents, which name the hub's own codes and so are not refused."""
    if outcome.before and outcome.after:
        old = _supplier(outcome.before, outcome.parent_before)
        new = outcome.after.get("supplier")
        if old and new and old != new and not _changes_only_the_supplier(outcome):
            message = (
                f"It passes from {shown(old)} to {shown(new)}, and changes in other ways too. "
                "If this is another article, undo this and give it a code of its own."
            )
            yield Problem(("supplier",), message, "other_supplier")


def _changes_only_the_supplier(outcome: Outcome) -> bool:
    return all(each.path[0] in _SUPPLIER_KEYS for each in diff(outcome.before, outcome.after))


def _supplier(document: Document, parent: Document | None) -> str | None:
    return document.get("supplier") or (parent.get("supplier") if parent else None)


def _follows_parent(before: Document, after: Document, parent: Document | None) -> bool:
    """The parent has passed to the new supplier in this write, and was checked on its own."""
    return (
        parent is not None
        and "supplier" not in before
        and before.get("parent") == after.get("parent")
        and after.get("supplier") in (None, parent.get("supplier"))
    )
