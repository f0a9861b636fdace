"""Catalogue groups, as a category tree of the supplier's own: their ids clash with anyone's."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import suppress

from catalog.documents import values
from catalog.documents.schema import Values
from catalog.files import limits
from catalog.files.formats.bmecat.header import Header
from catalog.files.formats.standards.catalogue import Catalogue
from catalog.files.formats.standards.draft import Draft
from catalog.files.formats.standards.features import code_for, storable
from catalog.files.formats.standards.nodes import Node
from catalog.files.formats.standards.revising import CHANGE, REGROUPED
from catalog.models import Category, CategoryTree
from catalog.problems import Problem, shown
from catalog.reference.snapshot import ref_of
from catalog.writing import Entry

_MOST_GROUPS = 200_000
# The links come after the articles, and there are as many, so they wait on disk.
_TABLES = """
    CREATE TABLE link (code TEXT, category TEXT, leaves INTEGER, line INTEGER);
    CREATE INDEX link_code ON link (code);
    CREATE TABLE article (code TEXT PRIMARY KEY);
"""


class Groups:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue, self._references = catalogue, catalogue.incoming.references
        self.name: dict[str, str] = {}
        self._groups: dict[str, tuple[Category, str, int]] = {}
        """By id: the category, its parent's id, and its line."""
        self._tree, self._is_update = "", False
        self._links = sqlite3.connect("")
        self._links.executescript(_TABLES)

    def close(self) -> None:
        self._links.close()

    def add(self, node: Node, line: int, header: Header) -> None:
        try:
            code = values.reference_code(node.get("GROUP_ID"))
        except ValueError as error:
            self._warn(line, "", f"The group is left out. {error}")
            return
        if len(self._groups) >= _MOST_GROUPS:
            raise limits.exceeded("The file", _MOST_GROUPS, "groups")
        name, description, keywords = (
            storable(header.conventions.by_language(node.all(key)), values.TEXT_LENGTH)
            for key in ("GROUP_NAME", "GROUP_DESCRIPTION", "KEYWORD")
        )
        order = node.get("GROUP_ORDER")
        category = Category(
            code=code,
            name=name or values.translated(code),
            description=description,
            seo_keywords=keywords,
            position=int(order) if re.fullmatch("[0-9]{1,9}", order) else 0,
            picture_url=self._picture(node, header),
        )
        parent = node.get("PARENT_ID")
        is_root = node.attribute("type") == "root" or parent == code
        self._groups.setdefault(code, (category, "" if is_root else parent, line))

    def note_article(self, code: str) -> None:
        self._links.execute("INSERT OR IGNORE INTO article VALUES (?)", (code,))

    def link(self, code: str, node: Node, line: int) -> None:
        row = code, node.get("CATALOG_GROUP_ID"), node.attribute("mode") == "delete", line
        self._links.execute("INSERT INTO link VALUES (?, ?, ?, ?)", row)

    def settle(self, header: Header) -> None:
        """Suggest the tree, once every group is known."""
        self._tree, self._is_update = code_for(header.supplier) or "bmecat", header.is_update
        if not self._groups:
            return
        name = storable(self.name) or values.translated(self._tree)
        tree = self._references.suggest(CategoryTree(code=self._tree, name=name))
        settled: dict[str, Category] = {}
        for code in self._groups:
            self._suggest(code, tree, settled, ())
        if self._references.create_missing:
            self._references.unnamed += [ref_of(row) for row in settled.values() if not row.pk]

    def place(self, draft: Draft) -> None:
        draft.values |= self._placing(draft.values.get("code", ""))

    def moves(self) -> Iterator[Entry]:
        """An update may regroup articles that it does not hold."""
        others = self._links.execute(
            "SELECT code, MIN(line) FROM link WHERE code NOT IN article GROUP BY code"
        )
        for code, line in others:
            if not self._is_update:
                self._warn(line, code, "A group names this article, which the file does not hold.")
            elif placing := self._placing(code):
                yield Entry({"code": code, CHANGE: True, **placing}, line)

    def _placing(self, code: str) -> Values:
        known = self._references.data.categories(self._tree)
        joins: list[str] = []
        leaves: list[str] = []
        links = self._links.execute("SELECT * FROM link WHERE code = ?", (code,))
        for _, group, is_left, line in links:
            category = self._references.data.category_code(self._tree, group)
            if category in known:
                (leaves if is_left else joins).append(category)
            else:
                self._warn(line, code, f"There is no group {shown(category)} to put it in.")
        if self._is_update and (joins or leaves):
            return {REGROUPED: {"tree": self._tree, "joins": joins, "leaves": leaves}}
        return {"categories": {self._tree: sorted(set(joins))}} if joins else {}

    def _suggest(
        self, code: str, tree: CategoryTree, settled: dict[str, Category], below: tuple[str, ...]
    ) -> Category:
        if code not in settled:
            category, parent, line = self._groups[code]
            if parent in below:
                self._warn(line, "", f"The group {shown(code)} is inside itself, so it is a root.")
            elif parent in self._groups and len(below) <= limits.NESTING:
                category.parent = self._suggest(parent, tree, settled, (*below, code))
            category.tree = tree
            settled[code] = self._references.suggest(category)
            if len(self._references.data.category_path(tree.code, code)) > limits.NESTING:
                raise limits.exceeded("The tree of groups", limits.NESTING, "levels", "Flatten it.")
        return settled[code]

    def _picture(self, node: Node, header: Header) -> str:
        for mime in node.all("MIME_INFO/MIME"):
            if mime.get("MIME_TYPE").lower().startswith("image") or not mime.get("MIME_TYPE"):
                with suppress(ValueError):
                    return values.url(header.address_of(mime.get("MIME_SOURCE")))
        for info in node.all("MIME_INFO"):
            info.is_read = False
        return ""

    def _warn(self, line: int, code: str, message: str) -> None:
        self._catalogue.warn(line, code, Problem(("categories",), message, "group"))
