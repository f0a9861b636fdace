"""Category rows, whether they give their parent's code or their whole path."""

from collections import defaultdict
from collections.abc import Iterator

from django.conf import settings

from catalog.documents import values
from catalog.documents.schema import MAIN_TREE, Values
from catalog.files.reference.headers import PATH
from catalog.files.reference.rows import RecordRow
from catalog.models import Category, CategoryTree
from catalog.problems import Problem
from catalog.reference.snapshot import Reference
from catalog.reference.trees import MAX_LEVELS
from catalog.writing.references import References


def placed(rows: list[RecordRow], language: str | None = None) -> list[RecordRow]:
    """Each row with a code and a parent, and a row for each category that a path passes."""
    paths = _Paths(language or settings.HUB_LANGUAGE)
    with_path = [row for row in rows if PATH in row.values and paths.accepts(row)]
    implied = [
        above
        # Upper levels first, and among them those with a code, which their children must find.
        for row in sorted(with_path, key=lambda r: (len(r.values[PATH]), "code" not in r.values))
        for above in paths.place(row)
    ]
    rows = sorted([*implied, *rows], key=lambda row: row.number)
    _settle(rows, paths.references.data)
    return rows


class _Paths:
    def __init__(self, language: str) -> None:
        # It gives a new category the code that an article's path would have given it.
        self.references = References(create_missing=True)
        self._language = language
        self._codes: dict[tuple[str, str, str], str] = {}

    def accepts(self, row: RecordRow) -> bool:
        """Also keeps the row's own code from being given to another category."""
        given = row.values
        try:
            given["tree"] = values.key(given.get("tree") or MAIN_TREE)
            names = [values.text(name, 1000) for name in given[PATH]]
            # A name that does not end the path lies below it.
            name = values.in_language(values.translated(_stated(given.get("name", {}))))
            given[PATH] = names if not name or _ends(names, given) else [*names, name]
            if not 0 < len(given[PATH]) <= MAX_LEVELS:
                raise ValueError(f"A path has from 1 to {MAX_LEVELS} levels.")
            if given.get("code"):
                given["code"] = values.reference_code(given["code"])
                tree = self.references.suggest(CategoryTree(code=given["tree"]))
                self.references.suggest(Category(tree=tree, code=given["code"]))
        except ValueError as error:
            row.errors.append(Problem(("code",), str(error)))
        if row.errors:
            del given[PATH]
        return not row.errors

    def place(self, row: RecordRow) -> Iterator[RecordRow]:
        given, parent = row.values, ""
        tree, (*above, name) = given["tree"], given.pop(PATH)
        for step in above:
            is_new = (tree, parent, step.casefold()) not in self._codes
            code = self._code(tree, parent, step)
            if is_new:
                defaults = {"parent": parent, "name": {self._language: step}}
                yield RecordRow(row.number, {"tree": tree, "code": code}, defaults, is_implied=True)
            parent = code
        given["parent"] = parent
        if given.get("code"):
            self._codes.setdefault((tree, parent, name.casefold()), given["code"])
            given.setdefault("name", {self._language: name})
        else:
            given["code"] = self._code(tree, parent, name)
        row.defaults["name"] = {self._language: name}

    def _code(self, tree: str, parent: str, name: str) -> str:
        key = tree, parent, name.casefold()
        if key not in self._codes:
            self._codes[key] = self.references.category_for(tree, [name], below=parent)
        return self._codes[key]


def _stated(texts: Values) -> Values:
    return {language: text for language, text in texts.items() if text}


def _ends(names: list[str], given: Values) -> bool:
    """Whether the path holds the row's own level. Names in other languages only translate it."""
    own = given["name"].get(settings.HUB_LANGUAGE)
    return bool(names) and (not own or own.casefold() == names[-1].casefold())


def _settle(rows: list[RecordRow], reference: Reference) -> None:
    """New categories follow their stored siblings in the order of the file."""
    codes = {row.values.get("code") for row in rows}
    following: dict[tuple[str, str], int] = defaultdict(int)
    for tree in reference.trees:
        for category in reference.categories(tree).values():
            if category.pk:
                place = tree, category.parent.code if category.parent else ""
                following[place] = max(following[place], category.position + 1)
    for row in rows:
        given, tree = row.values, row.values.get("tree") or MAIN_TREE
        stored = reference.categories(tree)
        # Shops' databases write the top of a tree as the parent 0.
        if given.get("parent") == "0" and "0" not in codes and "0" not in stored:
            given["parent"] = ""
        place = tree, (row.defaults | given).get("parent") or ""
        row.defaults["position"] = following[place]
        following[place] += not getattr(stored.get(given.get("code", "")), "pk", None)
