"""Input that still uses the code that an article had before it was renamed."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from catalog.documents import values
from catalog.documents.merging import Mode
from catalog.documents.schema import Document
from catalog.problems import Problem, shown
from catalog.querying.lineage import renamed
from catalog.reading import batched, documents_by_code
from catalog.writing.entries import Entry

_Swap = Callable[[str], str | None]


def following_renames(entries: Iterable[Entry], mode: Mode | None) -> Iterator[Entry]:
    """The entries, with today's codes for the article itself, its parent and its relations."""
    for batch in batched(entries):
        named: set[str] = set()
        for entry in batch:
            _swapped(entry.values, named.add)
        if not (moves := renamed(named)):
            yield from batch
            continue
        articles = documents_by_code({*named, *moves.values()})
        for entry in batch:
            given = _followed(entry.values, moves, articles)
            if not isinstance(given, dict) or given.get("code") == entry.values.get("code"):
                yield entry._replace(values=given)
                continue
            code = given["code"]
            if mode is Mode.REPLACE and code in articles:
                # Otherwise the same file would add a second article the next time.
                given.setdefault("former_codes", articles[code].get("former_codes"))
            message = f"{shown(entry.values['code'])} has been renamed to {shown(code)}."
            warning = Problem(("code",), message, "renamed")
            yield entry._replace(values=given, warnings=(*entry.warnings, warning))


def _followed(given: Any, moves: dict[str, str], articles: dict[str, Document]) -> Any:
    """A relation that is stored with an old code keeps it, so that an export imports unchanged."""
    result = _swapped(given, moves.get)
    code = result.get("code") if isinstance(result, dict) else None
    if isinstance(code, str) and code in articles and "relations" in result:
        stored = {link["code"] for link in articles[code].get("relations", ())}
        result |= _swapped(
            {"relations": given["relations"]}, lambda old: None if old in stored else moves.get(old)
        )
    return result


def _swapped(given: Any, swap: _Swap) -> Any:
    """`given` has not been validated yet, so it may be anything."""
    if not isinstance(given, dict):
        return given
    changes = {key: _link(given[key], swap) for key in ("code", "parent") if key in given}
    if isinstance(relations := given.get("relations"), dict):
        # A file's columns give them by type.
        changes["relations"] = {kind: _links(each, swap) for kind, each in relations.items()}
    elif relations:
        changes["relations"] = _links(relations, swap)
    return given | changes


def _links(links: Any, swap: _Swap) -> Any:
    if not isinstance(links, list):
        return links
    return [
        {**each, "code": _link(each.get("code"), swap)}
        if isinstance(each, dict)
        else _link(each, swap)
        for each in links
    ]


def _link(code: Any, swap: _Swap) -> Any:
    try:
        return swap(values.code(code)) or code
    except ValueError:
        return code
