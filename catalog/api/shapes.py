"""The shapes of the bodies that are not article documents."""

from datetime import datetime
from typing import Annotated, Any, Literal, NotRequired, Required

from pydantic import Field
from typing_extensions import TypedDict

from catalog.documents.schema import Rate
from catalog.documents.types import Amount, Code, Day, Key, Line, Positive, ReferenceCode, closed
from catalog.writing import Finding

MAX_CODES = 1000

Action = Literal["created", "updated", "removed"]


class Errors(TypedDict):
    """`reason` is stable. `row` and `code` name the entry and the article, where there is one."""

    errors: list[Finding]


@closed
class Codes(TypedDict):
    codes: Annotated[list[Code], Field(max_length=MAX_CODES)]


@closed
class Quantity(TypedDict):
    """So many of one of the article's units, or of `base` without it."""

    code: Code
    quantity: Amount
    unit: NotRequired[Key]


class Conversion(TypedDict):
    """The quantity in each unit, and split into whole units from the largest down."""

    code: str
    quantities: dict[str, Amount]
    cascade: dict[str, Amount]


@closed
class PriceQuestion(TypedDict, total=False):
    """By default: one base unit, today, from the price list `default`."""

    code: Required[Code]
    unit: Key
    quantity: Positive
    date: Day
    buyer: ReferenceCode
    price_list: Key
    territory: Line
    currency: Line


class Price(TypedDict):
    """The amounts are for one of `unit`, and `total` is the price of the whole quantity.

    They are absent if the price is on request, or is by a measure that the article does not state.
    """

    code: str
    unit: str
    quantity: Positive
    date: Day
    price_list: str
    currency: str
    on_request: bool
    price: NotRequired[Amount]
    cost: NotRequired[Amount]
    retail_price: NotRequired[Amount]
    recommended_price: NotRequired[Amount]
    vat_percent: NotRequired[Amount]
    total: NotRequired[Amount]
    rate: Rate


class Unanswered(Errors):
    """Stands in the place of an entry that could not be answered."""

    code: str


class Change(TypedDict):
    revision: int
    code: str
    action: Action


class Changes(TypedDict):
    """Ask next for the changes after `last`: at once if `more` is true."""

    results: list[Change]
    last: int
    more: bool


class FieldChange(TypedDict):
    field: str
    old: Any
    new: Any


class HistoryEntry(TypedDict):
    """`changes` is null where the revision before has been pruned."""

    revision: int
    version: int
    action: Action
    created_at: datetime
    changes: list[FieldChange] | None
    changeset: NotRequired[int]
    source: NotRequired[str]
    actor: NotRequired[str]
    title: NotRequired[str]


class Measure(TypedDict):
    code: str
    name: str
    unece: str
    dimension: str


class Queued(TypedDict):
    job: int
    status_url: str


class JobState(TypedDict):
    """`result` is the report, once the job is done. `error` says why it could not be."""

    id: int
    kind: str
    title: str
    status: Literal["queued", "running", "done", "failed", "cancelled"]
    stage: str
    done: int
    total: int | None
    result: dict[str, Any] | None
    error: str
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
