from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any

from catalog.documents.schema import Values
from catalog.problems import Problem, Refused, shown
from catalog.reading import batched
from catalog.writing.references import References
from connectors.b2market import mapping, pulling, reading
from connectors.b2market.client import Api, code_of, text
from connectors.b2market.deleting import delete
from connectors.b2market.delivery import Delivery
from connectors.b2market.settings import B2MarketSettings
from connectors.core import wire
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
from connectors.core.http import Client, Login
from connectors.core.wire import Payload

# B2Market documents no list of rates, or of a characteristic's values.
_LISTS = {
    "attributes": "Characteristic/getCharacteristic",
    "warehouses": "Warehouse/getWarehouse",
    "languages": "Language/getLanguage",
    "seasons": "Season/getSeason",
    "images": "Item/getImageUrl",
}


class B2Market(Pusher[B2MarketSettings], Puller[B2MarketSettings]):
    settings_class = B2MarketSettings
    account_settings = ("base_url", "company_id")
    mapped_kinds = ("price_lists", "options", *_LISTS, "articles")
    atomic = False
    needs_parents = True
    moves_variants = False
    actions = {
        "delete": Action(
            "Delete products",
            "B2Market deletes these products for good, and may delete their stock and translations "
            "with them. It refuses a product that has a price: remove those in B2Market first, or "
            "use delete_with_rates.",
            "Article codes",
            lambda self, codes: delete(self.api, self.context, codes, with_rates=False),
        ),
        "delete_with_rates": Action(
            "Delete products and their rates",
            "B2Market deletes these products for good. It says that removing a product's price "
            "also deletes the rate itself: each price list that these products are in may go, "
            "with the prices of every other product in it. The hub cannot create a rate again.",
            "Article codes",
            lambda self, codes: delete(self.api, self.context, codes, with_rates=True),
        ),
    }

    def __init__(self, context: Context, settings: B2MarketSettings) -> None:
        super().__init__(context, settings)
        self._held: dict[str, Payload] = {}
        self._standings: dict[str, pulling.Standing] = {}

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
    def _delivery(self) -> Delivery:
        return Delivery(self.api, self.settings)

    def test(self) -> None:
        self.api.probe()

    def remote_codes(self, kind: str) -> list[tuple[str, str]]:
        rows = self.api.rows(_LISTS[kind]) if kind in _LISTS else ()
        return [(code_of(row), text(row.get("name") or row.get("description"))) for row in rows]

    def prepare(self, subjects: list[Subject]) -> None:
        codes = {each.own["code"] for each in subjects}
        self._held = self._held_of(codes | {each.own.get("parent", "") for each in subjects})

    def map(self, subject: Subject) -> Payload:
        held = self._held.get(subject.own["code"])
        product = mapping.to_product(subject, held, self.context, self.settings)
        if (parent := subject.parent) and parent["code"] not in self._held:
            try:
                self.map(Subject(parent, parent, has_variants=True))
            except Refused as refusal:
                message = f"Its parent {shown(parent['code'])} must go first. {refusal}"
                raise Refused(Problem(("parent",), message, "parent_blocked")) from None
        return product

    def withdrawal(self, payload: Payload) -> Payload:
        return {**payload, "active": False}

    def send(self, changes: list[Change]) -> Iterator[Answer]:
        back = partial(self.context.codes.back, "articles")
        parents = {each.code: back(each.payload.get("productGenericId", "")) for each in changes}
        there = set(self._held_of(set(filter(None, parents.values()))))
        for answer in self._delivery.send([each for each in changes if not parents[each.code]]):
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
        yield from self._delivery.send(variants)

    def poll(self, changes: list[Change]) -> Iterator[Answer]:
        return self._delivery.resume(changes)

    def read_all(self) -> Iterator[Remote]:
        for remotes in batched(reading.products(self.api, self.context, self.settings)):
            codes = {remote.code for remote in remotes if remote.code.isprintable()}
            documents = self.context.documents(codes)
            for code in codes:
                if any(standing := pulling.standing_of(documents.get(code), self.context)):
                    self._standings[code] = standing
            yield from remotes

    def comparable(self, record: Payload) -> Any:
        return reading.comparable(record, self.settings)

    def to_values(self, remote: Remote, references: References, warnings: list[Problem]) -> Values:
        standing = self._standings.get(remote.code, pulling.Standing())
        return pulling.to_values(
            remote.record or {}, standing, self.context, self.settings, references, warnings
        )

    def _held_of(self, codes: set[str]) -> dict[str, Payload]:
        links = self.context.links(codes)
        return {code: wire.loads(link.held) for code, link in links.items() if link.held}
