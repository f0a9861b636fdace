"""The id behind a name in a read, going by the mapping, the hub's names and B2Market's lists.

Each guess is the id that the hub would send, or empty.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from connectors.b2market.client import Api, text
from connectors.b2market.lists import PATHS
from connectors.b2market.products import Product
from connectors.core.codes import NAMED_KINDS
from connectors.core.context import Context
from connectors.core.wire import Payload


class Guesses:
    def __init__(self, api: Api, context: Context) -> None:
        self._api = api
        self._context = context
        self._row_ids: dict[str, dict[str, set[str]]] = defaultdict(dict)
        """By a rate's name, the products that show each id. Two of either tell all there is."""
        self._by_name: dict[tuple[str, str], dict[str, str]] = {}

    def see(self, products: Iterable[Product]) -> None:
        for product in products:
            for name, row_id in product.row_ids.items():
                ids = self._row_ids[name]
                if len(ids) < 2 and len(ids.setdefault(row_id, set())) < 2:
                    ids[row_id].add(product.id)

    def sure_rate_ids(self) -> Iterator[tuple[str, str]]:
        """By name. An id that two products share is the rate's, and not that of one price."""
        if any(len(each) > 1 for ids in self._row_ids.values() for each in ids.values()):
            for name in self._row_ids:
                if (row_id := self._row_id(name)) not in ("", name):
                    yield name, row_id

    def rate(self, name: str) -> str:
        kind = "price_lists"
        return (
            self._sent(kind, name)
            or self._named(kind, name)
            or self._mapped(kind, self._row_id(name))
        )

    def characteristic(self, name: str) -> str:
        kind = "attributes"
        if self._sent(kind, name) and not self._mapped(kind, name):
            return name
        listed = [
            self._sent(kind, text(row.get(key)))
            for row in self._characteristics
            if name in (text(row.get(key)) for key in ("name", "description", "id", "idRemote"))
            for key in ("idRemote", "id")
        ]
        return next(filter(None, listed), "") or self._sent(kind, name) or self._named(kind, name)

    def value(self, characteristic: str, name: str, may_be_id: bool) -> str:
        """Where reads give names, the size 42 is not the value whose id is 42."""
        owner = self._context.codes.back("attributes", characteristic)
        as_id = self._sent("options", name, owner) if may_be_id else ""
        return as_id or self._named("options", name, owner)

    def _mapped(self, kind: str, word: str, owner: str = "") -> str:
        return word if self._context.codes.back(kind, word, owner) != word else ""

    def _sent(self, kind: str, word: str, owner: str = "") -> str:
        """The word, if one of the hub's codes goes out as it."""
        is_code = word in self._context.reference.table(NAMED_KINDS[kind], owner)
        if is_code and self._context.codes.out(kind, word, owner) == word:
            return word
        return self._mapped(kind, word, owner)

    def _named(self, kind: str, name: str, owner: str = "") -> str:
        if (kind, owner) not in self._by_name:
            rows = self._context.reference.table(NAMED_KINDS[kind], owner)
            self._by_name[kind, owner] = {
                each.casefold(): self._context.codes.out(kind, code, owner)
                for code, row in reversed(rows.items())
                for each in (code, *row.name.values())
            }
        return self._by_name[kind, owner].get(name.casefold(), "")

    def _row_id(self, name: str) -> str:
        is_steady = all(len(ids) == 1 for ids in self._row_ids.values())
        return next(iter(self._row_ids.get(name, ())), "") if is_steady else ""

    @cached_property
    def _characteristics(self) -> list[Payload]:
        return self._api.rows_if_any(PATHS["attributes"]) or []
