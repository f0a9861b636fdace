"""The part of an undo that reverts reference data, field by field."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from django.db.models import Max

from catalog.documents.diffing import Difference
from catalog.documents.paths import value_at, with_value
from catalog.documents.schema import Values
from catalog.models import Changeset, ReferenceRevision
from catalog.problems import Path, Problem, Refused, shown
from catalog.reading import batched, document_batches, documents_at
from catalog.reference.drafts import Draft, check_model_rules
from catalog.reference.history import RecordChange
from catalog.reference.meanings import Convert, conversion, differ, held, holders_of, in_words
from catalog.reference.mentions import Mentions
from catalog.reference.saving import Saver
from catalog.reference.shapes import links_in, row_of, state_of
from catalog.reference.snapshot import KINDS, Ref, Reference, current_reference, described
from catalog.reference.uses import uses_of
from catalog.writing.recording import Recorder
from catalog.writing.reference_changes import ReferenceWrite, changing_records
from catalog.writing.references import References
from catalog.writing.renaming import renames_since
from catalog.writing.report import Outcome, Result

Permits = Callable[[str, str], bool]
"""Whether the person may `add`, `change` or `delete` records of a kind."""

# Each of these says how the others are meant, so they go back together.
_ATTRIBUTE_FORM = ("type", "unit", "field")


@dataclass(frozen=True)
class Shift:
    """An attribute whose type or unit has gone back, so that its values must follow."""

    convert: Convert
    later: set[str]
    """The articles whose value was written after the changeset. History has the others'."""
    is_retyped: bool


