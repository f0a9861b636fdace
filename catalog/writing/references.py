"""Checking what a document names against the reference data, and creating what is missing."""

from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import Any

from django.conf import settings
from django.utils.text import slugify

from catalog.documents import values
from catalog.documents.attributes import CHOICE_TYPES, CLEANERS, AttributeType, type_of
from catalog.documents.paths import rate_key
from catalog.documents.schema import DEFAULT_PRICE_LIST, MAIN_TREE, Document
from catalog.models import (
    Attribute,
    AttributeOption,
    CatalogState,
    Category,
    CategoryTree,
    Party,
    Requirement,
)
from catalog.models.history import Source
from catalog.problems import Path, Problem, Refused, shown
from catalog.reference.drafts import check_model_rules
from catalog.reference.history import History, RecordChange
from catalog.reference.shapes import links_in, row_of, state_of
from catalog.reference.snapshot import KINDS, Ref, current_reference, described, links_of, ref_of
from catalog.writing.recording import Recorder

# These need no leave to be created: every hub has them as soon as they are used.
_IMPLIED = (Ref("price_list", DEFAULT_PRICE_LIST), Ref("tree", MAIN_TREE))
_OLD_DOCUMENTS = (Source.UNDO, Source.REVIEW)
# Made anew from its code, one of these would get a currency, a type or a place that it never had.
_MORE_THAN_A_CODE = ("price_list", "attribute", "category")
_WORDS = {"party": "supplier or manufacturer", "price_list": "price list", "tree": "category tree"}


