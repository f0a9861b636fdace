"""What goes into the write path."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from catalog.documents.merging import Mode
from catalog.documents.schema import Document, Values
from catalog.models import Changeset, Job
from catalog.models.history import Source
from catalog.problems import Problem
from catalog.writing.report import Outcome

Reviser = Callable[[Document | None, Values], Values | None]
"""Takes the place of a mode. It gets the stored document, read under the write lock, and an
entry's values. It returns the new document's values or None to remove the article, or raises
`Refused`. It must not change its arguments, and may be called more than once."""

Check = Callable[[Outcome], Iterable[Problem]]
"""Looks at a valid change before it is stored. It returns warnings, or raises `Refused`."""


class Entry(NamedTuple):
    """One article's values, or some of them."""

    values: Values
    row: int | None = None
    version: int | None = None
    """Refuse the entry unless the article is at this version; 0 means that it does not exist."""
    errors: tuple[Problem, ...] = ()
    """What the source could not read. Any of these refuses the article."""
    warnings: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class Origin:
    source: Source
    actor: str
    title: str = ""
    job: Job | None = None
    """A job that runs again continues its changeset, and skips the articles already in it."""
    undoes: Changeset | None = None
    needs_review: bool = False
    """Changes wait as proposals instead of being written."""


@dataclass(frozen=True)
class WriteOptions:
    mode: Mode | Reviser = Mode.MERGE
    new: Literal["add", "skip"] = "add"
    on_error: Literal["row", "cell", "file"] = "row"
    """What a bad value costs: its article, only itself, or the whole write."""
    create_missing: bool = False
    dry_run: bool = False
    checks: tuple[Check, ...] = ()
    entry_mode: Mode | None = None
    """How the entries' values are meant, even once a reviser has been put around `mode`."""
    afresh: bool = False
    """A job that runs again skips no article, because its source may have changed meanwhile."""
    on_stored: Callable[[list[Outcome]], None] | None = None
    """Called in each batch's transaction, for what is saved with the articles or not at all."""

    def __post_init__(self) -> None:
        if isinstance(self.mode, Mode):
            object.__setattr__(self, "entry_mode", self.mode)
