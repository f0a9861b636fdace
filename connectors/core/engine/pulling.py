"""A pull: the platform's records go through the write path, and the links learn what it holds."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.utils import timezone

from catalog.documents import values
from catalog.documents.paths import pruned
from catalog.documents.renaming import redirected
from catalog.documents.schema import Document, Values
from catalog.problems import Problem, Refused
from catalog.reading import batched, documents_by_code, parents_of
from catalog.reference.snapshot import current_reference
from catalog.writing import Entry, Origin, Outcome, Result, Source, WriteOptions, Writer
from catalog.writing.families import followers_of
from catalog.writing.references import References
from connectors.core import wire
from connectors.core.connector import Notice, Puller, Pusher, Remote
from connectors.core.engine.guard import guard
from connectors.core.engine.planning import mapped, selected, subjects_of
from connectors.core.engine.pull_rules import pulled, without_implied
from connectors.core.engine.renamed import current_products
from connectors.core.engine.results import Results
from connectors.core.models import Link
from connectors.core.models.links import save_links


def values_of(
    connector: Puller[Any], remote: Remote, references: References, warnings: list[Problem]
) -> Values:
    """Raises Refused, whatever is wrong with the record."""
    try:
        given: Values = pruned(connector.to_values(remote, references, warnings)) or {}
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        message = f"The platform's record is not as it documents ({type(error).__name__}: {error})."
        problem = Problem((), connector.context.redacted(message), "unreadable_record")
        raise Refused(problem) from error
    moves = connector.context.successors
    return redirected({**given, "code": moves.get(remote.code, remote.code)}, moves)


def readable(remotes: Iterable[Remote]) -> Iterator[Remote]:
    """With trimmed codes. One that no article can have becomes empty."""
    for remote in remotes:
        try:
            yield remote._replace(code=values.code(remote.code))
        except ValueError:
            yield remote._replace(code="")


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
        options = WriteOptions(self._revise, create_missing=True, dry_run=self.dry_run)
        self.writer = Writer(origin, options)

    def run(self, notice: Notice | None = None) -> dict[str, Any]:
        started, since = timezone.now(), self.connection.pulled_until
        self.context.progress(0, None, "Reading the platform")
        findings = self.connector.pull_reference(self.writer.references, dry_run=self.dry_run)
        self.context.reference = current_reference()
        if notice:
            remotes = self.connector.read_noticed(notice)
        elif since and not self.full:
            remotes = self.connector.read_changed(since)
        else:
            remotes = self.connector.read_all()
        report = self.writer.write(
            self._entries(remotes),
            observer=self._observe,
            progress=lambda done, total: self.context.progress(done, total, "Writing"),
        )
        # A refused record must be read again, although the platform will not change it.
        if not (self.dry_run or notice or report.failed):
            self.connection.note(pulled_until=started)
        result = report.as_json()
        result["warnings"] += [asdict(finding) for finding in findings]
        return {"run": self.results.run.pk, **result}

    def _entries(self, remotes: Iterable[Remote]) -> Iterator[Entry]:
        read = withdrawals = 0
        for batch in batched(current_products(self.connector, readable(remotes)), 200):
            links = self.context.links([remote.code for remote in batch])
            known = self.context.documents(remote.code for remote in batch)
            parents = parents_of(known.values())
            for remote in batch:
                link = links.get(remote.code)
                if remote.record is None and link is None:
                    continue
                entry = self._entry(remote, link)
                code = self.context.successors.get(remote.code, remote.code)
                entry.values.update(code=code, linked_as=remote.code)
                if (article := known.get(remote.code)) and "parent" in article:
                    entry.values["parent_document"] = parents.get(article["parent"])
                now, earlier = entry.values.get("now", {}), entry.values.get("earlier") or {}
                is_withdrawn = remote.record and now.get("status") == "inactive"
                # Such as a merged duplicate, which the hub has withdrawn itself.
                if link and link.was_sent and not article and is_withdrawn:
                    continue
                was_offered = link is not None and earlier.get("status", "active") == "active"
                withdrawals += was_offered and now.get("status") == "inactive"
                yield entry
            read += len(batch)
            self.context.progress(read, None)
        if withdrawals and not (self.confirmed or self.dry_run):
            guard(self.connection, withdrawals, self.connection.links.count())

    def _entry(self, remote: Remote, link: Link | None) -> Entry:
        references, warnings = self.writer.references, list[Problem]()
        if remote.record is None:
            return Entry({"code": remote.code, "now": {"status": "inactive"}, "record": ""})
        try:
            now = values_of(self.connector, remote, references, warnings)
        except Refused as refusal:
            return Entry({"code": remote.code}, errors=refusal.problems)
        return Entry(
            {
                "code": remote.code,
                "parent": now.get("parent"),
                "now": now,
                "earlier": self._as_values(remote, link.held) if link and link.held else None,
                "record": wire.dumps(remote.record),
                "remote_id": remote.remote_id,
            },
            warnings=tuple(warnings),
        )

    def _as_values(self, remote: Remote, payload: str) -> Values | None:
        remote = remote._replace(record=wire.loads(payload))
        with suppress(Refused):
            return values_of(self.connector, remote, self.writer.references, [])
        return None

    def _revise(self, stored: Document | None, entry: Values) -> Values | None:
        if stored is None and not entry["record"]:
            return None
        two_way = self.connection.has_pushed and not self.full
        rules = self.connection.pull_rules
        result = pulled(stored, entry["now"], entry.get("earlier"), rules, only_changes=two_way)
        if stored is None or result == stored or result.get("parent") != stored.get("parent"):
            return result
        return without_implied(result, stored, entry.get("parent_document"))

    def _observe(self, outcomes: list[Outcome]) -> None:
        for outcome in outcomes:
            if outcome.result is not Result.UNCHANGED:
                sides = (outcome.before, outcome.after) if self.dry_run else (None, None)
                before, after = (wire.dumps(side) if side else "" for side in sides)
                problems = outcome.errors or outcome.warnings
                self.results.add(outcome.code, outcome.result, problems, before=before, after=after)
        taken = {
            outcome.given["linked_as"]: outcome.given
            for outcome in outcomes
            if outcome.result not in (Result.FAILED, Result.PROPOSED, Result.SKIPPED)
        }
        with transaction.atomic():
            self.results.save()
            if not self.dry_run:
                self._update_links(taken)

    def _update_links(self, entries: dict[str, Values]) -> None:
        self.context.forget([code for code, entry in entries.items() if not entry["record"]])
        entries = {code: entry for code, entry in entries.items() if entry["record"]}
        links, changed = self.context.links(entries), []
        ours = self._payloads(entries)
        followers = followers_of(*set(self.context.successors.values()))
        for code, entry in entries.items():
            link = links.get(code) or Link(connection_id=self.connection.pk, code=code)
            before = link.row()
            link.remote_id = self.context.redacted(entry["remote_id"])[:256] or link.remote_id
            link.parent = entry["parent"] or link.parent
            payload = ours.get(code, "")
            # A related article's old code reads the same as its new one, but must be replaced.
            if code in followers and entry["now"] == entry["earlier"]:
                payload = ""
            # Where the hub's own payload says what the platform's record says, it has nothing
            # to tell the platform. Taking it as confirmed keeps a pull from echoing back.
            if (
                payload
                and self._as_values(Remote(code, None, link.remote_id), payload) == entry["now"]
            ):
                link.withdrawing = False
                link.settle(payload)
            elif entry["now"] != entry["earlier"]:
                link.withdrawing = entry["now"].get("status") == "inactive"
                link.settle(entry["record"])
                # The hub may disagree without having a new revision, so plan afresh.
                if self.connection.planned_basis:
                    self.connection.note(planned_basis="")
            if link.row() != before:
                changed.append(link)
        save_links(changed)

    def _payloads(self, codes: Iterable[str]) -> dict[str, str]:
        """What a push would now send for these articles."""
        payloads = {}
        if isinstance(self.connector, Pusher):
            self.context.reference = current_reference()
            codes = selected(self.connector, list(codes))
            links = self.context.links(codes)
            subjects = subjects_of(self.connector, documents_by_code(codes), links)
            self.connector.prepare(list(subjects.values()))
            for code, subject in subjects.items():
                with suppress(Refused):
                    if subject.document["status"] == "active":
                        payload = mapped(self.connector, subject)
                        payloads[code] = (
                            wire.dumps(payload) if payload and not subject.problems else ""
                        )
        return payloads
