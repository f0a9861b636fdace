"""Writing part of an article where the mode alone would touch more than the file is about."""

from collections import defaultdict, deque
from dataclasses import dataclass
from typing import Any

from catalog.documents import merging
from catalog.documents.merging import Mode
from catalog.documents.schema import Document, Values
from catalog.files.targets import LINK_TYPES
from catalog.problems import Problem, Refused, shown
from catalog.writing import Reviser

MISSING = "missing from the list"
"""Marks the entry for an article that a supplier's full list no longer holds."""

_LINK_KEYS = {"attachments": "url", "relations": "code"}


@dataclass(frozen=True)
class FileReviser:
    mode: Mode | Reviser
    section: str | None

    def __call__(self, stored: Document | None, given: Values) -> Values | None:
        mode = self.mode
        if MISSING in given:
            given = {"code": given["code"], "status": "inactive"}
            mode = Mode.MERGE if isinstance(mode, Mode) else mode
        elif self.section and stored is None:
            message = f"There is no article {shown(given['code'])}. Import the article first."
            raise Refused(Problem(("code",), message, "unknown_article"))
        elif self.section and stored and mode is Mode.REPLACE:
            return merging.apply({**stored, self.section: []}, given)
        for section in LINK_TYPES:
            if isinstance(given.get(section), dict):
                kept: Any = stored.get(section, []) if stored and mode is not Mode.REPLACE else []
                given = {**given, section: _linked(section, kept, given[section])}
        return merging.apply(stored, given, mode) if isinstance(mode, Mode) else mode(stored, given)


def _linked(section: str, stored: list[Values], by_type: Values) -> list[Values]:
    """A column of pictures replaces the pictures, and leaves the data sheets as they are.

    A link is an address or a code, or an object that holds one beside a title.
    """
    key = _LINK_KEYS[section]
    given = (
        {"type": kind, **(link if isinstance(link, dict) else {key: link})}
        for kind, links in by_type.items()
        if isinstance(links, list)
        for link in links
    )
    wanted = {(link["type"], link[key]): link for link in given if isinstance(link.get(key), str)}
    replaced = [item for item in stored if item["type"] in by_type and key in item]
    # A picture that becomes the main one keeps its title.
    old = {(None, item[key]): item for item in replaced if section == "attachments"}
    old |= {(item["type"], item[key]): item for item in reversed(replaced)}
    waiting = defaultdict[str, deque[Values]](deque)
    for (kind, name), link in wanted.items():
        waiting[kind].append(old.get((kind, name), old.get((None, name), {})) | link)
    # The links of each type take the places of the stored ones, in the file's order.
    items = []
    for item in stored:
        if item["type"] not in by_type or key not in item:
            items.append(item)
        elif waiting[item["type"]]:
            items.append(waiting[item["type"]].popleft())
    return [*items, *(link for kind in by_type for link in waiting[kind])]
