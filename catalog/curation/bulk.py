"""Making the same change to all the articles that a filter selects, as one changeset."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

from django.db.models import QuerySet

from catalog.curation.repricing import Repricing
from catalog.documents.inheritance import INHERITED_BY_KEY, OWN_KEYS, inherit
from catalog.documents.paths import value_at, with_value
from catalog.documents.schema import Document, Values
from catalog.models import Article, Revision
from catalog.problems import Path, Problem, Refused
from catalog.querying.filters import select_articles
from catalog.reading import BATCH_SIZE, documents_by_code
from catalog.rights import Rights
from catalog.writing import Origin, Outcome, Report, Source, WriteOptions, write_articles
from catalog.writing.writer import Progress

PREVIEWED = 200


@dataclass(frozen=True)
class FieldEdit:
    """`add` and `remove` take a list, for fields such as `labels`. Setting None clears."""

    action: Literal["set", "add", "remove"]
    path: Path
    value: Any = None


@dataclass(frozen=True)
class BulkEdit:
    filter: Values
    edits: tuple[FieldEdit, ...] = ()
    repricing: Repricing | None = None

    def as_json(self) -> Values:
        return asdict(self)

    @classmethod
    def from_json(cls, given: Values) -> "BulkEdit":
        edits = (FieldEdit(**{**each, "path": tuple(each["path"])}) for each in given["edits"])
        repricing = given["repricing"] and Repricing(**given["repricing"])
        return cls(given["filter"], tuple(edits), repricing)

    def preview(self, rights: Rights) -> list[Outcome]:
        """What would become of the first articles."""
        selected = select_articles(self.filter)
        first = list(_families(selected.order_by("code")[:PREVIEWED]))
        outcomes: list[Outcome] = []
        write_articles(
            _entries(first, selected, Origin(Source.BULK_EDIT, "")),
            Origin(Source.BULK_EDIT, ""),
            replace(self._options(rights), dry_run=True),
            observer=outcomes.extend,
        )
        return outcomes

    def run(self, origin: Origin, rights: Rights, progress: Progress | None = None) -> Report:
        """The articles are selected before the first is changed."""
        selected = select_articles(self.filter)

        def entries() -> Iterator[Values]:
            last = 0
            while batch := list(
                _families(selected.filter(pk__gt=last).order_by("pk")[:BATCH_SIZE])
            ):
                last = batch[-1][0]
                yield from _entries(batch, selected, origin)

        return write_articles(entries(), origin, self._options(rights), progress=progress)

    def _options(self, rights: Rights) -> WriteOptions:
        return WriteOptions(rights.guard(self._revised), new="skip")

    def _revised(self, stored: Document | None, entry: Values) -> Values:
        """A variant goes on inheriting from a parent that gets the same change. If the parent is
        not selected, the variant's change starts from what it has inherited so far.
        """
        assert stored is not None
        document: Values = dict(stored)
        follows, parent = "parent" in stored and "base" not in entry, entry.get("base")
        for edit in self.edits:
            if not (follows and _is_inherited(document, edit.path)):
                document = with_value(document, edit.path, _edited(edit, document, parent))
        if self.repricing:
            own: list[Any] = stored.get("rates", [])
            rates: list[Any] = inherit(stored, parent).get("rates", [])
            repriced = self.repricing.applied(rates)
            # One rate of its own replaces all the parent's for that list and unit.
            stated = {_unit_of(rate) for rate in repriced if rate in own or rate not in rates}
            document["rates"] = [rate for rate in repriced if _unit_of(rate) in stated]
        return document


def _families(articles: QuerySet[Article]) -> Any:
    return articles.values_list("pk", "code", "parent__code")


def _entries(
    batch: list[tuple[int, str, str | None]], selected: QuerySet[Article], origin: Origin
) -> Iterator[Values]:
    """A variant whose parent is not edited too gets that parent as `base`."""
    parents = {parent for _, _, parent in batch if parent}
    parents -= set(selected.filter(code__in=parents).values_list("code", flat=True))
    if origin.job:
        # A job that runs again may no longer select the parents that it has changed.
        done = Revision.objects.filter(changeset__job=origin.job, code__in=parents)
        parents -= set(done.values_list("code", flat=True))
    bases = documents_by_code(parents)
    for _, code, parent in batch:
        yield {"code": code, "base": bases[parent]} if parent in bases else {"code": code}


def _is_inherited(variant: Values, path: Path) -> bool:
    whole = path[: 2 if path[0] in INHERITED_BY_KEY else 1]
    return path[0] not in OWN_KEYS and value_at(variant, whole) is None


def _edited(edit: FieldEdit, document: Values, parent: Document | None) -> Any:
    if edit.action == "set":
        return edit.value
    own, inherited = value_at(document, edit.path), value_at(parent, edit.path)
    old, given = set(own or inherited or ()), set(edit.value)
    new = old | given if edit.action == "add" else old - given
    if not new and inherited and given.intersection(inherited):
        message = "This variant would inherit it again. Remove it from the parent too."
        raise Refused(Problem(edit.path, message, "inherited"))
    return own if new == old else sorted(new)


def _unit_of(rate: Values) -> tuple[str, str | None]:
    return rate["price_list"], rate.get("unit")
