from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cached_property, partial, reduce
from typing import Any, get_args

from catalog import etim_codes
from catalog.documents import values
from catalog.documents.paths import value_at
from catalog.documents.schema import Document, Values
from catalog.problems import Path, Problem
from catalog.reading import batched
from catalog.reference.snapshot import Reference
from catalog.writing import Finding
from catalog.writing.references import References
from connectors.core import wire
from connectors.core.connector import (
    Answer,
    Change,
    Failed,
    Notice,
    Puller,
    Pusher,
    Remote,
    Subject,
)
from connectors.core.context import Context
from connectors.core.failures import Misconfigured, Temporary
from connectors.core.http import BasicAuth, Client
from connectors.core.models import Run
from connectors.core.wire import Payload
from connectors.zhi import client, fields, forms, products
from connectors.zhi.actions import ACTIONS
from connectors.zhi.client import Api
from connectors.zhi.identifiers import RULES, short_identifier
from connectors.zhi.incoming import IN_THE_HUB, Incoming
from connectors.zhi.outgoing import Outgoing
from connectors.zhi.reference.pulling import ReferencePull
from connectors.zhi.reference.records import KINDS, Item, Records
from connectors.zhi.reference.sending import send_reference
from connectors.zhi.settings import EtimVersion, ZhiSettings
from connectors.zhi.terms import Terms

_CLOCK_DIFFERENCE = timedelta(minutes=10)
_NOTICE_LISTS = ("new", "modified", "deleted")
_UNITS = {"units": etim_codes.ORDER_UNITS, "box_types": etim_codes.PACKING_UNITS}


