"""A pull: read the platform, compare each record with its article, and write what differs."""

import pickle
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from django.utils import timezone

from catalog.documents.diffing import carry_over
from catalog.documents.schema import Document, Values
from catalog.files.preview import Preview
from catalog.models import CatalogState
from catalog.problems import Problem, Refused
from catalog.reading import batched
from catalog.writing import Entry, Finding, Origin, Outcome, Result, Source, WriteOptions, Writer
from connectors.core import wire
from connectors.core.connector import Notice, Puller, Remote
from connectors.core.engine.comparing import Comparer, Pair
from connectors.core.engine.guard import guard, guard_warnings
from connectors.core.engine.pairing import pairs_of, readable
from connectors.core.engine.pull_rules import Rule, rule_for
from connectors.core.engine.relinking import Pulled, relink
from connectors.core.engine.renamed import current_products
from connectors.core.engine.results import Results
from connectors.core.engine.views import same

# Beyond this many refused records, asking for each costs more than reading from the old date.
_MOST_READ_AGAIN = 5000


class Pull:
    def __init__(
        self, connector: Puller[Any], results: Results, *, full: bool, confirmed: bool
    ) -> None:
        self.connector = connector
        self.context = connector.context
        self.connection = connection = connector.context.connection
        self.results = results
        self.full = full
        self.confirmed = confirmed
        self.dry_run = results.run.dry_run
        origin = Origin(
            Source.PULL,
            connection.name,
            f"Pull from {connection.app.verbose_name}",
            job=results.run.job,
            needs_review=connection.needs_review,
        )
        options = WriteOptions(
            _revise,
            create_missing=True,
            dry_run=self.dry_run,
            afresh=True,
            on_stored=lambda outcomes: relink(self.comparer, outcomes),
        )
        self.writer = Writer(origin, options)
        self.comparer = Comparer(connector, self.writer.references)
        self._findings: list[Finding] = []
        self._refused: list[str] = []
        self._preview = Preview(of_articles=False)
        self._new_parents: dict[str, Document] = {}

    def run(self, notice: Notice | None = None) -> dict[str, Any]:
        started, basis = timezone.now(), self.connection.pull_basis()
        references = self.writer.references
        self.context.progress(0, None, "Reading the platform")
        self._findings += self.connector.pull_reference(references, dry_run=self.dry_run)
        references.refresh(CatalogState.current())
        self.context.reference = references.data
        remotes = self.connector.read_noticed(notice) if notice else self._read(basis)
        report = self.writer.write(
            self._entries(remotes),
            observer=self._observe,
            progress=lambda done, total: self.context.progress(done, total, "Writing"),
        )
        # A refused record must be read again, although the platform will not change it.
        can_ask = self.connector.reads_by_id and all(self._refused)
        is_done = not self._refused or (can_ask and len(self._refused) <= _MOST_READ_AGAIN)
        if is_done and not (self.dry_run or notice):
            self.connection.note(
                pulled_until=started, pulled_basis=basis, refused_ids=self._refused
            )
        created = (*self.context.created_reference, *report.created_reference)
        report.created_reference = list(dict.fromkeys(created))
        result = report.as_json() | {"changes": self._preview.changes}
        result["warnings"] += [asdict(finding) for finding in self._findings]
        return {"run": self.results.run.pk, **result}

    def _read(self, basis: str) -> Iterator[Remote]:
        since, again = self.connection.pulled_until, set(self.connection.refused_ids)
        # Links from before a basis was kept may lack what a push must leave in place.
        known = self.connection.pulled_basis or ("" if self.connection.has_pushed else basis)
        if self.full or since is None or known != basis:
            yield from self.connector.read_all()
            return
        for remote in self.connector.read_changed(since):
            again.discard(remote.remote_id)
            yield remote
        if again:
            yield from self.connector.read_ids(sorted(again))

    def _entries(self, remotes: Iterable[Remote]) -> Iterator[Entry]:
        known = withdrawals = 0
        for pair in self._pairs(remotes):
            if entry := self._entry(pair):
                known += pair.remote.subject is not None
                withdrawals += entry.values["pulled"].deactivates
                yield entry
        limits = self.connection, withdrawals, max(known, self.connection.links.count())
        if self.dry_run:
            self._findings += map(Finding.of, guard_warnings(*limits))
        elif not self.confirmed:
            guard(*limits)

    def _pairs(self, remotes: Iterable[Remote]) -> Iterator[Pair]:
        """Variants come last, so that each is compared with what it will inherit."""
        read = variants = 0
        with tempfile.TemporaryFile() as later:
            for batch in batched(current_products(self.connector, readable(remotes)), 200):
                for pair in pairs_of(self.connector, batch, full=self.full):
                    if pair.remote.subject and pair.remote.subject.parent:
                        pickle.dump(pair.remote._replace(subject=None), later)
                        variants += 1
                    else:
                        yield pair
                self.context.progress(read := read + len(batch), None)
            later.seek(0)
            for batch in batched((pickle.load(later) for _ in range(variants)), 200):
                for pair in pairs_of(self.connector, batch, full=self.full):
                    yield self._with_new_parent(pair)
                self.context.progress()

    def _with_new_parent(self, pair: Pair) -> Pair:
        subject = pair.remote.subject
        if subject and (parent := self._new_parents.get(subject.own.get("parent", ""))):
            with suppress(Refused):
                revised = self.comparer.valid(dict(subject.own), parent)
                subject = revised.afresh(held_text=subject.held_text)
        return replace(pair, remote=pair.remote._replace(subject=subject))

    def _entry(self, pair: Pair) -> Entry | None:
        remote, warnings = pair.remote, list[Problem]()
        errors: tuple[Problem, ...] = ()
        try:
            pulled = self._deleted(pair) if remote.record is None else self._pulled(pair, warnings)
        except Refused as refusal:
            pulled, errors = Pulled(remote.code, remote.remote_id), refusal.problems
        if pulled is None:
            return None
        values = {
            "code": self.context.successors.get(remote.code, remote.code),
            "parent": pulled.parent,
            "id on the platform": remote.remote_id,
            "pulled": pulled,
        }
        return Entry(values, errors=errors, warnings=tuple(warnings))

    def _deleted(self, pair: Pair) -> Pulled | None:
        remote, link, subject = pair.remote, pair.link, pair.remote.subject
        if link is None:
            return None
        is_taken = rule_for("status", self.connection.pull_rules) == Rule.OVERWRITE
        if subject and subject.own["status"] == "active" and is_taken and not link.withdrawing:
            after = {**subject.own, "status": "inactive"}
            return Pulled(remote.code, remote.remote_id, before=subject.own, after=after)
        return Pulled(remote.code, remote.remote_id)

    def _pulled(self, pair: Pair, warnings: list[Problem]) -> Pulled | None:
        remote, link, comparer = pair.remote, pair.link, self.comparer
        given, record = comparer.values(remote, warnings), wire.dumps(remote.record)
        theirs = comparer.view(given, remote.code)
        is_echo = link is not None and link.possible == [record]
        earlier = [theirs] if is_echo else comparer.earlier(remote, link)
        is_news = not any(same(each, theirs) for each in earlier)
        is_withdrawn = theirs["status"] == "inactive"
        before = remote.subject.own if remote.subject else None
        if before:
            after = comparer.revised(pair, theirs, earlier, warnings)
            is_parent = remote.subject and remote.subject.has_variants
            if is_parent and after != before and not self.connection.needs_review:
                with suppress(Refused):
                    self._new_parents[before["code"]] = comparer.valid(after, None).own
        elif link and link.was_sent and (is_withdrawn or not is_news):
            # The hub has removed or merged it, and withdraws it. Only the link has news to take.
            unwanted = Pulled(remote.code, remote.remote_id, record, None, is_news, is_withdrawn)
            return unwanted if is_news else None
        else:
            after = comparer.new_article(remote, given)
        return Pulled(
            remote.code,
            remote.remote_id,
            record,
            after.get("parent"),
            is_news,
            is_withdrawn,
            *((before, after) if after != before else ()),
        )

    def _observe(self, outcomes: list[Outcome]) -> None:
        if self.dry_run:
            self._preview(outcomes)
        for outcome in outcomes:
            if outcome.result is not Result.UNCHANGED or outcome.warnings:
                is_shown = self.dry_run and outcome.result is not Result.UNCHANGED
                sides = (outcome.before, outcome.after) if is_shown else (None, None)
                before, after = (wire.dumps(side) if side else "" for side in sides)
                problems = outcome.errors or outcome.warnings
                self.results.add(outcome.code, outcome.result, problems, before=before, after=after)
            if outcome.result is Result.FAILED:
                self._refused.append(outcome.given.get("id on the platform", ""))
        self.results.save()


def _revise(stored: Document | None, entry: Values) -> Values | None:
    """The article may have been edited since it was compared."""
    pulled: Pulled = entry["pulled"]
    if pulled.after is not None and stored == pulled.before:
        return pulled.after
    if stored is None or pulled.after is None:
        return stored and dict(stored)
    return carry_over(pulled.before or {}, pulled.after, stored)[0]
