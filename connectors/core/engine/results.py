"""A run's result for each article, and its report."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from typing import Any

from catalog.problems import Problem
from catalog.writing import Finding, sql
from catalog.writing.report import MAX_FINDINGS
from connectors.core.models import Run, RunItem
from connectors.core.models.links import as_problems, as_text

# A worker's report is a summary beside the run's pages. A command's is all that its caller gets.
_FINDINGS_IN_THE_BACKGROUND = 200


class Results:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.counts: Counter[str] = Counter()
        self.errors: list[Finding] = []
        self.warnings: list[Finding] = []
        self.limit = MAX_FINDINGS if run.job.foreground else _FINDINGS_IN_THE_BACKGROUND
        self._rows: list[sql.Row] = []

    def add(
        self,
        code: str,
        result: str,
        problems: Sequence[Problem] = (),
        *,
        before: str = "",
        after: str = "",
    ) -> None:
        self.counts[result] += 1
        self._rows.append((self.run.pk, code, result, as_text(problems), before, after))

    def save(self) -> None:
        columns = ("run_id", "code", "result", "problems_text", "before", "after")
        sql.insert(RunItem, columns, self._rows)
        self._rows = []

    def error(self, code: str, problems: Iterable[Problem]) -> None:
        if len(self.errors) < self.limit:
            self.errors += [Finding.of(problem, code) for problem in problems]

    def warn(self, code: str, problems: Iterable[Problem]) -> None:
        if len(self.warnings) < self.limit:
            self.warnings += [Finding.of(problem, code) for problem in problems]

    def warn_of_unsent(self, groups: Iterable[tuple[str, int, str]]) -> None:
        """Each kind once, from links grouped by `unsent_text`, with their count and first code."""
        counts, first = Counter[Problem](), dict[Problem, str]()
        for text, count, code in groups:
            for problem in as_problems(text):
                counts[problem] += count
                first[problem] = min(code, first.get(problem, code))
        findings = []
        for problem in sorted(counts, key=lambda each: (each.reason, each.message)):
            others = counts[problem] - 1
            more = f" The same holds for {others:,} more article{'s' * (others > 1)}."
            said = replace(problem, message=problem.message + more) if others else problem
            findings.append(Finding.of(said, first[problem]))
        self.warnings[:0] = findings

    def report(self, *names: str, **counts: int) -> dict[str, Any]:
        return {
            "run": self.run.pk,
            **{name: counts.get(name, self.counts[name]) for name in names},
            "dry_run": self.run.dry_run,
            "errors": [asdict(finding) for finding in self.errors],
            "warnings": [asdict(finding) for finding in self.warnings],
        }
