"""Writing a file's records as its options say. A preview is the same write, rolled back."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.db import transaction

from catalog.documents.merging import Contradiction, Mode, combine
from catalog.documents.schema import MAIN_TREE, Values
from catalog.files.options import ImportOptions
from catalog.files.reference.headers import is_translated
from catalog.files.reference.rows import RecordRow, RecordRows
from catalog.models import CatalogState
from catalog.problems import Problem, printable, shown
from catalog.reference.meanings import holders_of
from catalog.reference.records import upsert_records
from catalog.reference.shapes import record_of
from catalog.reference.snapshot import OWNERS, Ref, Reference, current_reference
from catalog.writing import Origin, Outcome, Report, Result
from catalog.writing.recording import Recorder
from catalog.writing.writer import Observer, nothing_written

# Without one of these, the row would be another record, or one in another place.
_NEVER_SKIPPED = ("code", "tree", "attribute", "parent", "path", "type", "")
# No record can be without these, and their defaults would change what it means.
_NEVER_CLEARED = ("code", "options", "type", "field", "currency")


def write_records(
    records: RecordRows, options: ImportOptions, origin: Origin, observer: Observer
) -> Report:
    """One transaction. The observer's outcomes hold records in the place of documents."""
    recorder = Recorder(origin)
    with transaction.atomic():
        write = _Write(records.kind, options, current_reference(CatalogState.lock()), recorder)
        for row in records.rows:
            write.take(row)
        report, outcomes = write.finish()
        held_back = options.on_error == "file" and report.failed > 0
        transaction.set_rollback(options.dry_run or held_back)
    if held_back:
        observer([each for each in outcomes if each.result is Result.FAILED])
        return nothing_written(report, options.dry_run)
    observer(outcomes)
    if not options.dry_run:
        report.changeset = recorder.number()
    return report


