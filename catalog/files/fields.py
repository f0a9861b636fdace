"""The fields that a column can hold, read off the document's schema."""

from collections.abc import Iterator
from enum import StrEnum, auto
from typing import (
    Annotated,
    Any,
    Literal,
    NamedTuple,
    Required,
    get_args,
    get_origin,
    get_type_hints,
)

from typing_extensions import is_typeddict

from catalog.documents import types
from catalog.documents.schema import RATE_AMOUNTS, Document, LogisticsUnit, Rate
from catalog.documents.sections import EtimValue
from catalog.problems import Path

ANY_KEY = "*"


class Kind(StrEnum):
    """How a cell is read."""

    TEXT = auto()
    IDENTIFIER = auto()
    TRANSLATED = auto()
    NUMBER = auto()
    POSITIVE = auto()
    PERCENT = auto()
    PRICE = auto()
    CURRENCY = auto()
    FLAG = auto()
    DATE = auto()
    GTIN = auto()
    UNIT = auto()
    CHOICE = auto()
    STATUS = auto()
    LANGUAGE = auto()
    LIST = auto()
    JSON = auto()
    RANGE = auto()
    FEATURE = auto()
    CONTENT = auto()
    PACK = auto()
    CATEGORY = auto()
    LINKS = auto()
    UNDECIDED = auto()
    """An attribute that does not exist yet. Its column decides."""


class Field(NamedTuple):
    kind: Kind
    choices: tuple[str, ...] = ()


_KINDS: list[tuple[Kind, tuple[Any, ...]]] = [
    (Kind.IDENTIFIER, (types.Code, types.ReferenceCode, types.Key)),
    (Kind.TRANSLATED, (types.Name, types.Translated)),
    (Kind.NUMBER, (types.Number, types.Amount, types.Acidity)),
    (Kind.POSITIVE, (types.Positive,)),
    (Kind.PERCENT, (types.Percent,)),
    (Kind.FLAG, (types.Flag,)),
    (Kind.DATE, (types.Day,)),
    (Kind.GTIN, (types.Gtin,)),
    (Kind.UNIT, (types.MeasureCode,)),
    (Kind.FEATURE, (EtimValue,)),
]
_BY_NAME = {
    **dict.fromkeys(
        ("barcode", "supplier_code", "manufacturer_code", "group_code"), Kind.IDENTIFIER
    ),
    **dict.fromkeys(RATE_AMOUNTS, Kind.PRICE),
    "status": Kind.STATUS,
    "min_quantity": Kind.NUMBER,
}


def _fields(hint: Any, path: Path) -> Iterator[tuple[Path, Field]]:
    origin, arguments = get_origin(hint), get_args(hint)
    kind = next((kind for kind, hints in _KINDS if hint in hints), None)
    if path and (kind := _BY_NAME.get(path[-1], kind)):
        yield path, Field(kind)
    elif origin in (Annotated, Required):
        yield from _fields(arguments[0], path)
    elif origin is Literal:
        yield path, Field(Kind.CHOICE, arguments)
    elif origin is list:
        yield path, Field(Kind.JSON if is_typeddict(arguments[0]) else Kind.LIST)
    elif origin is dict:
        yield path, Field(Kind.JSON)
        yield from _fields(arguments[1], (*path, ANY_KEY))
    elif is_typeddict(hint):
        if path:
            yield path, Field(Kind.JSON)
        for name, inner in get_type_hints(hint, include_extras=True).items():
            yield from _fields(inner, (*path, name))
    else:
        yield path, Field(Kind.TEXT)


FIELDS = dict(_fields(Document, ())) | {
    ("content",): Field(Kind.CONTENT),
    ("content", "quantity"): Field(Kind.CONTENT),
    ("pack",): Field(Kind.PACK),
    ("language",): Field(Kind.LANGUAGE),
}
PART_FIELDS = {
    "logistics_units": {path[0]: field for path, field in _fields(LogisticsUnit, ())},
    "rates": {path[0]: field for path, field in _fields(Rate, ())}
    | {"currency": Field(Kind.CURRENCY)},
}
FIELD_UNITS = {
    "net_weight_kg": "kg",
    "gross_weight_kg": "kg",
    "length_mm": "mm",
    "width_mm": "mm",
    "height_mm": "mm",
    "volume_m3": "m3",
}
