"""The rules that span articles: parents and their variants, and former codes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import orjson
from django.db.models import Q

from catalog.documents.inheritance import inherit
from catalog.documents.schema import Document
from catalog.documents.validation import resolved_problems
from catalog.models import Article, FormerCode, Relation
from catalog.problems import Problem, shown
from catalog.reading import Stored, stored_articles
from catalog.writing.report import Outcome, Result
from catalog.writing.spool import Spool


class Families:
    """The articles around one batch: as they are stored, or as a dry run has left them."""

    def __init__(self, stored: dict[str, Stored], planned: Spool | None) -> None:
        self.stored = dict(stored)
        self.documents: dict[str, Document | None] = {
            code: article.document for code, article in stored.items()
        }
        self._planned = planned

    def load_parents(self, codes: set[str]) -> None:
        self._add(Q(code__in=codes - self.stored.keys()), codes, ())

    def enforce(self, outcomes: Iterable[Outcome]) -> None:
        """Refuse the changes that break a rule, until the rest can all be stored together."""
        changes = {outcome.code: outcome for outcome in outcomes if outcome.is_change}
        if not changes:
            return
        parents = {code for code, change in changes.items() if change.before}
        for change in changes.values():
            # Siblings matter only on axes, and a family may be large.
            code = change.after.get("parent", "") if change.after else ""
            parent = changes[code].after if code in changes else self.documents.get(code)
            if parent and "variant_axes" in parent:
                parents.add(code)
        ids = [self.stored[code].id for code in parents if code in self.stored]
        self._add(Q(parent__in=ids), (), parents)
        former, taken = _merged_codes(changes)
        while True:
            documents = self.documents | {code: change.after for code, change in changes.items()}
            broken = [
                *_family_problems(documents, changes),
                *_former_code_problems(changes, former, taken),
            ]
            if not broken:
                self.documents = documents
                return
            for code, problem in broken:
                if code in changes:
                    changes.pop(code).refuse(problem)

    def variants(self) -> dict[str, list[Document]]:
        """By parent. After `enforce`, it is complete for every parent that changed."""
        return _by_parent(self.documents)

    def _add(self, condition: Q, codes: Iterable[str], parents: Iterable[str]) -> None:
        found = stored_articles(Article.objects.filter(condition))
        self.stored = found | self.stored
        self.documents = {code: each.document for code, each in found.items()} | self.documents
        if self._planned:
            self.documents |= self._planned.planned([*codes, *found], parents)


def followers_of(*codes: str) -> set[str]:
    """The articles whose documents name these: their variants, and those related to them."""
    variants = Article.objects.filter(parent__code__in=codes).values_list("code", flat=True)
    return {
        *variants,
        *Relation.objects.filter(code__in=codes).values_list("article__code", flat=True),
    }


def _by_parent(documents: dict[str, Document | None]) -> dict[str, list[Document]]:
    variants = defaultdict(list)
    for document in documents.values():
        if document and "parent" in document:
            variants[document["parent"]].append(document)
    return variants


def _family_problems(
    documents: dict[str, Document | None], changes: dict[str, Outcome]
) -> Iterator[tuple[str, Problem]]:
    """Each problem with the change to refuse for it: the variant's, else the parent's."""
    for parent_code, variants in _by_parent(documents).items():
        on_axes: dict[bytes, str] = {}
        # Variants that stay as they are keep their place on the axes.
        for variant in sorted(variants, key=lambda variant: variant["code"] in changes):
            code = variant["code"]
            problem = _variant_problem(variant, documents.get(parent_code), on_axes)
            if problem and code in changes:
                yield code, problem
            elif problem and parent_code in changes:
                message = f"This would break the variant {shown(code)}. {problem.message}"
                if changes[parent_code].result is Result.REMOVED:
                    message = f"It cannot be removed while {shown(code)} is its variant."
                yield parent_code, Problem(problem.path, message, "has_variants")


def _variant_problem(
    variant: Document, parent: Document | None, on_axes: dict[bytes, str]
) -> Problem | None:
    if parent is None:
        message = f"There is no article {shown(variant['parent'])} to be the parent. Add it."
        return Problem(("parent",), message, "unknown_parent")
    if "parent" in parent:
        message = f"{shown(parent['code'])} is itself a variant, so it cannot be a parent."
        return Problem(("parent",), message, "nested_variant")
    resolved = inherit(variant, parent)
    if problem := next(resolved_problems(resolved), None):
        return problem
    axes = parent.get("variant_axes", [])
    place = [resolved.get("attributes", {}).get(axis) for axis in axes]
    if any(value is not None for value in place):
        other = on_axes.setdefault(orjson.dumps(place), variant["code"])
        if other != variant["code"]:
            message = f"The variant {shown(other)} has the same {' and '.join(axes)}."
            return Problem(("attributes", axes[0]), message, "duplicate_variant")
    return None


def _former_codes(change: Outcome) -> list[str]:
    return change.after.get("former_codes", []) if change.after else []


def _merged_codes(changes: dict[str, Outcome]) -> tuple[dict[str, str], set[str]]:
    """Who holds the codes that the changes would use: as a former code, and as an article."""
    claimed = {old for change in changes.values() for old in _former_codes(change)}
    new = {code for code, change in changes.items() if change.result is Result.CREATED}
    holders = FormerCode.objects.filter(code__in=claimed | new).values_list("code", "article__code")
    taken = Article.objects.filter(code__in=claimed).values_list("code", flat=True)
    return dict(holders), set(taken)


def _former_code_problems(
    changes: dict[str, Outcome], former: dict[str, str], taken: set[str]
) -> Iterator[tuple[str, Problem]]:
    holders = {code: holder for code, holder in former.items() if holder not in changes}
    for code, change in changes.items():
        for old in _former_codes(change):
            in_use = changes[old].after is not None if old in changes else old in taken
            was_held = former.get(old) == code
            if holders.setdefault(old, code) != code or (in_use and not was_held):
                message = f"The code {shown(old)} belongs to another article."
                yield code, Problem(("former_codes",), message, "code_in_use")
    for code, change in changes.items():
        if change.result is Result.CREATED and code in former and code in holders:
            message = f"This is a former code of {shown(holders[code])}. Use that code."
            yield code, Problem(("code",), message, "merged")
