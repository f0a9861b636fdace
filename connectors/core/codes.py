"""A connection's code mapping, in both directions."""

from collections.abc import Iterable

# The reference data whose codes each kind of mapping takes. Other kinds map free text.
NAMED_KINDS = {
    "attributes": "attribute",
    "attribute_groups": "attribute_group",
    "categories": "category",
    "labels": "label",
    "languages": "language",
    "options": "option",
    "parties": "party",
    "price_lists": "price_list",
    "seasons": "season",
    "trees": "tree",
    "warehouses": "warehouse",
}


class Codes:
    def __init__(self, mappings: Iterable[tuple[str, str, str]] = ()) -> None:
        """From (kind, hub's code, platform's code)."""
        self._out: dict[tuple[str, str], str] = {}
        self._back: dict[tuple[str, str], list[str]] = {}
        for kind, code, remote in mappings:
            self._out[kind, code] = remote
            self._back.setdefault((kind, remote), []).append(code)

    def out(self, kind: str, code: str, owner: str = "") -> str:
        """The platform's code. An option or a category may be mapped as `OWNER.CODE`."""
        owned = self._out.get((kind, f"{owner}.{code}")) if owner else None
        return owned or self._out.get((kind, code), code)

    def back(self, kind: str, remote: str, owner: str = "") -> str:
        """The hub's code; the first, where several are mapped to one."""
        codes = self._back.get((kind, remote), [])
        for code in codes:
            if owner and code.startswith(f"{owner}."):
                return code.removeprefix(f"{owner}.")
        return next((code for code in codes if not owner or "." not in code), remote)
