"""The typed sections of the article document."""

import re
from typing import Annotated, Any, Literal, Required

from pydantic import PlainValidator, WithJsonSchema
from typing_extensions import TypedDict

from catalog.documents import values
from catalog.documents.types import (
    Acidity,
    Amount,
    Code,
    Day,
    Flag,
    Key,
    Language,
    Line,
    Name,
    Number,
    Positive,
    StoredFile,
    Text,
    Translated,
    Url,
    as_set,
    closed,
    in_key_order,
    matching,
)
from catalog.problems import shown

Usage = Literal["hidden", "optional", "required"]
Rotation = Literal[
    "none",
    "batch",
    "expiry_ascending",
    "expiry_descending",
    "production_ascending",
    "production_descending",
    "best_before_ascending",
    "best_before_descending",
    "sell_by_ascending",
    "sell_by_descending",
    "packaging_ascending",
    "packaging_descending",
    "received_ascending",
    "received_descending",
]
AttachmentType = Literal[
    "picture",
    "main_picture",
    "logo",
    "drawing",
    "diagram",
    "view_360",
    "video",
    "model_3d",
    "data_sheet",
    "safety_data_sheet",
    "manual",
    "certificate",
    "declaration",
    "energy_label",
    "environmental_label",
    "lca_document",
    "marketing",
    "warranty",
    "software",
    "spare_parts_list",
    "product_page",
    "other",
]
RelationType = Literal[
    "accessory",
    "spare_part",
    "successor",
    "predecessor",
    "consists_of",
    "consumable",
    "cross_sell",
    "upsell",
    "main_product",
    "mandatory",
    "refurbished",
    "select",
    "similar",
    "used",
    "other",
]


@closed
class Ordering(TypedDict, total=False):
    """`minimum` and `step` count the logistics unit `unit`, or base units without it."""

    unit: Key
    minimum: Positive
    step: Positive
    lead_time_days: Amount


@closed
class Handling(TypedDict, total=False):
    serial_tracking: Literal["none", "full", "release"]
    batch: Usage
    best_before_date: Usage
    expiry_date: Usage
    packaging_date: Usage
    production_date: Usage
    sell_by_date: Usage
    rotation: Rotation
    depletion: Literal["fifo", "lifo"]
    receiving_instructions: Text
    picking_instructions: Text


@closed
class HazardClass(TypedDict, total=False):
    """A class as one standard names it, such as `3` in `adr`."""

    standard: Required[Line]
    name: Required[Line]
    category: Line


UnNumber = Annotated[str, matching(r"[0-9]{4}", "1170")]
Pictogram = Annotated[str, matching(r"GHS0[1-9]", "GHS02")]
HazardStatement = Annotated[
    str, matching(r"(EU|AU)?H[0-9]{3}[A-Za-z]{0,2}(\+H[0-9]{3})*", "H225 or EUH066")
]
Precaution = Annotated[str, matching(r"P[0-9]{3}(\+P[0-9]{3})*", "P210 or P301+P310")]


@closed
class DangerousGoods(TypedDict, total=False):
    dangerous: Flag
    un_number: UnNumber
    shipping_name: Name
    technical_name: Line
    packing_group: Literal["I", "II", "III"]
    hazard_classes: list[HazardClass]
    hazchem_code: Line
    flash_point_c: Number
    marine_pollutant: Flag
    ph: Acidity
    pictograms: Annotated[list[Pictogram], as_set]
    signal_word: Literal["danger", "warning"]
    hazard_statements: Annotated[list[HazardStatement], as_set]
    precautionary_statements: Annotated[list[Precaution], as_set]


def _feature_value(value: object) -> Any:
    if isinstance(value, bool) or value in ("true", "false"):
        return values.boolean(value)
    if isinstance(value, dict | list):
        return values.number_range(value)
    if isinstance(value, str) and re.fullmatch(r"EV[0-9]{6}|not_applicable|unknown", value):
        return value
    try:
        return values.number(value)
    except ValueError:
        raise ValueError(
            f"{shown(value)} is not an ETIM value. Give a code like EV000123, true or false, "
            "a number, a range, not_applicable or unknown."
        ) from None


EtimGroup = Annotated[str, matching(r"EG[0-9]{6}", "EG000017")]
EtimClass = Annotated[str, matching(r"EC[0-9]{6}", "EC000042")]
EtimFeature = Annotated[str, matching(r"EF[0-9A-Z]{6}", "EF000007")]
EtimValue = Annotated[
    Any,
    PlainValidator(_feature_value),
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "boolean"}, {"type": "object"}]}),
]
# The functional form, because `class` is a keyword.
Etim = TypedDict(
    "Etim",
    {
        "version": Line,
        "group": EtimGroup,
        "class": EtimClass,
        "features": Annotated[dict[EtimFeature, EtimValue], in_key_order],
    },
    total=False,
)
closed(Etim)


@closed
class Attachment(TypedDict, total=False):
    """A picture or a document: either at a `url`, or an uploaded `file`."""

    type: Required[AttachmentType]
    url: Url
    file: StoredFile
    title: Name
    languages: Annotated[list[Language], as_set]
    issued_on: Day
    expires_on: Day


@closed
class Relation(TypedDict, total=False):
    """The related article need not be in the hub yet."""

    type: Required[RelationType]
    code: Required[Code]
    quantity: Positive


@closed
class Seo(TypedDict, total=False):
    title: Name
    heading: Name
    description: Translated
    keywords: Translated
    url: Translated
    canonical_url: Translated
    index: Flag
    follow: Flag


@closed
class Lca(TypedDict, total=False):
    """A life cycle assessment dataset."""

    database: Line
    uuid: Line