class _Write:
    def __init__(
        self, kind: str, options: ImportOptions, reference: Reference, recorder: Recorder
    ) -> None:
        self._recorder = recorder
        self._kind, self._options, self._reference = kind, options.for_writer(), reference
        self._rows: dict[Ref, tuple[RecordRow, Outcome]] = {}

    def take(self, row: RecordRow) -> None:
        """Rows that share a code are merged."""
        code = row.values.get("code") or ""
        owner = row.values.get(OWNERS.get(self._kind, ""))
        owner = owner or (MAIN_TREE if self._kind == "category" else "")
        # No code starts with a space, so each row without one stands alone.
        ref = self._reference.renamed(Ref(self._kind, code or f" {row.number}", owner))
        if code:
            row.values["code"] = ref.code
        first, outcome = self._rows.setdefault(ref, (row, Outcome(printable(code, 256), [])))
        outcome.rows.append(row.number)
        problems = [replace(each, row=row.number) for each in row.errors]
        if first is not row:
            first.is_implied &= row.is_implied
            try:
                first.values = combine(first.values, row.values)
            except Contradiction as clash:
                message = (
                    f"Rows {first.number} and {row.number} have the same code, but one has "
                    f"{shown(clash.first)} and the other {shown(clash.second)}. Make them agree."
                )
                outcome.refuse(Problem(clash.path, message, "contradiction", row.number))
        if problems and not self._skip(outcome, problems):
            outcome.refuse(*problems)

    def finish(self) -> tuple[Report, list[Outcome]]:
        waiting = [ref for ref, (row, outcome) in self._rows.items() if self._prepare(ref)]
        if self._options.on_error == "cell":
            for outcome, tried in self._upsert(waiting, dry_run=True)[1]:
                if self._skip(outcome, tried.errors):
                    for problem in tried.errors:
                        outcome.given.pop(problem.path[0], None)
        written, pairs = self._upsert(waiting, dry_run=False)
        report = Report(dry_run=self._options.dry_run, created_reference=written.created_reference)
        now = current_reference()
        for ref, (outcome, result) in zip(waiting, pairs, strict=True):
            outcome.result, outcome.errors = result.result, result.errors
            outcome.warnings += result.warnings
            if outcome.is_change:
                outcome.after = _record(now, ref)
        outcomes = [outcome for _, outcome in self._rows.values()]
        report.created_reference += self._add_languages(outcomes)
        for outcome in outcomes:
            report.count(outcome)
        return report, outcomes

    def _prepare(self, ref: Ref) -> bool:
        """Settles what is to be written, if anything."""
        row, outcome = self._rows[ref]
        stored = outcome.before = outcome.after = _record(self._reference, ref)
        if outcome.errors:
            return False
        if stored is None and self._options.new == "skip" and outcome.code:
            outcome.result = Result.SKIPPED
            return False
        given = dict(row.values)
        if stored is None:
            given = _filled(given, row.defaults)
        elif self._options.mode is Mode.FILL:
            given = _filled(stored, given)
        elif self._options.mode is Mode.REPLACE and not row.is_implied:
            cleared = dict(self._clearing(stored, row))
            if "unit" in stored and "unit" not in given:
                if holders_of(ref).exists():
                    del cleared["unit"]
                else:
                    message = f"The file gives no unit, so {shown(stored['unit'])} is cleared."
                    outcome.warnings.append(Problem(("unit",), message, "unit_changed"))
            given = _filled(given, cleared)
        if given.get("options") and isinstance(given["options"], list):
            given["options"] = list(self._options_of(given["options"], stored or {}))
        outcome.given = given
        return True

    def _clearing(self, stored: Values, row: RecordRow) -> Iterator[tuple[str, Any]]:
        for name, value in stored.items():
            if name not in (*row.defaults, *_NEVER_CLEARED, OWNERS.get(self._kind)):
                yield name, dict.fromkeys(value) if isinstance(value, dict) else None

    def _options_of(self, given: list[Any], stored: Values) -> Iterator[Any]:
        """An option that is only listed is named after its code, unless it is stored."""
        codes = {option["code"]: False for option in stored.get("options", ())}
        for option in given:
            code = option.get("code") if isinstance(option, dict) else option
            is_stored = isinstance(code, str) and code in codes
            if is_stored:
                codes[code] = True
            yield option if is_stored or isinstance(option, dict) else {"code": code, "name": code}
        if self._options.mode is Mode.REPLACE:
            yield from ({"code": code, "remove": True} for code, kept in codes.items() if not kept)

    def _skip(self, outcome: Outcome, problems: list[Problem]) -> bool:
        """Whether these problems cost only their values."""
        if self._options.on_error != "cell" or any(
            "".join(problem.path[:1]) in _NEVER_SKIPPED for problem in problems
        ):
            return False
        outcome.warnings += [each.skipped() for each in problems]
        return True

    def _upsert(
        self, refs: list[Ref], *, dry_run: bool
    ) -> tuple[Report, list[tuple[Outcome, Outcome]]]:
        own, results = [self._rows[ref][1] for ref in refs], list[Outcome]()
        report = upsert_records(
            self._kind,
            [outcome.given for outcome in own],
            self._recorder,
            rows=[outcome.rows[0] for outcome in own],
            create_missing=self._options.create_missing,
            dry_run=dry_run,
            observer=results.extend,
        )
        return report, list(zip(own, results, strict=True))

    def _add_languages(self, outcomes: list[Outcome]) -> list[Ref]:
        """Pages show only the languages that the hub has."""
        records: list[Any] = [each.after for each in outcomes if each.is_change]
        used = {
            language
            for record in records
            for name, texts in record.items()
            if is_translated(self._kind, name)
            for language in texts
        }
        new = sorted(used.difference(self._reference.languages))
        upsert_records("language", [{"code": code} for code in new], self._recorder)
        return [Ref("language", code) for code in new]


def _record(reference: Reference, ref: Ref) -> Any:
    row = reference.get(ref)
    return None if row is None else record_of(row, reference)


def _filled(own: Values, others: Values) -> Values:
    both = {
        name: others[name] | value
        for name, value in own.items()
        if isinstance(value, dict) and isinstance(others.get(name), dict)
    }
    return others | own | both
