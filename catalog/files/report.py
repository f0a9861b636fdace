"""An import's report: the write's, and what was found out about the file."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from catalog.files.incoming import Notes
from catalog.files.options import ARTICLES
from catalog.problems import shown
from catalog.writing import Report

_SHOWN = 20


@dataclass
class ImportReport(Report):
    what: str = ARTICLES
    """What the counts are of."""
    detected: dict[str, str] = field(default_factory=dict)
    columns: list[dict[str, str]] = field(default_factory=list)
    unread_columns: list[str] = field(default_factory=list)
    not_kept: list[str] = field(default_factory=list)
    deactivated: int = 0
    """Articles that a full list no longer holds. They count as updated too."""
    reactivated: int = 0
    """Articles that a full list had dropped, and that are back. They count as updated too."""
    changes: list[dict[str, Any]] = field(default_factory=list)
    """In a preview: the first new and changed articles, with old and new values."""
    refused_format: str = ""
    """The extension of the file of refused rows, if one was written."""

    @classmethod
    def of(cls, report: Report, notes: Notes) -> "ImportReport":
        warnings = [*notes.warnings, *report.warnings]
        return cls(**{**vars(report), **vars(notes), "warnings": warnings})

    def lines(self) -> list[str]:
        """For a terminal, above the counts."""
        # Text from a file must not steer the terminal.
        return ["".join(c if c.isprintable() else " " for c in line) for line in self._lines()]

    def _lines(self) -> Iterator[str]:
        detected = dict(self.detected)
        kind = " ".join(filter(None, (detected.pop(key, "") for key in ("system", "format"))))
        yield f"Read as {', '.join([kind or 'it is', *map(' '.join, detected.items())])}."
        renamed = [
            f"{c['column']} → {c['target']}" for c in self.columns if c["column"] != c["target"]
        ]
        lists = {"Mapped": renamed, "Not read": self.unread_columns, "Not kept": self.not_kept}
        for title, names in lists.items():
            more = f" and {len(names) - _SHOWN:,} more" if len(names) > _SHOWN else ""
            if names:
                yield f"{title}: {', '.join(names[:_SHOWN])}{more}."
        yield from change_lines(self.changes)
        if self.reactivated:
            yield f"Back in the supplier's list, and so active again: {self.reactivated:,}."
        if self.deactivated and self.dry_run:
            yield f"To deactivate those that it no longer holds, add --confirm {self.deactivated}."


def change_lines(changes: list[dict[str, Any]]) -> Iterator[str]:
    """A preview's old and new values, for the terminal."""
    changed = [change for change in changes if not change["is_new"]]
    if changed:
        yield "Changes:" if len(changed) <= _SHOWN else "The first changes:"
    for change in changed[:_SHOWN]:
        fields = (f"{f['field']} {_value(f['old'])} → {_value(f['new'])}" for f in change["fields"])
        yield f"  {change['code']}: {'; '.join(fields)}"


def _value(value: Any) -> str:
    if isinstance(value, dict):
        value = ", ".join(f"{key} {item}" for key, item in value.items())
    return (
        "(empty)"
        if value is None
        else shown(", ".join(map(str, value)) if isinstance(value, list) else value)
    )
