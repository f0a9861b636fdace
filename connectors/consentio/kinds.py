"""Categories as product kinds. A kind's code is unique only among its siblings."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import count, islice

from catalog.documents import values
from catalog.models import Category, CategoryTree
from catalog.problems import Problem, shown
from catalog.reference.snapshot import Reference
from catalog.writing.references import References
from connectors.consentio.keys import OWN_CODE, fitted
from connectors.consentio.settings import ConsentioSettings
from connectors.core.connector import Subject
from connectors.core.context import Context
from connectors.core.wire import Payload


class Kinds:
    def __init__(self, context: Context, settings: ConsentioSettings, data: Reference) -> None:
        self.data = data
        self.codes = context.codes
        self._language = context.language
        self._tree = settings.category_tree
        self._article_as_leaf = settings.article_as_leaf
        self._by_code: dict[str, list[Category]] = defaultdict(list)
        self._indexed = 0

    def out(self, subject: Subject, held: Payload, name: str) -> list[Payload]:
        """The path to one of the article's categories: Consentio's choice, else the deepest."""
        theirs, leaf = self._split(held)
        categories = self._categories_of(subject)
        kept = self._own_for(theirs, categories, lambda each: self._lies_on(each, theirs))
        chosen = kept or max(categories, key=lambda each: len(self._path(each)), default=None)
        if kept and not self._is_at(kept, theirs):
            kinds = theirs
        else:
            kinds = [
                {"code": self._code(each), "name": each.name_in(self._language)}
                for each in (self._path(chosen) if chosen else ())
            ]
        place = ("categories", self._tree)
        if not kinds and (theirs or not leaf):
            tree = shown(self._tree)
            message = f"Consentio needs a category. Put the article in one of the tree {tree}."
            subject.problems.append(Problem(place, message, "no_category"))
        if any(each not in self._path(chosen) for each in categories if chosen):
            message = (
                "A reference has one place among the product kinds, so an article's further "
                "categories are not sent. Keep one category in this tree to choose which."
            )
            subject.unsent.append(Problem(place, message, "further_categories"))
        if self._article_as_leaf:
            leaf = [{"code": subject.document["code"], "name": name}]
        return [*kinds, *leaf]

    def back(self, record: Payload, subject: Subject | None, references: References) -> str | None:
        """The code of the category, which is suggested if the hub has none at that place."""
        categories = self._categories_of(subject) if subject else []
        theirs, _ = self._split(record, categories)
        if not theirs:
            return None
        known = self._split(subject.held or record, categories)[0] if subject else theirs

        def is_near(category: Category) -> bool:
            if _codes(known) == _codes(theirs) and self._lies_on(category, theirs):
                return True
            # The hub may have more levels above it than Consentio has.
            is_deeper = _among(_codes(theirs), map(self._code, self._path(category)))
            return is_deeper and self._is_named(category, theirs[-1])

        own = self._own_for(theirs, categories, is_near)
        return (own or self._category(theirs, references)).code

    def _own_for(
        self, kinds: list[Payload], categories: list[Category], is_near: Callable[[Category], bool]
    ) -> Category | None:
        """Which of an article's categories the kinds stand for."""
        namesakes = self._namesakes(kinds[-1]["code"]) if kinds else []
        exact = [each for each in namesakes if self._is_at(each, kinds)]
        fitting = {each.code for each in exact or filter(is_near, namesakes)}
        return next((each for each in categories if each.code in fitting), None)

    def _category(self, kinds: list[Payload], references: References) -> Category:
        tree, parent = references.suggest(CategoryTree(code=self._tree)), None
        for depth, kind in enumerate(kinds, 1):
            path, namesakes = kinds[:depth], self._namesakes(kind["code"])
            above = parent and parent.code
            found = (
                [each for each in namesakes if self._is_at(each, path)]
                or [each for each in namesakes if (each.parent and each.parent.code) == above]
                or [e for e in namesakes if self._lies_on(e, path) and self._is_named(e, kind)]
            )
            parent = found[0] if found else references.suggest(self._new(kind, tree, parent))
        assert parent
        return parent

    def _new(self, kind: Payload, tree: CategoryTree, parent: Category | None) -> Category:
        mapped = self.codes.back("categories", kind["code"], self._tree)
        wanted = fitted(mapped, values.reference_code)
        stem = f"{parent.code[:60]}-{wanted[:60]}" if parent else wanted[:120]
        code, others = wanted, (stem if n == 1 else f"{stem}-{n}" for n in count(1))
        while self.data.category_code(self._tree, code) in self.data.categories(self._tree) or (
            self.codes.out("categories", code, self._tree) not in (code, kind["code"])
        ):
            code = next(others)
        return Category(
            tree=tree,
            parent=parent,
            code=code,
            name=values.translated({self._language: kind["name"][:1000].strip() or code}),
            metadata={} if code == mapped else {OWN_CODE: kind["code"]},
        )

    def _split(
        self, record: Payload, categories: Iterable[Category] = ()
    ) -> tuple[list[Payload], list[Payload]]:
        """The kinds that are categories, and the last one if it is the article itself."""
        kinds = record.get("product_kinds", [])
        if not kinds or kinds[-1]["code"] != record["code"]:
            return kinds, []
        is_category = any(self._is_at(each, kinds) for each in self._namesakes(record["code"]))
        if is_category and not any(self._is_at(each, kinds[:-1]) for each in categories):
            return kinds, []
        return kinds[:-1], kinds[-1:]

    def _categories_of(self, subject: Subject) -> list[Category]:
        known = self.data.categories(self._tree)
        codes = subject.document.get("categories", {}).get(self._tree, ())
        return [known[code] for code in codes if code in known]

    def _namesakes(self, code: str) -> list[Category]:
        """The categories for which Consentio has this code."""
        known = self.data.categories(self._tree)
        if len(known) > self._indexed:
            for category in islice(known.values(), self._indexed, None):
                for each in {self._code(category), *category.former_codes}:
                    self._by_code[each].append(category)
            self._indexed = len(known)
        return self._by_code.get(code, [])

    def _code(self, category: Category) -> str:
        return self._mapped(category) or str(category.metadata.get(OWN_CODE, category.code))

    def _mapped(self, category: Category) -> str:
        code = self.codes.out("categories", category.code, self._tree)
        return "" if code == category.code else code

    def _path(self, category: Category) -> list[Category]:
        return self.data.category_path(self._tree, category.code)

    def _is_at(self, category: Category, kinds: list[Payload]) -> bool:
        return [self._code(each) for each in self._path(category)] == _codes(kinds)

    def _lies_on(self, category: Category, kinds: list[Payload]) -> bool:
        """Consentio may have more levels. Those above a mapped one may be the hub's alone."""
        path = self._path(category)
        last = max((n for n, each in enumerate(path) if self._mapped(each)), default=0)
        shared = [each for n, each in enumerate(path) if n >= last or self._mapped(each)]
        return _among(map(self._code, shared), _codes(kinds))

    def _is_named(self, category: Category, kind: Payload) -> bool:
        """Whether more than a like code says that they are the same, or nothing denies it."""
        names = {values.fold(name) for name in category.name.values()} - {category.code.lower()}
        return bool(self._mapped(category)) or not names or values.fold(kind["name"]) in names


def _codes(kinds: list[Payload]) -> list[str]:
    return [kind["code"] for kind in kinds]


def _among(some: Iterable[str], codes: Iterable[str]) -> bool:
    """Whether `some` come in `codes`, in that order."""
    rest = iter(codes)
    return all(code in rest for code in some)
