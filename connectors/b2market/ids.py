"""Naming a product in a write, so that B2Market cannot take it for another.

A product has two ids, B2Market's own and the idRemote, and a call may accept either. So the
article 2 is also the product whose own id is 2.
"""

import re
from collections import Counter
from collections.abc import Collection
from contextlib import suppress

from catalog.problems import shown
from connectors.b2market.client import Api, is_of, text
from connectors.b2market.settings import B2MarketSettings
from connectors.core.connector import Change
from connectors.core.context import Context

_PRODUCTS = "Product/getProduct"
# For more codes than this, one read of the whole list is cheaper than a read of each.
_MOST_ASKED = 10
# How far past the highest id that was seen B2Market's next one may lie.
_LEEWAY = 1000


class NoId(Exception):
    """The product is not there, or has no id that is safe to send."""


class Listing:
    """The ids of every product that the login can see."""

    def __init__(self, api: Api, company_id: str) -> None:
        self.remote_ids: dict[str, str] = {}
        """The company's products: the idRemote, by B2Market's own id."""
        self.uses: Counter[str] = Counter()
        """How many products, of any company, an id of either kind may mean."""
        self.numbers: set[int] = set()
        """B2Market's own ids, as far as they are numbers."""
        for row in api.rows(_PRODUCTS):
            local, remote = text(row.get("id")), text(row.get("idRemote"))
            self.uses.update({local, remote})
            self.numbers.add(_number(local))
            if is_of(company_id, row):
                self.remote_ids[local] = remote
        self.numbers.discard(0)
        self.highest = max(self.numbers, default=0)
        self.local_ids = {remote: local for local, remote in self.remote_ids.items()}


class Ids:
    """A `code` here is the idRemote in the hub's payload."""

    def __init__(self, api: Api, context: Context, settings: B2MarketSettings) -> None:
        self._api = api
        self._context = context
        self._settings = settings
        self._listing: Listing | None = None
        self._created = 0
        """Rows sent to be created since the listing was read."""
        self._clear: set[str] = set()
        self._own_ids_first: bool | None = None

    def note_created(self, count: int) -> None:
        self._created += count
        self._clear.clear()

    def look_at(self, codes: Collection[str]) -> None:
        """Before a write: find out whether any of these codes is another product's own id."""
        doubtful = [code for code in codes if self._may_be_taken(code)]
        if doubtful and len(doubtful) <= _MOST_ASKED and not self._listing:
            for code in doubtful:
                rows = self._api.rows_if_any(_PRODUCTS, id=code) or ()
                if not any(text(r.get("id")) == code != text(r.get("idRemote")) for r in rows):
                    self._clear.add(code)
        if any(map(self._may_be_taken, doubtful)):
            self._current()

    def for_write(self, code: str) -> str:
        """Where both ids may be mistaken, the kind that B2Market looks for first."""
        is_local = self._settings.product_ids == "local"
        is_taken = self._listing and _number(code) in self._listing.numbers
        if not (is_local or is_taken or code in self._moved or self._may_be_taken(code)):
            return code
        local, remote = self._both(code)
        if not is_local and (plain := self._plain(remote, local)):
            return plain
        if is_local or (remote and self._prefers_own_ids(remote)):
            return local
        return remote or self._only(local)

    def _prefers_own_ids(self, ambiguous: str) -> bool:
        """A read shows which of the two products it takes the id for. Asked once a run."""
        if self._own_ids_first is None:
            rows = self._api.rows_if_any(_PRODUCTS, id=ambiguous) or ()
            self._own_ids_first = {text(row.get("id")) for row in list(rows)[:1]} == {ambiguous}
        return self._own_ids_first

    def for_deleting(self, code: str) -> str:
        """Never one that may be mistaken."""
        local, remote = self._both(code)
        if self._settings.product_ids == "local":
            return self._plain(local, remote) or self._only(local)
        return self._plain(remote, local) or self._only(local)

    def is_there(self, code: str) -> bool:
        with suppress(NoId):
            return bool(self._both(code))
        return False

    def has_moved(self, code: str) -> bool:
        """It is there, with another idRemote or none."""
        return code in self._moved and self._moved[code] in self._current().remote_ids

    def follow(self, changes: Collection[Change]) -> bool:
        """After a refusal: True if some of these products turn out to have a new idRemote."""
        found = {}
        for change in changes:
            code = change.payload["idRemote"]
            is_known = change.remote_id and (change.held or {}).get("idRemote") == code
            if not is_known or code in self._moved:
                continue
            # It was there before this run, so an old listing will do.
            if code not in (listing := self._listing or self._current()).local_ids:
                remote = listing.remote_ids.get(change.remote_id)
                if remote is not None and not self._context.links([remote]):
                    found[code] = change.remote_id
        if found:
            self._context.remember(moved=self._moved | found)
        return bool(found)

    @property
    def _moved(self) -> dict[str, str]:
        """B2Market's own id of each product whose idRemote there is not its code."""
        moved: dict[str, str] = self._context.memory.get("moved", {})
        return moved

    def _may_be_taken(self, code: str) -> bool:
        """B2Market numbers its products upwards, or does not number them."""
        if not _number(code) or code in self._clear:
            return False
        if not (listing := self._listing) or not listing.uses:
            return not listing or bool(self._created)
        reach = listing.highest + self._created + _LEEWAY
        return bool(self._created and listing.highest) and _number(code) <= reach

    def _current(self) -> Listing:
        if self._created or not self._listing:
            self._listing, self._created = Listing(self._api, self._settings.company_id), 0
        return self._listing

    def _both(self, code: str) -> tuple[str, str]:
        listing, local = self._current(), self._moved.get(code)
        if local not in listing.remote_ids:
            local = listing.local_ids.get(code)
        if local is None:
            raise NoId(f"There is no product {shown(code)}")
        return local, listing.remote_ids[local]

    def _plain(self, *ids: str) -> str:
        return next((each for each in ids if each and self._current().uses[each] == 1), "")

    def _only(self, local: str) -> str:
        raise NoId(
            f"The id {shown(local)} may also mean another product, and this one has no other "
            "that is unmistakable. Give it an idRemote of its own there"
        )


def _number(code: str) -> int:
    return int(code) if re.fullmatch("[1-9][0-9]{0,18}", code) else 0
