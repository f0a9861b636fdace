"""One record merged into a copy of its row and checked, before anything is saved."""

from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any

from django.conf import settings
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError

from catalog.documents import values
from catalog.documents.attributes import AttributeType
from catalog.documents.schema import MAIN_TREE, Values
from catalog.problems import Problem, Refused, shown
from catalog.reference.meanings import MEANING, RELABEL, check_meaning
from catalog.reference.shapes import NESTED, cleaned, fields_of
from catalog.reference.snapshot import KIND_OF, KINDS, OWNERS, Ref, Reference

_CREATED_WHEN_MISSING = ("tree", "attribute_group", "attribute", "party")


@dataclass
class Draft:
    ref: Ref
    row: Any
    is_new: bool
    changed: bool
    """Whether the row itself must be saved."""
    parent: str | None = None
    """A category's new parent, if it gets one or moves. Empty for the top of the tree."""
    required: set[str] | None = None
    """A category's required attributes, if they change."""
    options: list["Draft"] = field(default_factory=list)
    dropped_options: list[Any] = field(default_factory=list)
    relabel: bool = False
    """The stored values stay as they are under a new unit or currency."""
    warnings: list[Problem] = field(default_factory=list)

    @property
    def is_change(self) -> bool:
        nested = self.options or self.dropped_options
        return self.changed or bool(nested) or (self.parent, self.required) != (None, None)


