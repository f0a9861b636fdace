"""All reference data in memory, so that checking or mapping a document costs no query."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple
from uuid import UUID

from django.conf import settings

from catalog.documents.schema import MAIN_TREE, Document
from catalog.models import (
    Attribute,
    AttributeGroup,
    AttributeOption,
    CatalogState,
    Category,
    CategoryTree,
    Label,
    Language,
    Party,
    PriceList,
    Requirement,
    Season,
    Warehouse,
)
from catalog.problems import Path, shown

# In the order of creation: a row refers only to kinds before its own, or to its own.
KINDS: dict[str, Any] = {
    "language": Language,
    "party": Party,
    "label": Label,
    "warehouse": Warehouse,
    "season": Season,
    "price_list": PriceList,
    "attribute_group": AttributeGroup,
    "attribute": Attribute,
    "option": AttributeOption,
    "tree": CategoryTree,
    "category": Category,
}
KIND_OF = {model: kind for kind, model in KINDS.items()}
KIND_OF_KEY = {
    "supplier": "party",
    "manufacturer": "party",
    "season": "season",
    "labels": "label",
    "warehouses": "warehouse",
}
"""The keys of a document that link it to reference data by a code or a list of codes."""
OWNERS = {"option": "attribute", "category": "tree"}
"""The field within which a code is unique."""
_LINKS = {
    "price_list": {"buyer": "party"},
    "attribute": {"group": "attribute_group"},
    "option": {"attribute": "attribute"},
    "category": {"tree": "tree", "parent": "category"},
}


class Ref(NamedTuple):
    """Names one row. `owner` is an option's attribute or a category's tree."""

    kind: str
    code: str
    owner: str = ""


def ref_of(row: Any) -> Ref:
    kind = KIND_OF[type(row)]
    owner = getattr(row, OWNERS[kind]).code if kind in OWNERS else ""
    return Ref(kind, row.code, owner)


def described(ref: Ref) -> str:
    """Such as `price list "export"`, for a message."""
    where = f" of {shown(ref.owner)}" if ref.owner not in ("", MAIN_TREE) else ""
    return f"{KINDS[ref.kind]._meta.verbose_name} {shown(ref.code)}{where}"


def links_of(row: Any) -> Iterator[Any]:
    """The other reference rows that `row` points to."""
    for name in _LINKS.get(KIND_OF[type(row)], ()):
        if (target := getattr(row, name)) is not None:
            yield target


@dataclass
class Reference:
    """Model instances by code, with their foreign keys loaded. Shared: never change them."""

    stamp: UUID
    tables: dict[tuple[str, str], dict[str, Any]] = field(default_factory=dict)
    requirements: dict[Ref, set[str]] = field(default_factory=dict)
    mirrors: dict[str, Path] = field(default_factory=dict)
    """The built-in field that each attribute of the type `reference` shows."""
    former_codes: dict[tuple[str, str], str] = field(default_factory=dict)
    """A renamed category's code, by its tree and a code that it had before."""

    def table(self, kind: str, owner: str = "") -> dict[str, Any]:
        return self.tables.get((kind, owner), {})

    def get(self, ref: Ref) -> Any:
        return self.table(ref.kind, ref.owner).get(ref.code)

    def renamed(self, ref: Ref) -> Ref:
        """Where a category's former code leads. Any other `ref` comes back as it is."""
        code = self.former_codes.get((ref.owner, ref.code)) if ref.kind == "category" else None
        return ref._replace(code=code) if code and self.get(ref) is None else ref

    def category_code(self, tree: str, code: str) -> str:
        """The present code, also for a former one."""
        return self.renamed(Ref("category", code, tree)).code

    def renamed_categories(self, trees: dict[str, list[str]]) -> dict[str, list[str]]:
        """A document's categories by their present codes."""
        return {
            tree: sorted({self.category_code(tree, code) for code in codes})
            for tree, codes in trees.items()
        }

    def add(self, row: Any) -> None:
        ref = ref_of(row)
        self.tables.setdefault((ref.kind, ref.owner), {})[ref.code] = row
        if isinstance(row, Attribute) and row.field:
            self.mirrors = {**self.mirrors, row.code: tuple(row.field.split("."))}
        if isinstance(row, Category) and row.former_codes:
            former = {(ref.owner, code): row.code for code in row.former_codes}
            self.former_codes = self.former_codes | former

    def copy(self) -> "Reference":
        return replace(self, tables={key: dict(rows) for key, rows in self.tables.items()})

    @property
    def attributes(self) -> dict[str, Attribute]:
        return self.table("attribute")

    @property
    def price_lists(self) -> dict[str, PriceList]:
        return self.table("price_list")

    @property
    def parties(self) -> dict[str, Party]:
        return self.table("party")

    @property
    def trees(self) -> dict[str, CategoryTree]:
        return self.table("tree")

    @property
    def languages(self) -> list[str]:
        """The hub's language first."""
        return list(dict.fromkeys([settings.HUB_LANGUAGE, *self.table("language")]))

    def options(self, attribute: str) -> dict[str, AttributeOption]:
        return self.table("option", attribute)

    def categories(self, tree: str = MAIN_TREE) -> dict[str, Category]:
        return self.table("category", tree)

    def category_path(self, tree: str, code: str) -> list[Category]:
        """From the root down to the category; empty if there is none of that code."""
        path: list[Category] = []
        category = self.categories(tree).get(code)
        while category is not None and not any(category is seen for seen in path):
            path.append(category)
            category = category.parent
        return path[::-1]

    def required_attributes(self, document: Document) -> set[str]:
        """What the article's categories, and those above them, require."""
        required: set[str] = set()
        if self.requirements:
            for tree, codes in document.get("categories", {}).items():
                for code in codes:
                    for category in self.category_path(tree, code):
                        required.update(
                            self.requirements.get(Ref("category", category.code, tree), ())
                        )
        return required


_latest: Reference | None = None


def current_reference(state: CatalogState | None = None) -> Reference:
    """The reference data as it is now: one query, unless it has changed since the last call."""
    global _latest
    stamp = (state or CatalogState.current()).reference_stamp
    latest = _latest
    while latest is None or latest.stamp != stamp:
        try:
            latest = _load(stamp)
        except KeyError:
            # A row pointed to one that came between two of the queries.
            if stamp == (stamp := CatalogState.current().reference_stamp):
                raise
    _latest = latest
    return latest


def _load(stamp: UUID) -> Reference:
    reference = Reference(stamp)
    by_id: dict[str, dict[int, Any]] = {}
    for kind, model in KINDS.items():
        by_id[kind] = {row.pk: row for row in model.objects.all()}
        for row in by_id[kind].values():
            for name, target_kind in _LINKS.get(kind, {}).items():
                if (target := getattr(row, f"{name}_id")) is not None:
                    setattr(row, name, by_id[target_kind][target])
            reference.add(row)
    for category, attribute in Requirement.objects.values_list("category", "attribute"):
        required = reference.requirements.setdefault(ref_of(by_id["category"][category]), set())
        required.add(by_id["attribute"][attribute].code)
    return reference
