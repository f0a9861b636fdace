"""Writing as a supplier: its own codes, and its own articles only."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from catalog.api.access import Access
from catalog.api.addressing import Found, as_code
from catalog.documents import merging
from catalog.documents.schema import Document, Values
from catalog.models import Article
from catalog.problems import Problem, Refused, shown
from catalog.reading import batched
from catalog.writing import Entry, Mode, Report, Reviser

_TAKEN = Problem(("code",), "This code is in use. Choose another.", "code_in_use")


def with_hub_codes(access: Access, entries: Iterable[Entry]) -> Iterator[Entry]:
    """Aim each entry at the article that has its `supplier_code`, or else its `code`, as that."""
    for batch in batched(entries):
        own_codes = [_own_code(entry) for entry in batch]
        found = Found(access, own_codes, ["code"])
        for entry, own in zip(batch, own_codes, strict=True):
            if not own:
                yield entry
                continue
            given = entry.values
            new_code = given.get("code") if "supplier_code" in given else None
            errors = entry.errors
            try:
                (code,) = found.get(own) or [new_code or f"{access.supplier}-{own}"]
            except Refused as refusal:
                code, errors = f"{access.supplier}-{own}", (*errors, *refusal.problems)
            yield entry._replace(
                values={**given, "code": code, "supplier_code": own}, errors=errors
            )


def own_articles_only(access: Access, mode: Mode | Reviser) -> Reviser:
    """Writes in `mode`, but never takes an article from another supplier or gives one away."""
    supplier = access.supplier

    @cache
    def is_foreign(code: str) -> bool:
        """A code that is free is not: the write's own rules know if it is about to be added."""
        articles = Article.objects.filter(code=code)
        return articles.exists() and not access.articles().filter(code=code).exists()

    def revise(stored: Document | None, given: Values) -> Values | None:
        if stored and not is_own(stored, given):
            raise Refused(_TAKEN)
        if "supplier" in given and str(given["supplier"]).strip() != supplier:
            message = f"The supplier must stay {shown(supplier)}."
            raise Refused(Problem(("supplier",), message, "forbidden"))
        new = merging.apply(stored, given, mode) if isinstance(mode, Mode) else mode(stored, given)
        if new is None:
            return None
        old = dict(stored or {})
        if new.get("former_codes", old.get("former_codes")) != old.get("former_codes"):
            message = "Only the hub's own staff can merge articles."
            raise Refused(Problem(("former_codes",), message, "forbidden"))
        moved = new.get("parent") != old.get("parent")
        if moved and (parent := as_code(new.get("parent"))) and is_foreign(parent):
            message = f"There is no article {shown(parent)} to be the parent. Add it."
            raise Refused(Problem(("parent",), message, "unknown_parent"))
        if not stored or "supplier" in stored or moved:
            new["supplier"] = supplier
        return new | {key: old[key] for key in ["former_codes"] if key in old}

    def is_own(stored: Document, given: Values) -> bool:
        if access.by_supplier_code and stored.get("supplier_code") != given.get("supplier_code"):
            return False
        if "supplier" in stored:
            return stored["supplier"] == supplier
        return "parent" in stored and not is_foreign(stored["parent"])

    return revise


def without_foreign_codes(report: Report) -> Report:
    """The article that a code was merged into may be another supplier's."""
    errors = [
        replace(each, message=_TAKEN.message, reason=_TAKEN.reason)
        if each.reason == "merged"
        else each
        for each in report.errors
    ]
    return replace(report, errors=errors)


def _own_code(entry: Entry) -> str:
    given = entry.values
    return as_code(given.get("supplier_code", given.get("code"))) if isinstance(given, dict) else ""
