from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial

from catalog.documents.schema import Document, Values
from catalog.problems import Problem, shown
from catalog.writing.references import References
from connectors.b2market import pulling
from connectors.b2market.client import Api, code_of, text
from connectors.b2market.deleting import delete
from connectors.b2market.delivery import Delivery
from connectors.b2market.ids import Ids
from connectors.b2market.lists import PATHS, Lists
from connectors.b2market.mapping import Mapping, may_need_lists
from connectors.b2market.names import Names
from connectors.b2market.products import listed
from connectors.b2market.reading import Reading
from connectors.b2market.settings import B2MarketSettings
from connectors.core.connector import (
    Action,
    Answer,
    Change,
    Confirmed,
    Deferred,
    Puller,
    Pusher,
    Remote,
    Subject,
)
from connectors.core.context import Context
from connectors.core.engine.planning import mapped, subjects_of
from connectors.core.failures import Misconfigured, Rejected, Temporary
from connectors.core.http import Client, Login
from connectors.core.wire import Payload

# Each may page through the whole account. What is left is learnt by the next pull.
_MOST_READS_FOR_NAMES = 4


class B2Market(Pusher[B2MarketSettings], Puller[B2MarketSettings]):
    settings_class = B2MarketSettings
    account_settings = ("base_url", "company_id")
    mapped_kinds = ("price_lists", "options", *PATHS, "articles")
    version = 2
    atomic = False
    reads_everything = False
    needs_parents = True
    moves_variants = False
    actions = {
        "delete": Action(
            "Delete products",
            "B2Market deletes these products for good, and may delete their stock and translations "
            "with them. It refuses a product that has a price: remove those in B2Market first, or "
            "use delete_with_rates.",
            "Article codes",
            lambda self, codes: delete(self.api, self.ids, self.context, codes, with_rates=False),
        ),
        "delete_with_rates": Action(
            "Delete products and their rates",
            "B2Market deletes these products for good. It says that removing a product's price "
            "also deletes the rate itself: each price list that these products are in may go, "
            "with the prices of every other product in it. The hub cannot create a rate again.",
            "Article codes",
            lambda self, codes: delete(self.api, self.ids, self.context, codes, with_rates=True),
        ),
    }

    def __init__(self, context: Context, settings: B2MarketSettings) -> None:
        super().__init__(context, settings)
        self._lists = Lists(lambda: self.api, context)
        self._parents_there: set[str] = set()
        self._reads_for_names = 0

    def client(self) -> Client:
        settings = self.settings
        body = {"_username": settings.username, "_password": settings.password.get_secret_value()}
        login = Login(settings.login_url, body, token_key="token", refused_statuses=(401, 403))
        return self.context.client(
            settings.base_url, login, per_minute=settings.requests_per_minute
        )

    @cached_property
    def api(self) -> Api:
        return Api(self.http, self.context, self.settings)

    @cached_property
    def ids(self) -> Ids:
        return Ids(self.api, self.context, self.settings)

    @cached_property
    def _names(self) -> Names:
        return Names(self.api, self.context)

    @cached_property
    def _delivery(self) -> Delivery:
        return Delivery(self.api, self.ids, self._names.rate_ids, self.settings)

    def test(self) -> None:
        self.api.probe()

    def remote_codes(self, kind: str) -> list[tuple[str, str]]:
        rows = self.api.rows(PATHS[kind]) if kind in PATHS else ()
        return [(code_of(row), text(row.get("name") or row.get("description"))) for row in rows]

    def prepare(self, subjects: list[Subject]) -> None:
        self._parents_there = self._there({each.own.get("parent", "") for each in subjects})
        # A trial shows which of B2Market's lists the articles that can be sent depend on.
        for subject in () if self.context.is_preview else subjects:
            if subject.document["status"] == "active" and may_need_lists(subject, self.context):
                self._lists.asked.clear()
                mapped(self, trial := subject.afresh())
                if not trial.problems:
                    self._lists.read_asked()

    def map(self, subject: Subject) -> Payload:
        product = self._mapping(subject).product()
        if (parent := subject.parent) and parent["code"] not in self._parents_there:
            generic = Subject(parent, parent, has_variants=True)
            self._mapping(generic).product()
            for problem in () if subject.problems else generic.problems[:1]:
                message = f"Its parent {shown(parent['code'])} must go first. {problem.message}"
                subject.problems.append(Problem(("parent",), message, "parent_blocked"))
        if subject.problems:
            subject.unsent.clear()  # None of it is sent, and no list was read for it.
        return product

    def withdrawal(self, payload: Payload) -> Payload:
        return {**payload, "active": False}

    def send(self, changes: list[Change]) -> Iterator[Answer]:
        back = partial(self.context.codes.back, "articles")
        parents = {each.code: back(each.payload.get("productGenericId", "")) for each in changes}
        there = self._there(set(filter(None, parents.values())))
        generics = [each for each in changes if not parents[each.code]]
        for answer in self._learning(generics, self._delivery.send(generics)):
            if isinstance(answer, Confirmed):
                there.add(answer.code)
            yield answer
        variants = []
        for change in changes:
            parent = parents[change.code]
            if parent and (parent in there or change.held or change.withdrawing):
                variants.append(change)
            elif parent:
                message = f"It waits until B2Market has taken its parent {shown(parent)}."
                yield Deferred(change.code, message)
        yield from self._learning(variants, self._delivery.send(variants))

    def poll(self, changes: list[Change]) -> Iterator[Answer]:
        return self._learning(changes, self._delivery.resume(changes))

    def read_all(self) -> Iterator[Remote]:
        return Reading(self.api, self._names, self.context, self.settings).remotes(self._payloads)

    def to_values(self, remote: Remote, references: References, warnings: list[Problem]) -> Values:
        warnings.extend(pulling.remarks(remote))
        return pulling.to_values(remote, self.context, self.settings, references)

    def _mapping(self, subject: Subject) -> Mapping:
        return Mapping(subject, self.context, self.settings, self._lists)

    def _payloads(self, articles: dict[str, Document]) -> dict[str, Payload]:
        subjects = subjects_of(self, articles, {})
        return {code: mapped(self, subject) or {} for code, subject in subjects.items()}

    def _there(self, codes: set[str]) -> set[str]:
        return {code for code, link in self.context.links(codes).items() if link.held}

    def _learning(self, changes: list[Change], answers: Iterator[Answer]) -> Iterator[Answer]:
        """The answers. An id that went in for the first time is read back for its name, now that
        nobody can have edited the product."""
        confirmed = set()
        for answer in answers:
            if isinstance(answer, Confirmed):
                confirmed.add(answer.code)
            yield answer
        sent = [each.payload for each in changes if each.code in confirmed and not each.withdrawing]
        for variants in (False, True):
            payloads = [each for each in sent if ("productGenericId" in each) == variants]
            if self._reads_for_names < _MOST_READS_FOR_NAMES:
                with suppress(Misconfigured, Rejected, Temporary):
                    products = listed(self.api, self.settings.company_id, variants=variants)
                    self._reads_for_names += self._names.read_back(payloads, products)
