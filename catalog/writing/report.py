"""What comes out of the write path."""

from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Annotated, Any

from pydantic import GetPydanticSchema
from typing_extensions import TypedDict

from catalog.documents.schema import Document, Values
from catalog.problems import Problem
from catalog.reference.snapshot import Ref

# A report lists this many errors and as many warnings, and counts the rest.
MAX_FINDINGS = 20_000


class Result(StrEnum):
    CREATED = "created"
    UPDATED = "updated"
    REMOVED = "removed"
    UNCHANGED = "unchanged"
    SKIPPED = "skipped"
    PROPOSED = "proposed"
    FAILED = "failed"


@dataclass(slots=True)
class Outcome:
    """What the write did with one article, or in a dry run would do."""

    code: str
    rows: list[int]
    result: Result = Result.UNCHANGED
    before: Document | None = None
    after: Document | None = None
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    given: Values = field(default_factory=dict)
    """The entries' values, combined."""
    parent_before: Document | None = None
    parent_after: Document | None = None

    @property
    def is_change(self) -> bool:
        return self.result in (Result.CREATED, Result.UPDATED, Result.REMOVED)

    def refuse(self, *problems: Problem) -> None:
        self.result, self.after = Result.FAILED, self.before
        self.errors.extend(problems)


@dataclass(frozen=True, slots=True)
class Finding:
    """A problem in a report. `code` is the article's; `reason` is stable for programs."""

    row: int | None
    code: str
    field: str
    message: str
    reason: str

    @classmethod
    def of(cls, problem: Problem, code: str = "", row: int | None = None) -> "Finding":
        return cls(row, code, problem.field, problem.message, problem.reason)


class CreatedReference(TypedDict):
    """A row of reference data. `owner` is an option's attribute or a category's tree."""

    kind: str
    code: str
    owner: str


# The API's schema would describe a named tuple as an array, but `as_json` writes an object.
_AS_OBJECT = GetPydanticSchema(lambda _, describe: describe(CreatedReference))


@dataclass
class Report:
    """The counts are articles. `changeset` is None when nothing was written."""

    changeset: int | None = None
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    failed: int = 0
    removed: int = 0
    skipped: int = 0
    proposed: int = 0
    dry_run: bool = False
    errors: list[Finding] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    unlisted_findings: int = 0
    created_reference: list[Annotated[Ref, _AS_OBJECT]] = field(default_factory=list)

    def count(self, outcome: Outcome) -> None:
        setattr(self, outcome.result, getattr(self, outcome.result) + 1)
        row = outcome.rows[0] if outcome.rows else None
        for findings, problems in (self.errors, outcome.errors), (self.warnings, outcome.warnings):
            for problem in problems:
                if len(findings) < MAX_FINDINGS:
                    findings.append(Finding.of(problem, outcome.code, problem.row or row))
                else:
                    self.unlisted_findings += 1

    def as_json(self) -> dict[str, Any]:
        reference = [ref._asdict() for ref in self.created_reference]
        return {**asdict(self), "created_reference": reference}
