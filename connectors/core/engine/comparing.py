"""Like with like: what a platform's record changes in the hub's article.

The record, what the link says the platform held, and the hub's own payload are read in the same
way. Only where the record differs from both is the article changed.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from catalog.documents.diffing import diff
from catalog.documents.inheritance import inherit
from catalog.documents.paths import keyed, pruned, unkeyed, value_at, with_value
from catalog.documents.renaming import redirected
from catalog.documents.schema import Document, Values
from catalog.documents.validation import resolved_problems, validate
from catalog.problems import Path, Problem, Refused
from catalog.reading import resolve
from catalog.writing.references import References
from connectors.core import wire
from connectors.core.connector import Puller, Pusher, Remote, Subject
from connectors.core.engine import remarks, views
from connectors.core.engine.counterparts import take
from connectors.core.engine.draft import Draft
from connectors.core.engine.planning import mapped
from connectors.core.engine.pull_rules import Rule, rule_for
from connectors.core.engine.views import View, differences, same
from connectors.core.models import Link


@dataclass(frozen=True)
class Pair:
    """A platform's record, with its article in `remote.subject`, and what links them."""

    remote: Remote
    link: Link | None
    is_selected: bool = True
    """The connection's filter selects the article."""
    is_edited: bool = False
    """Take the platform's values even over edits that the hub has yet to send."""


