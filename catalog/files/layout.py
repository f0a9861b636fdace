"""Which columns an export has, in which order, and under which headers."""

import re
from collections import defaultdict
from collections.abc import Sequence

from django.conf import settings

from catalog.documents.attributes import AttributeType
from catalog.documents.schema import Document
from catalog.documents.values import number
from catalog.files.evidence import Evidence
from catalog.files.fields import FIELD_UNITS, FIELDS, PART_FIELDS, Kind
from catalog.files.flattening import Cells
from catalog.files.synonyms import names_codes
from catalog.files.targets import FROM_ROW, Target, parse_target
from catalog.problems import HubError, shown
from catalog.reference.snapshot import Reference

_FIRST = ("code", "name", "status", "category")
_SECTIONS = {
    name: place for place, name in enumerate(dict.fromkeys((*_FIRST, *Document.__annotations__)))
}
_PLACES = {".".join(path): place for place, path in enumerate(FIELDS)}
_PART_PLACES = {section: list(fields) for section, fields in PART_FIELDS.items()}
_STAYS_AS_IT_IS = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_SAMPLE = 200
_NO_CODES = (AttributeType.NUMBER, AttributeType.DATE)


class Layout:
    """Sees every article's cells once, before the first row is written."""

    def __init__(self, reference: Reference) -> None:
        self._reference = reference
        self._names = {"code", "name"}
        self._changeable: dict[str, set[str]] = defaultdict(set)
        self._untyped = {
            f"attributes.{code}"
            for code, attribute in reference.attributes.items()
            if attribute.type in (AttributeType.TEXT, AttributeType.SELECT)
        }

    def see(self, cells: Cells) -> None:
        self._names.update(cells)
        for name in self._untyped.intersection(cells):
            if len(texts := self._changeable[name]) < _SAMPLE and _could_change(str(cells[name])):
                texts.add(str(cells[name]))

    def names(self, chosen: Sequence[str] = ()) -> list[str]:
        """All that have a value; or the chosen ones, where a section stands for all that it has."""
        found = sorted(self._names, key=_place)
        if not chosen:
            return found
        names = ["code"]
        for choice in chosen:
            inside = [name for name in found if name.startswith((f"{choice}.", f"{choice}["))]
            is_section = inside and (choice not in found or choice == "rates")
            names += (
                [name for name in found if name == choice] + inside
                if is_section
                else [self._name(choice)]
            )
        return list(dict.fromkeys(names))

    def header(self, name: str) -> str:
        """With the attribute's type, where a hub that lacks the attribute would propose another."""
        if name in self._changeable:
            evidence = Evidence(Kind.UNDECIDED)
            evidence.see(self._changeable[name])
            if evidence.proposal(name.removeprefix("attributes."))[0] == AttributeType.TEXT:
                return name
        attribute = self._reference.attributes.get(name.removeprefix("attributes."))
        is_marked = name in self._changeable or (
            attribute
            and (
                attribute.type == AttributeType.MULTI_SELECT
                or (attribute.type in _NO_CODES and names_codes(attribute.code))
            )
        )
        return (
            f"{name}[{attribute.type}]"
            if attribute and is_marked and name.startswith("attributes.")
            else name
        )

    def _name(self, choice: str) -> str:
        return _column_name(exportable(choice, self._reference))


def exportable(choice: str, reference: Reference) -> Target:
    target = parse_target(choice, reference)
    is_derived = target.kind in (Kind.PACK, Kind.LINKS, Kind.LANGUAGE) or (
        target.path[1:2] == (FROM_ROW,) and target.part
    )
    if is_derived or (
        target.path[0] != "attributes" and target.unit != FIELD_UNITS.get(target.path[-1], "")
    ):
        raise HubError(f"{shown(choice)} is only for importing. Export the fields that it fills.")
    return target


def _column_name(target: Target) -> str:
    """What the flattener calls the target's column."""
    path = [step for step in target.path if step != FROM_ROW]
    if target.kind is Kind.TRANSLATED:
        if path[0] == "attributes" and len(path) == 2:
            path.append(settings.HUB_LANGUAGE)
        elif path[0] != "attributes" and path[-1] == settings.HUB_LANGUAGE:
            path.pop()
    return ".".join(path).removesuffix(".main") if target.kind is Kind.CATEGORY else ".".join(path)


def _place(name: str) -> tuple[int, int, str, int]:
    section = name.partition(".")[0]
    if section in _PART_PLACES and section != name:
        part, _, field = name.rpartition(".")
        return _SECTIONS[section], 0, part, _PART_PLACES[section].index(field)
    known = _PLACES.get(name, _PLACES.get(name.rpartition(".")[0], 0))
    return _SECTIONS[section], known, name, 0


def _could_change(text: str) -> bool:
    """Whether the text would be written differently as a number, a date or a yes or no."""
    try:
        return number(text) != text
    except ValueError:
        return not _STAYS_AS_IT_IS.fullmatch(text)
