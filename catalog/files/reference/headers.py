"""The columns of reference data: what an export calls them, and what else people do."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from django.conf import settings

from catalog.documents import values
from catalog.files.synonyms import SYNONYMS, plain_header
from catalog.models.fields import TranslatedField
from catalog.reference.meanings import MEANING, RELABEL
from catalog.reference.shapes import NESTED, fields_of
from catalog.reference.snapshot import KINDS

PATH = "path"
"""A category's names from the top down. Several such columns form one path."""

_SHARED = {
    "code": "id, key, código, codice, kod",
    "name": "label, title, nombre, nom, libellé, bezeichnung, nome, naam, nazwa",
    "position": "sort order, order, sequence, orden, ordre, reihenfolge, ordine, volgorde",
}
_OWN = {
    "category": {
        "code": "category code, category id",
        "name": "category name",
        "parent": "parent code, parent id, parent category, parent category code, "
        "parent category id, padre, código padre, code parent, übergeordnet, pai, rodzic",
        "tree": "category tree, árbol, arbre, baum, albero, árvore, boom, drzewo",
        PATH: "full path, full name, breadcrumb, ruta, chemin, pfad, percorso, caminho, pad",
    },
    "attribute": {
        "code": "attribute, attribute code, attribute id",
        "name": "attribute name",
        "type": "data type, attribute type, tipo, typ",
        "unit": "unidad, unité, einheit, unità, unidade, eenheid, jednostka",
        "group": "attribute group, grupo, groupe, gruppe, gruppo, groep, grupa",
        "options": "values, choices, opciones, valores, valeurs, werte, valori, waarden, wartości",
    },
    "option": {"code": "option, option code, value", "attribute": "attribute code"},
}
RECORD_KINDS = tuple(_OWN)
_LEVEL = re.compile(r"(?:category)?(?:level|nivel|niveau|ebene|livello|poziom|category)[0-9]{1,2}")
_IN_LANGUAGE = re.compile(r"(.+?)(?:\.|[ _-]\(?)([A-Za-z]{2,3}(?:[-_][A-Za-z]{2,4})?)\)?")
_NOT_A_LANGUAGE = re.compile(r"[ _(-][A-Za-z]{3}\)?$")


class RecordColumn(NamedTuple):
    field: str
    language: str = ""

    @property
    def header(self) -> str:
        return f"{self.field}.{self.language}" if self.language else self.field


def record_columns(kind: str, languages: Sequence[str]) -> Iterator[RecordColumn]:
    """What identifies a row comes first, and a translated field has a column a language."""
    identity = KINDS[kind].identity
    for name, field in sorted(fields_of(kind).items(), key=lambda pair: pair[0] not in identity):
        if isinstance(field, TranslatedField):
            yield from (RecordColumn(name, language) for language in languages)
        else:
            yield RecordColumn(name)


def beyond_fields(kind: str) -> list[str]:
    """The columns of an export that are no fields of the model."""
    return [*([NESTED[kind]] if kind in NESTED else []), *([PATH] if kind == "category" else [])]


def targets(kind: str) -> list[str]:
    return [*fields_of(kind), *beyond_fields(kind), *([RELABEL] if kind in MEANING else [])]


def _meanings(kind: str) -> dict[str, str]:
    known = targets(kind)
    words = [(name, name) for name in known]
    for table in _OWN.get(kind, {}), _SHARED:
        words += [(word, name) for name, listed in table.items() for word in listed.split(", ")]
    if kind == "category":
        words += [(word, PATH) for word, (to, _) in SYNONYMS[None].items() if to == "category"]
    return {plain_header(word): name for word, name in reversed(words) if name in known}


_MEANINGS = {kind: _meanings(kind) for kind in KINDS}


def column_for(header: str, kind: str) -> RecordColumn | None:
    plain, meanings = plain_header(header), _MEANINGS[kind]
    if name := meanings.get(plain):
        return RecordColumn(name, settings.HUB_LANGUAGE if is_translated(kind, name) else "")
    if kind == "category" and _LEVEL.fullmatch(plain):
        return RecordColumn(PATH)
    if (parts := _IN_LANGUAGE.fullmatch(header)) and not _NOT_A_LANGUAGE.search(header):
        name = meanings.get(plain_header(parts[1]), "")
        with suppress(ValueError):
            if is_translated(kind, name):
                return RecordColumn(name, values.language(parts[2]))
    return None


def is_translated(kind: str, name: str) -> bool:
    field: Any = fields_of(kind).get(name)
    return isinstance(field, TranslatedField)


def is_record_header(text: str) -> bool:
    """Helps to find the header row, since the rows below it may be named like headers."""
    return any(column_for(text, kind) for kind in _OWN)
