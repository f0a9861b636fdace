"""Uploading each file once, and following it. Apicbase has no idempotency key."""

import hashlib
import time
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from urllib.parse import quote

from django.conf import settings

from connectors.apicbase.paging import every_page
from connectors.core.context import Context
from connectors.core.failures import LostReply, Rejected
from connectors.core.http import ATTEMPTS, LONGEST_WAIT_SECONDS, Client

PARTLY_SYNCED, FULLY_SYNCED = 2, 3
# With a larger difference, a lost reply at worst has the same file uploaded twice.
_CLOCK_DIFFERENCE = timedelta(minutes=15)


class Upload(NamedTuple):
    """A customer's newest file. Without an `apic_id` it may or may not have arrived."""

    digest: str = ""
    apic_id: str = ""
    since: str = ""
    others: tuple[str, ...] = ()
    """The files created after `since` that were there before this one was sent."""


class Uploads:
    def __init__(self, http: Client, context: Context, path: str) -> None:
        self.http = http
        self.context = context
        self.path = path

    def send(self, customer: str, content: bytes) -> None:
        """Upload it, unless it is the customer's newest file already."""
        digest, last = hashlib.sha256(content).hexdigest(), self._newest(customer)
        if last.apic_id and last.digest == digest:
            return
        since = (datetime.now(UTC) - _CLOCK_DIFFERENCE).isoformat(timespec="seconds")
        self._note(customer, Upload(digest, "", since, self._listed(customer, since)))
        for attempt in range(1, ATTEMPTS + 1):
            try:
                self._note(customer, Upload(digest, self._post(customer, content)))
                return
            except Rejected:
                self._note(customer, last)
                raise
            except LostReply as lost:
                if attempt == ATTEMPTS or lost.retry_after > LONGEST_WAIT_SECONDS:
                    raise
                backoff = settings.HUB_HTTP_BACKOFF_SECONDS * 2 ** (attempt - 1)
                time.sleep(max(lost.retry_after, backoff))
            if self._newest(customer).apic_id:
                return

    def progress(self, customer: str) -> tuple[str, int] | None:
        """The newest file's id and how far it is synced. None if Apicbase does not have it."""
        if apic_id := self._newest(customer).apic_id:
            path = f"{self.path}{quote(apic_id, safe='')}/"
            reply = self.http.request("GET", path, accept=(404,), expect=dict)
            if reply.status < 300:
                return apic_id, reply.json().get("synced")
            self._note(customer, Upload())
        return None

    def has_sent(self, customer: str) -> bool:
        return bool(self._noted(customer).apic_id)

    def distrust(self, customer: str) -> None:
        """Let the same file go again, as a repair needs."""
        if self.has_sent(customer):
            self._note(customer, self._noted(customer)._replace(digest=""))

    def _post(self, customer: str, content: bytes) -> str:
        reply = self.http.json(
            "POST",
            self.path,
            form={"customer_number": customer},
            files={"file": ("assortment.json", content, "application/json")},
            repeatable=False,
        )
        if not reply.get("apic_id"):
            raise LostReply("Apicbase's reply to an upload named no file.")
        return self.context.redacted(str(reply["apic_id"]))

    def _newest(self, customer: str) -> Upload:
        """One that got no answer is looked for in the file list."""
        upload = self._noted(customer)
        if upload.since:
            new = set(self._listed(customer, upload.since)) - set(upload.others)
            # Among several, the list cannot tell which is the hub's.
            if len(new) == 1:
                self._note(customer, upload := Upload(upload.digest, new.pop()))
        return upload

    def _listed(self, customer: str, since: str) -> tuple[str, ...]:
        params = {"customer_number": customer, "created_at__gte": since}
        return tuple(
            self.context.redacted(str(each.get("apic_id")))
            for each in every_page(self.http, self.path, params)
            if str(each.get("customer_number") or customer) == customer
        )

    def _noted(self, customer: str) -> Upload:
        return Upload(**self.context.memory.get("uploads", {}).get(customer, {}))

    def _note(self, customer: str, upload: Upload) -> None:
        uploads = self.context.memory.get("uploads", {})
        self.context.remember(uploads={**uploads, customer: upload._asdict()})