class Zhi(Pusher[ZhiSettings], Puller[ZhiSettings]):
    settings_class = ZhiSettings
    account_settings = ("base_url", "as_supplier")
    mapped_kinds = (*RULES, "options", *_UNITS)
    actions = ACTIONS
    batch_size = 1000
    takes_notices = True
    reads_by_id = True
    version = 2

    @classmethod
    def unmapped_code(cls, kind: str, code: str, settings: Mapping[str, Any]) -> str:
        is_kept = RULES[kind].allows(code) or settings.get("long_identifiers") == "block"
        return code if is_kept else short_identifier(code)

    def __init__(self, context: Context, settings: ZhiSettings) -> None:
        super().__init__(context, settings)
        self._terms: list[Terms] = []
        self._refused: dict[Item, str] = {}
        self._is_check = bool(context.run and context.run.kind == Run.Kind.CHECK)

    def client(self) -> Client:
        settings = self.settings
        if settings.lacks_api_identifier:
            raise Misconfigured(
                "Set base_url to ZHI's address with your API identifier at its end."
            )
        return self.context.client(
            settings.base_url,
            BasicAuth(settings.username, settings.password.get_secret_value()),
            per_minute=settings.requests_per_minute,
            before_request=partial(client.spend_request, self.context, settings.requests_per_day),
        )

    @cached_property
    def api(self) -> Api:
        return Api(self.http, self.settings.as_supplier, self.settings.etim_version)

    @property
    def terms(self) -> Terms:
        return self._terms_for(self.context.reference)

    def _terms_for(self, reference: Reference) -> Terms:
        # A pull goes to and fro between the stored reference data and what it has suggested.
        for terms in self._terms:
            if terms.reference is reference and terms.codes is self.context.codes:
                return terms
        self._terms = [Terms(self.settings, self.context.codes, reference), *self._terms[:1]]
        return self._terms[0]

    def _records(self) -> Records:
        return Records(self.terms, self.context.language)

    def test(self) -> None:
        self.api.identifiers(client.LABELS)

    def remote_codes(self, kind: str) -> list[tuple[str, str]]:
        if kind in _UNITS:
            return sorted(_UNITS[kind].items())
        if kind == "categories":
            trees = self.api.records(client.TREES, self.api.identifiers(client.TREES))
            return [
                (each["identifier"], f"{name}: {values.in_language(each.get('name'))}")
                for name, tree in trees.items()
                for each in tree.get("categories", ())
            ]
        resources = [each.resource for each in KINDS.values() if each.codes == kind]
        return [(name, name) for each in resources for name in self.api.identifiers(each)]

    def map(self, subject: Subject) -> Payload | None:
        if subject.has_variants and "variant_axes" in subject.own:
            return None  # It goes as a relation by attribute for each axis.
        return Outgoing(subject, self.terms).product()

    def withdrawal(self, payload: Payload) -> Payload:
        general = {**payload.get("overallInformation", {}), "productStatus": fields.WITHDRAWN}
        return {**payload, "overallInformation": general}

    def before_sending(self) -> None:
        self._refused = send_reference(
            self.context, self.api, self._records(), repair=self._is_check
        )

    def send(self, changes: list[Change]) -> Iterator[Answer]:
        records, fit = self._records(), []
        for change in changes:
            used = records.used_by(change.payload) if self._refused else ()
            reasons = {self._refused[item] for item in used if item in self._refused}
            if reasons and not change.withdrawing:
                # ZHI would take the product, and drop these values without a word.
                yield Failed(change.code, " ".join(sorted(reasons)), "reference_refused")
            else:
                fit.append(change)
        # A repair also clears what was added behind the hub's back.
        drifted = [each.payload["productId"] for each in fit if self._is_check and each.held]
        there, bodies = self.api.products(drifted), {}
        for change in fit:
            found = there.get(change.payload["productId"])
            held = [products.writable(found)] if found else [change.held, *change.doubted]
            bodies[change.code] = reduce(products.clearing, held, change.payload)
        for withdrawing in (True, False):
            alike = [change for change in fit if change.withdrawing is withdrawing]
            for batch in client.in_puts(alike, lambda change: bodies[change.code]):
                yield from products.put(self.api, batch, bodies)

    def pull_reference(self, references: References, *, dry_run: bool) -> list[Finding]:
        pull = ReferencePull(self.context, self.api, self._records)
        return pull.run(references, dry_run=dry_run)

    def read_all(self) -> Iterator[Remote]:
        return self._read(self._narrowed(self.api.product_ids()))

    def read_changed(self, since: datetime) -> Iterator[Remote]:
        return self._read(self._narrowed(self.api.product_ids(since - _CLOCK_DIFFERENCE)))

    def read_ids(self, remote_ids: list[str]) -> Iterator[Remote]:
        return self._read(self._narrowed(remote_ids), all_exist=False)

    @classmethod
    def parse_notice(cls, body: Any) -> Notice:
        if not isinstance(body, dict) or body.keys().isdisjoint(_NOTICE_LISTS):
            raise ValueError('Send an object with the lists "new", "modified" and "deleted".')
        new, modified, deleted = (_noticed(name, body.get(name)) for name in _NOTICE_LISTS)
        return Notice(sorted({*new, *modified}), sorted(set(deleted)))

    def read_noticed(self, notice: Notice) -> Iterator[Remote]:
        """A notice is not signed, so a product is gone only if ZHI no longer gives it."""
        changed, deleted = notice
        if supplier := self.settings.as_supplier:
            own = (
                each.get("overallInformation", {})
                for each in Api(self.http).products(changed).values()
            )
            changed = [
                str(each["supplierPid"])
                for each in own
                if each.get("supplier") == supplier and "supplierPid" in each
            ]
            deleted = [each.removeprefix(f"{supplier}_") for each in deleted]
        yield from self.read_ids(changed)
        # Asked twice, in two ways, because an empty reply must never withdraw anything.
        there = self.api.products(deleted)
        if gone := [each for each in deleted if each not in there]:
            listed = set(self.api.product_ids())
            for each in gone:
                if each not in listed:
                    yield Remote(self.terms.ids.back("articles", each), None)

    def _narrowed(self, ids: list[str]) -> list[str]:
        if not (ids and self.settings.pull_filter):
            return ids
        wanted = set(self.api.filtered_ids(self.settings.pull_filter))
        if self._is_check:
            # What the hub has sent is checked, whether a pull would bring it or not.
            wanted.update(self.context.connection.links.values_list("remote_id", flat=True))
        return [each for each in ids if each in wanted]

    def _read(self, ids: list[str], *, all_exist: bool = True) -> Iterator[Remote]:
        codes = {name: self.terms.ids.back("articles", name) for name in ids}
        for version, names in self._by_etim_version(codes).items():
            for batch in batched(names, client.LARGEST_GET):
                found = self.api.products(batch, version)
                if all_exist and (lacking := [each for each in batch if each not in found]):
                    found |= self.api.products(lacking, version)
                    if len(found) < len(batch):
                        raise Temporary("ZHI listed products that it then did not give.")
                for name, product in found.items():
                    code = self.terms.ids.back("articles", name)
                    yield Remote(code, products.writable(product), name)

    def _by_etim_version(self, codes: dict[str, str]) -> dict[str, list[str]]:
        """ZHI gives a class in the version that is asked for, so ask for the one that is known."""
        found = defaultdict[str, list[str]](list)
        for batch in batched(codes):
            links = self.context.links([codes[name] for name in batch])
            unlinked = self.context.documents(codes[n] for n in batch if codes[n] not in links)
            for name in batch:
                link, version = links.get(codes[name]), None
                for payload in link.possible if link else ():
                    version = value_at(wire.loads(payload), ("etimDescription", "version"))
                with suppress(ValueError):
                    own = value_at(unlinked.get(codes[name]), ("etim", "version"))
                    version = forms.ETIM_VERSION.write(own) if own else version
                is_known = version in get_args(EtimVersion)
                found[str(version) if is_known else self.settings.etim_version].append(name)
        return found

    def field_of(self, path: Path) -> Path:
        return IN_THE_HUB.get(path, path)

    def to_values(self, remote: Remote, references: References, warnings: list[Problem]) -> Values:
        terms, subject = self._terms_for(references.data), remote.subject
        if subject is None and remote.code in self._sent_codes:
            # Only a product that is new to the hub is read with the defaults that ZHI filled in.
            removed: Document = {"code": remote.code, "status": "inactive"}
            subject = Subject(removed, removed)
        return Incoming(terms, references, warnings, subject).values(remote.record or {})

    @cached_property
    def _sent_codes(self) -> set[str]:
        links = self.context.connection.links.filter(was_sent=True)
        return set(links.values_list("code", flat=True))


def _noticed(name: str, ids: Any) -> list[str]:
    if not isinstance(ids, list | None) or any(type(each) not in (str, int) for each in ids or ()):
        raise ValueError(f'"{name}" must be a list of product ids.')
    return [values.code(each) for each in ids or ()]
