"""Where a column's values go: the meaning of a target such as `rates.default.case.price`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import get_args

from catalog.documents import values
from catalog.documents.attributes import AttributeType
from catalog.documents.paths import rate_key
from catalog.documents.schema import BASE_UNIT, DEFAULT_PRICE_LIST, MAIN_TREE, Values
from catalog.documents.sections import AttachmentType, RelationType
from catalog.files.cells.packs import read_unit
from catalog.files.fields import ANY_KEY, FIELD_UNITS, FIELDS, PART_FIELDS, Kind
from catalog.measures import conversion_factor, convertible
from catalog.problems import HubError, Path, shown
from catalog.reference.snapshot import Reference

FROM_ROW = ""
"""In a path: the language, logistics unit or rate that other cells of the row name."""
NO_START = "none"
LINK_TYPES = {"attachments": get_args(AttachmentType), "relations": get_args(RelationType)}

ATTRIBUTE_KINDS: dict[str, Kind] = {
    AttributeType.TEXT: Kind.TEXT,
    AttributeType.TRANSLATED_TEXT: Kind.TRANSLATED,
    AttributeType.NUMBER: Kind.NUMBER,
    AttributeType.RANGE: Kind.RANGE,
    AttributeType.BOOLEAN: Kind.FLAG,
    AttributeType.DATE: Kind.DATE,
    AttributeType.SELECT: Kind.TEXT,
    AttributeType.MULTI_SELECT: Kind.LIST,
    AttributeType.REFERENCE: Kind.TEXT,
}
_BRACKETS = re.compile(r"\[([^\[\]]*)\]")
_ENDS = ("from", "to")


class UnknownTarget(HubError):
    pass


@dataclass(frozen=True)
class Target:
    text: str = field(compare=False)
    path: Path
    """In the keyed document."""
    kind: Kind = field(compare=False)
    choices: tuple[str, ...] = field(default=(), compare=False)
    part: Values = field(default_factory=dict, compare=False)
    """What identifies its logistics unit or rate."""
    unit: str = field(default="", compare=False)
    """The unit of a number written alone. For an attribute, it is the attribute's own."""
    bare_unit: str = field(default="", compare=False)
    """For an attribute: the unit of a number written alone, where that is another."""
    attribute_type: str = field(default="", compare=False)
    """The type to create its attribute with."""


def parse_target(text: str, reference: Reference) -> Target:
    try:
        return _Parser(text.strip(), reference).target()
    except (ValueError, LookupError) as error:
        names = [".".join(path) for path in FIELDS] + ["category", "rates.default.price"]
        close = get_close_matches(text.lower()[:100], names, 1)
        hint = (
            f"Did you mean {close[0]}?" if close else "Targets look like name or attributes.origin."
        )
        why = str(error) if isinstance(error, ValueError) else hint
        raise UnknownTarget(f"{shown(text)} is not a column target. {why}") from None


def find_target(text: str, reference: Reference) -> Target | None:
    try:
        return _Parser(text.strip(), reference).target()
    except (ValueError, LookupError):
        return None


