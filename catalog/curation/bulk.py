"""Making the same change to all the articles that a filter selects, as one changeset."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal, cast

from django.db.models import QuerySet

from catalog.curation.repricing import Repricing
from catalog.documents.inheritance import INHERITED_BY_KEY, OWN_KEYS, inherit
from catalog.documents.paths import value_at, with_value
from catalog.documents.rates import VAT, gives
from catalog.documents.schema import RATE_AMOUNTS, Document, Values
from catalog.models import Article, Revision
from catalog.problems import Path, Problem, Refused
from catalog.querying.filters import select_articles
from catalog.reading import BATCH_SIZE, documents_by_code
from catalog.rights import Rights
from catalog.writing import Entry, Origin, Outcome, Report, Source, WriteOptions, write_articles
from catalog.writing.checks import lost_inheritance, lost_price_lists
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
            self._with_doubts(_entries(first, selected, Origin(Source.BULK_EDIT, ""))),
            Origin(Source.BULK_EDIT, ""),
            replace(self._options(rights), dry_run=True),
            observer=outcomes.extend,
        )
        return outcomes

    def run(self, origin: Origin, rights: Rights, progress: Progress | None = None) -> Report:
        """The articles are selected before the first is changed."""
        selected = select_articles(self.filter)

        def entries() -> Iterator[Entry]:
            last = 0
            while batch := list(
                _families(selected.filter(pk__gt=last).order_by("pk")[:BATCH_SIZE])
            ):
                last = batch[-1][0]
                yield from self._with_doubts(_entries(batch, selected, origin))

        return write_articles(entries(), origin, self._options(rights), progress=progress)

    def _options(self, rights: Rights) -> WriteOptions:
        checks = lost_inheritance, lost_price_lists
        return WriteOptions(rights.guard(self.revised), new="skip", checks=checks)

    def revised(self, stored: Document | None, entry: Values) -> Values:
        """A variant goes on inheriting from a parent that gets the same change. If the parent is
        not selected, the variant's change starts from what it has inherited so far.
        """
        assert stored is not None
        document: Values = dict(stored)
        follows = entry.get("follows", False)
        parent = None if follows else entry.get("base")
        for edit in self.edits:
            if not (follows and _is_inherited(document, edit.path)):
                document = with_value(document, edit.path, _edited(edit, document, parent))
        if self.repricing:
            priced = _with_inherited_amounts(stored, entry, self.repricing)
            rates = priced.get("rates", [])
            if (repriced := self.repricing.applied(rates, priced)) != rates:
                document["rates"] = repriced
        return document

    def _with_doubts(self, entries: Iterable[Values]) -> Iterator[Entry]:
        """An amount that the rounding leaves unchanged needs its warning too."""
        batch, repricing = list(entries), self.repricing
        if not (repricing and (repricing.step or repricing.ending)):
            yield from map(Entry, batch)
            return
        documents = documents_by_code(entry["code"] for entry in batch)
        for entry in batch:
            if stored := documents.get(entry["code"]):
                priced = _with_inherited_amounts(stored, entry, repricing)
                yield Entry(entry, warnings=tuple(repricing.doubts(priced.get("rates", []))))


def _with_inherited_amounts(variant: Document, entry: Values, repricing: Repricing) -> Document:
    """The resolved variant, with only those of its parent's amounts that are to change in it."""
    if (parent := entry.get("base")) is None:
        return variant
    left_out = {*RATE_AMOUNTS, VAT}.difference(repricing.fields)
    left_out |= set() if "price" in repricing.fields else {"on_request"}
    rates = [
        {key: value for key, value in rate.items() if key not in left_out}
        for rate in (() if entry["follows"] else parent.get("rates", ()))
        if repricing.covers(rate) and any(gives(rate, name) for name in repricing.fields)
    ]
    return inherit(variant, cast("Document", {**parent, "rates": rates}))


def _families(articles: QuerySet[Article]) -> Any:
    return articles.values_list("pk", "code", "parent__code")


def _entries(
    batch: list[tuple[int, str, str | None]], selected: QuerySet[Article], origin: Origin
) -> Iterator[Values]:
    """A variant gets its parent as `base`, and `follows` it if that is edited too."""
    parents = documents_by_code({parent for _, _, parent in batch if parent})
    edited = set(selected.filter(code__in=parents).values_list("code", flat=True))
    if origin.job:
        # A job that runs again may no longer select the parents that it has changed.
        done = Revision.objects.filter(changeset__job=origin.job, code__in=parents)
        edited.update(done.values_list("code", flat=True))
    for _, code, parent in batch:
        family = {"base": parents[parent], "follows": parent in edited} if parent in parents else {}
        yield {"code": code, **family}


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
