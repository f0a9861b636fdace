"""Merging a duplicate into the article that survives it, as one changeset that can be undone."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from django.db import transaction

from catalog.documents.diffing import diff
from catalog.documents.paths import KEYED_LISTS, keyed, pruned, unkeyed, value_at, with_value
from catalog.documents.renaming import redirected
from catalog.documents.schema import Document, Values
from catalog.models import CatalogState
from catalog.problems import HubError, Path, shown
from catalog.reading import documents_by_code
from catalog.rights import Rights
from catalog.writing import Entry, Origin, Report, WriteOptions, write_articles
from catalog.writing.families import followers_of

Side = Literal["survivor", "duplicate", "both"]


@dataclass(frozen=True)
class Choice:
    """A field in which the two differ. None means empty."""

    path: Path
    survivor: Any
    duplicate: Any
    suggested: Side

    @property
    def field(self) -> str:
        return ".".join(self.path)

    @property
    def can_combine(self) -> bool:
        return isinstance(self.survivor, list) and isinstance(self.duplicate, list)

    def value(self, side: str) -> Any:
        if side == "both" and self.can_combine:
            return self.survivor + [each for each in self.duplicate if each not in self.survivor]
        return self.duplicate if side == "duplicate" else self.survivor


def choices(survivor: Document, duplicate: Document) -> list[Choice]:
    """The suggestion keeps the survivor's values, and fills its gaps where that is safe."""
    ours, theirs = keyed(survivor), keyed(duplicate)
    # A quantity means nothing without its unit.
    paths = (
        each.path[:1] if each.path[0] == "content" else each.path
        for each in diff(survivor, duplicate)
    )
    found = []
    for path in dict.fromkeys(paths):
        if path[0] in ("code", "former_codes"):
            continue
        own, other = value_at(ours, path), value_at(theirs, path)
        # Packs and prices from two sources rarely fit together, and a variant's gaps are meant.
        mixes = path[0] in KEYED_LISTS and path[0] in survivor
        fills = own is None and not mixes and path[0] != "parent" and "parent" not in survivor
        found.append(Choice(path, own, other, "duplicate" if fills else "survivor"))
    return found


def merge_articles(
    survivor: str,
    duplicate: str,
    sides: Mapping[str, str],
    origin: Origin,
    rights: Rights,
    versions: tuple[int | None, int | None] = (None, None),
) -> Report:
    """`sides` overrules the suggestions, by field. If the report has errors, nothing changed.

    The duplicate's code becomes a former code of the survivor. Its variants, and the relations
    that point to it, pass to the survivor.
    """
    if origin.needs_review:
        raise HubError("A merge cannot wait for review. Ask someone who may publish articles.")
    with transaction.atomic():
        CatalogState.lock()
        kept, gone = pair(survivor, duplicate)
        merged = redirected(_merged(kept, gone, sides), {duplicate: survivor})
        entries = [
            Entry({"code": duplicate, "new": None}, version=versions[1]),
            Entry({"code": survivor, "new": merged}, version=versions[0]),
            *_followers(survivor, duplicate),
        ]
        options = WriteOptions(rights.guard(lambda _, entry: entry["new"]))
        report = write_articles(entries, origin, options)
        transaction.set_rollback(bool(report.failed))
    if not report.failed:
        return report
    # Once one of them is refused, the others fail for that alone.
    causes = [each for each in report.errors if each.reason not in ("code_in_use", "has_variants")]
    return Report(failed=report.failed, errors=causes or report.errors)


def pair(survivor: str, duplicate: str) -> tuple[Document, Document]:
    """The documents of two articles that can be merged."""
    found = documents_by_code([survivor, duplicate])
    for code in (survivor, duplicate):
        if code not in found:
            raise HubError(f"There is no article {shown(code)}. It may have been merged already.")
    kept, gone = found[survivor], found[duplicate]
    if survivor == duplicate:
        raise HubError("Choose two different articles.")
    if kept.get("parent") == duplicate or gone.get("parent") == survivor:
        raise HubError("A variant cannot be merged with its own parent.")
    return kept, gone


def _merged(survivor: Document, duplicate: Document, sides: Mapping[str, str]) -> Values:
    result = keyed(survivor)
    for choice in choices(survivor, duplicate):
        result = with_value(
            result, choice.path, choice.value(sides.get(choice.field, choice.suggested))
        )
    earlier = [*survivor.get("former_codes", ()), *duplicate.get("former_codes", ())]
    return unkeyed(pruned({**result, "former_codes": [*earlier, duplicate["code"]]}))


def _followers(survivor: str, duplicate: str) -> Iterator[Entry]:
    for code, document in documents_by_code(
        followers_of(duplicate) - {survivor, duplicate}
    ).items():
        yield Entry({"code": code, "new": redirected(document, {duplicate: survivor})})
