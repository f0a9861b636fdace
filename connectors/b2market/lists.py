"""B2Market's own lists. It refuses a whole product that names a picture, season or language that
it lacks, so these go only if they are listed."""

from collections.abc import Callable

from connectors.b2market.client import Api, code_of, text
from connectors.core.context import Context
from connectors.core.wire import Payload

# B2Market documents no list of rates, or of a characteristic's values.
PATHS = {
    "attributes": "Characteristic/getCharacteristic",
    "warehouses": "Warehouse/getWarehouse",
    "languages": "Language/getLanguage",
    "seasons": "Season/getSeason",
    "images": "Item/getImageUrl",
}


class Lists:
    """A preview contacts nothing: it goes by what the last run read."""

    def __init__(self, api: Callable[[], Api], context: Context) -> None:
        self._api = api
        self._context = context
        self._read: set[str] = set()
        self.asked: set[str] = set()

    def read_asked(self) -> None:
        """Each at most once in a run."""
        for kind in sorted(self.asked - self._read):
            self._read.add(kind)
            rows = self._api().rows_if_any(PATHS[kind])
            ids = None if rows is None else _index(kind, rows)
            if ids != (lists := self._context.memory.get("lists", {})).get(kind):
                self._context.remember(lists=lists | {kind: ids})

    def id_of(self, kind: str, name: str) -> str:
        """For a name that has no mapping. Empty if B2Market lacks it."""
        self.asked.add(kind)
        ids: dict[str, str] | None = self._context.memory.get("lists", {}).get(kind)
        if ids is None:
            # Most pictures were never uploaded, where most seasons and languages exist.
            return "" if kind == "images" else name
        if kind == "languages":
            own = self._context.codes.out(kind, self._context.language)
            return name if name.casefold() in ids or own.casefold() not in ids else ""
        return ids.get(name.casefold(), "")


def _index(kind: str, rows: list[Payload]) -> dict[str, str]:
    """The id to send, by each name that a row goes by."""
    ids: dict[str, str] = {}
    for row in rows:
        names = [row.get(key) for key in ("id", "code", "iso", "description")]
        if kind == "images":
            title, address = text(row.get("name")), text(row.get("url")).partition("?")[0]
            names = [title, f"{title}.{text(row.get('extension'))}", address.rpartition("/")[2]]
        ids |= {text(name).casefold(): code_of(row) for name in names if text(name).strip(".")}
    return ids | {code_of(row).casefold(): code_of(row) for row in rows}
