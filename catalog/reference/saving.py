"""Saving drafts of one kind, set-wise."""

from typing import Any

from catalog.models import Requirement
from catalog.problems import Problem
from catalog.reading import BATCH_SIZE, batched
from catalog.reference.drafts import Draft
from catalog.reference.snapshot import KINDS, Ref, Reference, links_of, ref_of
from catalog.reference.trees import misplaced


class Saver:
    def __init__(self, reference: Reference) -> None:
        self.reference = reference
        self.created_on_the_way: list[Ref] = []
        self._drafts: dict[Ref, Draft] = {}

    def add(self, draft: Draft) -> None:
        if draft.ref.kind == "price_list":
            # Its rules compare it with the other lists, so the next record must find it saved.
            self._save([draft])
        else:
            self._drafts[draft.ref] = draft

    def finish(self) -> dict[Ref, Problem]:
        """Saves all but the categories that would break their tree, and returns those."""
        refused = misplaced(self._drafts, self.reference)
        drafts = [draft for ref, draft in self._drafts.items() if ref not in refused]
        for draft in drafts:
            if draft.parent is not None:
                above = draft.ref._replace(code=draft.parent)
                is_drafted = above in self._drafts and above not in refused
                parent = self._drafts[above].row if is_drafted else self.reference.get(above)
                draft.row.parent, draft.changed = parent, True
        self._save(drafts)
        self._save([option for draft in drafts for option in draft.options])
        dropped = [option.pk for draft in drafts for option in draft.dropped_options]
        for ids in batched(dropped):
            KINDS["option"].objects.filter(pk__in=ids).delete()
        self._require([draft for draft in drafts if draft.required is not None])
        return refused

    def _save(self, drafts: list[Draft]) -> None:
        if not drafts:
            return
        model: Any = KINDS[drafts[0].ref.kind]
        for draft in drafts:
            for target in links_of(draft.row):
                if not target.pk and not isinstance(target, model):
                    target.save()
                    self.created_on_the_way.append(ref_of(target))
        waiting = [draft.row for draft in drafts if draft.is_new]
        while ready := [row for row in waiting if all(each.pk for each in links_of(row))]:
            model.objects.bulk_create(ready, BATCH_SIZE)
            waiting = [row for row in waiting if not row.pk]
        if changed := [draft.row for draft in drafts if draft.changed and not draft.is_new]:
            # An upsert by id is one plain statement, where bulk_update builds a CASE a column.
            model.objects.bulk_create(
                changed,
                BATCH_SIZE,
                update_conflicts=True,
                unique_fields=["id"],
                update_fields=[f.name for f in model._meta.concrete_fields if not f.primary_key],
            )

    def _require(self, drafts: list[Draft]) -> None:
        attributes = self.reference.attributes
        for batch in batched(drafts):
            Requirement.objects.filter(category__in=[draft.row for draft in batch]).delete()
            Requirement.objects.bulk_create(
                Requirement(category=draft.row, attribute=attributes[code])
                for draft in batch
                for code in sorted(draft.required or ())
            )
