"""What a user can say about an import."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from catalog.documents.merging import Mode
from catalog.problems import HubError, shown
from catalog.writing import WriteOptions

ARTICLES = "articles"
PARTS = {"logistics-units": "logistics_units", "rates": "rates"}
"""The files that hold one section of their articles, a row for each item."""

CATEGORIES, ATTRIBUTES = REFERENCE = "categories", "attributes"

CHOICES: dict[str, tuple[str, ...]] = {
    "what": (ARTICLES, *PARTS, *REFERENCE),
    "mode": tuple(mode.value for mode in Mode),
    "new": ("add", "skip"),
    "on_error": ("row", "cell", "file"),
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy", "ymd"),
    "match_on": ("code", "supplier_code", "gtin"),
}


class Question(HubError):
    """The file cannot be read until the user has set `option`, to one of `choices` or another."""

    def __init__(self, message: str, option: str, choices: Iterable[str]) -> None:
        super().__init__(message)
        self.option, self.choices = option, list(choices)


@dataclass(frozen=True)
class ImportOptions:
    """Plain JSON values. What is left empty comes from the profile, the file or the default."""

    what: str | None = None
    mapping: list[tuple[str, str]] = field(default_factory=list)
    """Pairs of column and target. With any, only these columns are read."""
    constants: dict[str, str] = field(default_factory=dict)
    replacements: dict[str, dict[str, str]] = field(default_factory=dict)
    """For a column: what to read in place of a cell's text."""
    mode: str | None = None
    new: Literal["add", "skip"] | None = None
    on_error: Literal["row", "cell", "file"] | None = None
    create_missing: bool | None = None
    match_on: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    """0 for a file without a header."""
    needs_review: bool | None = None

    profile: str | None = None
    """None recognises a profile by the file's headers; the empty text uses none."""
    save_profile: str | None = None
    deactivate_missing: str | None = None
    """The code of the supplier whose full list this is."""
    confirm: int | None = None
    """How many articles the preview said would be deactivated."""
    change_supplier: bool | None = None
    """Whether a row may pass an article from one supplier to another."""
    dry_run: bool = False

    def __post_init__(self) -> None:
        tables = [self.constants, *self.replacements.values()]
        pairs = [*self.mapping, *(pair for table in tables for pair in table.items())]
        if not all(len(pair) == 2 and all(type(side) is str for side in pair) for pair in pairs):
            raise HubError("The mapping, the constants and the replacements are pairs of texts.")
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) is not None and value not in choices:
                allowed = ", ".join(map(shown, choices))
                raise HubError(f"{shown(value)} is no choice for {name}. Use one of {allowed}.")

    @classmethod
    def from_json(cls, given: Mapping[str, Any]) -> "ImportOptions":
        return cls(**{**given, "mapping": [tuple(pair) for pair in given.get("mapping", ())]})

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value not in (None, [], {})}

    @property
    def section(self) -> str | None:
        """The one section of the document that the file is about, if it is not the whole."""
        return PARTS.get(self.what or ARTICLES)

    def for_writer(self) -> WriteOptions:
        return WriteOptions(
            mode=Mode(self.mode or Mode.MERGE),
            new=self.new or "add",
            on_error=self.on_error or "row",
            create_missing=self.create_missing is not False,
            dry_run=self.dry_run,
        )
