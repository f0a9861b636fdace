"""The article document: one schema for files, the API, the admin and the connectors.

A valid document is plain JSON. Decimals and dates are canonical strings, empty fields are left
out and unordered lists are sorted, so two documents mean the same exactly when they are equal.
"""

from typing import Annotated, Any, Literal, Required

from typing_extensions import TypedDict

from catalog.documents.sections import (
    Attachment,
    DangerousGoods,
    Etim,
    Handling,
    Lca,
    Ordering,
    Relation,
    Seo,
)
from catalog.documents.types import (
    Amount,
    Code,
    Day,
    Flag,
    Gtin,
    Key,
    Line,
    MeasureCode,
    Name,
    Percent,
    Positive,
    ReferenceCode,
    ReferenceCodes,
    ScalarText,
    Translated,
    as_set,
    closed,
    in_key_order,
)

BASE_UNIT = "base"
DEFAULT_PRICE_LIST = "default"
MAIN_TREE = "main"
READ_ONLY_KEYS = ("version", "created_at", "updated_at", "warnings")

Status = Literal["draft", "active", "inactive"]

Values = dict[str, Any]
"""A document, or part of one, that has not been validated."""


@closed
class Content(TypedDict):
    quantity: Positive
    unit: MeasureCode


class Physical(TypedDict, total=False):
    """What the base unit and each logistics unit can state about themselves."""

    gtin: Gtin
    barcode: Line
    net_weight_kg: Positive
    gross_weight_kg: Positive
    length_mm: Positive
    width_mm: Positive
    height_mm: Positive
    volume_m3: Positive
    units_per_pallet: Positive
    orderable: Flag


class _Nesting(TypedDict, total=False):
    code: Required[Key]
    type: Line
    quantity: Required[Positive]
    contains: Key
    box_type: Line
    pieces: Positive


@closed
class LogisticsUnit(_Nesting, Physical, total=False):
    """Holds `quantity` of the unit named in `contains`, or of the base unit without it."""


@closed
class Rate(TypedDict, total=False):
    """Prices one `unit` (the base unit without it) or, with `per`, one of that measure.

    `price_quantity` makes that so many: a price per 100 g, or per 1,000 screws.
    """

    price_list: Required[Key]
    unit: Key
    per: MeasureCode
    price_quantity: Positive
    min_quantity: Positive
    valid_from: Day
    valid_to: Day
    price: Amount
    cost: Amount
    retail_price: Amount
    recommended_price: Amount
    vat_percent: Percent
    on_request: Flag


class _Identity(TypedDict, total=False):
    code: Required[Code]
    status: Required[Status]
    parent: Code
    variant_axes: list[Key]
    name: Name
    description: Translated
    brand: Line
    base_unit: Line
    content: Content
    variable_weight: Flag


@closed
class Document(_Identity, Physical, total=False):
    """An article with all its parts. The article itself is the base unit."""

    supplier: ReferenceCode
    supplier_code: Line
    manufacturer: ReferenceCode
    manufacturer_code: Line
    group_code: Line
    season: ReferenceCode
    labels: ReferenceCodes
    warehouses: ReferenceCodes
    categories: Annotated[dict[Key, ReferenceCodes], in_key_order]
    attributes: Annotated[dict[Key, Any], in_key_order]
    logistics_units: list[LogisticsUnit]
    rates: list[Rate]
    ordering: Ordering
    handling: Handling
    dangerous_goods: DangerousGoods
    etim: Etim
    attachments: list[Attachment]
    relations: list[Relation]
    seo: Seo
    lca: Lca
    metadata: Annotated[dict[Code, ScalarText], in_key_order]
    former_codes: Annotated[list[Code], as_set]


RATE_AMOUNTS = ("price", "cost", "retail_price", "recommended_price")