class References:
    """The reference data as one write sees it: what is stored, and what it may create.

    A suggested row is unsaved until an article that is stored needs it, so refused articles and
    dry runs leave nothing behind.
    """

    def __init__(self, *, create_missing: bool, recorder: Recorder | None = None) -> None:
        """Without a recorder it can only suggest."""
        self.recorder = recorder
        self.create_missing = create_missing
        self.from_history = recorder is not None and recorder.origin.source in _OLD_DOCUMENTS
        """A missing record was there when the document was written: it comes back as it was."""
        self.may_add: Callable[[str], bool] = lambda kind: True
        """Whether records of a kind may be brought back."""
        self.data = current_reference().copy()
        self.history = History(self.data)
        self.unnamed: list[Ref] = []
        """Suggested rows that come with the first stored article, though none may name them."""
        self._suggested: dict[Ref, Any] = {}
        self._required: dict[Ref, list[str]] = {}
        self._children: dict[str, dict[tuple[str, str], str]] = {}

    def suggest(self, row: Any) -> Any:
        """Offer an unsaved row for a code that may be missing; returns the row that counts.

        Its foreign keys must be rows of `data`, or rows that this method returned.
        """
        ref = ref_of(row)
        if (known := self.data.get(self.data.renamed(ref))) is not None:
            return known
        self._suggested[ref] = row
        self.data.add(row)
        if ref.kind == "category" and ref.owner in self._children:
            self._index(row)
        return row

    def bring_back(self, ref: Ref) -> Any:
        """The row, suggested as history last knew it if it is missing. Raises Refused."""
        if (row := self.data.get(self.data.renamed(ref))) is not None:
            return row
        gone = f"The {described(ref)} has been deleted since"
        if not self.may_add(ref.kind):
            message = f"{gone}, and your role does not let you add it. Ask someone who may."
            raise Refused(Problem((), message, "forbidden"))
        if (state := self.history.deleted(ref)) is None:
            message = f"{gone}, and history does not say what it was. Create it first."
            raise Refused(Problem((), message, "conflict"))
        for _, link in links_in(ref, state):
            self.bring_back(link)
        row = row_of(ref, state, self.data)
        if ref.kind == "price_list":
            check_model_rules(row)
        self._required[ref] = state.get("required_attributes", [])
        return self.suggest(row)

    def category_for(self, tree: str, names: list[str], below: str = "") -> str:
        """The code of the category at a path of names (or codes), suggested if it is missing."""
        if tree not in self._children:
            self._children[tree] = {}
            for category in self.data.categories(tree).values():
                self._index(category)
        parent = self.data.category_code(tree, below)
        for name in names:
            code = self._children[tree].get((parent, name.casefold()))
            if not code and len(names) == 1 and not below:
                # Like a present code, a former one alone finds its category at any depth.
                code = self.data.former_codes.get((tree, name))
            parent = code or self._suggest_category(tree, parent, name)
        return parent

    def refresh(self, state: CatalogState) -> None:
        """Catch up with what others have changed. Call it under the write lock."""
        if state.reference_stamp == self.data.stamp:
            return
        self.data, self._children = current_reference(state).copy(), {}
        self.history = History(self.data)
        suggested, self._suggested = self._suggested, {}
        for row in suggested.values():
            for field in row._meta.concrete_fields:
                if field.is_relation and (target := getattr(row, field.name)) is not None:
                    setattr(row, field.name, self.data.get(ref_of(target)) or target)
            self.suggest(row)

    def check(self, document: Document) -> list[Ref]:
        """Make its attributes and categories canonical, and return the unsaved rows it needs."""
        if self.data.former_codes and "categories" in document:
            document["categories"] = self.data.renamed_categories(document["categories"])
        problems: list[Problem] = []
        needs: list[Ref] = []
        tables = self.data.tables
        for kind, code, owner, path in self._named_by(document, problems):
            row = tables.get((kind, owner), {}).get(code)
            if row is not None and row.pk:
                continue
            ref = Ref(kind, code, owner)
            if row is None and self._needs_history(ref):
                try:
                    needs.append(ref_of(self.bring_back(ref)))
                except Refused as refusal:
                    problems += [replace(each, path=path) for each in refusal.problems]
            elif self.create_missing or kind == "language" or ref in _IMPLIED:
                needs.append(ref_of(row or self._suggest_plain(ref, path)))
            else:
                problems.append(self._unknown(ref, path, row))
        if problems:
            raise Refused(*problems)
        return needs

    def closure(self, needs: Iterable[Ref]) -> list[Ref]:
        """The needed rows and the unsaved ones that they point to, each after its targets."""
        ordered: dict[Ref, None] = {}

        def visit(row: Any) -> None:
            if not row.pk and ref_of(row) not in ordered:
                for target in links_of(row):
                    visit(target)
                ordered[ref_of(row)] = None

        for ref in dict.fromkeys(needs):
            visit(self.data.get(ref))
        return list(ordered)

    def create(self, refs: list[Ref]) -> None:
        """Save these suggested rows: one query for each kind and level of nesting."""
        if not refs:
            return
        assert self.recorder
        for kind, model in KINDS.items():
            waiting = [self._suggested.pop(ref) for ref in refs if ref.kind == kind]
            while ready := [row for row in waiting if all(each.pk for each in links_of(row))]:
                model.objects.bulk_create(ready)
                waiting = [row for row in waiting if not row.pk]
        self._require(refs)
        state = CatalogState.current()
        self.unnamed, self.data.stamp = [], state.reference_stamp
        created = [RecordChange(ref, None, state_of(self.data.get(ref), self.data)) for ref in refs]
        self.recorder.record(created, state)

    def _needs_history(self, ref: Ref) -> bool:
        return self.from_history and (
            ref.kind in _MORE_THAN_A_CODE or bool(self.history.deleted(ref))
        )

    def _require(self, refs: list[Ref]) -> None:
        """A category that was brought back requires again those attributes that still exist."""
        for ref in refs:
            attributes = map(self.data.attributes.get, self._required.pop(ref, ()))
            if stored := [each for each in attributes if each and each.pk]:
                category = self.data.get(ref)
                Requirement.objects.bulk_create(
                    Requirement(category=category, attribute=each) for each in stored
                )
                codes = {each.code for each in stored}
                self.data.requirements = {**self.data.requirements, ref: codes}

    def _named_by(
        self, document: Document, problems: list[Problem]
    ) -> Iterator[tuple[str, str, str, Path]]:
        given: dict[str, Any] = document  # type: ignore[assignment]
        for key, kind in ("supplier", "party"), ("manufacturer", "party"), ("season", "season"):
            if key in given:
                yield kind, given[key], "", (key,)
        for key, kind in ("labels", "label"), ("warehouses", "warehouse"):
            for code in given.get(key, ()):
                yield kind, code, "", (key,)
        for language in document.get("name", ()):
            if language != settings.HUB_LANGUAGE:
                yield "language", language, "", ("name", language)
        for tree, codes in document.get("categories", {}).items():
            for code in codes:
                yield "category", code, tree, ("categories", tree)
        for rate in document.get("rates", ()):
            yield "price_list", rate["price_list"], "", ("rates", rate_key(rate))
        attributes = document.get("attributes", {})
        for code, value in attributes.items():
            path = ("attributes", code)
            if self.create_missing and not self.from_history and code not in self.data.attributes:
                self.suggest(Attribute(code=code, name=_named(code), type=type_of(value)))
            yield "attribute", code, "", path
            if attribute := self.data.attributes.get(code):
                try:
                    attributes[code] = value = CLEANERS[attribute.type](value)
                except ValueError as error:
                    problems.append(Problem(path, str(error)))
                    continue
                if attribute.type in CHOICE_TYPES:
                    for option in value if isinstance(value, list) else [value]:
                        yield "option", option, code, path
        for code in document.get("variant_axes", ()):
            yield "attribute", code, "", ("variant_axes",)

    def _suggest_plain(self, ref: Ref, path: Path) -> Any:
        """A row of which only the code is known."""
        code, name = ref.code, _named(ref.code)
        match ref.kind:
            case "language":
                row = KINDS[ref.kind](code=code)
            case "party":
                row = Party(code=code, name=code, **{f"is_{path[0]}": True})
            case "attribute":
                row = Attribute(code=code, name=name, type=AttributeType.TEXT)
            case "option":
                row = AttributeOption(
                    attribute=self.data.attributes[ref.owner], code=code, name=name
                )
            case "category":
                row = Category(tree=self._tree(ref.owner), code=code, name=name)
            case _:
                row = KINDS[ref.kind](code=code, name=name)
        return self.suggest(row)

    def _tree(self, code: str) -> CategoryTree:
        tree: CategoryTree = self.suggest(CategoryTree(code=code, name=_named(code)))
        return tree

    def _suggest_category(self, tree: str, parent: str, name: str) -> str:
        categories = self.data.categories(tree)
        former = {code: None for owner, code in self.data.former_codes if owner == tree}
        taken = ChainMap[str, Any](categories, former)
        slug = slugify(values.fold(name), allow_unicode=True)[:60].strip("-") or "category"
        stem = f"{parent[:60]}-{slug}" if slug in taken and parent else slug
        code = next(
            code for n in count(1) if (code := stem if n == 1 else f"{stem}-{n}") not in taken
        )
        self.suggest(
            Category(
                tree=self._tree(tree), parent=categories.get(parent), code=code, name=_named(name)
            )
        )
        return code

    def _index(self, category: Category) -> None:
        children = self._children[category.tree.code]
        parent = category.parent.code if category.parent else ""
        for name in (*category.name.values(), category.code, *category.former_codes):
            children.setdefault((parent, name.casefold()), category.code)

    def _unknown(self, ref: Ref, path: Path, suggested: Any) -> Problem:
        what = f"{_WORDS.get(ref.kind, ref.kind)} {shown(suggested or ref.code)}"
        where = f" in {shown(ref.owner)}" if ref.owner else ""
        message = f"There is no {what}{where}. Create it first, or have missing ones created."
        return Problem(path, message, "unknown_reference")


def _named(name: str) -> dict[str, str]:
    return {settings.HUB_LANGUAGE: name}