class Comparer:
    def __init__(self, connector: Puller[Any], references: References) -> None:
        self.connector = connector
        self.context = connector.context
        self.connection = connector.context.connection
        self.references = references

    def values(self, remote: Remote, warnings: list[Problem]) -> Values:
        """The record as the connector reads it. Raises Refused, whatever is wrong with it."""
        self.context.reference = self.references.data
        with self._reading():
            return pruned(self.connector.to_values(remote, self.references, warnings)) or {}

    def view(self, given: Values, code: str) -> View:
        """With today's codes for the articles that it names. Raises Refused, as `values` does."""
        moves = self.context.successors
        with self._reading():
            given = redirected({"status": "active", **given, "code": moves.get(code, code)}, moves)
            return views.view_of(given, self.references.data)

    def earlier(self, remote: Remote, link: Link | None) -> list[View]:
        """The views of what the platform held, as far as the hub knows."""
        found = []
        for payload in link.possible if link else ():
            with suppress(Refused):
                given = self.values(remote._replace(record=wire.loads(payload)), [])
                found.append(self.view(given, remote.code))
        is_atomic = not isinstance(self.connector, Pusher) or self.connector.atomic
        if found and link and link.in_doubt and not (link.held and is_atomic):
            # The send may have left out anything, so nothing counts as cleared.
            found.append({"status": found[0]["status"]})
        return found

    def new_article(self, remote: Remote, given: Values) -> Values:
        """There is nothing to protect, and no article without a name, a parent and a status."""
        moves, rules = self.context.successors, self.connection.pull_rules
        kept = {
            key: value
            for key, value in self._without_mirrors(given).items()
            if key in ("name", "parent", "status") or rule_for(key, rules) != Rule.IGNORE
        }
        return redirected({**kept, "code": moves.get(remote.code, remote.code)}, moves)

    def revised(
        self, pair: Pair, theirs: View, earlier: list[View], warnings: list[Problem]
    ) -> Values:
        """The article's own values after the pull."""
        remote, subject = pair.remote, pair.remote.subject
        assert subject
        # Where no push will follow, or none has come before, the hub follows the platform.
        follows = not (self.connection.has_pushed and earlier)
        overwrite = follows or pair.is_edited
        if not overwrite and theirs in earlier:
            return dict(subject.own)
        ours = self._view_of(remote, subject)
        draft = Draft(subject.own, subject.parent, ours, lambda own: self._tried(remote, own))
        wanted = self._merged(ours, earlier or [{}], theirs, overwrite=overwrite)
        unread = self._unread(pair, warnings)
        for change in list(differences(ours, wanted)) if unread else ():
            if change.new is None and any(change.path[: len(each)] == each for each in unread):
                wanted = with_value(wanted, change.path, change.old)
                warnings.append(remarks.on_unread(change))
        if wanted != ours:
            take(draft, *map(self._without_mirrors, (ours, wanted)))
            if follows:  # What followed from the first changes may not be so there.
                again = self._merged(draft.view, [theirs], theirs, overwrite=True)
                take(draft, *map(self._without_mirrors, (draft.view, again)))
            self._keep_filled(draft, subject.own)
            changes = list(differences(ours, wanted))
            warnings += remarks.on_dropped_packs(dict(subject.own), draft.own, ours)
            if not follows:
                warnings += remarks.on_replaced_edits(changes, earlier)
            if after := self._tried(remote, draft.own, wire.dumps(remote.record)):
                kept = self.view(draft.whole, remote.code)
                warnings += remarks.on_result(changes, wanted, after, kept, will_push=not follows)
        return draft.own | {"status": self._status(pair, theirs, earlier, warnings)}

    def says_the_same(self, remote: Remote, payload: wire.Payload) -> bool:
        """Also in the codes of the articles that it names, which a rename leaves behind."""
        with suppress(Refused):
            ours, theirs = (
                views.view_of({"status": "active", **self.values(each, [])}, self.references.data)
                for each in (remote._replace(record=payload), remote)
            )
            return same(ours, theirs)
        return False

    def valid(self, own: Values, parent: Document | None) -> Subject:
        """As the write path would store it. Raises Refused."""
        document = validate(pruned(own))
        self.references.check(document)
        if problems := list(resolved_problems(inherit(document, parent))):
            raise Refused(*problems)
        return Subject(resolve(document, parent, self.references.data), document, parent)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """One record in a shape that the platform does not document must not end the run."""
        try:
            yield
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
            fault = f"{type(error).__name__}: {error}"
            message = f"The platform's record is not as it documents ({fault})."
            problem = Problem((), self.context.redacted(message), "unreadable_record")
            raise Refused(problem) from error

    def _unread(self, pair: Pair, warnings: list[Problem]) -> set[Path]:
        """The fields in which the platform has put something that the connector cannot read."""
        known: list[Problem] = []
        if warnings and pair.link and pair.link.held:
            with suppress(Refused):
                self.values(pair.remote._replace(record=wire.loads(pair.link.held)), known)
        return {self.connector.field_of(each.path) for each in warnings if each not in known} - {()}

    def _view_of(self, remote: Remote, subject: Subject) -> View:
        """Where there is no payload, the platform is taken to hold all that the article has."""
        given: Values = dict(subject.document)
        if isinstance(self.connector, Pusher) and (payload := mapped(self.connector, subject)):
            with suppress(Refused):
                # As it would come back: a `Decimal` and an integer, say, are one on the wire.
                given = self.values(remote._replace(record=wire.loads(wire.dumps(payload))), [])
        view = self.view(given, remote.code)
        del view["status"]
        return view

    def _tried(self, remote: Remote, own: Values, held: str | None = None) -> View | None:
        before = remote.subject
        assert before
        try:
            subject = self.valid(own, before.parent)
        except Refused:
            return None
        held = before.held_text if held is None else held
        return self._view_of(
            remote, subject.afresh(has_variants=before.has_variants, held_text=held)
        )

    def _merged(self, ours: View, earlier: list[View], theirs: View, *, overwrite: bool) -> View:
        wanted = dict(ours)
        for key in {**ours, **theirs}:
            rule = rule_for(key, self.connection.pull_rules)
            if key == "status" or rule == Rule.IGNORE or (key == "name" and key not in theirs):
                continue
            wanted[key] = views.merged(
                ours.get(key),
                [each.get(key) for each in earlier],
                theirs.get(key),
                (key,),
                overwrite=overwrite,
                fill=rule == Rule.FILL,
            )
        return {key: value for key, value in wanted.items() if value is not None}

    def _without_mirrors(self, given: Values) -> Values:
        """An attribute that shows a built-in field has no value of its own to change."""
        mirrors, attributes = self.references.data.mirrors, given.get("attributes")
        if not mirrors or not isinstance(attributes, dict):
            return given
        return given | {"attributes": {k: v for k, v in attributes.items() if k not in mirrors}}

    def _keep_filled(self, draft: Draft, stored: Document) -> None:
        """The hub may have a value that the platform cannot show, so that it seemed empty."""
        rules = self.connection.pull_rules
        if Rule.FILL in rules.values():
            own, before = keyed(draft.own), keyed(stored)
            for change in diff(draft.original, draft.whole):
                if change.old is not None and rule_for(change.path[0], rules) == Rule.FILL:
                    own = with_value(own, change.path, value_at(before, change.path))
            draft.own = unkeyed(pruned(own))

    def _status(
        self, pair: Pair, theirs: View, earlier: list[View], warnings: list[Problem]
    ) -> str:
        """A platform knows neither drafts nor filters, so only its own change of mind counts."""
        subject = pair.remote.subject
        assert subject
        own, status = subject.own["status"], str(theirs["status"])
        is_offered = subject.document["status"] == "active" and pair.is_selected
        if rule_for("status", self.connection.pull_rules) != Rule.OVERWRITE:
            return own
        if earlier and all(each["status"] != status for each in earlier):
            is_sent = pair.link is not None and pair.link.was_sent
            has_active_parent = not subject.parent or subject.parent["status"] == "active"
            if status == "active" and is_sent and not (pair.is_selected and has_active_parent):
                message = (
                    "It was put on sale on the platform, but its parent is not active or the "
                    "connection's filter leaves it out. While that is so, a push withdraws it."
                )
                warnings.append(Problem(("status",), message, "not_taken"))
            return own if (own, status) == ("draft", "inactive") else status
        if earlier and self.connection.has_pushed:
            return own
        return status if is_offered or own == "inactive" else own