class ReferenceUndo:
    """Call `restore` before the articles are reverted, and `delete_created` after."""

    def __init__(
        self, changeset: Changeset, recorder: Recorder, *, force: bool, permits: Permits
    ) -> None:
        self.changeset, self.recorder = changeset, recorder
        self.force, self.permits = force, permits
        self.renames = renames_since(changeset)
        self.revisions = {
            Ref(each.kind, each.code, each.owner): each
            for each in map(self._with_todays_codes, changeset.reference_revisions.order_by("pk"))
        }
        # Release 0.1.0 kept only the codes of what a write created.
        self.created: dict[Ref, Values | None] = dict.fromkeys(
            Ref(*ref) for ref in changeset.created_reference
        )
        self.created |= {ref: each.after for ref, each in self.revisions.items() if not each.before}
        self.outcomes = {ref: Outcome(ref.code, []) for ref in (*self.revisions, *self.created)}
        self.changes: list[RecordChange] = []
        self.shifts: dict[str, Shift] = {}
        self._clashing: list[Ref] = []

    @property
    def may_shift(self) -> bool:
        return any(
            ref.kind == "attribute"
            and each.before
            and (self.force or differ(ref.kind, each.before, each.after))
            for ref, each in self.revisions.items()
        )

    def restore(self) -> None:
        """Bring back the deleted records, and the fields of the edited ones."""
        by_kind = defaultdict(list)
        for ref in self.revisions:
            if ref not in self.created:
                by_kind[ref.kind].append(ref)
        if not by_kind:
            return
        with self._changing():
            for kind in KINDS:
                if kind in by_kind:
                    self._restore(by_kind[kind])

    def delete_created(self) -> None:
        """Those that nothing uses, each after those that point to it."""
        if not self.created:
            return
        with self._changing() as write:
            reference, mentions, order = write.before, Mentions(), list(KINDS)

            def level(ref: Ref) -> tuple[int, int]:
                path = reference.category_path(ref.owner, reference.renamed(ref).code)
                return order.index(ref.kind), len(path) if ref.kind == "category" else 0

            for (kind, _), refs in groupby(sorted(self.created, key=level, reverse=True), level):
                rows = [self._to_delete(ref, reference, mentions) for ref in refs]
                for ids in batched(row.pk for row in rows if row):
                    KINDS[order[kind]].objects.filter(pk__in=ids).delete()
            if clashing := self._clashing:
                # A price list that has just gone may have held their buyer or their territory.
                self.outcomes |= {ref: Outcome(ref.code, []) for ref in clashing}
                self._restore(clashing)

    @contextmanager
    def _changing(self) -> Iterator[ReferenceWrite]:
        with changing_records(self.recorder, convert=False) as write:
            write.relabelled |= {ref for ref, each in self.revisions.items() if each.relabelled}
            yield write
        self.changes += write.changes

    def _with_todays_codes(self, revision: ReferenceRevision) -> ReferenceRevision:
        """In memory, as if categories had always had the codes that they have been given since."""
        for rename in self.renames:
            if (rename.kind, rename.tree) != (revision.kind, revision.owner):
                continue
            # Another category may have been given a deleted one's code.
            names = ("code", "parent") if revision.after else ("parent",)
            for state in filter(None, (revision.before, revision.after)):
                state.update({name: rename.new for name in names if state.get(name) == rename.old})
            revision.code = (revision.after or revision.before)["code"]
        return revision

    def _code_then(self, code: str) -> str:
        """An article's code at the time of the changeset."""
        for rename in reversed(self.renames):
            code = rename.old if (rename.kind, rename.new) == ("article", code) else code
        return code

    def _restore(self, refs: list[Ref]) -> None:
        """Records of one kind."""
        references = References(create_missing=True, recorder=self.recorder)
        references.may_add = lambda kind: self.permits("add", kind)
        targets: dict[Ref, Values] = {}
        for ref in refs:
            try:
                if target := self._target(ref, references.data):
                    targets[ref] = target
            except Refused as refusal:
                self.outcomes[ref].refuse(*refusal.problems)
        needed: list[Ref] = []
        for ref, target in list(targets.items()):
            links = [link for _, link in links_in(ref, target) if link not in targets]
            links += [Ref("attribute", code) for code in target.get("required_attributes", ())]
            try:
                for link in links:
                    references.bring_back(link)
                needed += map(references.data.renamed, links)
            except Refused as refusal:
                self.outcomes[ref].refuse(*refusal.problems)
                del targets[ref]
        references.create(references.closure(needed))
        self._save(targets, current_reference())

    def _target(self, ref: Ref, reference: Reference) -> Values | None:
        """What the record becomes; None if it stays as it is. Raises Refused."""
        revision, row = self.revisions[ref], reference.get(reference.renamed(ref))
        before, after = revision.before, revision.after
        present = row and state_of(row, reference)
        if present and after:
            target, conflicts = _reverted(ref, before, after, present)
            problems = [_edited_since(ref, each) for each in conflicts]
        else:
            target = {**before, **_identity(present)} if present else before
            how = "added again" if present else "deleted"
            message = f"The {described(ref)} has been {how} since."
            problems = [Problem((), message, "conflict")] if present or after else []
        if target == present:
            return None
        if problems and not self.force:
            raise Refused(*problems)
        if not self.permits("change" if present else "add", ref.kind):
            raise Refused(_forbidden("change" if present else "add", ref))
        if differ(ref.kind, present, target):
            self._shift(ref, present, target, reference)
        self.outcomes[ref].result = Result.UPDATED if present else Result.CREATED
        return target

    def _shift(self, ref: Ref, present: Values, target: Values, reference: Reference) -> None:
        """Settle what becomes of the values written since. Raises Refused."""
        later = dict(self._written_since(ref))
        is_retyped = present.get("type") != target.get("type")
        only_label = not is_retyped and (
            self.revisions[ref].relabelled or (ref.kind == "attribute" and "unit" not in target)
        )

        def conflict(code: str, why: str) -> Refused:
            message = (
                f"The {described(ref)} stays {in_words(ref.kind, present)}: "
                f"{shown(code)} has been given such a value since. {why}"
            )
            return Refused(Problem((), message, "conflict"))

        if only_label:
            if later and not self.force:
                raise conflict(min(later), "Its number would stay under the earlier label.")
            later = {}
        if ref.kind == "price_list":
            if later:
                raise conflict(min(later), "Remove that rate first.")
            return
        convert = conversion(present, target, reference.options(ref.code))
        today = {self._code_then(code): code for code in later}
        own = self.changeset.revisions.values_list("code", flat=True)
        in_changeset = {
            today[code] for codes in batched(today) for code in own.filter(code__in=codes)
        }
        if in_changeset and not self.force:
            raise conflict(min(in_changeset), "That edit would be lost.")
        for code in sorted(later.keys() - in_changeset):
            try:
                convert(later[code])
            except ValueError as error:
                raise conflict(code, f"{error} Change or clear it first.") from None
        self.shifts[ref.code] = Shift(convert, set(later), is_retyped)

    def _written_since(self, ref: Ref) -> Iterator[tuple[str, Any]]:
        last = self.changeset.revisions.aggregate(last=Max("number"))["last"] or 0
        last = max(last, self.revisions[ref].after_revision)
        for batch in document_batches(holders_of(ref).filter(revision__gt=last)):
            then = documents_at([self._code_then(each["code"]) for each in batch], last)
            for document in batch:
                earlier = then.get(self._code_then(document["code"]))
                if (value := held(document, ref)) != held(earlier, ref):
                    yield document["code"], value

    def _save(self, targets: dict[Ref, Values], reference: Reference) -> None:
        saver = Saver(reference)
        drafts = {ref: _draft(ref, target, reference) for ref, target in targets.items()}
        waiting, refused = list(drafts), dict[Ref, tuple[Problem, ...]]()
        # One price list may have to give up a buyer or a territory before another takes it back.
        while waiting:
            refused = {}
            for ref in waiting:
                try:
                    if ref.kind == "price_list":
                        check_model_rules(drafts[ref].row)
                    saver.add(drafts[ref])
                except Refused as refusal:
                    refused[ref] = refusal.problems
            waiting = list(refused) if len(refused) < len(waiting) else []
        self._clashing = [*self._clashing, *refused]
        misplaced = saver.finish()
        for ref, draft in drafts.items():
            for problem in refused.get(ref) or filter(None, [misplaced.get(draft.ref)]):
                message = f"The {described(ref)} cannot go back. {problem.message}"
                self.outcomes[ref].refuse(Problem(problem.path, message, "conflict"))

    def _to_delete(self, ref: Ref, reference: Reference, mentions: Mentions) -> Any:
        """The row, if it is to go."""
        outcome, row = self.outcomes[ref], reference.get(reference.renamed(ref))
        if row is None:
            return None
        outcome.result = Result.SKIPPED
        if uses := uses_of(row, mentions):
            message = f"The {described(ref)} stays, as it is used by {' and '.join(uses)}."
            outcome.warnings.append(Problem((), message, "in_use"))
            return None
        owner = Ref("attribute", ref.owner)
        if ref.kind == "option" and owner in self.created and self._obstacle(owner, reference):
            # An attribute that stays whole is of more use than one without its options.
            return None
        if not (problem := self._obstacle(ref, reference)):
            outcome.result = Result.REMOVED
            return row
        if self.changeset.has_articles:
            # It only came along with them, and does no harm by staying.
            outcome.warnings.append(problem)
        else:
            outcome.refuse(problem)
        return None

    def _obstacle(self, ref: Ref, reference: Reference) -> Problem | None:
        """Why a record that the changeset created may not be deleted, apart from its uses."""
        if not self.permits("delete", ref.kind):
            return _forbidden("delete", ref)
        present = state_of(reference.get(reference.renamed(ref)), reference)
        if created := self.created[ref]:
            is_edited = present != created
        else:
            is_edited = "required_attributes" in present
        if ref.kind == "attribute":
            options = (Ref("option", code, ref.code) for code in reference.options(ref.code))
            is_edited |= any(each not in self.created for each in options)
        if is_edited and not self.force:
            message = f"The {described(ref)} stays, as it has been edited since."
            return Problem((), message, "conflict")
        return None


