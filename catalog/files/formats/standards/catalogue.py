"""One file's articles: kept on disk until the file has been read to its end, then made entries."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from typing import IO

from catalog.documents import values
from catalog.files import limits
from catalog.files.formats.standards.draft import Draft, check_parts
from catalog.files.formats.standards.features import Attributes
from catalog.files.formats.standards.prices import Rates
from catalog.files.incoming import Incoming
from catalog.models import Party
from catalog.problems import HubError, Problem, printable
from catalog.reference.shapes import cleaned, fields_of
from catalog.writing import Entry, Finding

_ARTICLES_A_REPORT = 200
_MOST_NOTES = 1000


class Catalogue:
    def __init__(self, incoming: Incoming, spool: IO[bytes]) -> None:
        self.incoming, self._spool, self._count = incoming, spool, 0
        self.attributes = Attributes(incoming.references)
        self._rates = Rates(incoming.references)
        self._not_kept: dict[str, None] = {}
        self._parties: dict[str, Party] = {}
        for party in incoming.references.data.parties.values():
            self._parties |= dict.fromkeys((party.name.casefold(), party.gln), party)
        for party in incoming.references.data.parties.values():
            self._parties[party.code.casefold()] = party
        self._parties.pop("", None)

    def add(self, draft: Draft) -> None:
        if self._count % _ARTICLES_A_REPORT == 0:
            self.incoming.progress(self._count, None, "Reading")
        self._count += 1
        if self._count > limits.ROWS:
            raise limits.exceeded("The file", limits.ROWS, "articles")
        check_parts(draft.features, "features", draft.row)
        self.attributes.see(draft.features, draft.conventions)
        self._rates.see(draft.prices)
        pickle.dump(draft, self._spool)

    def entries(self, complete: Callable[[Draft], None]) -> Iterator[Entry]:
        """`complete` adds what only the whole file tells."""
        self.incoming.notes.not_kept += self._not_kept
        self._spool.seek(0)
        for _ in range(self._count):
            draft: Draft = pickle.load(self._spool)
            complete(draft)
            yield self._entry(draft)

    def leave_out(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self._not_kept and len(self._not_kept) < _MOST_NOTES:
                self._not_kept[printable(name, 200)] = None

    def warn(self, row: int | None, code: str, problem: Problem) -> None:
        if len(self.incoming.notes.warnings) < _MOST_NOTES:
            self.incoming.notes.warnings.append(Finding.of(problem, printable(code, 256), row))

    def holds_only_changes(self) -> None:
        if self.incoming.options.deactivate_missing:
            raise HubError(
                "The file holds changes, not a full list, so it cannot deactivate what it does "
                "not name."
            )

    def party(self, role: str, name: str, **details: str) -> str:
        """The code of the company with this GLN, code or name. A new one gets the valid details."""
        gln = details.get("gln", "")
        party = self._parties.get(gln) or self._parties.get(name.casefold())
        if party is None:
            try:
                code = values.reference_code(" ".join(name.split())[:128] or gln)
            except ValueError:
                return name
            party = self.incoming.references.suggest(Party(code=code, name=code))
            self._parties[name.casefold() or gln] = party
        if not party.pk:
            setattr(party, f"is_{role}", True)
            self._describe(party, details)
            self._parties |= {party.gln: party} if party.gln else {}
        return party.code

    def _describe(self, party: Party, details: dict[str, str]) -> None:
        for name, text in details.items():
            if text and not getattr(party, name):
                field = fields_of("party")[name]
                try:
                    setattr(party, name, cleaned(field, text, None))
                except ValueError:
                    self.leave_out([f"a company's {field.verbose_name} that is not valid"])

    def _entry(self, draft: Draft) -> Entry:
        problems, warnings = draft.unreadable, draft.warnings
        draft.put("attributes", self.attributes.values(draft.features, draft.conventions, problems))
        draft.put("rates", self._rates.rates(draft.prices, problems))
        relations = reversed(draft.values.get("relations", ()))
        draft.put("relations", list({(r["type"], r["code"]): r for r in relations}.values()))
        if self.incoming.options.on_error == "cell":
            warnings += [p.skipped() for p in problems]
            problems = []
        return Entry(draft.values, draft.row, None, tuple(problems), tuple(warnings))
