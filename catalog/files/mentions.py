"""The codes that an import profile names: in its targets, constants and replacements."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from catalog.documents.attributes import CHOICE_TYPES
from catalog.documents.renaming import Rename
from catalog.documents.schema import DEFAULT_PRICE_LIST, MAIN_TREE
from catalog.files.cells.words import read_list
from catalog.files.columns import read_paths
from catalog.files.fields import Kind
from catalog.files.mapping import same_header
from catalog.files.options import CATEGORIES, REFERENCE, ImportOptions
from catalog.files.profiles import options_of
from catalog.files.targets import Target, find_target
from catalog.models import ImportProfile
from catalog.problems import HubError
from catalog.reference.mentions import ARTICLE, Holder, UnitChange
from catalog.reference.snapshot import KIND_OF_KEY, Ref, Reference, current_reference

_KIND_OF_FIELD = KIND_OF_KEY | {
    "price_list": "price_list",
    "variant_axes": "attribute",
    "language": "language",
}


class _Profile:
    def __init__(self, row: ImportProfile, reference: Reference) -> None:
        self.row, self.reference = row, reference
        self.options = options_of(row)
        self._codes: dict[tuple[str, str], dict[str, set[str]]] = {}

    def mentions(self) -> Iterator[Ref]:
        options = self.options
        for text in (*(target for _, target in options.mapping), *options.constants):
            if target := self._target(text):
                yield from _in_target(target)
        for text, value in options.constants.items():
            yield from self._in_value([text], value)
        for column, pairs in options.replacements.items():
            for value in pairs.values():
                yield from self._in_value(self._targets_of(column), value)

    def after(self, rename: Rename) -> ImportOptions:
        renamed = Ref(rename.kind, rename.old, rename.tree)
        whole_code = re.compile(rf"(^\s*|[|>»›→,;]\s*){re.escape(rename.old)}(?=\s*($|[|>»›→,;]))")

        def followed(targets: list[str], value: str) -> str:
            if renamed not in self._in_value(targets, value):
                return value
            return whole_code.sub(lambda match: match[1] + rename.new, value)

        options = self.options
        return replace(
            options,
            constants={text: followed([text], each) for text, each in options.constants.items()},
            replacements={
                column: {old: followed(self._targets_of(column), new) for old, new in pairs.items()}
                for column, pairs in options.replacements.items()
            },
        )

    def with_unit_stated(self, change: UnitChange) -> ImportOptions:
        """The supplier's bare numbers stay in the unit that the attribute had."""

        def stated(text: str) -> str:
            target = self._target(text)
            if (
                not target
                or target.path[:2] != ("attributes", change.attribute)
                or target.bare_unit
            ):
                return text
            return f"{text.partition('[')[0]}[{change.old}]"

        return replace(
            self.options,
            mapping=[(column, stated(text)) for column, text in self.options.mapping],
            constants={stated(text): value for text, value in self.options.constants.items()},
        )

    def _targets_of(self, column: str) -> list[str]:
        mapping = self.options.mapping
        return [to for each, to in mapping if same_header(each) == same_header(column)] or [column]

    def _target(self, text: str) -> Target | None:
        if self.options.what in REFERENCE:
            return None
        section = self.options.section
        own = find_target(f"{section}.{text}", self.reference) if section else None
        return own if own and text != "code" else find_target(text, self.reference)

    def _in_value(self, targets: list[str], value: str) -> Iterator[Ref]:
        for text in targets:
            if target := self._target(text):
                with suppress(ValueError):
                    yield from self._in_cell(target, value.strip())
            elif text == "tree":
                yield Ref("tree", value)
            elif text == "group":
                yield Ref("attribute_group", value)
            elif text == "parent" and self.options.what == CATEGORIES:
                yield Ref("category", value, self.options.constants.get("tree", MAIN_TREE))

    def _in_cell(self, target: Target, cell: str) -> Iterator[Ref]:
        path, items = target.path, {cell, *read_list(cell)}
        if target.kind is Kind.CATEGORY:
            for names in read_paths(cell):
                yield from self._along(path[1], names)
        elif path[0] == "categories" and len(path) == 2:
            yield from (Ref("category", each, path[1]) for each in items)
        elif path[0] in ("code", "parent", "relations"):
            yield from (Ref(ARTICLE, each) for each in items)
        elif target.attribute_type in CHOICE_TYPES:
            yield from self._called(items, "option", path[1])
        elif kind := _KIND_OF_FIELD.get(path[-1] if path[0] == "rates" else path[0]):
            yield from self._called(items, kind)

    def _along(self, tree: str, names: tuple[str, ...]) -> Iterator[Ref]:
        """The first level may lie at any depth, because earlier columns may lead to it."""
        categories, above = self.reference.categories(tree), None
        for name in names:
            found = [
                ref
                for ref in self._called({name}, "category", tree)
                if above is None or categories[ref.code].parent_id in above
            ]
            above = {categories[ref.code].pk for ref in found}
            yield from found

    def _called(self, texts: set[str], kind: str, owner: str = "") -> Iterator[Ref]:
        """A cell may give a record's name instead of its code, in any letter case."""
        if (kind, owner) not in self._codes:
            codes = self._codes[kind, owner] = defaultdict[str, set[str]](set)
            for code, row in self.reference.table(kind, owner).items():
                for name in (code, *_other_names(row)):
                    codes[name.casefold()].add(code)
        for text in texts:
            yield from (
                Ref(kind, code, owner) for code in self._codes[kind, owner][text.casefold()]
            )


def _other_names(row: Any) -> list[str]:
    name = getattr(row, "name", {})
    names = name.values() if isinstance(name, dict) else [name]
    return [*names, *getattr(row, "former_codes", ())]


def _in_target(target: Target) -> Iterator[Ref]:
    head, *steps = target.path
    if head == "attributes" and steps:
        yield Ref("attribute", steps[0])
    # Every hub has the main tree and the default list as soon as they are used.
    elif head in ("category", "categories") and steps and "." in target.text:
        yield Ref("tree", steps[0])
    elif head == "rates" and steps and target.part["price_list"] != DEFAULT_PRICE_LIST:
        yield Ref("price_list", target.part["price_list"])
    if target.kind is Kind.TRANSLATED and steps[-1]:
        yield Ref("language", steps[-1])


def _profiles() -> Iterator[_Profile]:
    reference = current_reference()
    for row in ImportProfile.objects.all():
        # One that cannot be read cannot be used either.
        with suppress(HubError):
            yield _Profile(row, reference)


def _mentions() -> Iterator[tuple[str, Iterator[Ref]]]:
    return ((profile.row.name, profile.mentions()) for profile in _profiles())


def _rewrite(changed: Callable[[_Profile], ImportOptions]) -> None:
    for profile in _profiles():
        if (options := changed(profile)) != profile.options:
            saved = options.as_json()
            profile.row.options = {
                key: saved.get(key, was) for key, was in profile.row.options.items()
            }
            profile.row.save()


PROFILES = Holder(
    "import profile",
    _mentions,
    lambda rename: _rewrite(lambda profile: profile.after(rename)),
    lambda change: _rewrite(lambda profile: profile.with_unit_stated(change)),
)