def _identity(record: Values) -> Values:
    return {name: record[name] for name in ("code", "former_codes") if name in record}


def _reverted(
    ref: Ref, before: Values, after: Values, present: Values
) -> tuple[Values, list[Difference]]:
    """`present` with the changed fields as they were, and those of them edited again since."""
    paths: list[Path] = []
    for name in before | after:
        old, new = before.get(name), after.get(name)
        if isinstance(old or new, dict):
            paths += [(name, key) for key in (old or {}) | (new or {})]
        else:
            paths.append((name,))
    paths = [path for path in paths if value_at(before, path) != value_at(after, path)]
    if ref.kind == "attribute" and any(path[0] in _ATTRIBUTE_FORM for path in paths):
        paths = list(dict.fromkeys([*paths, *((name,) for name in _ATTRIBUTE_FORM)]))
    result, conflicts = present, []
    for path in paths:
        found, wanted = value_at(present, path), value_at(before, path)
        if found not in (wanted, value_at(after, path)):
            conflicts.append(Difference(path, found, wanted))
        result = with_value(result, path, wanted)
        if len(path) == 2 and wanted is None:
            del result[path[0]][path[1]]
    return {name: value for name, value in result.items() if value not in (None, {})}, conflicts


def _draft(ref: Ref, record: Values, reference: Reference) -> Draft:
    ref = reference.renamed(ref)
    stored, row = reference.get(ref), row_of(ref, record, reference)
    if stored:
        row.pk, row._state.adding = stored.pk, False
    draft = Draft(ref, row, is_new=not stored, changed=True)
    if ref.kind == "category":
        draft.parent = record.get("parent", "")
        required = set(record.get("required_attributes", ()))
        draft.required = None if required == reference.requirements.get(ref, set()) else required
    return draft


def _edited_since(ref: Ref, found: Difference) -> Problem:
    now = "cleared" if found.old is None else f"changed to {shown(found.old)}"
    what = f"The {found.field} of the {described(ref)}"
    message = f"{what} has been {now} since, and that edit would be lost."
    return Problem(found.path, message, "conflict")


def _forbidden(action: str, ref: Ref) -> Problem:
    message = f"Your role does not let you {action} the {described(ref)}. Ask someone who may."
    return Problem((), message, "forbidden")