class _Parser:
    """Raises LookupError for a field that does not exist, and ValueError with a reason."""

    def __init__(self, text: str, reference: Reference) -> None:
        self.text, self.reference = text, reference
        verbatim = text.lower().startswith("metadata.")
        self.options = [] if verbatim else [each.strip() for each in _BRACKETS.findall(text)]
        bare = text if verbatim else _BRACKETS.sub("", text)
        head, *rest = bare.split(".", 1 if verbatim else -1)
        self.steps = [step.strip() for step in rest]
        self.head = head.strip().lower()
        # A header in capitals says nothing about the case of the codes in it.
        self.keeps_case = head.strip() == self.head

    def target(self) -> Target:
        head, steps = self.head, self.steps
        if head in PART_FIELDS and steps:
            target = self._part()
        elif head == "attributes" and steps:
            target = self._attribute()
        elif head == "category" and len(steps) <= 1:
            tree = self._key(steps[0], self.reference.trees) if steps else MAIN_TREE
            target = Target(self.text, (head, tree), Kind.CATEGORY)
        elif len(steps) == 1 and steps[0].lower() in LINK_TYPES.get(head, ()):
            target = Target(self.text, (head, steps[0].lower()), Kind.LINKS)
        else:
            target = self._field()
        if target.path[0] != "attributes" and (own := FIELD_UNITS.get(target.path[-1])):
            unit = read_unit(self.options.pop()) if self.options else own
            if not convertible(unit, own):
                raise ValueError(f"{unit} cannot be converted to {own}.")
            target = replace(target, unit=unit)
        elif target.kind in (Kind.CONTENT, Kind.PACK) and self.options:
            target = replace(target, unit=read_unit(self.options.pop()))
        if self.options:
            raise ValueError(f"{shown(self.options[0])} has no meaning there.")
        return target

    def _key(self, written: str, known: Iterable[str]) -> str:
        key = values.key(written)
        if key in known:
            return key
        alike = (code for code in known if code.casefold() == key.casefold())
        return next(alike, key if self.keeps_case else key.lower())

    def _field(self) -> Target:
        pattern: Path = (self.head,)
        path: Path = (self.head,)
        found = FIELDS[pattern]
        steps = list(self.steps)
        while steps and found.kind not in (Kind.TRANSLATED, Kind.FEATURE):
            step = steps.pop(0)
            if (*pattern, ANY_KEY) in FIELDS:
                pattern, path = (*pattern, ANY_KEY), (*path, self._own_key(step))
            else:
                pattern, path = (*pattern, step.lower()), (*path, step.lower())
            found = FIELDS[pattern]
        return self._within(Target(self.text, path, *found), steps)

    def _own_key(self, step: str) -> str:
        if self.head == "categories":
            return self._key(step, self.reference.trees)
        return step.upper() if self.head == "etim" else values.code(step)

    def _within(self, target: Target, steps: list[str]) -> Target:
        """One language of a text, or one end of a range."""
        if target.kind is Kind.TRANSLATED and len(steps) <= 1:
            language = values.language(steps[0]) if steps else FROM_ROW
            return replace(target, path=(*target.path, language))
        if not steps:
            return target
        if target.kind in (Kind.RANGE, Kind.FEATURE) and ".".join(steps).lower() in _ENDS:
            return replace(target, path=(*target.path, steps[0].lower()), kind=Kind.NUMBER)
        raise LookupError

    def _attribute(self) -> Target:
        code, steps = self._key(self.steps[0], self.reference.attributes), self.steps[1:]
        attribute = self.reference.attributes.get(code)
        unit, option = (
            attribute.unit if attribute else "",
            self.options.pop() if self.options else "",
        )
        is_unit = bool(unit and option and conversion_factor(option, unit))
        wanted = "" if is_unit else option.lower()
        if wanted and (wanted not in ATTRIBUTE_KINDS or wanted == AttributeType.REFERENCE):
            raise ValueError(f"{shown(wanted)} is not a type of attribute, such as text or number.")
        if attribute:
            wanted = attribute.type
        elif steps:
            is_end = steps[0].lower() in _ENDS
            wanted = AttributeType.RANGE if is_end else AttributeType.TRANSLATED_TEXT
        kind = ATTRIBUTE_KINDS.get(wanted, Kind.UNDECIDED)
        if steps and kind not in (Kind.RANGE, Kind.TRANSLATED):
            raise ValueError(f"The attribute {shown(code)} has no languages and no ends.")
        target = Target(self.text, ("attributes", code), kind, unit=unit, attribute_type=wanted)
        return self._within(replace(target, bare_unit=option) if is_unit else target, steps)

    def _part(self) -> Target:
        *keys, name = self.steps
        found = PART_FIELDS[self.head][name.lower()]
        if self.head == "rates":
            key, part = self._rate(keys)
        elif len(keys) > 1:
            raise LookupError
        else:
            key = self._key(keys[0], ()) if keys else FROM_ROW
            part = {"code": key}
        return Target(self.text, (self.head, key, name.lower()), *found, part=part)

    def _rate(self, keys: list[str]) -> tuple[str, Values]:
        if len(keys) > 2:
            raise LookupError
        rate: Values = {"price_list": DEFAULT_PRICE_LIST, "open_ended": True}
        if not keys:
            return FROM_ROW, rate
        if keys[0].lower() != DEFAULT_PRICE_LIST or keys[0] in self.reference.price_lists:
            rate["price_list"] = self._key(keys[0], self.reference.price_lists)
        if len(keys) == 2 and (unit := self._key(keys[1], ())) != BASE_UNIT:
            rate["unit"] = unit
        for condition in self.options.pop().lower().split(",") if self.options else ():
            match [side.strip() for side in condition.split("=")]:
                case ["min", quantity]:
                    rate["min_quantity"] = values.positive(quantity)
                case ["from", start]:
                    if start == NO_START:
                        rate.pop("open_ended", None)
                    else:
                        rate["valid_from"] = values.day(start)
                case _:
                    raise ValueError("A tier or a period is written like [min=10,from=2026-01-31].")
        is_undated = "open_ended" in rate and "valid_from" not in rate
        return rate_column(rate, open_ended=is_undated), rate


def rate_column(rate: Values, *, open_ended: bool) -> str:
    """What stands for this rate between `rates.` and the field in a column's name."""
    return rate_key(
        {**rate, "valid_from": None if open_ended else rate.get("valid_from", NO_START)}
    )