class Drafter:
    def __init__(self, reference: Reference, *, create_missing: bool) -> None:
        self.reference = reference.copy()
        self.create_missing = create_missing

    def draft(self, kind: str, record: Any, owner: Any = None) -> Draft:
        """Raises Refused with every problem found. `owner` is a nested option's attribute."""
        if not isinstance(record, dict):
            raise Refused(Problem((), "A record is an object with a code."))
        draft = self._start(kind, record, owner)
        problems: list[Problem] = []
        for name, value in record.items():
            if name == "code" or (name == OWNERS.get(kind) and owner is None):
                continue
            try:
                self._set(draft, name, value)
            except ValueError as error:
                problems.append(Problem((name,), str(error)))
            except Refused as refusal:
                problems += refusal.problems
        if problems:
            raise Refused(*problems)
        if draft.changed and kind in MEANING:
            check_model_rules(draft.row)
            if not draft.is_new:
                self._check_meaning(draft)
        return draft

    def _check_meaning(self, draft: Draft) -> None:
        stored, row = self.reference.get(draft.ref), draft.row
        if draft.relabel:
            return
        check_meaning(stored, getattr(row, MEANING[draft.ref.kind][-1]), f'set "{RELABEL}" to true')
        if draft.ref.kind == "attribute" and stored.unit != row.unit and stored.values.exists():
            message = (
                f"The stored values are converted from {stored.unit} to {row.unit}."
                if stored.unit
                else f"The stored values had no unit, and now count as {row.unit}."
            )
            draft.warnings.append(Problem(("unit",), message, "unit_changed"))

    def _start(self, kind: str, record: Values, owner: Any) -> Draft:
        fields = fields_of(kind)
        try:
            code = values.reference_code(record.get("code"))
            code = values.language(code) if kind == "language" else code
            code = cleaned(fields["code"], code, None)
        except ValueError as error:
            raise Refused(Problem(("code",), str(error))) from None
        identity = {"code": code}
        if name := OWNERS.get(kind):
            given = record.get(name) or (MAIN_TREE if kind == "category" else None)
            identity[name] = owner = owner or self._linked(name, fields[name], given)
        ref = self.reference.renamed(Ref(kind, code, owner.code if owner else ""))
        stored = self.reference.get(ref)
        row = copy(stored) if stored else KINDS[kind](**identity)
        return Draft(ref, row, is_new=not stored, changed=not stored)

    def _set(self, draft: Draft, name: str, value: Any) -> None:
        kind, row = draft.ref.kind, draft.row
        model_field = fields_of(kind).get(name)
        if name == NESTED.get(kind):
            if not isinstance(value, list | None):
                raise ValueError(f"{shown(value)} must be a list.")
            (self._options if kind == "attribute" else self._required)(draft, value or [])
        elif name == RELABEL and kind in MEANING:
            draft.relabel = value is not None and values.boolean(value)
        elif name == "currency" and model_field and not value and not draft.is_new:
            raise ValueError("A price list cannot be without a currency. Leave it out to keep it.")
        elif model_field is None or name == OWNERS.get(kind):
            step = shown(name, 200)[1:-1]
            raise Refused(Problem((step,), f"{shown(name)} is not a field here.", "unknown_key"))
        elif name == "parent":
            parent = "" if value in (None, "") else values.reference_code(value)
            parent = self.reference.category_code(draft.ref.owner, parent)
            if parent != (row.parent.code if row.parent else ""):
                draft.parent = parent
        else:
            old = getattr(row, name)
            if not model_field.is_relation:
                new = cleaned(model_field, value, old)
            else:
                new = None if value in (None, "") else self._linked(name, model_field, value)
            if new != old:
                setattr(row, name, new)
                draft.changed = True

    def _linked(self, name: str, link: Any, value: Any) -> Any:
        """The row of that code; an unsaved one where it may be created."""
        kind = KIND_OF[link.related_model]
        try:
            code = cleaned(fields_of(kind)["code"], values.reference_code(value), None)
        except ValueError as error:
            raise Refused(Problem((name,), str(error))) from None
        ref = Ref(kind, code)
        may_create = self.create_missing and kind in _CREATED_WHEN_MISSING
        if self.reference.get(ref) is None:
            if not (may_create or ref == Ref("tree", MAIN_TREE)):
                raise Refused(unknown(name, link.related_model._meta.verbose_name, code))
            extra: Values = {"name": {settings.HUB_LANGUAGE: code}}
            if kind == "party":
                extra = {"name": code, "is_buyer": True}
            elif kind == "attribute":
                extra["type"] = AttributeType.SELECT
            self.reference.add(KINDS[kind](code=code, **extra))
        return self.reference.get(ref)

    def _required(self, draft: Draft, given: list[Any]) -> None:
        codes = {values.key(code) for code in given}
        if missing := sorted(codes - self.reference.attributes.keys()):
            raise Refused(*(unknown("required_attributes", "attribute", code) for code in missing))
        if codes != self.reference.requirements.get(draft.ref, set()):
            draft.required = codes

    def _options(self, draft: Draft, given: list[Any]) -> None:
        """Options merge by code. New ones follow those that are there, in the order given."""
        stored = self.reference.options(draft.ref.code)
        position = max((option.position for option in stored.values()), default=-1)
        seen = set()
        for index, item in enumerate(given):
            record = dict(item) if isinstance(item, dict) else {"code": item}
            remove = values.boolean(record.pop("remove", False))
            try:
                option = self.draft("option", record, draft.row)
            except Refused as refusal:
                inside = ("options", str(index))
                problems = (replace(each, path=(*inside, *each.path)) for each in refusal.problems)
                raise Refused(*problems) from None
            if option.ref in seen:
                raise ValueError(f"The option {shown(option.ref.code)} is given twice. Keep one.")
            seen.add(option.ref)
            if option.is_new and "position" not in record:
                option.row.position = position = position + 1
            if remove and not option.is_new:
                draft.dropped_options.append(option.row)
            elif option.changed and not remove:
                draft.options.append(option)


def unknown(name: str, noun: str, code: str) -> Problem:
    message = f"There is no {noun} {shown(code)}. Create it first."
    return Problem((name,), message, "unknown_reference")


def check_model_rules(row: Any) -> None:
    try:
        row.clean()
        row.validate_constraints()
    except ValidationError as error:
        by_field = error.update_error_dict({})
        raise Refused(
            *(
                Problem(() if name == NON_FIELD_ERRORS else (name,), message)
                for name, errors in by_field.items()
                for message in ValidationError(errors).messages
            )
        ) from None
