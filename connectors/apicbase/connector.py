from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import chain
from typing import Any
from urllib.parse import quote

from catalog.models import Article
from catalog.problems import shown
from catalog.querying.filters import select_articles
from connectors.apicbase import mapping, names, packages
from connectors.apicbase.paging import every_page
from connectors.apicbase.settings import ApicbaseSettings, Customer
from connectors.apicbase.uploads import FULLY_SYNCED, PARTLY_SYNCED, Uploads
from connectors.core import wire
from connectors.core.connector import (
    Answer,
    Change,
    Confirmed,
    Deferred,
    Failed,
    Pending,
    Pusher,
    Remote,
    Subject,
)
from connectors.core.failures import Misconfigured, Rejected
from connectors.core.http import Client, Login
from connectors.core.models import Link
from connectors.core.wire import Payload


class Apicbase(Pusher[ApicbaseSettings]):
    """A payload is an article's rows by customer. A ticket lists the customers it waits for."""

    settings_class = ApicbaseSettings
    account_settings = ("base_url", "client_id")
    mapped_kinds = ("package_types",)
    version = 2
    batch_size = None
    cumulative = True
    reads_siblings = True

    def client(self) -> Client:
        settings = self.settings
        form = {
            "grant_type": "client_credentials",
            "scope": "supplier",
            "client_id": settings.client_id,
            "client_secret": settings.client_secret.get_secret_value(),
        }
        root = f"{settings.base_url.rstrip('/')}/{settings.suppliers_path.strip('/')}"
        login = Login(settings.token_url, form=form)
        return self.context.client(root, login, per_minute=settings.requests_per_minute)

    @cached_property
    def customers(self) -> dict[str, Customer]:
        return self.settings.every_customer()

    @cached_property
    def uploads(self) -> Uploads:
        return Uploads(self.http, self.context, "files/")

    def test(self) -> None:
        self.http.json("GET", "files/", params={"customer_number": self.settings.customer_number})

    @classmethod
    def filters(cls, settings: Mapping[str, Any]) -> list[Mapping[str, Any]]:
        return [each["filter"] for each in settings.get("customers", ()) if each.get("filter")]

    def prepare(self, subjects: list[Subject]) -> None:
        codes = [subject.own["code"] for subject in subjects]
        batch = Article.objects.filter(code__in=codes)
        self._selected = {
            number: set(select_articles(each.filter, batch).values_list("code", flat=True))
            for number, each in self.customers.items()
            if each.filter
        }
        self._earlier = {code: _sent(link) for code, link in self.context.links(codes).items()}
        self._names = names.variant_names(subjects, self.context)

    def map(self, subject: Subject) -> Payload | None:
        if subject.has_variants:
            return None
        code = subject.own["code"]
        customers = [
            each
            for number, each in self.customers.items()
            if not each.filter or code in self._selected[number]
        ]
        earlier = self._served(self._earlier.get(code, {}))
        offer = mapping.Offer(subject, self._names.get(code), self.context, self.settings)
        payload = mapping.to_payload(offer, customers, earlier)
        subject.warnings.extend(dict.fromkeys(offer.gaps + offer.warnings))
        if payload:
            subject.unsent.extend(offer.unsent)
        return payload

    def withdrawal(self, payload: Payload) -> Payload:
        return mapping.withdrawn(payload)

    def send(self, changes: list[Change]) -> Iterator[Answer]:
        concerned = {change.code: self._concerned(change) for change in changes}
        refusals = {}
        for number in sorted(set(chain.from_iterable(concerned.values()))):
            try:
                # Never empty: it holds at least the rows of the change that concerns it.
                self.uploads.send(number, self._file(number))
            except Rejected as rejection:
                refusals[number] = f"The file for customer {shown(number)} was refused. {rejection}"
        half_sent = ""
        for code, numbers in concerned.items():
            refused = [refusals[number] for number in numbers if number in refusals]
            if not numbers:
                yield Confirmed(code)
            elif not refused:
                yield Pending(code, wire.dumps(numbers), "Apicbase has not synced the file yet.")
            elif len(refused) == len(numbers):
                yield Failed(code, refused[0])
            else:
                half_sent = refused[0]
        # As failed articles, these would drop out of the files that did take them.
        if half_sent:
            raise Misconfigured(f"{half_sent} Check that customer's number and settings.")

    def poll(self, changes: list[Change]) -> Iterator[Answer]:
        waits = {
            change.code: [each for each in wire.loads(change.ticket) if each in self.customers]
            for change in changes
        }
        # A later file holds all that an earlier one did, so only the newest matters.
        numbers = sorted(set(chain.from_iterable(waits.values())))
        files = {number: self.uploads.progress(number) for number in numbers}
        for change in changes:
            found = [file for number in waits[change.code] if (file := files[number])]
            partly = [apic_id for apic_id, synced in found if synced == PARTLY_SYNCED]
            if len(found) < len(waits[change.code]):
                yield Deferred(change.code, "Apicbase does not have the file, so it goes again.")
            elif all(synced == FULLY_SYNCED for _, synced in found):
                yield Confirmed(change.code)
            elif partly:
                message = f"Apicbase has synced only part of the file {partly[0]}."
                yield Pending(change.code, change.ticket, message)

    def read_all(self) -> Iterator[Remote]:
        owners = {
            key: link.code
            for link in self._links()
            for rows in _sent(link).values()
            for key in rows
        }
        records: dict[str, Payload] = defaultdict(lambda: defaultdict(dict))
        for number, customer in self.customers.items():
            for row in self._packages(customer):
                key = str(row.get("third_party_id") or "")
                if key in owners or row.get("orderable") is not False:
                    records[owners.get(key, key)][number][key] = row
            self.uploads.distrust(number)
        return (Remote(code, record) for code, record in records.items())

    def comparable(self, record: Payload) -> Any:
        # A row that cannot be ordered is as good as none.
        return {
            f"{number}/{key}": packages.comparable(row)
            for number, rows in self._served(record).items()
            for key, row in rows.items()
            if row.get("orderable") is not False
        }

    def _served(self, payload: Payload) -> Payload:
        """A customer who is taken off the connection gets no more files."""
        return {number: rows for number, rows in payload.items() if number in self.customers}

    def _concerned(self, change: Change) -> list[str]:
        held = {} if change.in_doubt else change.held or {}
        return [key for key, rows in self._served(change.payload).items() if rows != held.get(key)]

    def _links(self) -> Iterator[Link]:
        return chain.from_iterable(self.context.link_batches())

    def _file(self, number: str) -> bytes:
        rows = {
            key: wire.dumps(row)
            for link in self._links()
            for key, row in _sent(link).get(number, {}).items()
        }
        return f"[{','.join(rows[key] for key in sorted(rows))}]".encode()

    def _packages(self, customer: Customer) -> Iterator[Payload]:
        number = customer.customer_number
        path = f"customers/{quote(number, safe='')}/packages"
        unknown = () if self.uploads.has_sent(number) else (404,)
        for each in every_page(self.http, path, {}, empty_on=unknown):
            is_ours = packages.is_outlet(
                each.get("supplier_outlet_id"), customer.supplier_outlet_id
            )
            if is_ours and isinstance(each.get("package"), dict):
                yield packages.as_row(each["package"])


def _sent(link: Link) -> Payload:
    """The article's part of the files: what is on its way, else what was last confirmed."""
    is_on_its_way = link.in_doubt and link.wanted and link.state != Link.State.FAILED
    payload: Payload = wire.loads(link.wanted if is_on_its_way else link.held or "{}")
    return payload
