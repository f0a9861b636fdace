"""How reference data has changed: between two snapshots, and since an article's old version."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from catalog.documents.paths import with_value
from catalog.documents.schema import Values
from catalog.models import ReferenceRevision
from catalog.models.history import Action
from catalog.problems import Problem, Refused
from catalog.reference.meanings import (
    MEANING,
    Convert,
    conversion,
    differ,
    held,
    in_words,
    meaning_of,
)
from catalog.reference.shapes import state_of
from catalog.reference.snapshot import KINDS, Ref, Reference, described


class RecordChange(NamedTuple):
    """A record as `state_of` gives it, before and after. None where it does not exist."""

    ref: Ref
    before: Values | None
    after: Values | None

    @classmethod
    def of(cls, revision: ReferenceRevision) -> "RecordChange":
        ref = Ref(revision.kind, revision.code, revision.owner)
        return cls(ref, revision.before, revision.after)

    @property
    def action(self) -> Action:
        if self.before is None:
            return Action.CREATED
        return Action.REMOVED if self.after is None else Action.UPDATED


def changes_between(old: Reference, new: Reference) -> Iterator[RecordChange]:
    """In the order of creation of their kinds."""
    if old.stamp == new.stamp:
        return
    order = list(KINDS)
    for kind, owner in sorted(old.tables | new.tables, key=lambda key: order.index(key[0])):
        old_rows, new_rows = old.table(kind, owner), new.table(kind, owner)
        for code in old_rows | new_rows:
            ref, first, second = Ref(kind, code, owner), old_rows.get(code), new_rows.get(code)
            is_alike = _columns(first) == _columns(second)
            if is_alike and old.requirements.get(ref) == new.requirements.get(ref):
                continue
            before, after = first and state_of(first, old), second and state_of(second, new)
            if before != after:
                yield RecordChange(ref, before, after)


def _columns(row: Any) -> dict[str, Any] | None:
    """Much quicker to compare than records, and most rows have not changed."""
    return row and {name: value for name, value in vars(row).items() if name[0] != "_"}


def with_meanings(reference: Reference, records: Iterable[tuple[Ref, Values | None]]) -> Reference:
    """A copy for showing values, in which attributes have the type and unit of these records."""
    attributes = dict(reference.attributes)
    for ref, record in records:
        if record and ref.kind == "attribute" and ref.code in attributes:
            attributes[ref.code] = copy(attributes[ref.code])
            vars(attributes[ref.code]).update(meaning_of(ref.kind, record))
    return replace(reference, tables=reference.tables | {("attribute", ""): attributes})


IsLater = Callable[[ReferenceRevision], bool]
"""Whether a change to reference data came after a document was written."""


class History:
    """What lies between old documents and one snapshot."""

    def __init__(self, reference: Reference) -> None:
        self.reference = reference
        self._deleted: dict[Ref, Values | None] = {}

    def deleted(self, ref: Ref) -> Values | None:
        """The record as it was when it was last deleted."""
        if ref not in self._deleted:
            deletions = ReferenceRevision.objects.filter(**ref._asdict(), after__isnull=True)
            self._deleted[ref] = deletions.values_list("before", flat=True).order_by("pk").last()
        return self._deleted[ref]

    def carried(
        self, document: Any, is_later: IsLater, *, beside: Any = None, force: bool = False
    ) -> Any:
        """An old document in the present units, types and category codes.

        Raises Refused for a value that cannot be given so, unless the document `beside` holds it
        too, so that it is not put back. `force` keeps a number whose label has been corrected.
        """
        problems = []
        for ref, revisions in self._meanings.items():
            value = held(document, ref)
            if value is None or not (since := list(filter(is_later, revisions))):
                continue
            try:
                if convert := self._conversion(ref, since, force=force):
                    document = with_value(document, ("attributes", ref.code), convert(value))
            except ValueError as error:
                kept = held(beside, ref)
                is_rates = ref.kind == "price_list"
                if any(each not in (kept or ()) for each in value) if is_rates else value != kept:
                    message = (
                        f"The {described(ref)} was {in_words(ref.kind, since[0].before)} at that "
                        f"time, and has changed since. {error} Enter the value anew."
                    )
                    path = ("rates" if is_rates else "attributes", ref.code)
                    problems.append(Problem(path, message, "conflict"))
        if problems:
            raise Refused(*problems)
        if self.reference.former_codes and "categories" in (document or ()):
            categories = self.reference.renamed_categories(document["categories"])
            document = {**document, "categories": categories}
        return document

    def proposed(self, change: Values, made: datetime, *, force: bool = False) -> Values:
        """Both sides of a change that was proposed at that time, as `carried` gives them."""
        return {
            side: self.carried(
                change[side], lambda each: each.created_at > made, beside=change["old"], force=force
            )
            for side in ("old", "new")
        }

    def at(self, number: int) -> Reference:
        """The snapshot, with the types and units that held for this revision of an article."""
        return self._before(lambda each: each.after_revision >= number)

    def on(self, moment: datetime) -> Reference:
        return self._before(lambda each: each.created_at > moment)

    def _before(self, is_later: IsLater) -> Reference:
        firsts = ((ref, next(filter(is_later, each), None)) for ref, each in self._meanings.items())
        return with_meanings(self.reference, ((ref, each.before) for ref, each in firsts if each))

    @cached_property
    def _meanings(self) -> dict[Ref, list[ReferenceRevision]]:
        """Each revision that ended a meaning, oldest first."""
        found = defaultdict(list)
        revisions = ReferenceRevision.objects.filter(kind__in=MEANING, before__isnull=False)
        for each in revisions.order_by("after_revision", "pk").iterator():
            if each.after is None or differ(each.kind, each.before, each.after):
                found[Ref(each.kind, each.code)].append(each)
        return found

    def _conversion(
        self, ref: Ref, since: list[ReferenceRevision], *, force: bool
    ) -> Convert | None:
        """None if values need none. Raises ValueError if there is none."""
        row, then = self.reference.get(ref), since[0].before
        now = state_of(row, self.reference) if row else since[-1].before
        if not differ(ref.kind, then, now):
            return None
        if any(each.relabelled for each in since):
            if force and all(each.relabelled for each in since):
                return None
            raise ValueError("Only its label was corrected, which may not hold for this value.")
        if ref.kind == "price_list":
            raise ValueError(f"The amounts would count as {now['currency']}.")
        # Values without a unit were in the first that the attribute was given.
        unit = next((each.before["unit"] for each in since if "unit" in each.before), "")
        return conversion({**then, "unit": unit}, now, self.reference.options(ref.code))
