"""An import's report: the write's, and what was found out about the file."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from catalog.files.incoming import Notes
from catalog.writing import Report

_NAMES_SHOWN = 25


@dataclass
class ImportReport(Report):
    detected: dict[str, str] = field(default_factory=dict)
    columns: list[dict[str, str]] = field(default_factory=list)
    unread_columns: list[str] = field(default_factory=list)
    not_kept: list[str] = field(default_factory=list)
    deactivated: int = 0
    """Articles that a full list no longer holds. They count as updated too."""
    changes: list[dict[str, Any]] = field(default_factory=list)
    """In a preview: the first new and changed articles, with old and new values."""

    @classmethod
    def of(cls, report: Report, notes: Notes) -> "ImportReport":
        warnings = [*notes.warnings, *report.warnings]
        return cls(**{**vars(report), **vars(notes), "warnings": warnings})

    def lines(self) -> Iterator[str]:
        """For a terminal, above the counts."""
        detected = dict(self.detected)
        facts = [detected.pop("format", "the file"), *map(" ".join, detected.items())]
        yield f"Read as {', '.join(facts)}."
        renamed = [
            f"{each['column']} → {each['target']}"
            for each in self.columns
            if each["column"] != each["target"]
        ]
        for title, names in (
            ("Mapped", renamed),
            ("Not read", self.unread_columns),
            ("Not kept", self.not_kept),
        ):
            if names:
                more = (
                    f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
                )
                yield f"{title}: {', '.join(names[:_NAMES_SHOWN])}{more}."
