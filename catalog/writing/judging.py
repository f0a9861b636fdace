"""What a write would make of one article, judged on its own."""

from collections.abc import Mapping
from contextlib import suppress

from catalog.documents import merging
from catalog.documents.inheritance import inherit
from catalog.documents.merging import Mode
from catalog.documents.paths import keyed, pruned, unkeyed, value_at, with_value
from catalog.documents.rate_placing import place_rates
from catalog.documents.rates import AMOUNTS, gives
from catalog.documents.schema import Document, Values
from catalog.documents.validation import resolved_problems, validate
from catalog.problems import Problem, Refused
from catalog.reading import Stored
from catalog.reference.snapshot import Ref
from catalog.writing.checks import USUAL_CHECKS
from catalog.writing.entries import WriteOptions
from catalog.writing.references import References
from catalog.writing.report import Outcome, Result
from catalog.writing.spool import Input

# Skipping one of these would not skip a value: it would write another article.
_NEVER_SKIPPED = ("code", "parent", "status")


class Judge:
    def __init__(self, options: WriteOptions, references: References) -> None:
        self.options = options
        self.references = references
        self._checks = (*(USUAL_CHECKS if options.entry_mode else ()), *options.checks)

    def revise(
        self, given: Input, stored: Stored | None, parents: Mapping[str, Document | None]
    ) -> tuple[Outcome, Values | None]:
        """The outcome so far, and the new values if they still have to be checked."""
        before = stored.document if stored else None
        outcome = Outcome(given.code, given.rows, before=before, after=before, given=given.values)
        if before and "parent" in before:
            outcome.parent_before = outcome.parent_after = parents.get(before["parent"])
        if stored is None and self.options.new == "skip" and given.code:
            outcome.result = Result.SKIPPED
            return outcome, None
        outcome.warnings += given.warnings
        try:
            if given.errors:
                raise Refused(*given.errors)
            _check_version(given.version, stored)
            if (
                before
                and self.options.mode is Mode.MERGE
                and merging.restates(before, given.values)
            ):
                return outcome, None
            values = self._new_values(before, self._as_meant(given.values, outcome))
        except Refused as refusal:
            outcome.refuse(*refusal.problems)
            return outcome, None
        if values is None and before is not None:
            outcome.result, outcome.after = Result.REMOVED, None
        return outcome, None if values == before else values

    def check(
        self, outcome: Outcome, values: Values, parents: Mapping[str, Document | None]
    ) -> list[Ref]:
        """Settle the outcome. Returns the reference data that storing it must create."""
        skipped: list[Problem] = []
        while True:
            try:
                document, needs = self._valid(values, parents)
                break
            except Refused as refusal:
                lenient = self.options.on_error == "cell"
                rest = _without(values, refusal.problems, outcome.before) if lenient else values
                if rest == values:
                    outcome.refuse(*skipped, *refusal.problems)
                    return []
                values = rest
                skipped += refusal.problems
        outcome.warnings += [problem.skipped() for problem in skipped]
        if document == outcome.before:
            return []
        outcome.result = Result.UPDATED if outcome.before else Result.CREATED
        outcome.after, outcome.parent_after = document, parents.get(document.get("parent", ""))
        try:
            for check in self._checks:
                outcome.warnings += check(outcome)
        except Refused as refusal:
            outcome.refuse(*refusal.problems)
            return []
        return needs

    def _as_meant(self, given: Values, outcome: Outcome) -> Values:
        """A patch, with what follows from it for the stored article spelt out."""
        stored, parent, mode = outcome.before, outcome.parent_before, self.options.entry_mode
        if stored is None or mode not in (Mode.MERGE, Mode.FILL):
            return given
        if parent and mode is Mode.MERGE and given.get("parent", True) in (None, ""):
            return _leaving(stored, parent, given, outcome.warnings)
        return place_rates(stored, parent, given, outcome.warnings, fill=mode is Mode.FILL)

    def _new_values(self, before: Document | None, given: Values) -> Values | None:
        mode = self.options.mode
        if isinstance(mode, Mode):
            return merging.apply(before, given, mode)
        revised = mode(before, given)
        if revised is None:
            return None
        return merging.apply(None, {**revised, "code": given["code"]}, Mode.REPLACE)

    def _valid(
        self, values: Values, parents: Mapping[str, Document | None]
    ) -> tuple[Document, list[Ref]]:
        document = validate(values)
        problems: list[Problem] = []
        try:
            needs = self.references.check(document)
        except Refused as refusal:
            problems += refusal.problems
        parent = parents.get(document.get("parent", ""))
        # A missing or unfit parent is reported with the rest of the family's rules.
        if "parent" not in document or (parent and "parent" not in parent):
            problems += resolved_problems(inherit(document, parent))
        if problems:
            raise Refused(*problems)
        return document, needs


def _leaving(stored: Document, parent: Document, patch: Values, warnings: list[Problem]) -> Values:
    """A variant that leaves its parent keeps, as its own, what it would inherit after the patch."""
    own, rates = stored, patch.get("rates")
    # If it is refused here, it is refused again below, where a bad value can also be skipped.
    with suppress(Refused):
        as_variant = {key: value for key, value in patch.items() if key != "parent"}
        found: list[Problem] = []
        own = validate(merging.apply(stored, place_rates(stored, parent, as_variant, found)))
        warnings += found
        if isinstance(rates, list):
            # What it clears or removes may be inherited, so only that is applied once more.
            clearing = [each for each in rates if not any(gives(each, name) for name in AMOUNTS)]
            patch = {**patch, "rates": clearing}
    whole = inherit(own, parent)
    patch = place_rates(whole, None, patch, warnings)
    return merging.overlaid(merging.without_rates(stored), whole, patch)


def _check_version(expected: int | None, stored: Stored | None) -> None:
    found = stored.version if stored else 0
    if expected is not None and expected != found:
        message = f"The article has changed since it was read: it is now at version {found}."
        raise Refused(Problem(("version",), message, "stale"))


def _without(values: Values, problems: tuple[Problem, ...], before: Document | None) -> Values:
    """`values` with each bad field back at what is stored."""
    result, stored = keyed(values), keyed(before or {})
    for problem in problems:
        path = problem.path
        # Where the field itself is missing or untouched, what goes is the part that needs it.
        while path and value_at(result, path) == value_at(stored, path):
            path = path[:-1]
        if path and path[0] not in _NEVER_SKIPPED:
            result = with_value(result, path, value_at(stored, path))
    return unkeyed(pruned(result))
